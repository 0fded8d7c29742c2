import { launchDashboard } from '../../../desktop/host/launch.ts';
import type { ProjectOptions } from '../../project/types.ts';
import { analysisArguments } from '../analysis-options.ts';
import { ExitCode } from '../exit-code.ts';

export interface DashboardFlags {
  browser?: boolean;
  open: boolean;
}

export async function dashboard(options: ProjectOptions, { browser = false, open }: DashboardFlags): Promise<ExitCode> {
  await launchDashboard({ path: options.paths.at(0), serveArguments: analysisArguments(options), browser, open });
  return ExitCode.ok;
}
