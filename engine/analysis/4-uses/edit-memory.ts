import { HASH_PRIME } from '../1-preprocess/spellings.ts';
import { Flag, Punct } from '../1-preprocess/tokens.ts';
import type { LazyDecl } from '../3-symbols/model.ts';
import type { SymbolTable } from '../3-symbols/symbol-table.ts';
import type { FileVariant } from '../3-symbols/file-variant.ts';
import { Role } from '../2-parse/roles.ts';
import type { TokenStream } from '../2-parse/token-stream.ts';
import type { Findings } from './use-log.ts';

interface Remembered {
  findings: Findings;
  /** Where the declaration started when it was read. */
  start: number;
}

/** A function, or a class. */
export const hasBodies = ({ body, head, variant }: LazyDecl): boolean =>
  body >= 0 || variant.stream.roles[head] === Role.Class;

/**
 * What each declaration of an open file used at its last check. That still holds while the declaration's own tokens,
 * the file's code outside function bodies, and every header are the same: nothing outside a body can see into it.
 */
export class EditMemory {
  private headers: FileVariant[] = [];
  private outline = '';
  private previous = new Map<string, Remembered>();
  private current = new Map<string, Remembered>();
  private ordinal = 0;

  open(symbols: SymbolTable, variant: FileVariant): void {
    const headers = [...symbols.enteredVariants.keys()].filter((other) => other !== variant);
    const outline = `${variant.decls.map(({ part }) => part).join()} ${digestOf(variant.stream, 0, variant.stream.length, true)}`;
    const isSame =
      outline === this.outline &&
      headers.length === this.headers.length &&
      headers.every((header, i) => header === this.headers[i]);
    this.previous = isSame ? this.current : new Map();
    this.current = new Map();
    this.headers = headers;
    this.outline = outline;
    this.ordinal = 0;
  }

  /** Findings that a limit cut short must be found again, so that the limit is known again. */
  forget(): void {
    this.current.clear();
  }

  /** To be called for the same declarations at each check, in order. */
  recall({ variant, start, end }: LazyDecl, find: () => Findings): Remembered {
    const key = `${this.ordinal++} ${digestOf(variant.stream, start, end, false)}`;
    const remembered = this.previous.get(key) ?? { findings: find(), start };
    this.current.set(key, remembered);
    return remembered;
  }
}

function opensFunctionBody({ roles, partner }: TokenStream, brace: number): boolean {
  let at = brace - 1;
  while (roles[at] === Role.Const || roles[at] === Role.Noexcept) at--;
  if (roles[at] === Role.Identifier && (roles[at - 1] === Punct.CloseParen || roles[at - 1] === Role.Const))
    at -= roles[at - 1] === Role.Const ? 2 : 1;
  return (
    roles[at] === Punct.CloseParen &&
    roles[partner[at] - 1] !== Role.Attribute &&
    roles[partner[at] - 1] !== Role.TypeOperator
  );
}

/** Two independent hashes. Literals from macros are left out, since `__LINE__` changes with every line added above. */
function digestOf(stream: TokenStream, from: number, to: number, skipsBodies: boolean): string {
  const { data, roles } = stream;
  let first = 1;
  let second = 1;
  for (let at = from; at < to; at++) {
    const token =
      roles[at] === Role.Literal && !stream.isSpelled(at) ? +stream.isString(at) : data[2 * at] & ~Flag.Space;
    first = Math.imul(first ^ token, HASH_PRIME);
    second = Math.imul((second << 13) | (second >>> 19), 0x5bd1e995) + token;
    if (skipsBodies && roles[at] === Punct.OpenBrace && opensFunctionBody(stream, at)) at = stream.partner[at];
  }
  return `${first} ${second | 0}`;
}
