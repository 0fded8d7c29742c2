// Draws the includes that cross the project view's ring.
import type { EdgeStatus } from '../../../protocol/graph.ts';
import { appendBadge } from '../icons.ts';
import { entryPath, type Bundle } from '../model/folders.ts';
import { counted } from '../words.ts';
import type { Ring } from './ring-layout.ts';
import type { Layer } from './viewport.ts';

/** Up to this many lines carry arrowheads and status symbols. */
const MAX_DETAILED_LINES = 110;
const BADGE_SPACING = 16;
/** The more important is drawn on top, and is the last to be left out. */
export const IMPORTANCE: Record<EdgeStatus, number> = {
  unchecked: 1,
  missing: 2,
  kept: 3,
  used: 4,
  exported: 6,
  unresolved: 6,
  unused: 24,
};

export function defineArrowheads(layer: Layer): void {
  const definitions = layer.append('defs');
  for (const status of Object.keys(IMPORTANCE)) {
    const marker = definitions.append('marker').attr('id', `arrow-${status}`).attr('data-status', status);
    marker.attr('viewBox', '-7 -4 8 8').attr('markerUnits', 'userSpaceOnUse').attr('orient', 'auto');
    marker.attr('markerWidth', 9).attr('markerHeight', 9).attr('refX', -2);
    marker.append('path').attr('d', 'M-7-3.5L1 0-7 3.5z');
  }
}

export function drawLines(layer: Layer, ring: Ring, bundles: Bundle[], onClick: (bundle: Bundle) => void): void {
  const isDetailed = bundles.length <= MAX_DETAILED_LINES;
  const heaviest = bundles.reduce((most, { edges }) => Math.max(most, edges.length), 40);
  layer.selectChildren().remove();
  // The more lines there are, the fainter each, so that the ring has about the same amount of ink.
  layer.style('--ink', Math.min(0.8, Math.max(0.15, 6 / Math.sqrt(bundles.length))));
  const marked = new Map<Bundle, SVGPathElement>();
  for (const bundle of bundles.toSorted((a, b) => IMPORTANCE[a.status] - IMPORTANCE[b.status])) {
    const { from, to, status, edges, inCycle } = bundle;
    const curve = ring.curve(bundle);
    const width =
      (isDetailed ? 1.4 : 0.8) +
      4.5 * ((edges.length - 1) / heaviest) ** 0.7 +
      (isDetailed && status === 'unused' ? 0.7 : 0);
    const group = layer.append('g').attr('class', 'link').attr('data-status', status);
    group.on('click', () => onClick(bundle));
    group.append('title').text(`${entryPath(from)} → ${entryPath(to)} · ${counted(edges.length, `${status} include`)}`);
    if (inCycle)
      group
        .append('path')
        .attr('class', 'halo')
        .attr('d', curve)
        .attr('stroke-width', width + 7);
    const line = group.append('path').attr('class', 'line').attr('d', curve).attr('stroke-width', width);
    if (!isDetailed) continue;
    line.attr('marker-end', `url(#arrow-${status})`);
    group.append('path').attr('class', 'reach').attr('d', curve);
    if (status !== 'used' && status !== 'unchecked') marked.set(bundle, line.node() as SVGPathElement);
  }

  const taken: DOMPoint[] = [];
  const places = [...marked].reverse().map(([bundle, line]) => ({ bundle, point: claimPoint(line, taken) }));
  for (const { bundle, point } of places) {
    if (!point) continue;
    const badge = appendBadge(layer, bundle.status).attr('transform', `translate(${point.x},${point.y}) scale(.8)`);
    badge.on('click', () => onClick(bundle));
  }
}

/** A free place on a line, near the included end, where it is plain which line is meant. */
function claimPoint(line: SVGPathElement, taken: DOMPoint[]): DOMPoint | undefined {
  for (let distance = line.getTotalLength() - 2 * BADGE_SPACING; distance > 0; distance -= BADGE_SPACING / 2) {
    const point = line.getPointAtLength(distance);
    if (taken.some(({ x, y }) => Math.hypot(x - point.x, y - point.y) < BADGE_SPACING)) continue;
    taken.push(point);
    return point;
  }
  return undefined;
}
