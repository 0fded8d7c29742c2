// The engine counts columns in UTF-16 code units; a client may ask for bytes or code points.

export type PositionEncoding = 'utf-8' | 'utf-16' | 'utf-32';

/** The client's first choice, as clangd takes it: an editor wants all servers of a buffer to agree. */
export function chooseEncoding(offered: string[] = []): PositionEncoding {
  return offered.find((name) => name === 'utf-8' || name === 'utf-16' || name === 'utf-32') ?? 'utf-16';
}

function widthOf(text: string, encoding: PositionEncoding): number {
  switch (encoding) {
    case 'utf-8':
      return Buffer.byteLength(text);
    case 'utf-16':
      return text.length;
    case 'utf-32':
      return [...text].length;
  }
}

/** The client's `character` for an offset into a line. */
export function toCharacter(line: string, offset: number, encoding: PositionEncoding): number {
  return widthOf(line.slice(0, offset), encoding);
}

/** The offset into a line for the client's `character`. Past the end of the line is at its end. */
export function toOffset(line: string, character: number, encoding: PositionEncoding): number {
  if (encoding === 'utf-16') return Math.min(character, line.length);
  let offset = 0;
  let width = 0;
  for (const codePoint of line) {
    if (width >= character) break;
    width += widthOf(codePoint, encoding);
    offset += codePoint.length;
  }
  return offset;
}
