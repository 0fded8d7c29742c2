import { setMaxListeners } from 'node:events';
import type { FixRequest } from '../../../protocol/fix.ts';
import { applyPlan, VerificationStopped, type ApplyResult } from '../../apply/apply.ts';
import type { Verification } from '../../apply/verify.ts';
import { isInside } from '../../project/paths.ts';
import type { ProjectOptions } from '../../project/types.ts';
import type { PlannedFile, Workspace } from '../../workspace/types.ts';
import { ExitCode } from '../exit-code.ts';
import { declinedNote, editLines, verificationLine, verificationWarnings } from '../fix-report.ts';
import { gainLines } from '../gain.ts';
import type { ProgressBar } from '../progress.ts';
import { displayPath, printError, printLines, printNote, printWarning } from '../terminal.ts';
import { requireSources, withWorkspace } from '../with-workspace.ts';

export interface FixFlags {
  headers: boolean;
  diff?: boolean;
  verify?: boolean;
  verifyCode?: boolean;
  top?: number;
}

export function fix(options: ProjectOptions, flags: FixFlags): Promise<ExitCode> {
  return withWorkspace(options, async (workspace, progress) => {
    requireSources(workspace.project, options.paths);
    const signal = abortOnInterrupt();
    try {
      const plan = await workspace.planFix(requestOf(options, flags), { signal, onProgress: progress.onProgress });
      progress.clear();
      signal.throwIfAborted();
      for (const { path, message } of plan.failures ?? []) printNote(`${displayPath(path)}: ${message}`);
      plan.declined.map(declinedNote).forEach(printNote);
      const { files } = plan;
      const gain = plan.gain && files.length > 0 ? gainLines(plan.gain) : [];
      if (flags.diff) {
        await printDiff(files, workspace.project.root);
        gain.forEach(printNote);
      } else if ((flags.verify || flags.verifyCode) && files.length > 0) {
        const verification = await writeAndVerify(files, flags, workspace, progress, signal);
        verificationWarnings(verification).forEach(printWarning);
        // The gain is the whole plan's.
        const gained = verification.undone.length === 0 ? gain : [];
        printLines([...editLines(verification.applied), verificationLine(verification), ...gained]);
      } else {
        const result = await applyPlan(files, signal);
        if (result.failed.length > 0) return printStopped('the fix could not be written', result, signal);
        printLines([...editLines(files), ...gain]);
      }
      if (plan.isUnfinished) printNote('the fix stopped at a limit before it was finished; a second one may find more');
      return ExitCode.ok;
    } catch (error) {
      progress.clear();
      if (error instanceof VerificationStopped) return printStopped(error.message, error.result, signal);
      if (signal.aborted) return printStopped('interrupted', { written: [], failed: [] }, signal);
      throw error;
    }
  });
}

function requestOf({ paths, missing, forwardDeclare }: ProjectOptions, { headers, top }: FixFlags): FixRequest {
  return { paths, missing, forwardDeclare, top, noHeaders: !headers };
}

/** From here on an interrupt asks the work to stop, so that it can leave every file whole. */
function abortOnInterrupt(): AbortSignal {
  const controller = new AbortController();
  // Each compiler that runs at once listens.
  setMaxListeners(0, controller.signal);
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(name, () => controller.abort());
  return controller.signal;
}

async function printDiff(files: PlannedFile[], root: string): Promise<void> {
  const { unifiedDiff } = await import('../../apply/diff.ts');
  const base = files.every(({ path }) => isInside(path, process.cwd())) ? process.cwd() : root;
  if (base !== process.cwd()) printNote(`apply the patch in ${base}`);
  process.stdout.write(unifiedDiff(files, base));
}

async function writeAndVerify(
  files: PlannedFile[],
  { verifyCode }: FixFlags,
  workspace: Workspace,
  progress: ProgressBar,
  signal: AbortSignal,
): Promise<Verification> {
  const { applyVerified } = await import('../../apply/verify.ts');
  const paths = files.map(({ path }) => path);
  const reaches = await workspace.reach(paths, { signal, onProgress: progress.onProgress });
  const verification = await applyVerified(files, reaches, {
    jobs: workspace.project.jobs,
    comparesCode: verifyCode,
    signal,
    onProgress: (done, total) => progress.show('compiling', done, total),
  });
  progress.clear();
  return verification;
}

function printStopped(cause: string, { written, failed }: ApplyResult, signal: AbortSignal): ExitCode {
  if (!signal.aborted) for (const { path, message } of failed) printError(`${displayPath(path)}: ${message}`);
  const state =
    written.length === 0
      ? 'no file was changed'
      : `these files were edited and could not be put back: ${written.map(displayPath).join(', ')}`;
  printError(`${signal.aborted ? 'interrupted' : cause}; ${state}`);
  return ExitCode.failed;
}
