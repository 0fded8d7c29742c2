// The panel of the project view: the totals, and what costs most.
import type { GraphEdge } from '../../../protocol/graph.ts';
import type { PageContext } from '../context.ts';
import { fill, h, type Child } from '../dom.ts';
import { declareIcon } from '../icons.ts';
import { canGo, linesSavedBy, requestFor, Ticks } from '../model/findings.ts';
import { standingOf } from '../model/standing.ts';
import { counted, formatNumber, formatShort } from '../words.ts';
import { FindingTable } from './finding-table.ts';
import { chainOfFiles, figure, heading, pagedList, pathLink, prose, twoLines } from './parts.ts';
import { sortableTable, type SortOrder } from './table.ts';

interface Tab {
  name: string;
  count?: number;
  content(): Child[];
}

/** Remembers its tab, its tables' order and the ticks while the page lives. */
export class Overview {
  private tabName = 'Savings';
  private readonly ticks = new Ticks();
  private readonly savings: FindingTable;
  private readonly missing: FindingTable;
  private readonly rebuildOrder: SortOrder = { column: 2, descending: true };

  constructor(private readonly page: PageContext) {
    this.savings = new FindingTable(page, this.ticks, {
      title: 'Lines saved',
      hint: 'Lines that the compiler no longer reads, over all source files. Those that still arrive by another way do not count.',
      value: linesSavedBy,
    });
    this.missing = new FindingTable(page, this.ticks, {
      title: 'Symbols',
      hint: 'Symbols that the file takes from it',
      value: (edge) => edge.symbols,
    });
  }

  render(): Child[] {
    const { page } = this;
    const { graph, files, projectName } = page.index;
    const savings = graph.edges.filter(canGo);
    const unused = savings.filter((edge) => edge.status === 'unused');
    const replaceable = savings.length - unused.length;
    const missing = graph.edges.filter((edge) => edge.status === 'missing');
    const headers = files.flatMap((file, position) => (file.kind === 'header' ? [position] : []));
    const sources = files.filter((file) => file.kind === 'source').length;
    const share = (100 * graph.savedLines) / Math.max(1, graph.compiledLines);
    const problems = graph.problems.length + graph.notes.length;

    const actions = h('div.actions');
    const drawActions = (): void => fill(actions, ...this.fixButtons(savings, missing));
    drawActions();
    const savingsTab = (): Child[] =>
      savings.length > 0
        ? this.savings.render(savings, drawActions)
        : [allClear('No unused includes', 'Every include in the project has a reason to be there.')];
    const missingTab = (): Child[] =>
      missing.length > 0
        ? this.missing.render(missing, drawActions)
        : [allClear('No missing includes', 'Each file includes the project headers that it uses.')];
    const tabs: Tab[] = [
      { name: 'Savings', count: savings.length, content: savingsTab },
      { name: 'Missing', count: missing.length, content: missingTab },
      { name: 'Rebuilds', content: () => this.rebuildTable(headers) },
      { name: 'Cycles', count: graph.cycles.length, content: () => this.cycleList() },
    ];
    if (problems > 0) tabs.push({ name: 'Notes', count: problems, content: () => this.problemList() });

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
      replaceable > 0 &&
        h('p.finding', {}, declareIcon(), `Forward declarations can replace ${counted(replaceable, 'more include')}.`),
      actions,
      ...this.tabbed(tabs),
    ];
  }

  /** They fix what is ticked, whether or not a filter hides it. */
  private fixButtons(savings: GraphEdge[], missing: GraphEdge[]): Child[] {
    const { page } = this;
    const [going, coming] = [savings, missing].map((edges) => edges.filter((edge) => this.ticks.has(page.index, edge)));
    const share = (some: GraphEdge[], all: GraphEdge[]): string =>
      some.length === all.length ? 'all' : `${formatShort(some.length)} of ${formatShort(all.length)}`;
    const preview = (findings: GraphEdge[]) => (): void =>
      page.previewFix(`Fix ${counted(findings.length, 'finding')}`, requestFor(page.index, findings));
    return [
      savings.length > 0 &&
        h('button.primary', { onclick: preview(going), disabled: going.length === 0 }, `Fix ${share(going, savings)}…`),
      missing.length > 0 &&
        h(
          'button.secondary',
          { onclick: preview([...going, ...coming]), disabled: coming.length === 0 },
          `${going.length > 0 ? 'Fix and add' : 'Add'} ${share(coming, missing)} missing…`,
        ),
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

  private rebuildTable(headers: number[]): Child[] {
    const { index } = this.page;
    if (headers.length === 0) return [allClear('No headers', 'The source files include none of the project’s own.')];
    const placeOf = (file: number): string =>
      [standingOf(index.files[file]), index.shownPaths[file].slice(0, -index.nameOf(file).length)]
        .filter(Boolean)
        .join(' · ');
    const table = sortableTable(
      headers,
      [
        {
          title: 'Header',
          value: (file) => index.nameOf(file),
          render: (file) => twoLines(index.nameOf(file), placeOf(file)),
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

function allClear(title: string, text: string): HTMLElement {
  return h('div.all-clear', {}, h('strong', {}, title), prose(text));
}
