import { setMaxListeners } from 'node:events';
import type { DeclinedEdit } from '../../../protocol/fix.ts';
import { applyPlan, type ApplyResult } from '../../apply/apply.ts';
import { applyVerified, VerificationStopped } from '../../apply/verify.ts';
import { isInside } from '../../project/paths.ts';
import type { ProjectOptions } from '../../project/types.ts';
import type { PlannedFile, Workspace } from '../../workspace/types.ts';
import { ExitCode } from '../exit-code.ts';
import type { ProgressBar } from '../progress.ts';
import { count, displayPath, paint, printError, printLines, printNote, printWarning } from '../terminal.ts';
import { requireSources, withWorkspace } from '../with-workspace.ts';

export interface FixFlags {
  headers: boolean;
  diff?: boolean;
  verify?: boolean;
}

export function fix(options: ProjectOptions, flags: FixFlags): Promise<ExitCode> {
  return withWorkspace(options, async (workspace, progress) => {
    requireSources(workspace.project, options.paths);
    const signal = abortOnInterrupt();
    try {
      const request = { paths: options.paths, missing: options.missing, noHeaders: !flags.headers };
      const { files, declined } = await workspace.planFix(request, { signal, onProgress: progress.onProgress });
      progress.clear();
      signal.throwIfAborted();
      declined.forEach(printDeclined);
      if (flags.diff) return await printDiff(files, workspace.project.root);
      if (flags.verify && files.length > 0) return await writeAndVerify(files, workspace, progress, signal);
      const result = await applyPlan(files, signal);
      if (result.failed.length > 0) return printStopped('the fix could not be written', result, signal);
      printEdits(files);
      return ExitCode.ok;
    } catch (error) {
      progress.clear();
      if (error instanceof VerificationStopped) return printStopped(error.message, error.result, signal);
      if (signal.aborted) return printStopped('interrupted', { written: [], failed: [] }, signal);
      throw error;
    }
  });
}

/** From here on an interrupt asks the work to stop, so that it can leave every file whole. */
function abortOnInterrupt(): AbortSignal {
  const controller = new AbortController();
  // Each compiler that runs at once listens.
  setMaxListeners(0, controller.signal);
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(name, () => controller.abort());
  return controller.signal;
}

async function printDiff(files: PlannedFile[], root: string): Promise<ExitCode> {
  const { unifiedDiff } = await import('../../apply/diff.ts');
  const base = files.every(({ path }) => isInside(path, process.cwd())) ? process.cwd() : root;
  if (base !== process.cwd()) printNote(`apply the patch in ${base}`);
  process.stdout.write(unifiedDiff(files, base));
  return ExitCode.ok;
}

async function writeAndVerify(
  files: PlannedFile[],
  workspace: Workspace,
  progress: ProgressBar,
  signal: AbortSignal,
): Promise<ExitCode> {
  const paths = files.map(({ path }) => path);
  const reaches = await workspace.reach(paths, { signal, onProgress: progress.onProgress });
  const { applied, undone, alreadyBroken, confirmed } = await applyVerified(files, reaches, {
    jobs: workspace.project.jobs,
    signal,
    onProgress: (done, total) => progress.show('compiling', done, total),
  });
  progress.clear();
  for (const { source, error } of alreadyBroken) {
    printWarning(`${displayPath(source)} is not verified, as it did not compile before the fix:\n  ${error}`);
  }
  for (const { file, failure } of undone) {
    const edits = [...file.removed.map((name) => `-${name}`), ...file.inserted.map((name) => `+${name}`)].join(' ');
    const cause = `${displayPath(failure.source)} did not compile`;
    printWarning(`undid the edits to ${displayPath(file.path)} (${edits}), as ${cause}:\n  ${failure.error}`);
  }
  printEdits(applied);
  const undoneNote = undone.length > 0 ? `; undid the edits to ${count(undone.length, 'file')}` : '';
  printLines([`Verified ${count(confirmed, 'compile command')}${undoneNote}.`]);
  return ExitCode.ok;
}

function printDeclined({ path, spelling, reason, detail }: DeclinedEdit): void {
  printNote(`${displayPath(path)}: left ${spelling} alone (${reason}): ${detail}`);
}

function printEdits(files: PlannedFile[]): void {
  const removed = count(files.flatMap((file) => file.removed).length, 'include');
  const inserted = files.flatMap((file) => file.inserted).length;
  printLines([
    ...files.flatMap((file) => [
      paint('bold', displayPath(file.path)),
      ...file.removed.map((spelling) => paint('red', `  - #include ${spelling}`)),
      ...file.inserted.map((spelling) => paint('green', `  + #include ${spelling}`)),
    ]),
    files.length === 0
      ? 'No file was changed.'
      : `Removed ${removed} and inserted ${inserted} in ${count(files.length, 'file')}.`,
  ]);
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
