// The panel of the project view: the totals, and what costs most.
import type { GraphEdge } from '../../../protocol/graph.ts';
import type { PageContext } from '../context.ts';
import { fill, h, type Child } from '../dom.ts';
import { clipPath, counted, formatNumber, formatShort } from '../words.ts';
import { chainOfFiles, figure, heading, pagedList, pathLink, prose } from './parts.ts';
import { sortableTable, type SortOrder } from './table.ts';

interface Tab {
  name: string;
  count?: number;
  content(): Child[];
}

/** Remembers its tab and its tables' order while the page lives. */
export class Overview {
  private tabName = 'Unused';
  private readonly unusedOrder: SortOrder = { column: 1, descending: true };
  private readonly missingOrder: SortOrder = { column: 1, descending: true };
  private readonly rebuildOrder: SortOrder = { column: 2, descending: true };

  constructor(private readonly page: PageContext) {}

  render(): Child[] {
    const { page } = this;
    const { graph, files, projectName } = page.index;
    const unused = graph.edges.filter((edge) => edge.status === 'unused');
    const missing = graph.edges.filter((edge) => edge.status === 'missing');
    const headers = files.flatMap((file, position) => (file.kind === 'header' ? [position] : []));
    const sources = files.filter((file) => file.kind === 'source').length;
    const share = (100 * graph.savedLines) / Math.max(1, graph.compiledLines);
    const problems = graph.problems.length + graph.notes.length;

    const tabs: Tab[] = [
      { name: 'Unused', count: unused.length, content: () => this.unusedTable(unused) },
      { name: 'Missing', count: missing.length, content: () => this.missingTable(missing) },
      { name: 'Rebuilds', content: () => this.rebuildTable(headers) },
      { name: 'Cycles', count: graph.cycles.length, content: () => this.cycleList() },
    ];
    if (problems > 0) tabs.push({ name: 'Notes', count: problems, content: () => this.problemList() });
    // Named one by one: an engine that reports missing includes would otherwise add those too.
    const remove = unused.map(({ from, line }) => ({ path: files[from].path, line }));
    const fixAll = (): void => page.previewFix('Remove every unused include', { paths: [], remove });
    const addAll = (): void => page.previewFix('Remove unused and add missing includes', { paths: [], missing: true });

    return [
      heading(
        page,
        'Project',
        projectName,
        `${counted(sources, 'source file')}, ${counted(headers.length, 'header')}`,
        false,
      ),
      h(
        'div.figures',
        {},
        figure(unused.length, unused.length === 1 ? 'unused include' : 'unused includes', 'unused'),
        figure(graph.savedLines, 'lines to save'),
        figure(
          `${share > 0 && share < 0.1 ? '<0.1' : share.toFixed(share < 10 && share > 0 ? 1 : 0)}%`,
          `of ${formatShort(graph.compiledLines)} compiled`,
        ),
      ),
      unused.length + missing.length > 0 &&
        h(
          'div.actions',
          {},
          unused.length > 0 && h('button.primary', { onclick: fixAll }, 'Fix all unused…'),
          missing.length > 0 && h('button.secondary', { onclick: addAll }, 'Fix unused and missing…'),
        ),
      ...this.tabbed(tabs),
    ];
  }

  private tabbed(tabs: Tab[]): Child[] {
    const content = h('div.tab-content', { role: 'tabpanel' });
    const show = (shown: Tab): void => {
      this.tabName = shown.name;
      buttons.forEach((button, position) => (button.ariaSelected = String(tabs[position] === shown)));
      fill(content, ...shown.content());
    };
    const buttons = tabs.map((tab) => {
      const tally = tab.count !== undefined && h('span.tally', {}, formatShort(tab.count));
      return h('button', { role: 'tab', onclick: () => show(tab) }, tab.name, tally);
    });
    show(tabs.find((tab) => tab.name === this.tabName) ?? tabs[0]);
    return [h('div.tabs', { role: 'tablist' }, ...buttons), content];
  }

  private edgeTable(
    edges: GraphEdge[],
    order: SortOrder,
    title: string,
    hint: string,
    value: (edge: GraphEdge) => number,
  ): HTMLElement {
    const { shownPaths } = this.page.index;
    return sortableTable(
      edges,
      [
        {
          title: 'Include',
          value: (edge) => edge.spelling,
          render: (edge) =>
            twoLines(clipPath(edge.spelling, 36), `in ${clipPath(shownPaths[edge.from], 36)}:${edge.line}`),
        },
        { title, hint, value },
      ],
      order,
      (edge) => this.page.openFile(edge.from, edge),
    );
  }

  private unusedTable(edges: GraphEdge[]): Child[] {
    if (edges.length === 0)
      return [allClear('No unused includes', 'Every include in the project has a reason to be there.')];
    const hint =
      'Lines that the compiler no longer reads, over all source files. Those that still arrive by another way do not count.';
    const table = this.edgeTable(edges, this.unusedOrder, 'Lines saved', hint, (edge) => edge.savedLines ?? 0);
    table.dataset.status = 'unused';
    return [table];
  }

  private missingTable(edges: GraphEdge[]): Child[] {
    if (edges.length === 0)
      return [allClear('No missing includes', 'Each file includes the project headers that it uses.')];
    const table = this.edgeTable(
      edges,
      this.missingOrder,
      'Symbols',
      'Symbols that the file takes from it',
      (edge) => edge.symbols,
    );
    table.dataset.status = 'missing';
    return [table];
  }

  private rebuildTable(headers: number[]): Child[] {
    const { index } = this.page;
    if (headers.length === 0) return [allClear('No headers', 'The source files include none of the project’s own.')];
    const folderOf = (file: number): string => index.shownPaths[file].slice(0, -index.nameOf(file).length);
    const table = sortableTable(
      headers,
      [
        {
          title: 'Header',
          value: (file) => index.nameOf(file),
          render: (file) => twoLines(index.nameOf(file), folderOf(file)),
        },
        { title: 'Lines', value: (file) => index.files[file].lines },
        {
          title: 'Rebuilds',
          hint: 'Source files that are compiled again when it changes',
          value: (file) => index.files[file].rebuilds,
        },
      ],
      this.rebuildOrder,
      (file) => this.page.openFile(file),
    );
    table.dataset.status = 'used';
    return [table];
  }

  private cycleList(): Child[] {
    const { index } = this.page;
    if (index.graph.cycles.length === 0)
      return [allClear('No include cycles', 'No header comes round to include itself.')];
    return [
      pagedList(index.graph.cycles, 20, (cycle) => {
        const loop = index.chain(cycle[0], cycle[0]) ?? cycle;
        const others = cycle.length - (loop.length - 1);
        const rest = others > 0 && h('p.quiet', {}, `Tangled with ${counted(others, 'more file')}.`);
        return h(
          'div.cycle',
          {},
          h('h3', {}, `Cycle of ${formatNumber(loop.length - 1)}`),
          chainOfFiles(this.page, loop),
          rest,
        );
      }),
    ];
  }

  private problemList(): Child[] {
    const { notes, problems } = this.page.index.graph;
    return [
      pagedList(notes, 20, (note) => h('div.problem', {}, note)),
      pagedList(problems, 50, ({ path, line, message }) =>
        h('div.problem', {}, pathLink(this.page, path, line), h('div', {}, message)),
      ),
    ];
  }
}

function twoLines(first: string, second: string): HTMLElement {
  return h('div', { title: `${first}\n${second}` }, h('div.path', {}, first), h('div.place', {}, second));
}

function allClear(title: string, text: string): HTMLElement {
  return h('div.all-clear', {}, h('strong', {}, title), prose(text));
}
