// The work that is handed to a thread: always about one compile command, and plain data both ways.
import type { Change } from '../analysis/9-edits/changes.ts';
import type { Settlement } from '../analysis/9-edits/settle.ts';
import type { Environment, FileOptions } from '../project/types.ts';
import type { Verdicts } from '../analysis/8-verdicts/judge.ts';
import type { ReachedFile } from './types.ts';

interface TaskBase {
  file: string;
  environment: Environment;
}

export interface CheckTask extends TaskBase {
  kind: 'check';
  root: string;
  /** The files to judge, in this command's context. */
  targets: { path: string; options: FileOptions }[];
}

export interface CheckResult {
  /** One for each target that the command reaches. */
  verdicts: Verdicts[];
  /**
   * The files that it includes, each with a digest of how it reads here. A system header is listed only when it is
   * in the project, where another command may have it edited, and has no digest.
   */
  headers: [path: string, variant?: string][];
}

export interface ReachTask extends TaskBase {
  kind: 'reach';
}

export interface SettleTask extends TaskBase {
  kind: 'settle';
  options: FileOptions;
  changes: Change[];
  banned: string[];
  /** The files that this command answers for, and those that a repair may edit. */
  owned: string[];
  editable: string[];
}

export type Task = CheckTask | ReachTask | SettleTask;

export type ResultOf<Kind extends Task> = Kind extends CheckTask
  ? CheckResult
  : Kind extends ReachTask
    ? ReachedFile[]
    : Settlement;

export const NOT_FOUND = -1;
/** As a header that `__has_include` only asks about. */
export const FOUND_UNREAD = -2;

/** What a result rests on, besides its task. */
export interface Inputs {
  files: [path: string, hash: string, stamp: string][];
  /** Each search for a header: its name, the folder and search index that it started from, and what it found, as an index in `files`. */
  lookups: [name: string, directory: string, index: number, found: number][];
}

/** A change to what a thread sees, sent before its next task. */
export interface Refresh {
  changedOnDisk?: string[];
  overlay?: ReadonlyMap<string, Uint8Array>;
}
