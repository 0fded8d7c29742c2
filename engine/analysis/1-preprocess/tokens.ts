// A token is one integer: the id of its spelling, shifted left, with flags in the low bits.

export const enum Flag {
  /** White space comes before it, which `#` keeps. */
  Space = 1,
  /** It named a macro that was being expanded, so it is never expanded. */
  Painted = 2,
  /** It is not written in the file: it came from another file's macro, or from pasting. */
  Expanded = 4,
  Bits = 3,
}

/** A punctuator's value is also the id of its spelling. */
export const enum Punct {
  None,
  OpenParen,
  CloseParen,
  OpenBracket,
  CloseBracket,
  OpenBrace,
  CloseBrace,
  Semicolon,
  Comma,
  Colon,
  Scope,
  Question,
  Dot,
  Ellipsis,
  Hash,
  HashHash,
  Arrow,
  DotStar,
  ArrowStar,
  Plus,
  Minus,
  Star,
  Slash,
  Percent,
  Caret,
  Amp,
  Pipe,
  Tilde,
  Not,
  Assign,
  Less,
  Greater,
  LessEqual,
  GreaterEqual,
  Spaceship,
  Equal,
  NotEqual,
  AmpAmp,
  PipePipe,
  ShiftLeft,
  ShiftRight,
  Increment,
  Decrement,
  FirstCompoundAssign,
  End = FirstCompoundAssign + 10,
}

/** In the order of `Punct`. */
export const PUNCTUATORS: readonly string[] = [
  '',
  ...'( ) [ ] { } ; , : :: ? . ... # ## -> .* ->* + - * / % ^ & | ~ ! = < > <= >= <=> == != && || << >>'.split(' '),
  ...'++ -- += -= *= /= %= ^= &= |= <<= >>='.split(' '),
];

/** The words that C++ reads as operators. */
export const ALTERNATIVE_OPERATORS: Readonly<Record<string, string>> = {
  and: '&&',
  or: '||',
  not: '!',
  not_eq: '!=',
  bitand: '&',
  bitor: '|',
  xor: '^',
  compl: '~',
  and_eq: '&=',
  or_eq: '|=',
  xor_eq: '^=',
};

export const enum Kind {
  Punctuator,
  Identifier,
  Number,
  String,
  Character,
  Other,
}

/** A growable list of integers, for the hot loops. */
export class IntList {
  data: Int32Array = new Int32Array(1024);
  length = 0;

  push(value: number): void {
    if (this.length === this.data.length) this.reserve(1);
    this.data[this.length++] = value;
  }

  pushPair(first: number, second: number): void {
    if (this.length + 2 > this.data.length) this.reserve(2);
    this.data[this.length++] = first;
    this.data[this.length++] = second;
  }

  reserve(more: number): void {
    if (this.length + more <= this.data.length) return;
    const larger = new Int32Array(2 * (this.length + more));
    larger.set(this.data);
    this.data = larger;
  }

  toArray(): Int32Array {
    return this.data.slice(0, this.length);
  }
}
