import { existsSync } from 'node:fs';
import type { FileReport } from '../../../protocol/report.ts';
import { InputError } from '../../errors.ts';
import type { ProjectOptions } from '../../project/types.ts';
import type { RunControl, Workspace } from '../../workspace/types.ts';
import type { BaselineEntry } from '../baseline.ts';
import { ExitCode } from '../exit-code.ts';
import { findingsOf, problemsOf, type CheckResult } from '../findings.ts';
import { FORMATS, type FormatName } from '../formats/index.ts';
import { portablePath } from '../paths.ts';
import { count, printNote } from '../terminal.ts';
import { requireSources, withWorkspace } from '../with-workspace.ts';

export interface CheckFlags {
  format: FormatName;
  changed?: string;
  baseline?: string;
  writeBaseline?: boolean;
}

export async function check(options: ProjectOptions, flags: CheckFlags): Promise<ExitCode> {
  const accepted = await loadBaseline(flags);
  return withWorkspace(options, async (workspace, progress) => {
    requireSources(workspace.project, options.paths);
    const reports = await reportOn(workspace, options.paths, flags.changed, progress);
    progress.clear();
    const { project } = workspace;
    const result: CheckResult = {
      root: project.root,
      reports,
      findings: findingsOf(reports),
      baselined: 0,
      problems: problemsOf(reports),
      allowsAllRepairs: reports.every(({ path }) => project.optionsFor(path).maxRepairs === Infinity),
    };
    const partial = options.paths.length > 0 || flags.changed !== undefined;
    const shown = flags.baseline === undefined ? result : await useBaseline(result, accepted, flags, partial);
    const { format } = await FORMATS[flags.format]();
    process.stdout.write(await format(shown, workspace, progress));
    return shown.findings.length > 0 ? ExitCode.findings : ExitCode.ok;
  });
}

async function reportOn(
  workspace: Workspace,
  paths: string[],
  revision: string | undefined,
  { onProgress }: RunControl,
): Promise<FileReport[]> {
  if (revision === undefined) return workspace.check(paths, { onProgress });
  const { affectedFiles } = await import('../changed.ts');
  const affected = await affectedFiles(workspace, revision, paths, { onProgress });
  if (affected === 'everything') return workspace.check(paths, { onProgress });
  return affected.length > 0 ? workspace.check(affected, { onProgress }) : [];
}

/** Read before the analysis, and also when it is to be written: a file that is not a baseline is never replaced. */
async function loadBaseline({ baseline, writeBaseline }: CheckFlags): Promise<BaselineEntry[]> {
  if (baseline === undefined && writeBaseline) throw new InputError('--write-baseline needs --baseline FILE');
  if (baseline === undefined || (writeBaseline && !existsSync(baseline))) return [];
  return (await import('../baseline.ts')).readBaseline(baseline);
}

async function useBaseline(
  result: CheckResult,
  accepted: BaselineEntry[],
  flags: CheckFlags,
  partial: boolean,
): Promise<CheckResult> {
  const { entryOf, newFindings, writeBaseline } = await import('../baseline.ts');
  const { root, reports } = result;
  if (flags.baseline !== undefined && flags.writeBaseline) {
    // A run on part of the project knows nothing about the other files' entries.
    const checked = new Set(reports.map(({ path }) => portablePath(root, path)));
    const others = partial ? accepted.filter(({ path }) => !checked.has(path)) : [];
    accepted = [...others, ...result.findings.map((finding) => entryOf(finding, root))];
    writeBaseline(flags.baseline, accepted);
    printNote(`wrote ${count(accepted.length, 'finding')} to ${flags.baseline}`);
  }
  const findings = newFindings(result.findings, accepted, root);
  return { ...result, findings, baselined: result.findings.length - findings.length };
}
