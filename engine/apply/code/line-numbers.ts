// `__LINE__`, `assert` and `std::source_location` put line numbers into code, and even into names. While code is
// compared, `#line` directives give each line of an edited file the number that it had.
import type { LineEdit } from '../../../protocol/fix.ts';
import { SourceFile } from '../../analysis/1-preprocess/source-file.ts';
import { endOf, logicalLinesOf, type Line } from '../../analysis/9-edits/text/logical-line.ts';
import { decode, detectEncoding, encode, splitLines } from '../../text/encoding.ts';
import type { PlannedFile } from '../../workspace/types.ts';

export function withOldLineNumbers({ path, after, edits }: PlannedFile): Uint8Array {
  const encoding = detectEncoding(after);
  const texts = splitLines(decode(after, encoding));
  const origins = originsOf(edits, texts.length);
  const lines = texts.map((text, index): Line => ({ text, origin: origins[index] }));
  const end = endOf(texts[0] ?? '') ?? '\n';
  let text = '';
  let expected: number | undefined = 0;
  let hasShifted = false;
  for (const line of logicalLinesOf(new SourceFile(path, after), lines)) {
    const { origin = 0 } = line.lines[0];
    if (origin !== expected) text += `#line ${origin + 1}${end}`;
    text += line.text;
    hasShifted ||= origin !== expected;
    // A `#line` in a branch that is skipped has no effect, but takes up a line.
    expected = hasShifted && (line.kind === 'else' || line.kind === 'endif') ? undefined : origin + line.lines.length;
  }
  return encode(text, encoding);
}

/** For each line of the edited file, the index that it had. New lines count on from where they were put. */
function originsOf(edits: LineEdit[], count: number): number[] {
  const origins: number[] = [];
  let next = 0;
  for (const { line, removedLines, text } of edits) {
    while (next < line - 1) origins.push(next++);
    origins.push(...splitLines(text).map((_, index) => next + index));
    next += removedLines;
  }
  while (origins.length < count) origins.push(next++);
  return origins;
}
