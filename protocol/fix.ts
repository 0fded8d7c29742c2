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

/** What a fix should do. With none of `remove` and `add`, it removes every unused include of `paths`. */
export interface FixRequest {
  /** Files and folders; empty for the whole project. */
  paths: string[];
  /** Also insert the missing includes. */
  missing?: boolean;
  /** Edit no header, except to repair it. */
  noHeaders?: boolean;
  /** Remove only the includes on these lines. */
  remove?: { path: string; line: number }[];
  /** Insert only these missing includes. */
  add?: { path: string; spelling: string }[];
}
