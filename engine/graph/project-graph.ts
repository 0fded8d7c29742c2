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
  // A report says what a removal puts back in its own file. Only a plan says what it puts back in the includers.
  const included = new Set(reports.flatMap((report) => report.includes.map((include) => include.resolved)));
  const sources = new Set(reaches.map((reach) => reach.command.file));
  const remove = reports
    .filter(({ path }) => included.has(path) || !sources.has(path))
    .flatMap(({ path, includes }) =>
      includes.filter((it) => it.status === 'unused').map(({ line }) => ({ path, line })),
    );
  const fixes = remove.length > 0 ? (await workspace.planFix({ paths, remove }, control)).files : [];
  const { root, notes } = workspace.project;
  return assembleGraph({ root, notes, reports, reaches, fixes, onlyFromReports: paths.length > 0 });
}
