// A file as a list of the pieces that an edit may add or take away whole.
import { continuesConditional, isInclude, opensConditional, type SourceFile } from '../../1-preprocess/source-file.ts';
import { spellings } from '../../1-preprocess/spellings.ts';
import { Flag } from '../../1-preprocess/tokens.ts';

/** A physical line, with its line end. */
export interface Line {
  text: string;
  /** Its index in the file as it was read; absent for a new line. */
  origin?: number;
}

/** `else` takes in `#elif`. A `gap` is a blank line that is written only if there is none beside it. */
export type LineKind = 'blank' | 'gap' | 'comment' | 'code' | 'include' | 'if' | 'else' | 'endif' | 'directive';

/** Physical lines that splices, a comment or a raw string join into one. */
export class LogicalLine {
  isRemoved = false;
  /** Its index among the file's directives. */
  directive = -1;
  /** The `#if` branches around it, such as `3/7/`. An enclosing branch is a prefix. */
  branches = '';
  tokens: Int32Array | undefined;
  private joined: string | undefined;

  constructor(
    public kind: LineKind,
    public lines: Line[],
  ) {}

  get text(): string {
    return this.lines.map(({ text }) => text).join('');
  }

  /** Its tokens with one space between them: `# pragma warning ( push )`. Empty for a line that an edit wrote. */
  get words(): string {
    return (this.joined ??= Array.from(this.tokens ?? [], (token) => spellings.textOf(token >> Flag.Bits)).join(' '));
  }

  set words(words: string) {
    this.joined = words;
  }
}

export const endOf = (text: string): string | undefined => /\r\n$|[\r\n]$/.exec(text)?.[0];
export const indentOf = (text: string): string => /^[ \t]*/.exec(text)?.[0] ?? '';
export const isSpace = ({ kind }: LogicalLine): boolean => kind === 'blank' || kind === 'gap';
export const newLine = (kind: LineKind, text: string): LogicalLine => new LogicalLine(kind, [{ text }]);

/** The index of the nearest line before (`step` -1) or after (1) that stays and is not skipped; it may be outside. */
export function nearest(
  lines: readonly LogicalLine[],
  from: number,
  step: 1 | -1,
  isSkipped: (line: LogicalLine) => boolean = () => false,
): number {
  let index = from + step;
  while (lines[index] && (lines[index].isRemoved || isSkipped(lines[index]))) index += step;
  return index;
}

/** `lines` are the physical lines of `file`. */
export function logicalLinesOf(file: SourceFile, lines: readonly Line[]): LogicalLine[] {
  const continues = continuedLines(file, lines.length);
  const result: LogicalLine[] = [];
  const branches: string[] = [''];
  let token = 0;
  let directive = 0;
  for (let first = 0, end = 1; first < lines.length; first = end++) {
    while (continues[end]) end++;
    const line = new LogicalLine('code', lines.slice(first, end));
    const from = token;
    while (token < file.tokens.length && file.text.lineAt(file.offsets[token]) <= end) token++;
    line.tokens = file.tokens.subarray(from, token);
    if (from === token) line.kind = line.text.trim() ? 'comment' : 'blank';
    else if (file.directives[directive]?.hash === from) {
      line.directive = directive++;
      line.kind = kindOf(file, line.directive);
    }
    if (line.kind === 'else' || line.kind === 'endif') branches.pop();
    line.branches = branches[branches.length - 1];
    if (line.kind === 'if' || line.kind === 'else') branches.push(`${line.branches}${line.directive}/`);
    const previous = result.at(-1);
    if (previous && continuesTrailingComment(previous, line)) previous.lines.push(...line.lines);
    else result.push(line);
  }
  return result;
}

function kindOf(file: SourceFile, index: number): LineKind {
  const directive = file.directives[index];
  if (isInclude(directive)) return 'include';
  if (opensConditional(directive)) return 'if';
  if (continuesConditional(directive)) return 'else';
  return directive.kind === 'endif' ? 'endif' : 'directive';
}

/**
 *     #include "clock.h"  // for now(),
 *                         // and for sleep()
 */
function continuesTrailingComment(previous: LogicalLine, line: LogicalLine): boolean {
  if (previous.kind !== 'include' || line.kind !== 'comment' || /IWYU|NOLINT|clang-format/.test(line.text))
    return false;
  const column = previous.text.search(/\/[/*]/);
  return column > 0 && indentOf(line.text).length === column;
}

/** By index, the physical lines that start inside a directive, a comment or a raw string. */
function continuedLines({ text, offsets, directives }: SourceFile, count: number): Uint8Array {
  const continues = new Uint8Array(count);
  const join = (from: number, to: number): void => void continues.fill(1, text.lineAt(from), text.lineAt(to));
  for (const { hash, endOffset } of directives) join(offsets[hash], endOffset);
  // Latin-1 gives each byte one character, so an index is an offset.
  const bytes = text.bytes.toString('latin1');
  const spans =
    /\/\/[^\r\n]*|\/\*[^]*?(?:\*\/|$)|R"([^\s"\\()]{0,16})\([^]*?\)\1"|"(?:[^"\\\r\n]|\\.)*"|'(?:[^'\\\r\n]|\\.)'/g;
  for (const { 0: span, index } of bytes.matchAll(spans)) join(index, index + span.length);
  return continues;
}

/** The physical lines that stay. A removal between two blank lines, or at an end of the file, takes one with it. */
export function physicalLinesOf(lines: readonly LogicalLine[]): Line[] {
  const kept: LogicalLine[] = [];
  let followsRemoval = false;
  lines.forEach((line, index) => {
    const previous = kept.at(-1);
    const isApartAlready = previous === undefined || isSpace(previous);
    if (line.kind === 'gap') {
      const next = lines[nearest(lines, index, 1)]?.kind ?? 'blank';
      const isAtEdge = previous?.kind === 'if' || previous?.kind === 'else' || next === 'else' || next === 'endif';
      if (!line.isRemoved && !isApartAlready && !isAtEdge && next !== 'blank') kept.push(line);
      return;
    }
    if (!line.isRemoved && !(followsRemoval && line.kind === 'blank' && isApartAlready)) kept.push(line);
    followsRemoval = line.isRemoved;
  });
  if (followsRemoval && kept.at(-1)?.kind === 'blank') kept.pop();
  return kept.flatMap((line) => line.lines);
}
