import type { FixRequest } from '../../protocol/fix.ts';
import type { FileReport } from '../../protocol/report.ts';
import { loadProject } from '../project/load.ts';
import { isInside, realPath } from '../project/paths.ts';
import type { Project, ProjectOptions } from '../project/types.ts';
import { OpenFiles } from './open-files.ts';
import { checkProject, planFix } from './project-work.ts';
import { Runner } from './runner.ts';
import type { ReachTask } from './tasks.ts';
import type { FixPlan, Reach, RunControl, SymbolInfo, Workspace } from './types.ts';

export async function openWorkspace(options: ProjectOptions): Promise<Workspace> {
  return new ProjectWorkspace(await loadProject(options));
}

class ProjectWorkspace implements Workspace {
  private readonly runner: Runner;
  private readonly openFiles: OpenFiles;
  private readonly buffers = new Map<string, Uint8Array>();
  /** Changes that the runner has not been told of: each run sees the files as they were when it began. */
  private readonly changedOnDisk = new Set<string>();
  private lastRun: Promise<unknown> = Promise.resolve();

  constructor(readonly project: Project) {
    this.runner = new Runner(project);
    this.openFiles = new OpenFiles(project, this.runner);
  }

  check(paths: string[], control: RunControl = {}): Promise<FileReport[]> {
    return this.inTurn(control, () => checkProject(this.project, this.runner, paths, control));
  }

  checkOpenFile(path: string, control?: RunControl): Promise<FileReport> {
    return this.openFiles.check(path, control?.signal);
  }

  planFix(request: FixRequest, control: RunControl = {}): Promise<FixPlan> {
    return this.inTurn(control, () => planFix(this.project, this.runner, new Map(this.buffers), request, control));
  }

  reach(paths: string[], control: RunControl = {}): Promise<Reach[]> {
    return this.inTurn(control, async () => {
      const { project, runner } = this;
      const named = paths.map(realPath);
      const reachOf = async (commands: Reach['command'][]): Promise<Reach[]> => {
        const tasks = commands.map(({ file, environment }): ReachTask => ({ kind: 'reach', file, environment }));
        const replies = await runner.run(tasks, 'reading', control);
        return commands
          .map((command, index) => ({ command, files: replies[index].result }))
          .filter(({ files }) => files.length > 0);
      };
      const all = await reachOf(project.commands);
      if (named.length === 0) return all;
      const reached = new Set(all.flatMap(({ files }) => files.map(({ path }) => path)));
      const unreached = named.filter((path) => !reached.has(path) && runner.files.locate(path));
      const [files, folders] = [new Set(named), named.filter((path) => !runner.files.locate(path))];
      const isNamed = ({ path }: { path: string }): boolean =>
        files.has(path) || folders.some((folder) => isInside(path, folder));
      return [
        ...all.filter((reach) => reach.files.some(isNamed)),
        ...(await reachOf(await Promise.all(unreached.map((path) => project.inferCommand(path))))),
      ];
    });
  }

  symbolAt(path: string, line: number, column: number): Promise<SymbolInfo | undefined> {
    return this.openFiles.symbolAt(path, line, column);
  }

  setBuffer(path: string, text: string | undefined): void {
    if (text === undefined) {
      this.buffers.delete(path);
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

  close(): Promise<void> {
    return this.runner.close();
  }

  /** Project-wide runs share the worker threads, and each has its own view of the files, so they take turns. */
  private inTurn<Result>({ signal }: RunControl, work: () => Promise<Result>): Promise<Result> {
    const run = this.lastRun.then(() => {
      signal?.throwIfAborted();
      this.runner.refresh({
        overlay: this.buffers,
        changedOnDisk: this.changedOnDisk.size > 0 ? [...this.changedOnDisk] : undefined,
      });
      this.changedOnDisk.clear();
      return work();
    });
    this.lastRun = run.catch(() => undefined);
    return run;
  }
}
