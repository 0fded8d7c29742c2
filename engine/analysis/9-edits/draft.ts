import type { FileFix, LineEdit } from '../../../protocol/fix.ts';
import { append } from '../../collections.ts';
import { SourceFile } from '../1-preprocess/source-file.ts';
import type { IncludeEdits, Insertion } from '../1-preprocess/translation-unit.ts';
import { decode, detectEncoding, encode, splitLines, type Encoding } from '../../text/encoding.ts';

export interface PlannedFile extends FileFix {
  /** The file's bytes as they were read (a buffer's, as UTF-8), and as they should be written. */
  before: Uint8Array;
  after: Uint8Array;
}

interface Line {
  text: string;
  /** Its index in the file as it was read; absent for a new line. */
  origin?: number;
}

const isBlank = (line: Line | undefined): boolean => line !== undefined && line.text.trim() === '';
const endOf = (text: string): string | undefined => /\r\n$|[\r\n]$/.exec(text)?.[0];
const INCLUDE = /^(\s*#\s*)(?:include_next|include|import)(\s*)("[^"]*"|<[^>]*>)?/;

/** A file being fixed. Whole lines come and go; every other byte stays as it was. */
export class Draft {
  private readonly encoding: Encoding;
  private readonly original: string[];
  private lines: Line[];

  constructor(
    readonly path: string,
    private readonly before: Uint8Array,
  ) {
    this.encoding = detectEncoding(before);
    this.original = splitLines(decode(before, this.encoding));
    this.lines = this.original.map((text, origin) => ({ text, origin }));
  }

  get bytes(): Uint8Array {
    return encode(this.lines.map(({ text }) => text).join(''), this.encoding);
  }

  apply({ removed, inserted }: IncludeEdits): void {
    const file = new SourceFile(this.path, this.bytes);
    const { lines } = this;
    const fileEnd = lines.map(({ text }) => endOf(text)).find(Boolean) ?? '\n';
    const result: (Line | 'removed')[][] = lines.map((line) => [line]);
    const spellingAt = (directive: number): string => file.operandText(file.directives[directive]);
    for (const directive of removed) {
      const first = file.lineOf(directive) - 1;
      // A comment that ends before the `#` is not the directive's.
      const lead = lines[first].text.slice(0, file.text.columnAt(file.offsets[file.directives[directive].hash]) - 1);
      for (let index = first; index < Math.min(file.endLineOf(directive), lines.length); index++)
        result[index] = ['removed'];
      if (lead.trim()) result[first] = [{ text: lead.trimEnd() + (endOf(lines[first].text) ?? '') }];
    }
    const top: Line[] = [];
    for (const group of groupBySlot(inserted)) {
      const { directive, side } = group[0];
      const model = lines[directive < 0 ? -1 : file.lineOf(directive) - 1]?.text ?? '';
      const [, prefix = '#', gap = ' '] = INCLUDE.exec(model) ?? [];
      const end = endOf(model) ?? fileEnd;
      const added: Line[] = group.map(({ spelling }) => ({ text: `${prefix}include${gap}${spelling}${end}` }));
      if (directive < 0) {
        top.push(...added);
        continue;
      }
      // An include of another kind than its neighbour starts a block of its own.
      const isApart =
        !removed.includes(directive) &&
        !file.isConditional(directive) &&
        group.every(({ spelling }) => spelling[0] !== spellingAt(directive)[0]);
      const blank: Line[] = isApart ? [{ text: end }] : [];
      if (side === 'before' && !/^\s*#/.test(model)) result[file.endLineOf(directive) - 1].push(...added);
      else if (side === 'before') result[file.lineOf(directive) - 1].unshift(...added, ...blank);
      else result[Math.min(file.endLineOf(directive), lines.length) - 1].push(...blank, ...added);
    }
    if (top.length > 0) {
      const at = Math.min(topLine(file), lines.length);
      const blank = (line: Line | undefined): Line[] => (line && !isBlank(line) ? [{ text: fileEnd }] : []);
      result.splice(at, 0, [...blank(lines[at - 1]), ...top, ...blank(lines[at])]);
    }
    this.lines = endEachLine(closeGaps(result.flat()), fileEnd, endOf(lines.at(-1)?.text ?? '\n') === undefined);
  }

  /** Undefined when nothing has changed in the end. */
  finish(): PlannedFile | undefined {
    const edits: LineEdit[] = [];
    let next = 0;
    let text = '';
    for (const line of [...this.lines, { text: '', origin: this.original.length }]) {
      if (line.origin === undefined) {
        text += line.text;
        continue;
      }
      if (text !== this.original.slice(next, line.origin).join(''))
        edits.push({ line: next + 1, removedLines: line.origin - next, text });
      [next, text] = [line.origin + 1, ''];
    }
    if (edits.length === 0) return undefined;
    const spellingsIn = (texts: string[]): string[] =>
      texts.flatMap((line) => (INCLUDE.test(line) ? [INCLUDE.exec(line)![3] ?? line.replace(INCLUDE, '').trim()] : []));
    const gone = spellingsIn(
      edits.flatMap(({ line, removedLines }) => this.original.slice(line - 1, line - 1 + removedLines)),
    );
    const come = spellingsIn(edits.flatMap((edit) => splitLines(edit.text)));
    const [removed, inserted] = [
      gone.filter((spelling) => !come.includes(spelling)),
      come.filter((spelling) => !gone.includes(spelling)),
    ];
    return { path: this.path, removed, inserted, edits, before: this.before, after: this.bytes };
  }
}

function groupBySlot(inserted: Insertion[]): Insertion[][] {
  const groups = new Map<string, Insertion[]>();
  for (const insertion of inserted) append(groups, `${insertion.directive} ${insertion.side}`, insertion);
  return [...groups.values()];
}

/** The index of the line after the include guard or `#pragma once`; else after the opening comment. */
function topLine(file: SourceFile): number {
  const once = file.directives.findIndex(
    (directive) => directive.kind === 'pragma' && directive.branch <= 0 && /^once\b/.test(file.operandText(directive)),
  );
  const last = Math.max(once, file.guard?.definition ?? -1);
  if (last >= 0) return file.endLineOf(last);
  // A comment that touches the first code is about that code.
  const text = file.text.slice(0, file.offsets[0] ?? file.text.bytes.length);
  const opening = /^(?:\s*(?:\/\/.*|\/\*[^]*?\*\/))+?[ \t]*(?:\r\n|\r|\n)(?=[ \t]*[\r\n])/.exec(text)?.[0] ?? '';
  return splitLines(opening).length;
}

/** A removal between two blank lines, or at the start of the file, takes a blank line with it. */
function closeGaps(entries: (Line | 'removed')[]): Line[] {
  const lines: Line[] = [];
  let afterRemoval = false;
  for (const entry of entries) {
    if (entry !== 'removed' && !(afterRemoval && isBlank(entry) && (lines.length === 0 || isBlank(lines.at(-1)))))
      lines.push(entry);
    afterRemoval = entry === 'removed';
  }
  if (afterRemoval && isBlank(lines.at(-1))) lines.pop();
  return lines;
}

/** A file that had no final line end still has none. */
function endEachLine(lines: Line[], end: string, lacksFinalEnd: boolean): Line[] {
  return lines.map((line, index) => {
    if (index < lines.length - 1) return endOf(line.text) ? line : { text: line.text + end };
    return lacksFinalEnd && endOf(line.text) ? { text: line.text.replace(/\r\n$|[\r\n]$/, '') } : line;
  });
}
