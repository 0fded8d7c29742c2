import { InputError } from '../errors.ts';
import type { Project, ProjectOptions } from '../project/types.ts';
import type { Workspace } from '../workspace/types.ts';
import { openWorkspace } from '../workspace/workspace.ts';
import { ProgressBar } from './progress.ts';
import { printNote } from './terminal.ts';

/** Opens the project, tells its notes, and closes it whatever happens. */
export async function withWorkspace<Result>(
  options: ProjectOptions,
  work: (workspace: Workspace, progress: ProgressBar) => Promise<Result>,
): Promise<Result> {
  const workspace = await openWorkspace(options);
  const progress = new ProgressBar();
  try {
    workspace.project.notes.forEach(printNote);
    return await work(workspace, progress);
  } finally {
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
