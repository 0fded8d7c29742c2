// Every symbol is a stroked path in a box of 16 around the origin, so none depends on a font.
import { create, type Selection } from 'd3';
import type { EdgeStatus, GraphEdge } from '../../protocol/graph.ts';

export const ICONS = {
  used: 'M-4 .3l2.7 2.7L4-3',
  unused: 'M-3.2-3.2l6.4 6.4m0-6.4l-6.4 6.4',
  kept: 'M-3.4-.6h6.8v4.4h-6.8zM-2-.6v-1.6a2 2 0 0 1 4 0v1.6',
  exported: 'M-3 3l6-6m-4.6 0H3v4.6',
  missing: 'M0-4v8M-4 0h8',
  unresolved: 'M-2.3-2a2.3 2.3 0 1 1 3.4 2C.3.5 0 .8 0 1.4M0 4v.1',
  unchecked: 'M-3 0h6',
  declare: 'M-3.2-2.7L-.5 0l-2.7 2.7M.9-2.7L3.6 0 .9 2.7',
  diff: 'M-5.5-7h11v14h-11zM0-4.3v4.6M-2.3-2h4.6M-2.3 3.6h4.6',
  cycle: 'M4.6 1.6A4.9 4.9 0 1 1 4.2-2.5M4.8-5.6v3.4H1.4',
  file: 'M-4.5-6.5h5.5l3.5 3.5v9.5h-9zM1-6.5v3.5h3.5',
  folder: 'M-6.5-5h4.5l1.5 2h7v8h-13z',
  back: 'M2-5l-5 5 5 5',
  forward: 'M-2-5l5 5-5 5',
  search: 'M3-1.5a4.5 4.5 0 1 1-9 0 4.5 4.5 0 0 1 9 0zM2 2l4 4',
  download: 'M0-6v8m-3.5-3.5L0 2l3.5-3.5M-6 3v3H6V3',
  theme: 'M6 1.5A6.2 6.2 0 1 1-1.5-6 5 5 0 0 0 6 1.5z',
  keyboard: 'M-7-4.5H7v9H-7zM-4-1.5h.1m2.6 0h.1m2.5 0h.1m2.6 0h.1M-3 1.8h6',
  zoomIn: 'M0-5v10M-5 0h10',
  zoomOut: 'M-5 0h10',
  fit: 'M-6-2v-4h4m4 0h4v4m0 4v4H2m-4 0h-4V2',
  close: 'M-4.5-4.5l9 9m0-9l-9 9',
} as const;

export type IconName = keyof typeof ICONS;

export function icon(name: IconName): SVGSVGElement {
  const svg = iconBox('icon');
  svg.append('path').attr('d', ICONS[name]);
  return svg.node() as SVGSVGElement;
}

/** A status as a coloured disc with its own symbol: the cue for those who cannot rely on the colour. */
export function statusIcon(status: EdgeStatus): SVGSVGElement {
  const svg = iconBox('status-icon');
  appendBadge(svg, status);
  return svg.node() as SVGSVGElement;
}

/** For an include that a forward declaration can replace. */
export function declareIcon(): SVGSVGElement {
  const svg = iconBox('status-icon');
  appendBadge(svg, 'declare');
  return svg.node() as SVGSVGElement;
}

export function edgeIcon(edge: GraphEdge): SVGSVGElement {
  return edge.forwardDeclaration ? declareIcon() : statusIcon(edge.status);
}

export function appendBadge<Parent extends SVGElement>(
  parent: Selection<Parent, undefined, null, undefined>,
  status: EdgeStatus | 'declare',
): Selection<SVGGElement, undefined, null, undefined> {
  const badge = parent.append('g').attr('class', 'badge').attr('data-status', status);
  badge.append('circle').attr('r', status === 'declare' ? 7.2 : 8);
  badge.append('path').attr('d', ICONS[status]);
  return badge;
}

function iconBox(className: string): Selection<SVGSVGElement, undefined, null, undefined> {
  return create('svg').attr('class', className).attr('viewBox', '-8 -8 16 16').attr('aria-hidden', true);
}
