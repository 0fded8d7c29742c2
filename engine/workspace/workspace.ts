import { setTimeout as sleep } from 'node:timers/promises';
import type { FixRequest } from '../../protocol/fix.ts';
import type { FileReport } from '../../protocol/report.ts';
import { loadProject } from '../project/load.ts';
import type { Project, ProjectOptions } from '../project/types.ts';
import { FileStore } from './file-store.ts';
import { OpenFiles } from './open-files.ts';
import { Pool } from './pool.ts';
import { ProjectRun, type RunParts } from './project-run.ts';
import { reachesOf } from './reach.ts';
import { Records } from './records.ts';
import { Scope } from './scope.ts';
import { Standings } from './standings.ts';
import type { Overrides } from './tasks.ts';
import type { FixPlan, Reach, RunControl, SymbolInfo, Workspace } from './types.ts';

/** A server may be killed, so what it has worked out is written once it has been idle for this long. */
const SAVE_AFTER_MILLISECONDS = 2000;

/** A file that the cache has answered for is read after this long without another question, ahead of its first edit. */
const READ_AHEAD_AFTER_MILLISECONDS = 400;

export async function openWorkspace(options: ProjectOptions, overrides: Overrides = {}): Promise<Workspace> {
  return new ProjectWorkspace(await loadProject(options), overrides);
}

class ProjectWorkspace implements Workspace {
  private readonly parts: RunParts;
  private readonly openFiles: OpenFiles;
  private readonly buffers = new Map<string, Uint8Array>();
  /** Changes that project-wide runs have not been told of: each run sees the files as they were when it began. */
  private readonly changedOnDisk = new Set<string>();
  private lastRun: Promise<unknown> = Promise.resolve();
  private saving: NodeJS.Timeout | undefined;
  private readingAhead: AbortController | undefined;

  constructor(
    readonly project: Project,
    overrides: Overrides,
  ) {
    const standings = new Standings(project);
    const records = new Records(project, standings);
    this.parts = { project, overrides, standings, records, files: new FileStore(), pool: new Pool(project.jobs) };
    this.openFiles = new OpenFiles(this.parts);
  }

  check(paths: string[], control: RunControl = {}): Promise<FileReport[]> {
    return this.inTurn(control, async () => (await this.survey(paths, control)).reports());
  }

  async checkOpenFile(path: string, control?: RunControl): Promise<FileReport> {
    this.readingAhead?.abort();
    const { signal } = (this.readingAhead = new AbortController());
    const report = await this.openFiles.check(path, control?.signal);
    // A failure is met again, and reported, by the next check.
    if (this.openFiles.isUnread(path)) this.readAhead(path, signal).catch(() => undefined);
    return report;
  }

  planFix(request: FixRequest, control: RunControl = {}): Promise<FixPlan> {
    return this.inTurn(control, async () => (await import('./plan-fix.ts')).planFix(this.parts, request, control));
  }

  reach(paths: string[], control: RunControl = {}): Promise<Reach[]> {
    return this.inTurn(control, async () => reachesOf(await this.survey(paths, control)));
  }

  symbolAt(path: string, line: number, column: number): Promise<SymbolInfo | undefined> {
    return this.openFiles.symbolAt(path, line, column);
  }

  setBuffer(path: string, text: string | undefined): void {
    if (text === undefined) {
      this.buffers.delete(path);
      this.readingAhead?.abort();
      this.openFiles.close(path);
    } else this.buffers.set(path, Buffer.from(text));
    this.openFiles.refresh({ overlay: this.buffers });
  }

  invalidate(paths: string[]): void {
    for (const path of paths) this.changedOnDisk.add(path);
    this.openFiles.refresh({ changedOnDisk: paths });
  }

  dependenciesOf(path: string): string[] {
    return this.openFiles.dependenciesOf(path);
  }

  async close(): Promise<void> {
    const { pool, records } = this.parts;
    clearTimeout(this.saving);
    this.readingAhead?.abort();
    const stopped = pool.close();
    records.save();
    await stopped;
    await this.lastRun;
    records.store.close();
  }

  private async readAhead(path: string, signal: AbortSignal): Promise<void> {
    await sleep(READ_AHEAD_AFTER_MILLISECONDS, undefined, { signal, ref: false });
    await this.openFiles.check(path, signal);
  }

  private survey(paths: string[], control: RunControl): Promise<ProjectRun> {
    return ProjectRun.start(this.parts, new Scope(this.project, paths), {}, control);
  }

  /** Project-wide runs share the worker threads, and each has its own view of the files, so they take turns. */
  private inTurn<Result>({ signal }: RunControl, work: () => Promise<Result>): Promise<Result> {
    const run = this.lastRun.then(() => {
      signal?.throwIfAborted();
      const { files, pool, records } = this.parts;
      const changedOnDisk = this.changedOnDisk.size > 0 ? [...this.changedOnDisk] : undefined;
      this.changedOnDisk.clear();
      if (changedOnDisk) files.invalidate(changedOnDisk);
      files.setOverlay(this.buffers);
      pool.refresh({ overlay: this.buffers, changedOnDisk });
      clearTimeout(this.saving);
      return records
        .guarded(work)
        .finally(() => (this.saving = setTimeout(() => records.save(), SAVE_AFTER_MILLISECONDS).unref()));
    });
    this.lastRun = run.catch(() => undefined);
    return run;
  }
}
