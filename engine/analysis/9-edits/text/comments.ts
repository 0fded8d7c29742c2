// Which of the comments above a removed line spoke of it alone.
import { isLasting } from './brackets.ts';
import { isSpace, nearest, type LogicalLine } from './logical-line.ts';

/** `// Standard headers`, `// These need config.h` */
const HEADING = /\b(includes|headers|header files|libraries|dependencies|these|those|following|next \w+|last \w+)\b/i;
/** `// Needed for the mixer`, `/* for memcpy() *\/` */
const EXPLANATION = /^\W*(for|to get|provides?|defines|declares|brings|pulls? in|(we |only )?(need(ed)?|required?))\b/i;
/** `// #include "old.h"` */
const DISABLED_DIRECTIVE = /^\W*#\s*(include|import|define|if|pragma)/m;
/** An explanation of one include is no longer than this. */
const MAX_EXPLANATION_LINES = 3;
/** `// Qt`, `// C standard library` */
const MAX_LABEL_WORDS = 3;

export const appliesToNextLine = (line: LogicalLine | undefined): boolean =>
  line?.kind === 'comment' && /^\W*(NOLINTNEXTLINE\b|cppcheck-suppress[ [])/.test(line.text);

/** Removes what was said of the removed lines from `first` on. `fileName` is that of the file being edited. */
export function removeCommentAbove(lines: readonly LogicalLine[], first: number, fileName: string): void {
  let start = first;
  while (lines[start - 1]?.kind === 'comment') start--;
  for (let index = first - 1; appliesToNextLine(lines[index]); index--) lines[index].isRemoved = true;
  const run = lines.slice(start, first).filter(({ isRemoved }) => !isRemoved);
  if (run.length === 0 || run.some(isLasting)) return;
  const text = run.map((line) => line.text).join('');
  if (DISABLED_DIRECTIVE.test(text)) return;

  const isShort = run.flatMap((line) => line.lines).length <= MAX_EXPLANATION_LINES;
  const isHeading = HEADING.test(text);
  const isExplanation = isShort && !isHeading && EXPLANATION.test(text);
  const below = lines[nearest(lines, first, 1)];
  const isAlone = below === undefined || (below.kind !== 'include' && below.kind !== 'code' && below.kind !== 'if');
  const headsMore = isHeading && lines[nearest(lines, first, 1, isSpace)]?.kind === 'include';

  let isOrphan: boolean;
  if (opensFile(lines, start)) {
    const isLabel = start > 0 && (text.match(/\w+/g) ?? []).length <= MAX_LABEL_WORDS;
    isOrphan =
      !text.includes(fileName) && (isExplanation || (isAlone && !headsMore && isShort && (isHeading || isLabel)));
  } else isOrphan = isExplanation || (!isHeading && namesHeader(text, lines[first])) || (isAlone && !headsMore);
  if (isOrphan) for (const line of run) line.isRemoved = true;
}

/** Whether only comments and the include guard stand above: this is where a file says what it is for. */
function opensFile(lines: readonly LogicalLine[], index: number): boolean {
  const words: string[] = [];
  for (const line of lines.slice(0, index)) {
    if (line.kind === 'include' || line.kind === 'code') return false;
    if (line.words && line.words !== '# pragma once') words.push(line.words);
  }
  return (
    words.length === 0 || /^# if(?:ndef| ! defined)(?: \()? (\w+)(?: \))?\n# define \1( \w+)?$/.test(words.join('\n'))
  );
}

function namesHeader(comment: string, include: LogicalLine): boolean {
  const name = include.kind === 'include' ? /([^/"<]+\.\w+)[">]$/.exec(include.words)?.[1] : undefined;
  return name !== undefined && comment.split(/[^\w.+-]+|\.(?!\w)/).includes(name);
}
