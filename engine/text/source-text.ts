import { lastAtOrBefore } from '../collections.ts';
import { decode, detectEncoding } from './encoding.ts';

const LF = 10;
const CR = 13;
const BACKSLASH = 92;

/** A file's bytes as the lexer wants them: UTF-8 or a legacy code page, with line splices taken out. */
export class SourceText {
  readonly bytes: Buffer;
  private readonly legacy: boolean;
  /** Where a line of the file starts though no line end is left. */
  private readonly splices: number[] = [];
  private starts: number[] | undefined;

  constructor(raw: Uint8Array) {
    const encoding = detectEncoding(raw);
    this.legacy = encoding === 'legacy';
    const bytes = Buffer.from(raw.buffer, raw.byteOffset, raw.length);
    const plain = this.legacy || encoding === 'utf8' ? bytes : Buffer.from(decode(raw, encoding));
    this.bytes = this.withoutSplices(plain);
  }

  get lineCount(): number {
    const starts = this.lineStarts();
    return starts[starts.length - 1] === this.bytes.length ? starts.length - 1 : starts.length;
  }

  lineAt(offset: number): number {
    return lastAtOrBefore(this.lineStarts(), offset) + 1;
  }

  /** Counts from 1, in UTF-16 code units. */
  columnAt(offset: number): number {
    return this.slice(this.lineStarts()[this.lineAt(offset) - 1], offset).length + 1;
  }

  slice(from: number, to: number): string {
    return this.bytes.toString(this.legacy ? 'latin1' : 'utf8', from, to);
  }

  private withoutSplices(bytes: Buffer): Buffer {
    let spliced: Buffer | undefined;
    let length = 0;
    let copied = 0;
    for (let at = bytes.indexOf(BACKSLASH); at >= 0; at = bytes.indexOf(BACKSLASH, at + 1)) {
      let end = at + 1;
      while (bytes[end] === 32 || bytes[end] === 9) end++;
      if (bytes[end] !== LF && bytes[end] !== CR) continue;
      // In Shift-JIS, GBK and Big5 this byte also ends many two-byte characters.
      if (this.legacy && bytes[at - 1] >= 0x81) continue;
      spliced ??= Buffer.allocUnsafe(bytes.length);
      length += bytes.copy(spliced, length, copied, at);
      this.splices.push(length);
      copied = end + (bytes[end] === CR && bytes[end + 1] === LF ? 2 : 1);
    }
    return spliced ? spliced.subarray(0, length + bytes.copy(spliced, length, copied)) : bytes;
  }

  private lineStarts(): number[] {
    if (this.starts) return this.starts;
    const { bytes } = this;
    const starts = [0];
    const text = bytes.toString('latin1');
    for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) starts.push(at + 1);
    const others = [...this.splices];
    for (let at = text.indexOf('\r'); at >= 0; at = text.indexOf('\r', at + 1))
      if (bytes[at + 1] !== LF) others.push(at + 1);
    return (this.starts = others.length > 0 ? Array.from(Int32Array.from(starts.concat(others)).sort()) : starts);
  }
}
