// What a removal leaves with nothing to do goes too.
import { bracketRunBeside, cancelOut, isFiller, type Bracket } from './brackets.ts';
import { removeCommentAbove } from './comments.ts';
import { nearest, type LogicalLine } from './logical-line.ts';

type Span = [first: number, last: number];

export function removeDebris(lines: readonly LogicalLine[], fileName: string): void {
  const removed = lines.flatMap(({ isRemoved }, index) => (isRemoved ? [index] : []));
  const firsts = new Set(removed);
  for (const index of removed) {
    for (let span; (span = emptiedBranch(lines, index) ?? emptiedBrackets(lines, index));) {
      for (const line of lines.slice(span[0], span[1] + 1)) line.isRemoved = true;
      if (lines[span[0]].kind !== 'else') firsts.add(span[0]);
    }
  }
  for (const first of firsts) removeCommentAbove(lines, first, fileName);
}

/** Only a last branch can go: the condition of an earlier one is part of the conditions of those after it. */
function emptiedBranch(lines: readonly LogicalLine[], index: number): Span | undefined {
  const [before, after] = [nearest(lines, index, -1, isFiller), nearest(lines, index, 1, isFiller)];
  if (lines[after]?.kind !== 'endif') return undefined;
  if (lines[before]?.kind === 'if') return [before, after];
  return lines[before]?.kind === 'else' ? [before, after - 1] : undefined;
}

/** The fewest runs of brackets on each side that cancel out. */
function emptiedBrackets(lines: readonly LogicalLine[], index: number): Span | undefined {
  const closing: Bracket[] = [];
  for (let after = bracketRunBeside(lines, index, 1); after; after = bracketRunBeside(lines, after.end, 1)) {
    if (after.brackets.some(({ role }) => role !== 'close')) break;
    closing.push(...after.brackets);
    const opening: Bracket[] = [];
    for (let before = bracketRunBeside(lines, index, -1); before; before = bracketRunBeside(lines, before.end, -1)) {
      if (before.brackets.some(({ role }) => role === 'close')) break;
      opening.unshift(...before.brackets);
      if (cancelOut(opening, closing)) return [before.end, after.end];
    }
  }
  return undefined;
}
