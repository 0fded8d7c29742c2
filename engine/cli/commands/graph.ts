import { formatGraph, type GraphFormat } from '../../graph/format.ts';
import { buildProjectGraph } from '../../graph/project-graph.ts';
import type { ProjectOptions } from '../../project/types.ts';
import { ExitCode } from '../exit-code.ts';
import { count, printNote } from '../terminal.ts';
import { requireSources, withWorkspace } from '../with-workspace.ts';

export function graph(options: ProjectOptions, format: GraphFormat): Promise<ExitCode> {
  return withWorkspace(options, async (workspace, progress) => {
    requireSources(workspace.project, options.paths);
    const built = await buildProjectGraph(workspace, options.paths, progress);
    progress.clear();
    if (built.problems.length > 0) {
      printNote(`${count(built.problems.length, 'problem')} limited the analysis; "inclean check" lists them`);
    }
    process.stdout.write(formatGraph(built, format));
    return ExitCode.ok;
  });
}
