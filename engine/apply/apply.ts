// Writes a plan's files, all or none: a header that is cleaned without the repairs to its includers breaks the build.
import { randomBytes } from 'node:crypto';
import { constants, readFileSync, renameSync } from 'node:fs';
import { access, open, realpath, rm, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { messageOf } from '../errors.ts';
import type { PlannedFile } from '../workspace/types.ts';

export type Rewrite = Pick<PlannedFile, 'path' | 'before' | 'after'>;

export interface WriteFailure {
  path: string;
  message: string;
}

export interface ApplyResult {
  /** Every file, or none. After a failure it names only the files that could not be put back. */
  written: string[];
  /** The files that stopped the plan, each with the cause. */
  failed: WriteFailure[];
}

/** Verification could not finish. The result says what stopped it, and which files could not be put back. */
export class VerificationStopped extends Error {
  constructor(
    message: string,
    readonly result: ApplyResult,
  ) {
    super(message);
  }
}

interface StagedFile {
  file: Rewrite;
  /** The file behind any symbolic link. */
  target: string;
  temporary: string;
}

export async function applyPlan(files: Rewrite[], signal?: AbortSignal): Promise<ApplyResult> {
  const staged: StagedFile[] = [];
  const failed: WriteFailure[] = [];
  try {
    for (const file of files) {
      if (signal?.aborted) break;
      try {
        staged.push(await stage(file));
      } catch (error) {
        failed.push({ path: file.path, message: messageOf(error) });
      }
    }
    if (signal?.aborted) return { written: [], failed: files.map(({ path }) => ({ path, message: 'interrupted' })) };
    failed.push(...staged.flatMap(refuseIfChanged));
    return failed.length > 0 ? { written: [], failed } : await commit(staged);
  } finally {
    await Promise.all(staged.map(({ temporary }) => rm(temporary, { force: true })));
  }
}

export function reversed({ path, before, after }: Rewrite): Rewrite {
  return { path, before: after, after: before };
}

/** Puts the new bytes beside the file, so that a full disk or a closed folder shows before anything is replaced. */
async function stage(file: Rewrite): Promise<StagedFile> {
  const target = await realpath(file.path);
  // A rename would get past a read-only file, which is how some version control systems say "not checked out".
  await access(target, constants.W_OK);
  const { mode, uid, gid } = await stat(target);
  const temporary = join(dirname(target), `.inclean-${randomBytes(6).toString('hex')}.tmp`);
  const handle = await open(temporary, 'wx', 0o600);
  try {
    await handle.writeFile(file.after);
    // Only root may give a file away; anyone else becomes its owner, as with an editor that saves by renaming.
    await handle.chown(uid, gid).catch(() => undefined);
    await handle.chmod(mode & 0o7777);
    await handle.sync();
  } catch (error) {
    await rm(temporary, { force: true });
    throw error;
  } finally {
    await handle.close();
  }
  return { file, target, temporary };
}

function refuseIfChanged({ file, target }: StagedFile): WriteFailure[] {
  try {
    return readFileSync(target).equals(file.before) ? [] : [{ path: file.path, message: 'changed since it was read' }];
  } catch (error) {
    return [{ path: file.path, message: messageOf(error) }];
  }
}

/** The renames are synchronous, so that no signal handler runs between the first and the last. */
async function commit(staged: StagedFile[]): Promise<ApplyResult> {
  const done: Rewrite[] = [];
  for (const { file, target, temporary } of staged) {
    try {
      renameSync(temporary, target);
      done.push(file);
    } catch (error) {
      return { written: await putBack(done), failed: [{ path: file.path, message: messageOf(error) }] };
    }
  }
  return { written: done.map(({ path }) => path), failed: [] };
}

/** Restores as many of these written files as it can, and returns the others. */
export async function putBack(files: Rewrite[]): Promise<string[]> {
  const stuck: string[] = [];
  for (const file of files) {
    const { failed } = await applyPlan([reversed(file)]);
    if (failed.length > 0) stuck.push(file.path);
  }
  return stuck;
}
