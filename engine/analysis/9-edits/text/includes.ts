// Takes include directives out of a file's lines, and writes new ones.
import { append } from '../../../collections.ts';
import type { SourceFile } from '../../1-preprocess/source-file.ts';
import type { Insertion } from '../../1-preprocess/translation-unit.ts';
import { bracketRunBeside } from './brackets.ts';
import { appliesToNextLine } from './comments.ts';
import { endOf, isSpace, LogicalLine, nearest, newLine } from './logical-line.ts';

export const INCLUDE = /^(\s*#\s*)(?:include_next|include|import)(\s*)("[^"]*"|<[^>]*>)?/;

const indexOf = (lines: readonly LogicalLine[], directive: number): number =>
  lines.findIndex((line) => line.directive === directive);

export function removeInclude(file: SourceFile, lines: LogicalLine[], directive: number): void {
  const index = indexOf(lines, directive);
  const line = lines[index];
  line.isRemoved = true;
  // A comment that ends before the `#` is not the directive's.
  const own = file.lineOf(directive) - 1 - lines.slice(0, index).reduce((sum, other) => sum + other.lines.length, 0);
  const { text } = line.lines[own];
  const lead = text.slice(0, file.text.columnAt(file.offsets[file.directives[directive].hash]) - 1);
  if (own === 0 && !lead.trim()) return;
  const comment = [...line.lines.slice(0, own), { text: lead.trimEnd() + (endOf(text) ?? '') }];
  lines.splice(index, 0, new LogicalLine('code', comment));
}

/** `fileEnd` is the line end to use where no neighbour shows one. */
export function insertIncludes(file: SourceFile, lines: LogicalLine[], inserted: Insertion[], fileEnd: string): void {
  const groups = new Map<string, Insertion[]>();
  for (const insertion of inserted)
    append(groups, insertion.directive < 0 ? '' : `${insertion.directive} ${insertion.side}`, insertion);
  // What replaces a removed line goes below it, away from its comment; so what is to come first is written last.
  const isBefore = ([{ side }]: Insertion[]): number => Number(side === 'before');
  for (const group of [...groups.values()].sort((a, b) => isBefore(a) - isBefore(b))) {
    const { directive, side } = group[0];
    if (directive < 0) {
      const at = topOf(file, lines);
      const blank = (line: LogicalLine | undefined): LogicalLine[] =>
        line && !isSpace(line) ? [newLine('blank', fileEnd)] : [];
      lines.splice(at, 0, ...blank(lines[at - 1]), ...write(file, lines, at, group, '', fileEnd), ...blank(lines[at]));
      continue;
    }
    let at = indexOf(lines, directive);
    const neighbour = lines[at];
    const end = endOf(neighbour.lines[0].text) ?? fileEnd;
    const added = write(file, lines, at, group, neighbour.text, end);
    // An include of another kind than its neighbour starts a block of its own.
    const isApart =
      !neighbour.isRemoved &&
      !file.isConditional(directive) &&
      group.every(({ spelling }) => spelling[0] !== file.operandText(file.directives[directive])[0]);
    const blank = isApart ? [newLine('blank', end)] : [];
    if (side === 'after') lines.splice(at + 1, 0, ...blank, ...added);
    else if (neighbour.isRemoved) lines.splice(at + 1, 0, ...added);
    else {
      while (appliesToNextLine(lines[at - 1])) at--;
      lines.splice(at, 0, ...added, ...blank);
    }
  }
}

/** The directives, spaced like `model`. */
function write(
  file: SourceFile,
  lines: readonly LogicalLine[],
  at: number,
  group: Insertion[],
  model: string,
  end: string,
): LogicalLine[] {
  const [, prefix = '#', gap = ' '] = INCLUDE.exec(model) ?? [];
  const needsBlock = (insertion: Insertion | undefined): boolean =>
    insertion?.hasCLinkage === true && !isInLinkageBlock(lines, at);
  const brace = (text: string): LogicalLine[] =>
    (isCxxOnly(file, lines) ? [text] : [`${prefix}ifdef __cplusplus`, text, `${prefix}endif`]).map((line) =>
      newLine('code', line + end),
    );
  return group.flatMap((insertion, index) => [
    ...(needsBlock(insertion) && !needsBlock(group[index - 1]) ? brace('extern "C" {') : []),
    newLine('include', `${prefix}include${gap}${insertion.spelling}${end}`),
    ...(needsBlock(insertion) && !needsBlock(group[index + 1]) ? brace('}') : []),
  ]);
}

function isInLinkageBlock(lines: readonly LogicalLine[], index: number): boolean {
  const above = nearest(
    lines,
    index,
    -1,
    (line) => line.kind === 'include' || line.kind === 'comment' || isSpace(line),
  );
  const last = bracketRunBeside(lines, above + 1, -1)?.brackets.at(-1);
  return last?.family === 'linkage' && last.role !== 'close';
}

/** A header that a C compiler may also read must hide `extern "C"` from it. */
function isCxxOnly({ path }: SourceFile, lines: readonly LogicalLine[]): boolean {
  if (/\.(cc|[ch](pp|xx|\+\+)|hh|mm|cuh?|C)$/.test(path)) return true;
  return (
    !lines.some(({ words }) => words.includes('__cplusplus')) &&
    lines.some(
      ({ kind, words }) => kind === 'code' && /^(namespace \w|class \w|template <|extern "C")|\w :: \w/.test(words),
    )
  );
}

/** The index of the line after the include guard or `#pragma once`; else after the opening comment. */
function topOf(file: SourceFile, lines: readonly LogicalLine[]): number {
  const once = file.directives.findIndex(
    (directive) => directive.kind === 'pragma' && directive.branch <= 0 && /^once\b/.test(file.operandText(directive)),
  );
  const last = Math.max(once, file.guard?.definition ?? -1);
  if (last >= 0) return indexOf(lines, last) + 1;
  // A comment that touches the first code is about that code.
  const first = lines.findIndex(({ kind }) => kind !== 'blank');
  const end = lines.findIndex(({ kind }, index) => index > first && kind !== 'comment');
  return lines[first]?.kind === 'comment' && lines[end]?.kind === 'blank' ? end : 0;
}
