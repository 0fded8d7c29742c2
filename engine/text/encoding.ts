import { isUtf8 } from 'node:buffer';

/** `legacy` is any ASCII-compatible code page. Its bytes are carried through as Latin-1, so none is lost. */
export type Encoding = 'utf8' | 'utf8-bom' | 'utf16le' | 'utf16be' | 'legacy';

const BYTE_ORDER_MARK = '\uFEFF';

export function detectEncoding(bytes: Uint8Array): Encoding {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff && bytes.length % 2 === 0) return 'utf16be';
  if (!isUtf8(bytes)) return 'legacy';
  return bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? 'utf8-bom' : 'utf8';
}

/** The text without its byte-order mark. `encode` gives the same bytes back. */
export function decode(bytes: Uint8Array, encoding: Encoding = detectEncoding(bytes)): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  switch (encoding) {
    case 'utf8':
      return buffer.toString('utf8');
    case 'utf8-bom':
      return buffer.toString('utf8', 3);
    case 'utf16le':
      return buffer.toString('utf16le', 2);
    case 'utf16be':
      return Buffer.from(buffer).swap16().toString('utf16le', 2);
    case 'legacy':
      return buffer.toString('latin1');
  }
}

export function encode(text: string, encoding: Encoding): Uint8Array {
  switch (encoding) {
    case 'utf8':
      return Buffer.from(text);
    case 'utf8-bom':
      return Buffer.from(BYTE_ORDER_MARK + text);
    case 'utf16le':
      return Buffer.from(BYTE_ORDER_MARK + text, 'utf16le');
    case 'utf16be':
      return Buffer.from(BYTE_ORDER_MARK + text, 'utf16le').swap16();
    case 'legacy':
      return Buffer.from(text, 'latin1');
  }
}

/** The lines of a text, each with its line end: LF, CRLF or a lone CR. */
export function splitLines(text: string): string[] {
  return text.match(/[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+/g) ?? [];
}
