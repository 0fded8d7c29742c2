// An editor also opens files that are not the user's to clean, as when it jumps to a definition.
import type { Project } from '../project/types.ts';
import { isInside } from '../project/paths.ts';

export async function isReportable(project: Project, path: string): Promise<boolean> {
  if (project.ownershipOf(path).owner !== 'own' || project.optionsFor(path).excluded) return false;
  if (project.databasePath !== undefined) return true;
  // A system header belongs to no project, so it has been made one of its own.
  const { environment } = await project.inferCommand(path);
  return !environment.searchPath.some((folder) => folder.kind === 'builtin' && isInside(path, folder.path));
}
