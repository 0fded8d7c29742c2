import { InputError } from '../errors.ts';
import type { Project, ProjectOptions } from '../project/types.ts';
import type { Workspace } from '../workspace/types.ts';
import { openWorkspace } from '../workspace/workspace.ts';
import { ExitCode } from './exit-code.ts';
import { ProgressBar } from './progress.ts';
import { printError, printNote } from './terminal.ts';

/** Node exits with 0 when nothing is left to wait for, also in the middle of a command. */
function reportStall(): void {
  printError('internal error: the command stopped before it was finished');
  process.exitCode = ExitCode.failed;
}

/** Opens the project, tells its notes, and closes it whatever happens. */
export async function withWorkspace<Result>(
  options: ProjectOptions,
  work: (workspace: Workspace, progress: ProgressBar) => Promise<Result>,
): Promise<Result> {
  const workspace = await openWorkspace(options);
  const progress = new ProgressBar();
  process.once('beforeExit', reportStall);
  try {
    workspace.project.notes.forEach(printNote);
    return await work(workspace, progress);
  } finally {
    process.off('beforeExit', reportStall);
    progress.clear();
    await workspace.close();
  }
}

/** A run on nothing would pass for a clean project. */
export function requireSources(project: Project, paths: string[]): void {
  if (paths.length > 0 || project.commands.length > 0) return;
  const place = project.databasePath ?? project.root;
  throw new InputError(`${place}: no C or C++ source files; name some, or give the build folder with -p`);
}
