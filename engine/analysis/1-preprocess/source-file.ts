import { lastAtOrBefore } from '../../collections.ts';
import { SourceText } from '../../text/source-text.ts';
import { lex } from './lexer.ts';
import type { Macro } from './macro.ts';
import { readPragmas, type Pragmas } from './pragmas.ts';
import type { Segment } from './segment.ts';
import { spellings } from './spellings.ts';
import { Flag, Punct } from './tokens.ts';

const DIRECTIVE_KINDS = [
  ...(['if', 'ifdef', 'ifndef', 'elif', 'elifdef', 'elifndef', 'else', 'endif'] as const),
  ...(['define', 'undef', 'include', 'include_next', 'import', 'pragma', 'error'] as const),
];
export type DirectiveKind = (typeof DIRECTIVE_KINDS)[number] | 'other';
const KIND_BY_ID = new Map<number, DirectiveKind>(DIRECTIVE_KINDS.map((kind) => [spellings.idOf(kind), kind]));
const DEFINED = spellings.idOf('defined');

export interface Directive {
  kind: DirectiveKind;
  /** Token indexes: the `#`, the first operand, and the one after the last. */
  hash: number;
  start: number;
  end: number;
  endOffset: number;
  /** The directive that opens the branch that holds this one; -1 at the top level. */
  branch: number;
  /** For a directive that opens a branch, the one that ends it. */
  next: number;
  /** For `#define`, once it has been run. */
  macro: Macro | undefined;
}

export const isInclude = ({ kind }: Directive): boolean =>
  kind === 'include' || kind === 'include_next' || kind === 'import';
export const opensConditional = ({ kind }: Directive): boolean =>
  kind === 'if' || kind === 'ifdef' || kind === 'ifndef';
export const continuesConditional = ({ kind }: Directive): boolean =>
  kind === 'else' || kind === 'elif' || kind === 'elifdef' || kind === 'elifndef';

export interface Guard {
  name: number;
  /** The indexes of its `#ifndef` and its `#define`. */
  test: number;
  definition: number;
  /** Nothing stands outside it, so a second inclusion may be skipped. */
  whole: boolean;
}

/** One version of one file, lexed: all that can be known of it without knowing who includes it. */
export class SourceFile {
  readonly text: SourceText;
  readonly tokens: Int32Array;
  readonly offsets: Int32Array;
  readonly directives: Directive[] = [];
  readonly pragmas: Pragmas;
  readonly guard: Guard | undefined;
  readonly hasErrorDirective: boolean;
  /** A comment, raw string or conditional that is not closed. */
  flaw: { offset: number; message: string } | undefined;
  /** The ways in which its first segment has been preprocessed. */
  readonly variants: Segment[] = [];
  /** The paths of the files that have read its macros. */
  readonly readers = new Set<string>();
  private directiveEnds: number[] | undefined;

  constructor(
    readonly path: string,
    bytes: Uint8Array,
    /** Of the bytes, where they come from the project. */
    readonly hash = '',
  ) {
    this.text = new SourceText(bytes);
    const lexed = lex(this.text.bytes);
    this.tokens = lexed.tokens;
    this.offsets = lexed.offsets;
    this.linkDirectives(lexed.directives);
    if (lexed.unterminated >= 0)
      this.flaw = { offset: lexed.unterminated, message: 'comment or raw string is not closed' };
    this.guard = this.findGuard();
    this.hasErrorDirective = this.directives.some(({ kind }) => kind === 'error');
    this.pragmas = readPragmas(this, lexed.notableComments);
  }

  idAt(index: number): number {
    return this.tokens[index] >> Flag.Bits;
  }

  /** The index of the token that starts at an offset. */
  tokenAt(offset: number): number {
    return lastAtOrBefore(this.offsets, offset);
  }

  /** The index of the last directive that ends before an offset; -1 when none does. */
  directiveBefore(offset: number): number {
    const ends = (this.directiveEnds ??= [-1, ...this.directives.map(({ endOffset }) => endOffset)]);
    return lastAtOrBefore(ends, offset - 1) - 1;
  }

  /** The id of a directive's first operand; 0 when it has none. */
  operandOf({ start, end }: Directive): number {
    return start < end ? this.idAt(start) : 0;
  }

  operandText({ start, end, endOffset }: Directive): string {
    return start < end ? this.text.slice(this.offsets[start], endOffset).trim() : '';
  }

  lineOf(directive: number): number {
    return this.text.lineAt(this.offsets[this.directives[directive].hash]);
  }

  endLineOf(directive: number): number {
    return this.text.lineAt(this.directives[directive].endOffset);
  }

  /** Whether a directive stands under an `#if` other than the include guard. */
  isConditional(directive: number): boolean {
    const { branch } = this.directives[directive];
    return branch >= 0 && branch !== this.guard?.test;
  }

  private linkDirectives(lexed: Int32Array): void {
    const { directives } = this;
    let branch = -1;
    for (let i = 0; i < lexed.length; i += 3) {
      const hash = lexed[i];
      const end = lexed[i + 1];
      const kind = (hash + 1 < end && KIND_BY_ID.get(this.idAt(hash + 1))) || 'other';
      const start = Math.min(hash + 2, end);
      const directive: Directive = {
        kind,
        hash,
        start,
        end,
        endOffset: lexed[i + 2],
        branch,
        next: lexed.length / 3,
        macro: undefined,
      };
      if (kind === 'endif' || continuesConditional(directive)) {
        if (branch < 0) {
          this.flaw ??= { offset: this.offsets[hash], message: `#${kind} has no #if` };
          directive.kind = 'other';
        } else {
          directives[branch].next = directives.length;
          directive.branch = directives[branch].branch;
          branch = kind === 'endif' ? directive.branch : directives.length;
        }
      } else if (opensConditional(directive)) branch = directives.length;
      directives.push(directive);
    }
    if (branch >= 0) this.flaw ??= { offset: this.offsets[directives[branch].hash], message: '#if has no #endif' };
  }

  /** A guard holds all the code and every `#define`; includes and checks may stand around it. */
  private findGuard(): Guard | undefined {
    const { directives } = this;
    for (let test = 0, expected = 0; directives[test]?.hash === expected; expected = directives[test++].end) {
      if (directives[test].kind === 'define') return undefined;
      const name = directives[test].branch < 0 ? this.nameTestedAbsent(directives[test]) : 0;
      const close = directives[test].next;
      if (!name || close === directives.length) continue;
      const definition = directives.findIndex(
        (other) =>
          other.branch === test &&
          other.kind === 'define' &&
          this.operandOf(other) === name &&
          other.end - other.start <= 2,
      );
      if (definition < 0) continue;
      const after = directives.slice(close);
      const onlyDirectivesFollow = after.every((other, i) => other.end === (after[i + 1]?.hash ?? this.tokens.length));
      if (!onlyDirectivesFollow || after.some(({ kind }) => kind === 'define')) return undefined;
      return { name, test, definition, whole: test === 0 && after.length === 1 };
    }
    return undefined;
  }

  private nameTestedAbsent(directive: Directive): number {
    if (directive.kind === 'ifndef') return this.operandOf(directive);
    if (directive.kind !== 'if' || directive.end - directive.start > 5) return 0;
    const ids = Array.from(this.tokens.subarray(directive.start, directive.end), (token) => token >> Flag.Bits).filter(
      (id) => id !== Punct.OpenParen && id !== Punct.CloseParen,
    );
    return ids.length === 3 && ids[0] === Punct.Not && ids[1] === DEFINED ? ids[2] : 0;
  }
}
