import { basename } from 'node:path';
import type { FileFix, LineEdit } from '../../../protocol/fix.ts';
import { SourceFile } from '../1-preprocess/source-file.ts';
import type { IncludeEdits } from '../1-preprocess/translation-unit.ts';
import { decode, detectEncoding, encode, splitLines, type Encoding } from '../../text/encoding.ts';
import { declarationText } from '../7-decide/forward-declaration.ts';
import { removeDebris } from './text/debris.ts';
import { insertDeclarations } from './text/declarations.ts';
import { INCLUDE, insertIncludes, removeInclude } from './text/includes.ts';
import { endOf, logicalLinesOf, physicalLinesOf, type Line } from './text/logical-line.ts';

export interface PlannedFile extends FileFix {
  /** The file's bytes as they were read (a buffer's, as UTF-8), and as they should be written. */
  before: Uint8Array;
  after: Uint8Array;
}

/** A file being fixed. Whole lines come and go; every other byte stays as it was. */
export class Draft {
  private readonly encoding: Encoding;
  private readonly original: string[];
  private lines: Line[];
  private readonly declared: string[] = [];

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

  /** The edits go by the directive indexes of `bytes` as they are now. */
  apply({ removed, inserted, declared = [] }: IncludeEdits): void {
    const file = new SourceFile(this.path, this.bytes);
    const fileEnd = this.lines.map(({ text }) => endOf(text)).find(Boolean) ?? '\n';
    const lacksFinalEnd = endOf(this.lines.at(-1)?.text ?? '\n') === undefined;
    const lines = logicalLinesOf(file, this.lines);
    for (const directive of new Set(removed)) removeInclude(file, lines, directive);
    insertIncludes(file, lines, inserted, fileEnd);
    this.declared.push(...insertDeclarations(lines, declared, fileEnd).map(declarationText));
    removeDebris(lines, basename(this.path));
    this.lines = endEachLine(physicalLinesOf(lines), fileEnd, lacksFinalEnd);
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
    return edits.length > 0 ? fileAfter(this.path, this.before, edits, this.declared) : undefined;
  }
}

/** `edits` are in order of line. */
export function fileAfter(path: string, before: Uint8Array, edits: LineEdit[], declared: string[] = []): PlannedFile {
  const encoding = detectEncoding(before);
  const lines = splitLines(decode(before, encoding));
  const gone: string[] = [];
  for (const { line, removedLines, text } of edits.toReversed())
    gone.unshift(...spellingsIn(lines.splice(line - 1, removedLines, text)));
  const come = spellingsIn(edits.flatMap(({ text }) => splitLines(text)));
  return {
    path,
    removed: gone.filter((spelling) => !come.includes(spelling)),
    inserted: come.filter((spelling) => !gone.includes(spelling)),
    ...(declared.length > 0 && { declared: [...declared] }),
    edits,
    before,
    after: encode(lines.join(''), encoding),
  };
}

function spellingsIn(lines: string[]): string[] {
  return lines.flatMap((line) => {
    const include = INCLUDE.exec(line);
    return include ? (include[3] ?? line.replace(INCLUDE, '').trim()) : [];
  });
}

/** A file that had no final line end still has none. */
function endEachLine(lines: Line[], end: string, lacksFinalEnd: boolean): Line[] {
  return lines.map((line, index) => {
    if (index < lines.length - 1) return endOf(line.text) ? line : { text: line.text + end };
    return lacksFinalEnd && endOf(line.text) ? { text: line.text.replace(/\r\n$|[\r\n]$/, '') } : line;
  });
}
