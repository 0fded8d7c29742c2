// A table of findings, each with a tick for "Fix all" and a button for its own diff.
import type { GraphEdge } from '../../../protocol/graph.ts';
import type { PageContext } from '../context.ts';
import { fill, h, type Child } from '../dom.ts';
import { edgeIcon, icon } from '../icons.ts';
import { matching, requestFor, type Ticks } from '../model/findings.ts';
import { clipPath, counted, fixTitle } from '../words.ts';
import { twoLines } from './parts.ts';
import { sortableTable, type Column, type SortOrder } from './table.ts';

/** A list up to this long is seen at a glance, and needs no filter. */
const MAX_UNFILTERED = 12;
const PATH_LETTERS = 26;

/** Remembers its order and its filter while the page lives. */
export class FindingTable {
  private readonly order: SortOrder = { column: 1, descending: true };
  private query = '';

  constructor(
    private readonly page: PageContext,
    private readonly ticks: Ticks,
    private readonly worth: Column<GraphEdge>,
  ) {}

  render(findings: GraphEdge[], onTick: () => void): Child[] {
    const holder = h('div.findings', { 'data-status': findings[0].status === 'missing' ? 'missing' : 'unused' });
    const draw = (): void => {
      const listed = matching(this.page.index, findings, this.query);
      fill(holder, listed.length > 0 ? this.table(listed, onTick) : h('p.all-clear.quiet', {}, 'No finding matches.'));
    };
    const label = 'Filter by file, folder or header';
    const filter = h('input.filter', {
      type: 'search',
      value: this.query,
      placeholder: label,
      'aria-label': label,
      spellcheck: 'false',
      oninput: () => {
        this.query = filter.value;
        draw();
      },
    });
    draw();
    return [(findings.length > MAX_UNFILTERED || this.query !== '') && filter, holder];
  }

  private table(listed: GraphEdge[], onTick: () => void): HTMLElement {
    const { page, ticks } = this;
    const { index } = page;
    const boxes = new Map<GraphEdge, HTMLInputElement>();
    const showTicks = (): void => {
      const ticked = listed.filter((edge) => ticks.has(index, edge)).length;
      all.checked = ticked === listed.length;
      all.indeterminate = ticked > 0 && ticked < listed.length;
      for (const [edge, box] of boxes) box.checked = ticks.has(index, edge);
    };
    const checkbox = (label: string, edges: GraphEdge[]): HTMLInputElement => {
      const onchange = (): void => {
        ticks.set(index, edges, box.checked);
        showTicks();
        onTick();
      };
      const box = h('input', { type: 'checkbox', 'aria-label': label, title: label, onchange });
      return box;
    };
    const all = checkbox(`All ${counted(listed.length, 'listed finding')}`, listed);
    const place = (edge: GraphEdge): string => `${index.shownPaths[edge.from]}:${edge.line}`;

    const tick = (edge: GraphEdge): Child => {
      const box = checkbox(`${fixTitle(edge)} in ${place(edge)}`, [edge]);
      box.checked = ticks.has(index, edge);
      boxes.set(edge, box);
      return h('label', {}, box);
    };
    const diff = (edge: GraphEdge): Child => {
      const onclick = (): void => page.previewFix(fixTitle(edge), requestFor(index, [edge]));
      const label = `Show the diff for ${edge.spelling} in ${place(edge)}`;
      return h('button.icon-button', { 'aria-label': label, title: 'Show the diff', onclick }, icon('diff'));
    };
    const include: Column<GraphEdge> = {
      title: 'Include',
      value: (edge) => edge.spelling,
      render: (edge) =>
        h(
          'div.finding',
          {},
          edgeIcon(edge),
          twoLines(clipPath(edge.spelling, PATH_LETTERS), `in ${clipPath(place(edge), PATH_LETTERS + 4)}`),
        ),
    };
    const table = sortableTable(listed, [include, this.worth], this.order, (edge) => page.openFile(edge.from, edge), {
      heading: h('label', {}, all),
      before: tick,
      after: diff,
    });
    showTicks();
    return table;
  }
}
