import { LimitError, MAX_NESTING } from '../../limits.ts';
import { spellings } from '../1-preprocess/spellings.ts';
import { Flag, Kind, Punct, PUNCTUATORS } from '../1-preprocess/tokens.ts';
import { C_ROLES, CPLUSPLUS_ROLES, Role, roleOf } from './roles.ts';

export const CONVERSION = spellings.idOf('operator conversion');
/** By punctuator, the name of the function that it may call. */
export const OPERATOR_NAMES = PUNCTUATORS.map((text) => spellings.idOf(`operator${text}`));
/** No list of template arguments is longer; it keeps a run of comparisons from being scanned again and again. */
const MAX_ANGLE_SCAN = 2000;

/** Expanded code with its brackets paired. */
export class TokenStream {
  readonly length: number;
  /** Has spare zeros at the end, so that looking ahead needs no check. */
  readonly roles: Uint8Array;
  /** For a bracket, its partner; for any other token, or a bracket without one, itself. */
  readonly partner: Int32Array;
  /** The first bracket without a partner; -1 when all have one. */
  unpaired = -1;

  /** `data` holds two numbers a token, the token and its offset. */
  constructor(
    readonly data: Int32Array,
    readonly cplusplus: boolean,
  ) {
    const length = (this.length = data.length / 2);
    const roles = (this.roles = new Uint8Array(length + 4));
    const partner = (this.partner = new Int32Array(length));
    const keywords = cplusplus ? CPLUSPLUS_ROLES : C_ROLES;
    const open: number[] = [];
    for (let at = 0; at < length; at++) {
      const role = (roles[at] = roleOf(data[2 * at] >> Flag.Bits, keywords));
      partner[at] = at;
      if (role > Punct.CloseBrace) continue;
      if (role & 1) {
        if (open.push(at) > MAX_NESTING) throw new LimitError(`brackets nest over ${MAX_NESTING} deep`);
        continue;
      }
      // A closing brace wins over the parentheses left open inside it.
      while (role === Punct.CloseBrace && open.length > 0 && roles[open[open.length - 1]] !== Punct.OpenBrace)
        this.markStray(open.pop()!);
      if (open.length === 0 || roles[open[open.length - 1]] !== role - 1) this.markStray(at);
      else partner[(partner[at] = open.pop()!)] = at;
    }
    for (const at of open) this.markStray(at);
  }

  idAt(at: number): number {
    return this.data[2 * at] >> Flag.Bits;
  }

  textAt(at: number): string {
    return spellings.textOf(this.idAt(at));
  }

  offsetAt(at: number): number {
    return this.data[2 * at + 1];
  }

  isSpelled(at: number): boolean {
    return (this.data[2 * at] & Flag.Expanded) === 0;
  }

  isString(at: number): boolean {
    return at < this.length && spellings.kinds[this.idAt(at)] === Kind.String;
  }

  /** The index after this token, or after its partner when it opens a bracket. */
  after(at: number): number {
    return at < this.length && this.partner[at] > at ? this.partner[at] + 1 : at + 1;
  }

  /** The first token with this role outside brackets, else `to`. */
  find(role: number, from: number, to: number): number {
    let at = from;
    while (at < to && this.roles[at] !== role) at = this.after(at);
    return Math.min(at, to);
  }

  /** The index after the `>` that closes the `<` at `open`; -1 when it looks like a comparison. */
  afterAngles(open: number, to: number): number {
    const { roles } = this;
    if (!this.cplusplus || roles[open] !== Punct.Less) return -1;
    let depth = 1;
    for (let at = open + 1, steps = 0; at < to && steps < MAX_ANGLE_SCAN; at = this.after(at), steps++) {
      const role = roles[at];
      if (role === Punct.Less) {
        const previous = roles[at - 1];
        if (previous === Role.Identifier || previous === Role.Template || previous === Role.Cast) depth++;
      } else if (role === Punct.Greater || role === Punct.ShiftRight) {
        if ((depth -= role === Punct.Greater ? 1 : 2) <= 0) return at + 1;
      } else if (role === Punct.Semicolon || this.partner[at] < at) break;
    }
    return -1;
  }

  /** Like `after`, but also passes the template arguments of a name. */
  afterTerm(at: number, to: number): number {
    const role = this.roles[at];
    const takesArguments = role === Role.Identifier || role === Role.Template || role === Role.Cast;
    return takesArguments ? Math.max(this.afterAngles(at + 1, to), at + 1) : this.after(at);
  }

  /** Passes `[[...]]`, `__attribute__((...))` and their kin. */
  afterAttributes(from: number): number {
    const { roles } = this;
    let at = from;
    for (;;) {
      if (roles[at] === Role.Attribute && roles[at + 1] === Punct.OpenParen) at = this.after(at + 1);
      else if (roles[at] === Punct.OpenBracket && roles[at + 1] === Punct.OpenBracket) at = this.after(at);
      else return at;
    }
  }

  /** Passes the constraint that follows `requires`. */
  afterConstraint(requires: number, to: number): number {
    const { roles } = this;
    let at = requires;
    do {
      at++;
      while (roles[at] === Punct.Not || roles[at] === Role.Requires) at++;
      if (roles[at - 1] === Role.Requires && (at - 1 > requires || !this.followsDeclarator(requires))) {
        const body = roles[at] === Punct.OpenParen ? this.after(at) : at;
        if (roles[body] === Punct.OpenBrace) at = body;
      }
      if (roles[at] === Punct.Scope) at++;
      if (roles[at] === Role.ValueOperator) at++;
      at = this.afterTerm(at, to);
      while (roles[at] === Punct.Scope) at = this.afterTerm(at + (roles[at + 1] === Role.Template ? 2 : 1), to);
    } while (at < to && (roles[at] === Punct.AmpAmp || roles[at] === Punct.PipePipe));
    return Math.min(at, to);
  }

  /** Tells a trailing requires-clause from a requires-expression. */
  followsDeclarator(at: number): boolean {
    const previous = this.roles[at - 1];
    return (
      previous === Punct.CloseParen ||
      previous === Punct.Greater ||
      previous === Punct.Amp ||
      (previous >= Role.Identifier && previous <= Role.Noexcept)
    );
  }

  /** The start and end of each part between commas. */
  split(from: number, to: number): number[] {
    const bounds: number[] = [];
    let start = from;
    for (let at = from; at < to; at = this.afterTerm(at, to)) {
      if (this.roles[at] !== Punct.Comma) continue;
      bounds.push(start, at);
      start = at + 1;
    }
    if (start < to) bounds.push(start, to);
    return bounds;
  }

  /** The index after the name that starts with the `operator` at `at`. */
  afterOperator(at: number): number {
    const { roles } = this;
    const role = roles[at + 1];
    if (role === Punct.OpenParen || role === Punct.OpenBracket) return at + 3;
    if (role === Role.New || role === Role.Delete) return roles[at + 2] === Punct.OpenBracket ? at + 4 : at + 2;
    if (role === Role.Literal) return roles[at + 2] === Role.Identifier ? at + 3 : at + 2;
    if ((role < Punct.End && role !== Punct.Scope) || role === Role.Await) return at + 2;
    let end = at + 1;
    while (
      end < this.length &&
      roles[end] !== Punct.OpenParen &&
      roles[end] !== Punct.Semicolon &&
      this.partner[end] >= end
    ) {
      end = roles[end] === Role.TypeOperator ? this.after(end + 1) : this.afterTerm(end, this.length);
    }
    return end;
  }

  /** The id of the name at `at`: an identifier, or a whole operator such as `operator==`. */
  nameAt(at: number): number {
    if (this.roles[at] !== Role.Operator) return this.idAt(at);
    const role = this.roles[at + 1];
    const isSymbol = (role < Punct.End && role !== Punct.Scope) || role === Role.Literal || role === Role.Await;
    if (!isSymbol && role !== Role.New && role !== Role.Delete) return CONVERSION;
    let text = role === Role.New || role === Role.Delete ? 'operator ' : 'operator';
    for (let next = at + 1, end = Math.min(this.afterOperator(at), this.length); next < end; next++) {
      text += this.roles[next] < Punct.End ? spellings.textOf(this.roles[next]) : this.textAt(next);
    }
    return spellings.idOf(text);
  }

  private markStray(at: number): void {
    this.roles[at] = Role.Stray;
    if (this.unpaired < 0 || at < this.unpaired) this.unpaired = at;
  }
}
