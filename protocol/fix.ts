import type { KeepReason } from './report.ts';

/** Replaces whole lines of the file as it was read. `text` ends each line as the file does. */
export interface LineEdit {
  /** The first line replaced, or the line before which `text` is inserted. Counts from 1. */
  line: number;
  removedLines: number;
  text: string;
}

export interface FileFix {
  path: string;
  /** The spellings removed and inserted. */
  removed: string[];
  inserted: string[];
  /** The forward declarations written, each on one line. */
  declared?: string[];
  /** In order of line, and never overlapping. */
  edits: LineEdit[];
}

/** An edit that was asked for, and has no safe form. */
export interface DeclinedEdit {
  path: string;
  spelling: string;
  reason: KeepReason;
  detail: string;
}

/** What a full build costs, summed over the compile commands. */
export interface BuildCost {
  /** The lines that the compiler reads, counting a file once in each command. */
  lines: number;
  /** The source files compiled again if each of the project's headers changes once. */
  rebuilds: number;
}

/** What a fix should do. With none of `remove` and `add`, it removes every unused include of `paths`. */
export interface FixRequest {
  /** Files and folders; empty for the whole project. */
  paths: string[];
  /** Also insert the missing includes. */
  missing?: boolean;
  /** Edit no header, except to repair it. */
  noHeaders?: boolean;
  /** Also replace includes by forward declarations, whatever the configuration says. */
  forwardDeclare?: boolean;
  /** Make only this many changes, those that save most. */
  top?: number;
  /** Remove only the includes on these lines, or replace them by the declarations that their report advises. */
  remove?: { path: string; line: number }[];
  /** Insert only these missing includes. */
  add?: { path: string; spelling: string }[];
}
