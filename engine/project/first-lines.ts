// A look at the start of a file, for decisions that are made for every file and cannot afford to preprocess it.
import { closeSync, constants, openSync, readSync } from 'node:fs';

/** Enough for a licence and the lines after it. */
export const FIRST_BYTES = 2048;

const shared = Buffer.allocUnsafe(FIRST_BYTES);

/** One character for each byte. Empty for a file that cannot be read. */
export function firstBytesOf(path: string, count: number = FIRST_BYTES): string {
  let descriptor: number | undefined;
  try {
    // A named pipe would otherwise wait for a writer.
    descriptor = openSync(path, constants.O_RDONLY | (constants.O_NONBLOCK ?? 0));
    const buffer = count <= FIRST_BYTES ? shared : Buffer.allocUnsafe(count);
    return buffer.toString('latin1', 0, readSync(descriptor, buffer, 0, count, 0));
  } catch {
    return '';
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** What stands before the first line of code. */
export interface Preamble {
  /** With their delimiters. A run of `//` lines is one comment. */
  comments: string[];
  /** How many directives stand before each comment. */
  directivesBefore: number[];
  /** Each without its `#`, such as `include "a.h"`. */
  directives: string[];
  /** False when the text ends first. */
  isFollowedByCode: boolean;
}

/** Spaces or a byte-order mark, a comment, or a directive up to its comment. */
const PIECE =
  /[\s\xef\xbb\xbf]+|(\/\*[^]*?(?:\*\/|$)|\/\/.*(?:\r?\n[ \t]*\/\/.*)*)|#((?:[^\r\n\\/"]+|\\\r?\n|"[^"\r\n]*"|\/(?![/*])|[\\"])*)|\/$/y;

export function preambleOf(text: string): Preamble {
  const comments: string[] = [];
  const directivesBefore: number[] = [];
  const directives: string[] = [];
  PIECE.lastIndex = 0;
  while (PIECE.lastIndex < text.length) {
    const piece = PIECE.exec(text);
    if (!piece) return { comments, directivesBefore, directives, isFollowedByCode: true };
    if (piece[1] !== undefined) {
      comments.push(piece[1]);
      directivesBefore.push(directives.length);
    } else if (piece[2] !== undefined) directives.push(piece[2].trim());
  }
  return { comments, directivesBefore, directives, isFollowedByCode: false };
}
