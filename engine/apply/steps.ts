// A planned file as the smallest steps that can be undone one by one.
import type { LineEdit } from '../../protocol/fix.ts';
import { SourceFile } from '../analysis/1-preprocess/source-file.ts';
import { fileAfter } from '../analysis/9-edits/draft.ts';
import { endOf, logicalLinesOf, type LogicalLine } from '../analysis/9-edits/text/logical-line.ts';
import { decode, splitLines } from '../text/encoding.ts';
import type { PlannedFile } from '../workspace/types.ts';

export interface Step {
  file: PlannedFile;
  edit: LineEdit;
}

/** An edit falls into the removal of each include, with its comment, and the insertion of all its text. */
export function stepsOf(file: PlannedFile): Step[] {
  const texts = splitLines(decode(file.before));
  const lines = logicalLinesOf(
    new SourceFile(file.path, file.before),
    texts.map((text, origin) => ({ text, origin })),
  );
  const startOf = (line: LogicalLine): number => (line.lines[0].origin ?? 0) + 1;
  return file.edits.flatMap((whole) => {
    const end = whole.line + whole.removedLines;
    const removed = texts.slice(whole.line - 1, end - 1);
    // What is left of a line that held more than a directive, or that gains or loses the file's last line end.
    const isRewritten = (text: string): boolean => text !== '' && removed.some((old) => old.trim().startsWith(text));
    if (!removed.every(endOf) || splitLines(whole.text).some((text) => isRewritten(text.trim())))
      return { file, edit: whole };
    const inside = lines.filter((line) => startOf(line) >= whole.line && startOf(line) < end);
    const isList = inside.every(({ kind }) => kind === 'include' || kind === 'comment' || kind === 'blank');
    const includes = isList ? inside.filter(({ kind }) => kind === 'include') : [];
    const starts = [whole.line, ...includes.slice(0, -1).map((line) => startOf(line) + line.lines.length)];
    const edits = [
      ...starts.map((line, index) => ({ line, removedLines: (starts[index + 1] ?? end) - line, text: '' })),
      { line: end, removedLines: 0, text: whole.text },
    ];
    return edits.filter(({ removedLines, text }) => removedLines > 0 || text).map((edit) => ({ file, edit }));
  });
}

/** The file with only these of its steps, which are in order. */
export function fileWith(file: PlannedFile, steps: Step[]): PlannedFile {
  const edits = steps.map(({ edit }) => edit);
  const text = edits.map((edit) => edit.text).join('');
  const declared = file.declared?.filter((declaration) => text.includes(/[^{]*;/.exec(declaration)?.[0].trim() ?? ''));
  return fileAfter(file.path, file.before, edits, declared);
}
