// Draws the parts of the project view's ring.
import { arc, pointRadial, type BaseType, type Selection } from 'd3';
import type { GraphFile } from '../../../protocol/graph.ts';
import { ICONS } from '../icons.ts';
import { entryPath, type Entry } from '../model/folders.ts';
import type { GraphIndex } from '../model/graph-index.ts';
import { standingOf } from '../model/standing.ts';
import { clipMiddle, counted } from '../words.ts';
import {
  BAND_WIDTH,
  countWidth,
  LABEL_INSET,
  LABEL_LETTER,
  labelWidth,
  type Ring,
  type RingBand,
  type RingLeaf,
} from './ring-layout.ts';
import type { Layer } from './viewport.ts';

function describe(entry: Entry, file?: GraphFile): string {
  const facts = [
    entry.look && (file ? [standingOf(file), file.why].filter(Boolean).join(': ') : entry.look),
    entry.file === undefined && counted(entry.files, 'file'),
    entry.unused > 0 && counted(entry.unused, 'unused include'),
    entry.hasCycle && 'include cycle',
  ];
  return [entryPath(entry), ...facts.filter(Boolean)].join(' · ');
}

export function drawLeaf(group: Layer, index: GraphIndex, ring: Ring, leaf: RingLeaf): void {
  const { entry, label, angle } = leaf;
  // On the left half everything is turned over, so that no name is upside down.
  const side = angle < Math.PI ? 1 : -1;
  const degrees = (angle * 180) / Math.PI - 90;
  group.attr('transform', `rotate(${degrees}) translate(${ring.radius},0)${side < 0 ? ' rotate(180)' : ''}`);
  const file = entry.file === undefined ? undefined : index.files[entry.file];
  const description = describe(entry, file);
  group.attr('data-look', entry.look ?? null);
  group.attr('role', 'button').attr('aria-label', description).append('title').text(description);

  const length = LABEL_INSET + labelWidth(leaf) + 10;
  const pad = group.append('rect').attr('class', 'pad').attr('rx', 8).attr('width', length).attr('height', 16);
  pad.attr('x', side > 0 ? -5 : 5 - length).attr('y', -8);
  const mark = `translate(${side * 6},0)`;
  const addMark = (tag: string): Selection<BaseType, undefined, null, undefined> =>
    group
      .append(tag)
      .attr('class', file?.kind === 'source' ? 'mark source' : 'mark')
      .attr('transform', mark);
  if (!file) addMark('path').attr('d', ICONS.folder).attr('transform', `${mark} scale(.9)`);
  else if (entry.look === 'foreign') addMark('path').attr('d', 'M-3.4-3.4h6.8v6.8h-6.8z');
  else for (const radius of entry.look === 'public' ? [4.8, 2] : [3.6]) addMark('circle').attr('r', radius);
  if (!file && entry.look === 'public') addMark('circle').attr('r', 1.6).attr('cy', 1).classed('eye', true);

  const name = group
    .append('text')
    .attr('class', 'name')
    .attr('text-anchor', side > 0 ? 'start' : 'end');
  name
    .attr('x', side * (LABEL_INSET - 3))
    .attr('y', 4)
    .text(label);
  let offset = LABEL_INSET + [...label].length * LABEL_LETTER + 2;
  if (entry.unused > 0) {
    const width = countWidth(entry.unused);
    const count = group
      .append('g')
      .attr('class', 'count')
      .attr('transform', `translate(${side * (offset + width / 2)},0)`);
    count
      .append('rect')
      .attr('x', -width / 2)
      .attr('y', -6.5)
      .attr('width', width)
      .attr('height', 13)
      .attr('rx', 6.5);
    // A single digit has a round disc, so it can stand upright.
    const turn = entry.unused < 10 ? -degrees + (side < 0 ? 180 : 0) : 0;
    count.append('text').attr('y', 3.4).attr('transform', `rotate(${turn})`).text(entry.unused);
    offset += width + 3;
  }
  if (entry.hasCycle) {
    group
      .append('path')
      .attr('class', 'symbol')
      .attr('d', ICONS.cycle)
      .attr('transform', `translate(${side * (offset + 7)},0) scale(.9)`);
  }
}

export function drawBand(
  group: Layer,
  ring: Ring,
  { entry, startAngle, endAngle, radius }: RingBand,
  id: string,
): void {
  const sector = (innerRadius: number, outerRadius: number): string =>
    arc().cornerRadius(5)({ innerRadius, outerRadius, startAngle, endAngle }) ?? '';
  group.attr('data-look', entry.look ?? null);
  group.attr('role', 'button').attr('aria-label', `Fold ${entryPath(entry)}`);
  group.append('title').text(`${describe(entry)}\nClick to fold`);
  group
    .append('path')
    .attr('class', 'wedge')
    .attr('d', sector(ring.radius - 4, radius + BAND_WIDTH));
  group
    .append('path')
    .attr('class', 'rim')
    .attr('d', sector(radius, radius + BAND_WIDTH));

  // The name runs along the band, and the other way on the lower half, so that it is upright.
  const middle = (startAngle + endAngle) / 2;
  const isLower = Math.cos(middle) < 0;
  const baseline = radius + BAND_WIDTH / 2 + (isLower ? 4 : -4);
  const reach = Math.min((endAngle - startAngle) / 2, 1.5) * (isLower ? -1 : 1);
  const [start, end] = [pointRadial(middle - reach, baseline), pointRadial(middle + reach, baseline)];
  const track = `M${start.join()}A${baseline},${baseline} 0 0 ${isLower ? 0 : 1} ${end.join()}`;
  group.append('path').attr('class', 'track').attr('id', id).attr('d', track);
  const room = Math.floor((2 * Math.abs(reach) * baseline - 4) / LABEL_LETTER);
  const name = entry.name.length > room ? entry.name.replace(/\/$/, '') : entry.name;
  if (room < Math.min(4, name.length)) return;
  group
    .append('text')
    .append('textPath')
    .attr('href', `#${id}`)
    .attr('startOffset', '50%')
    .text(clipMiddle(name, room));
}
