import type { SourceFile } from './source-file.ts';
import { HASH_PRIME, spellings } from './spellings.ts';
import { Flag, Kind, Punct } from './tokens.ts';

/** The path of the file that holds the compiler's own macros and those of `-D`. */
export const COMMAND_LINE = '<command line>';

const VA_ARGS = spellings.idOf('__VA_ARGS__');
const NO_PARAMETERS: number[] = [];

/** One `#define`. The object's identity stands for its content when a segment is checked for reuse. */
export class Macro {
  readonly functionLike: boolean = false;
  readonly variadic: boolean = false;
  readonly parameters: number[] = NO_PARAMETERS;
  /** The index in `source.tokens` of the body's first token. */
  readonly bodyStart: number;
  /** True while it is being expanded. */
  active = false;
  /** Set for `__LINE__`, `__has_include` and their kin, which have no body. */
  builtin: string | undefined = undefined;
  /** For the entry that `push_macro` leaves in the table: what it saved, and the entry under it. */
  pushed: { saved: Macro | undefined; under: Macro | undefined } | undefined = undefined;
  /** `-DMODULE="disk"`. No name depends on what a string says, so code that read one serves for any other. */
  readonly isCommandLineString: boolean;
  private slots: Int16Array | undefined = undefined;

  /** `start` is the index of the macro's name, `end` the one after its last token. */
  constructor(
    readonly name: number,
    readonly source: SourceFile,
    readonly start: number,
    readonly end: number,
  ) {
    let at = start + 1;
    if (at < end && source.tokens[at] === Punct.OpenParen << Flag.Bits) {
      this.functionLike = true;
      this.parameters = [];
      for (at++; at < end && source.idAt(at) !== Punct.CloseParen; at++) {
        const id = source.idAt(at);
        if (id === Punct.Ellipsis) {
          this.variadic = true;
          if (spellings.kinds[source.idAt(at - 1)] !== Kind.Identifier) this.parameters.push(VA_ARGS);
        } else if (id !== Punct.Comma) this.parameters.push(id);
      }
      at++;
    }
    this.bodyStart = Math.min(at, end);
    this.isCommandLineString =
      source.path === COMMAND_LINE && end === start + 2 && /^"[\w/-]*"$/.test(spellings.textOf(source.idAt(start + 1)));
  }

  /** For each token of the body, the parameter that it names, or -1. */
  parameterSlots(): Int16Array {
    if (this.slots) return this.slots;
    const slots = new Int16Array(this.end - this.bodyStart);
    for (let i = 0; i < slots.length; i++) slots[i] = this.parameters.indexOf(this.source.idAt(this.bodyStart + i));
    return (this.slots = slots);
  }

  /** Equal for two definitions that mean the same. Never 0. */
  meaning(): number {
    let hash = this.functionLike ? 1 : 2;
    for (let at = this.start; at < this.end; at++)
      hash = Math.imul(hash ^ spellings.hashes[this.source.idAt(at)], HASH_PRIME);
    return hash || 1;
  }
}
