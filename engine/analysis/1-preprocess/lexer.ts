import { HASH_PRIME, HASH_SEED, spellings } from './spellings.ts';
import { Flag, IntList, Kind, Punct, PUNCTUATORS } from './tokens.ts';

export interface LexedText {
  tokens: Int32Array;
  offsets: Int32Array;
  /** Three numbers a directive: the index of its `#`, the index after its last token, the offset of its line end. */
  directives: Int32Array;
  /** Start and end offsets of the comments that may be an IWYU pragma, a `NOLINT` or a commented `#undef`. */
  notableComments: number[];
  /** Where a comment or raw string opens and is never closed; else -1. */
  unterminated: number;
}

const enum Char {
  Tab = 9,
  LF = 10,
  CR = 13,
  Space = 32,
  Quote = 34,
  Hash = 35,
  Apostrophe = 39,
  OpenParen = 40,
  Star = 42,
  Plus = 43,
  Minus = 45,
  Dot = 46,
  Slash = 47,
  Less = 60,
  Greater = 62,
  I = 73,
  N = 78,
  R = 82,
  W = 87,
  Backslash = 92,
}

const enum Class {
  Other,
  Blank,
  Newline,
  Letter,
  Digit,
}

const CLASSES = Uint8Array.from({ length: 256 }, (_, code) => {
  const char = String.fromCharCode(code);
  if (code >= 128 || /[A-Za-z_$]/.test(char)) return Class.Letter;
  if (/\d/.test(char)) return Class.Digit;
  if (code === Char.LF || code === Char.CR) return Class.Newline;
  return code <= Char.Space ? Class.Blank : Class.Other;
});

/** The punctuator that one more character makes of a shorter one, at `shorter * 128 + character`. */
const LONGER = new Uint8Array(Punct.End * 128);
const DIGRAPHS = { '<%': '{', '%>': '}', '%:': '#', '<:': '[', ':>': ']' };
for (const [text, meaning] of [...PUNCTUATORS.map((text) => [text, text]), ...Object.entries(DIGRAPHS)]) {
  const shorter = PUNCTUATORS.indexOf(text.slice(0, -1));
  if (text && shorter >= 0) LONGER[shorter * 128 + text.charCodeAt(text.length - 1)] = PUNCTUATORS.indexOf(meaning);
}

const idsOf = (words: string): Set<number> => new Set(words.split(' ').map((word) => spellings.idOf(word)));
const TAKES_HEADER_NAME = idsOf('include include_next import');
const LITERAL_PREFIXES = idsOf('L u U u8 R LR uR UR u8R');

const tokens = new IntList();
const offsets = new IntList();
const directives = new IntList();

/** Splits text without line splices into preprocessing tokens. Any bytes are accepted. */
export function lex(bytes: Buffer): LexedText {
  tokens.length = offsets.length = directives.length = 0;
  const notableComments: number[] = [];
  const { length } = bytes;
  let unterminated = -1;
  let lineStart = true;
  let directive = -1;
  let space = 0;
  let at = 0;
  while (at < length) {
    const start = at;
    const char = bytes[at];
    const charClass = CLASSES[char];
    let id: number;
    if (charClass === Class.Blank) {
      do at++;
      while (at < length && bytes[at] === Char.Space);
      space = Flag.Space;
      continue;
    } else if (charClass === Class.Letter) {
      let hash = HASH_SEED;
      do hash = Math.imul(hash ^ bytes[at++], HASH_PRIME);
      while (at < length && CLASSES[bytes[at]] >= Class.Letter);
      id = spellings.intern(bytes, start, at, hash, Kind.Identifier);
      const next = at < length ? bytes[at] : 0;
      if ((next === Char.Quote || next === Char.Apostrophe) && LITERAL_PREFIXES.has(id)) {
        const end =
          next === Char.Quote && bytes[at - 1] === Char.R ? endOfRawString(bytes, at) : endOfQuoted(bytes, at);
        if (end > length) unterminated = start;
        if (end > 0) {
          at = Math.min(end, length);
          id = spellings.internBytes(bytes, start, at, next === Char.Quote ? Kind.String : Kind.Character);
        }
      }
    } else if (charClass === Class.Newline) {
      if (directive >= 0) endDirective(directive, at);
      directive = -1;
      lineStart = true;
      space = Flag.Space;
      at++;
      continue;
    } else if (char === Char.Slash && (bytes[at + 1] === Char.Slash || bytes[at + 1] === Char.Star)) {
      at = bytes[at + 1] === Char.Slash ? endOfLine(bytes, at) : endOfBlockComment(bytes, at);
      if (at > length) unterminated = start;
      if (isNotable(bytes, start + 2, at)) notableComments.push(start, at);
      space = Flag.Space;
      continue;
    } else if (charClass === Class.Digit || (char === Char.Dot && CLASSES[bytes[at + 1] ?? 0] === Class.Digit)) {
      at = endOfNumber(bytes, at);
      id = spellings.internBytes(bytes, start, at, Kind.Number);
    } else if ((char === Char.Quote || char === Char.Less) && expectsHeaderName(directive) && endOfHeader(bytes, at)) {
      at = endOfHeader(bytes, at);
      id = spellings.internBytes(bytes, start, at, Kind.String);
    } else if ((id = LONGER[char]) !== Punct.None) {
      at++;
      if (id > Punct.Comma) {
        if (id === Punct.Dot && bytes[at] === Char.Dot && bytes[at + 1] === Char.Dot) {
          id = Punct.Ellipsis;
          at += 2;
        } else if (id !== Punct.Less || !opensWithScope(bytes, at)) {
          while (at < length && bytes[at] < 128 && LONGER[id * 128 + bytes[at]]) id = LONGER[id * 128 + bytes[at++]];
        }
        if (id === Punct.Hash && lineStart) directive = tokens.length;
      }
    } else {
      const end = char === Char.Quote || char === Char.Apostrophe ? endOfQuoted(bytes, at) : 0;
      at = end || at + 1;
      id = spellings.internBytes(
        bytes,
        start,
        at,
        !end ? Kind.Other : char === Char.Quote ? Kind.String : Kind.Character,
      );
    }
    tokens.push((id << Flag.Bits) | space);
    offsets.push(start);
    space = 0;
    lineStart = false;
  }
  if (directive >= 0) endDirective(directive, length);
  return {
    tokens: tokens.toArray(),
    offsets: offsets.toArray(),
    directives: directives.toArray(),
    notableComments,
    unterminated,
  };
}

function endDirective(first: number, offset: number): void {
  directives.pushPair(first, tokens.length);
  directives.push(offset);
}

function expectsHeaderName(directive: number): boolean {
  return (
    directive >= 0 && tokens.length === directive + 2 && TAKES_HEADER_NAME.has(tokens.data[directive + 1] >> Flag.Bits)
  );
}

/** `vector<::Foo>` does not start with the digraph `<:`. */
function opensWithScope(bytes: Buffer, at: number): boolean {
  return bytes[at] === 58 && bytes[at + 1] === 58;
}

function isNotable(bytes: Buffer, from: number, to: number): boolean {
  let at = from;
  while (at < to && (bytes[at] === Char.Space || bytes[at] === Char.Tab)) at++;
  return (
    at < to &&
    (bytes[at] === Char.Hash || (bytes[at] === Char.I && bytes[at + 1] === Char.W) || hasNolint(bytes, at, to))
  );
}

/** The word may stand anywhere in a comment. A long one is prose, and is not searched. */
function hasNolint(bytes: Buffer, from: number, to: number): boolean {
  for (let at = to - from > 300 ? to : from; at + 6 <= to; at++)
    if (bytes[at] === Char.N && bytes[at + 2] === 76 && bytes.toString('latin1', at, at + 6) === 'NOLINT') return true;
  return false;
}

function endOfLine(bytes: Buffer, from: number): number {
  let at = from;
  while (at < bytes.length && bytes[at] !== Char.LF && bytes[at] !== Char.CR) at++;
  return at;
}

/** Past the end of the text when the comment is not closed. */
function endOfBlockComment(bytes: Buffer, from: number): number {
  for (let at = from + 3; at < bytes.length; at++) {
    if (bytes[at] === Char.Slash && bytes[at - 1] === Char.Star) return at + 1;
  }
  return bytes.length + 1;
}

/** A header name has no escapes. Returns 0 when it is not closed on its line. */
function endOfHeader(bytes: Buffer, from: number): number {
  const close = bytes.indexOf(bytes[from] === Char.Less ? Char.Greater : Char.Quote, from + 1);
  return close >= 0 && close < endOfLine(bytes, from) ? close + 1 : 0;
}

/** Returns 0 when the literal is not closed on its line, as with an apostrophe in skipped text. */
function endOfQuoted(bytes: Buffer, from: number): number {
  for (let at = from + 1; at < bytes.length && CLASSES[bytes[at]] !== Class.Newline; at++) {
    if (bytes[at] === Char.Backslash) at++;
    else if (bytes[at] === bytes[from]) return endOfSuffix(bytes, at + 1);
  }
  return 0;
}

function endOfRawString(bytes: Buffer, from: number): number {
  const open = bytes.subarray(from, from + 18).indexOf(Char.OpenParen);
  const delimiter = bytes.toString('latin1', from + 1, from + open);
  if (open < 0 || /[\s"\\)]/.test(delimiter)) return endOfQuoted(bytes, from);
  const close = bytes.indexOf(`)${delimiter}"`, from + open, 'latin1');
  return close < 0 ? bytes.length + 1 : endOfSuffix(bytes, close + delimiter.length + 2);
}

/** Only `s`, `sv` and `_name` are suffixes: in `"%"PRIu64` the word is a macro, as compilers allow. */
function endOfSuffix(bytes: Buffer, from: number): number {
  let at = from;
  while (at < bytes.length && CLASSES[bytes[at]] >= Class.Letter) at++;
  return at > from && /^(sv?|_[a-z]\w*|_[A-Z]\d*)$/.test(bytes.toString('latin1', from, at)) ? at : from;
}

function endOfNumber(bytes: Buffer, from: number): number {
  let at = from + 1;
  for (; at < bytes.length; at++) {
    const char = bytes[at];
    if (CLASSES[char] >= Class.Letter || char === Char.Dot) continue;
    const previous = bytes[at - 1] | 32;
    const signsExponent = (char === Char.Plus || char === Char.Minus) && (previous === 101 || previous === 112);
    const separatesDigits = char === Char.Apostrophe && CLASSES[bytes[at + 1] ?? 0] >= Class.Letter;
    if (!signsExponent && !separatesDigits) break;
  }
  return at;
}

/** The tokens of a short text, such as the result of `##`. */
export function lexFragment(text: string): Int32Array {
  return lex(Buffer.from(text)).tokens;
}
