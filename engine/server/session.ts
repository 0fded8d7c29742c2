// One project's workspace, kept in step with the disk. When its database or configuration changes it is outdated, and
// the server opens a new one.
import { InputError, messageOf } from '../errors.ts';
import { isHeaderName, sourceLanguageOf } from '../project/languages.ts';
import { loadProject } from '../project/load.ts';
import type { Project, ProjectOptions } from '../project/types.ts';
import type { Workspace } from '../workspace/types.ts';
import { openWorkspace } from '../workspace/workspace.ts';
import { isInside, isSharedFolder, realPath } from '../project/paths.ts';
import { listsItsOwnSources, ProjectInputs, TreeCommands } from './reload.ts';
import { Watcher } from './watcher.ts';

/** A project that did not load cannot say which files to watch, so it is tried again, at a small share of a core. */
const RETRY = { leastMilliseconds: 500, idleFactor: 20 };
const MAX_UNHEEDED_PATHS = 1000;

export interface SessionEvents {
  onFilesChanged(session: Session, paths: string[]): void;
  onOutdated(session: Session, paths: string[]): void;
  onNote(message: string): void;
  onWatchFailure(message: string): void;
}

export class Session {
  private readonly opening: Promise<Workspace>;
  private readonly watcher: Watcher;
  private readonly buffers: Map<string, string>;
  private readonly inputs = new ProjectInputs();
  private readonly unwatchedInputs = new Set<string>();
  /**
   * Changed files that seem not to matter, such as swap and object files. The engine is told of them late, since each
   * invalidation makes it search for every header again.
   */
  private readonly unheeded = new Set<string>();
  private readonly uses = new Set<Promise<unknown>>();
  private workspace: Workspace | undefined;
  private treeCommands: TreeCommands | undefined;
  private retry: NodeJS.Timeout | undefined;
  private closed = false;

  constructor(
    private readonly options: ProjectOptions,
    buffers: Iterable<[string, string]>,
    private readonly events: SessionEvents,
  ) {
    this.buffers = new Map(buffers);
    this.watcher = new Watcher({
      onChange: (paths) => this.filesChanged(paths),
      onFailure: (message) => events.onWatchFailure(message),
    });
    this.opening = this.open();
    // Each use gets the failure.
    this.opening.catch(() => {});
  }

  /** Runs work on the workspace, which stays open until the work ends. Rejects if the project is broken. */
  async use<Result>(work: (workspace: Workspace) => Promise<Result>): Promise<Result> {
    const use = this.opening.then(work);
    this.uses.add(use);
    try {
      return await use;
    } finally {
      this.uses.delete(use);
    }
  }

  /** For work that reads files beyond the open ones: the engine remembers those too, so all must be watched. */
  useWholeProject<Result>(work: (workspace: Workspace) => Promise<Result>): Promise<Result> {
    return this.use(async (workspace) => {
      this.heedAll();
      try {
        const [result] = await Promise.all([work(workspace), this.trackTree(workspace.project)]);
        return result;
      } finally {
        this.trackInputs();
      }
    });
  }

  setBuffer(path: string, text: string | undefined): void {
    if (this.buffers.get(path) === text) return;
    if (text === undefined) this.buffers.delete(path);
    else this.buffers.set(path, text);
    this.workspace?.setBuffer(path, text);
  }

  /** More files whose change outdates the project. They are watched from the next `track`. */
  addInputs(paths: Iterable<string>): void {
    for (const path of paths) if (!this.inputs.has(path)) this.unwatchedInputs.add(path);
  }

  /** Whether a change to this file may change a verdict. */
  concerns(path: string): boolean {
    if (this.watcher.isTracked(path)) return true;
    const isCode = isHeaderName(path) || sourceLanguageOf(path) !== undefined;
    return isCode && this.workspace !== undefined && isInside(path, this.workspace.project.root);
  }

  /** The project reads a folder's configuration when it first needs it, so its inputs grow. */
  private trackInputs(): void {
    this.addInputs(this.workspace?.project.inputs() ?? []);
    for (const input of this.unwatchedInputs) {
      // compile_commands.json is often a link into the build folder.
      const names = [input, realPath(input)];
      for (const name of names) this.inputs.add(name);
      // A needless reload is costly, and inputs are watched as soon as they are read.
      this.watcher.track(names, { mayHaveVanished: false });
    }
    this.unwatchedInputs.clear();
  }

  /** Watches the files that some work has read or looked for. */
  track(paths: Iterable<string>): void {
    this.trackInputs();
    this.watcher.track(paths, { mayHaveVanished: true });
    const nowTracked = [...this.unheeded].filter((path) => this.watcher.isTracked(path));
    for (const path of nowTracked) this.unheeded.delete(path);
    if (nowTracked.length > 0) this.filesChanged(nowTracked);
    if (this.workspace && this.treeCommands) void this.trackTree(this.workspace.project);
  }

  /** Takes in the changes that the watcher has seen and not yet reported. */
  catchUp(): void {
    this.watcher.flush();
  }

  filesChanged(paths: string[]): void {
    if (this.closed) return;
    const outdating = [
      ...paths.filter((path) => this.inputs.hasChanged(path)),
      ...(this.treeCommands?.outdatedBy(paths) ?? []),
    ];
    if (outdating.length > 0) return this.events.onOutdated(this, outdating);
    const others = paths.filter((path) => !this.inputs.has(path));
    const sources = others.filter((path) => this.concerns(path));
    for (const path of others) if (!this.concerns(path)) this.unheeded.add(path);
    if (this.unheeded.size > MAX_UNHEEDED_PATHS) this.heedAll();
    if (sources.length === 0) return;
    this.workspace?.invalidate(sources);
    this.events.onFilesChanged(this, sources);
  }

  async close(): Promise<void> {
    this.closed = true;
    clearTimeout(this.retry);
    this.watcher.close();
    await Promise.allSettled([this.opening, ...this.uses]);
    await this.workspace?.close();
  }

  private heedAll(): void {
    if (this.unheeded.size > 0) this.workspace?.invalidate([...this.unheeded]);
    this.unheeded.clear();
  }

  private async trackTree({ root, generatedDirectories }: Project): Promise<void> {
    if (!isSharedFolder(root)) await this.watcher.trackTree(root, generatedDirectories);
  }

  private async open(): Promise<Workspace> {
    const started = performance.now();
    try {
      this.workspace = await openWorkspace(this.options);
    } catch (error) {
      if (error instanceof InputError) this.retryLater(error.message, started);
      throw error;
    }
    if (listsItsOwnSources(this.workspace.project)) this.treeCommands = new TreeCommands(this.workspace.project);
    for (const [path, text] of this.buffers) this.workspace.setBuffer(path, text);
    this.trackInputs();
    for (const note of this.workspace.project.notes) this.events.onNote(note);
    return this.workspace;
  }

  private retryLater(failure: string, lastStarted: number): void {
    if (this.closed) return;
    const delay = Math.max(RETRY.leastMilliseconds, RETRY.idleFactor * (performance.now() - lastStarted));
    this.retry = setTimeout(async () => {
      const started = performance.now();
      const outcome = await loadProject(this.options).catch(messageOf);
      if (outcome === failure) this.retryLater(failure, started);
      else if (!this.closed) this.events.onOutdated(this, typeof outcome === 'string' ? [] : outcome.inputs());
    }, delay).unref();
  }
}
