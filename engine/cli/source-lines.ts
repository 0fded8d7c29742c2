import { readFileSync } from 'node:fs';
import { decode, splitLines } from '../text/encoding.ts';

/** Findings come file by file, so one remembered file is enough. */
let last: { path: string; lines: string[] } | undefined;

/** One line of a file that was analysed, without its line end. Undefined if it has gone since. */
export function sourceLine(path: string, line: number): string | undefined {
  if (last?.path !== path) last = { path, lines: readLines(path) };
  return last.lines[line - 1]?.replace(/[\r\n]+$/, '');
}

function readLines(path: string): string[] {
  try {
    return splitLines(decode(readFileSync(path)));
  } catch {
    return [];
  }
}
