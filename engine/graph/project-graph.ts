import type { ProjectGraph } from '../../protocol/graph.ts';
import type { RunControl, Workspace } from '../workspace/types.ts';
import { assembleGraph } from './assemble.ts';

/** The graph of the whole project, or of the named files and folders and all that they include. */
export async function buildProjectGraph(
  workspace: Workspace,
  paths: string[],
  control?: RunControl,
): Promise<ProjectGraph> {
  const reports = await workspace.check(paths, control);
  const reaches = await workspace.reach(paths, control);
  // Only the plan knows which headers a removal puts back in other files, and those are no saving.
  const hasUnused = reports.some((report) => report.includes.some((include) => include.status === 'unused'));
  const fixes = hasUnused ? (await workspace.planFix({ paths }, control)).files : [];
  const { root, notes } = workspace.project;
  return assembleGraph({ root, notes, reports, reaches, fixes, onlyFromReports: paths.length > 0 });
}
