// Holds the graph, the route and the selection, and keeps the view and the panel in step with them.
import { greatest } from 'd3';
import type { FixRequest } from '../../protocol/fix.ts';
import type { EdgeStatus, Explanation, GraphEdge, ProjectGraph } from '../../protocol/graph.ts';
import { formatRoute, parseRoute, type Route } from '../bridge/route.ts';
import { Client } from './client.ts';
import type { PageContext, View } from './context.ts';
import { fill, type Child } from './dom.ts';
import { downloadSvg } from './export-svg.ts';
import { previewFix } from './fix-dialog.ts';
import { Frame } from './frame.ts';
import { listenToKeys, type Commands } from './keyboard.ts';
import { Legend } from './legend.ts';
import { GraphIndex } from './model/graph-index.ts';
import { carrySelection, type Selected } from './model/selection.ts';
import { absentFileNotice, disconnectedNotice, emptyNotice, failureNotice, type Notice } from './notices.ts';
import { fileDetails } from './panel/file-details.ts';
import { bundleDetails, includeDetails } from './panel/include-details.ts';
import { Overview } from './panel/overview.ts';
import { SearchBox } from './search-box.ts';
import { FileView } from './views/file-view.ts';
import { ProjectView, type RingMemory } from './views/project-view.ts';
import { Viewport } from './views/viewport.ts';
import { errorText } from './words.ts';

export class App implements PageContext {
  /** Set before any view or panel is made. */
  index!: GraphIndex;
  readonly filtered = new Set<EdgeStatus>();
  private readonly client = new Client(() => this.disconnected());
  private readonly viewport = new Viewport(() => this.select(undefined));
  private readonly search = new SearchBox((file) => this.openFile(file));
  private readonly legend = new Legend((status) => this.toggleStatus(status));
  private readonly overview = new Overview(this);
  private readonly ringMemory: RingMemory = {};
  private readonly frame: Frame;
  private route: Route = parseRoute(location.hash);
  private view?: View;
  private selected?: Selected;
  private lastFilePath?: string;
  /** `stale` is loading a graph that a change has already overtaken. */
  private state: 'waiting' | 'loading' | 'stale' | 'disconnected' = 'waiting';
  private hasGraph = false;

  constructor() {
    const commands: Commands = {
      search: () => this.search.focus(),
      showProject: () => this.go({ view: 'project' }),
      showFile: () => this.hasGraph && this.openFile(this.fileOfInterest()),
      exportSvg: () => this.view && downloadSvg(this.viewport, this.title()),
      fit: () => this.view && this.viewport.fit(this.viewport.bounds()),
      deselect: () => this.select(undefined),
      toggleStatus: (status) => this.toggleStatus(status),
      pressInView: (key) => this.view?.pressKey(key) ?? false,
    };
    this.frame = new Frame(commands, this.viewport, this.search.element, this.legend.element);
    listenToKeys(commands, this.viewport);
  }

  start(): void {
    addEventListener('popstate', () => this.showRoute(parseRoute(location.hash)));
    addEventListener('resize', () => this.view?.frame());
    this.client.on('dashboard/progress', (progress) => this.frame.setProgress(progress));
    this.client.on('inclean/changed', () => void this.load());
    void this.load();
  }

  select(selected: Selected | undefined): void {
    if (!this.view) return;
    this.selected = selected;
    if (!selected) this.view.clearSelection();
    this.drawPanel();
    this.frame.panel.scrollTop = 0;
  }

  openFile(file: number, edge?: GraphEdge): void {
    const include = edge && { line: edge.line, spelling: edge.spelling };
    this.go({ view: 'file', path: this.index.files[file].path, include });
  }

  describeView(edges: GraphEdge[], caption: string): void {
    this.legend.update(edges, this.filtered);
    this.frame.key.update(this.route.view, this.index);
    this.frame.setCaption(caption);
  }

  explain({ from, line, spelling }: GraphEdge): Promise<Explanation> {
    return this.client.request('inclean/explain', { path: this.index.files[from].path, line, spelling });
  }

  previewFix(title: string, request: FixRequest): void {
    void previewFix(this.client, this.index, title, request, (message) => this.frame.toast(message));
  }

  /** Asks for the graph, and once more if files change meanwhile. */
  private async load(): Promise<void> {
    if (this.state === 'loading') this.state = 'stale';
    if (this.state !== 'waiting') return;
    this.state = 'loading';
    this.frame.setActivity('busy');
    if (!this.hasGraph) this.frame.showProgress();
    try {
      this.showGraph(await this.client.request('inclean/graph', {}));
      this.frame.setActivity('live');
    } catch (error) {
      this.hasGraph = false;
      this.showNotice(failureNotice(errorText(error), () => void this.load()));
      this.frame.setActivity('stopped');
    }
    const isStale = (this.state as App['state']) === 'stale';
    this.state = 'waiting';
    if (isStale) await this.load();
  }

  private showGraph(graph: ProjectGraph): void {
    const index = new GraphIndex(graph);
    this.selected = this.selected && carrySelection(this.selected, this.index, index);
    this.index = index;
    this.search.setIndex(index);
    this.hasGraph = graph.files.length > 0;
    if (!this.hasGraph) return this.showNotice(emptyNotice(graph.root, graph.notes));
    if (!this.view || (this.route.view === 'file' && this.shownFile() === undefined)) return this.showRoute(this.route);

    // A refresh keeps the user's place: the zoom, what is unfolded, and the panel's scroll.
    const { scrollTop } = this.frame.panel;
    if (!this.selected) this.view.clearSelection();
    this.view.draw();
    this.drawPanel();
    this.frame.panel.scrollTop = scrollTop;
  }

  private go(route: Route): void {
    const isSameFile = route.view === 'file' && this.route.view === 'file' && route.path === this.route.path;
    const address = location.pathname + formatRoute(route);
    if (isSameFile || formatRoute(route) === formatRoute(this.route)) history.replaceState(null, '', address);
    else history.pushState(null, '', address);
    this.showRoute(route, isSameFile);
  }

  private showRoute(route: Route, keepView = false): void {
    this.route = route;
    if (!this.hasGraph) return;
    this.frame.setView(route.view, this.title());
    const file = this.shownFile();
    if (route.view === 'file' && file === undefined) {
      return this.showNotice(absentFileNotice(this.index.show(route.path), () => this.go({ view: 'project' })));
    }
    if (!keepView || !this.view) {
      this.frame.hideNotice();
      this.view = this.makeView(route);
      this.view.draw();
      this.view.frame();
    }
    const edge = route.view === 'file' && file !== undefined && route.include && this.index.edgeAt(file, route.include);
    if (edge && this.view instanceof FileView) this.view.selectEdge(edge);
    else this.select(undefined);
  }

  private makeView(route: Route): View {
    if (route.view === 'file') {
      this.lastFilePath = route.path;
      return new FileView(this, this.viewport, route.path);
    }
    const view = new ProjectView(this, this.viewport, this.ringMemory);
    if (route.folder) view.unfoldPath(this.index.show(route.folder));
    return view;
  }

  private drawPanel(): void {
    fill(this.frame.panel, ...this.panelContent());
  }

  private panelContent(): Child[] {
    const { selected } = this;
    switch (selected?.kind) {
      case 'include':
        return includeDetails(this, selected.edge, selected.trail);
      case 'bundle':
        return bundleDetails(this, selected.title, selected.edges);
      case 'file':
        return fileDetails(this, selected.file, false);
      case undefined: {
        const file = this.shownFile();
        return file === undefined ? this.overview.render() : fileDetails(this, file, true);
      }
    }
  }

  private toggleStatus(status: EdgeStatus): void {
    if (!this.filtered.delete(status)) this.filtered.add(status);
    this.view?.draw();
    this.view?.frame();
  }

  private showNotice(notice: Notice): void {
    this.view = this.selected = undefined;
    this.frame.showNotice(...notice);
  }

  private disconnected(): void {
    this.state = 'disconnected';
    this.hasGraph = false;
    this.frame.setActivity('stopped');
    document.querySelector('dialog')?.close();
    this.showNotice(disconnectedNotice());
  }

  private shownFile(): number | undefined {
    return this.route.view === 'file' ? this.index.fileAt(this.route.path) : undefined;
  }

  private title(): string {
    const file = this.shownFile();
    return file === undefined ? this.index.projectName : this.index.nameOf(file);
  }

  /** The selected file, else the one last shown, else the one with most to fix. */
  private fileOfInterest(): number {
    if (this.selected?.kind === 'file') return this.selected.file;
    const { files, outgoing } = this.index;
    const interest = (file: number): number =>
      outgoing[file].filter((edge) => edge.status === 'unused').length + (files[file].kind === 'source' ? 0.5 : 0);
    return this.index.fileAt(this.lastFilePath ?? '') ?? greatest(files.keys(), interest) ?? 0;
  }
}
