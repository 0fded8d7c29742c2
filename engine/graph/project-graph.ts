import type { FileFix } from '../../protocol/fix.ts';
import type { ProjectGraph } from '../../protocol/graph.ts';
import type { FileReport } from '../../protocol/report.ts';
import type { RunControl, Workspace } from '../workspace/types.ts';
import { compareText, GraphAssembly } from './assemble.ts';

/** After this much work, the server gets a turn to answer other requests and to hear of a cancellation. */
const TIME_SLICE_MILLISECONDS = 30;

/** The graph of the whole project, or of the named files and folders and all that they include. */
export async function buildProjectGraph(
  workspace: Workspace,
  paths: string[],
  control?: RunControl,
): Promise<ProjectGraph> {
  const { project } = workspace;
  const reports = await workspace.check(paths, control);
  const assembly = new GraphAssembly({
    root: project.root,
    notes: project.notes,
    reports,
    fixes: await repairsOf(workspace, paths, reports, control),
    ownershipOf: (path) => project.ownershipOf(path),
    onlyFromReports: paths.length > 0,
  });

  // Asked for last and taken off the list one by one, since these lists are the largest thing here.
  const reaches = (await workspace.reach(paths, control))
    .toSorted((a, b) => compareText(a.command.file, b.command.file))
    .reverse();
  let sliceStart = performance.now();
  for (let reach = reaches.pop(); reach; reach = reaches.pop()) {
    assembly.addReach(reach);
    if (performance.now() - sliceStart < TIME_SLICE_MILLISECONDS) continue;
    await new Promise(setImmediate);
    control?.signal?.throwIfAborted();
    sliceStart = performance.now();
  }
  return assembly.finish();
}

/** A report says what a removal puts back in its own file. Only a plan says what it puts back in the includers. */
async function repairsOf(
  workspace: Workspace,
  paths: string[],
  reports: FileReport[],
  control?: RunControl,
): Promise<Pick<FileFix, 'path' | 'inserted'>[]> {
  const included = new Set(reports.flatMap((report) => report.includes.map((include) => include.resolved)));
  const sources = new Set(workspace.project.commands.map((command) => command.file));
  const remove = reports
    .filter(({ path }) => included.has(path) || !sources.has(path))
    .flatMap(({ path, includes }) =>
      includes.filter((it) => it.status === 'unused').map(({ line }) => ({ path, line })),
    );
  if (remove.length === 0) return [];
  const { files } = await workspace.planFix({ paths, remove }, control);
  // A planned file also holds its text, twice.
  return files.map(({ path, inserted }) => ({ path, inserted }));
}
