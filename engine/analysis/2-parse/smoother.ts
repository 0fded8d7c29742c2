// Cuts a piece of code down to its shape, smoothing over what the grammar lacks or what declares nothing.
// Braces, and the operands of `sizeof`, `decltype` and their kin, stay closed: they are pieces of their own.
import { Punct } from '../1-preprocess/tokens.ts';
import type { Syntax } from './ast.ts';
import { isVirtSpecifier } from './declared-names.ts';
import { Role } from './roles.ts';
import { CONVERSION, type TokenStream } from './token-stream.ts';

export const enum Specifier {
  Typedef = 1,
  Static = 2,
  Extern = 4,
  Inline = 8,
  Constexpr = 16,
  Friend = 32,
  Const = 64,
  Explicit = 128,
  /** `= default` or `= delete`. */
  Defaulted = 256,
  /** It has no type of its own: a constructor, destructor, conversion or deduction guide. */
  Untyped = 512,
}

export interface Piece {
  /** Absent when it does not parse. */
  syntax: Syntax | undefined;
  /** For each place in the shape, its token; -1 for one that was made up. */
  tokens: number[];
  specifiers: number;
  /** Start and end of the runs that were left out, though names in them count. */
  asides: number[];
}

export type Context = 'expression' | 'statement' | 'declaration' | 'definition' | 'type' | 'parameters';

/** Longer code is a generated table or formula. Its names are looked up one by one, which keeps trees shallow. */
const MAX_SHAPE_LENGTH = 4000;
export const NO_ASIDES: number[] = [];

/** Operators that bind alike are written alike. */
const SAME_AS = Uint8Array.from({ length: Punct.End }, (_, role) =>
  role > Punct.FirstCompoundAssign ? Punct.FirstCompoundAssign : role,
);
SAME_AS[Punct.Minus] = Punct.Plus;
SAME_AS[Punct.Percent] = SAME_AS[Punct.DotStar] = SAME_AS[Punct.ArrowStar] = Punct.Slash;
SAME_AS[Punct.NotEqual] = Punct.Equal;
SAME_AS[Punct.GreaterEqual] = SAME_AS[Punct.Spaceship] = Punct.LessEqual;
SAME_AS[Punct.Decrement] = Punct.Increment;
SAME_AS[Punct.Tilde] = Punct.Not;

export const SPECIFIERS = new Uint16Array(Role.Stray + 1);
SPECIFIERS[Role.Typedef] = Specifier.Typedef;
SPECIFIERS[Role.Static] = Specifier.Static;
SPECIFIERS[Role.Extern] = Specifier.Extern;
SPECIFIERS[Role.Inline] = Specifier.Inline;
SPECIFIERS[Role.Constexpr] = Specifier.Constexpr;
SPECIFIERS[Role.Friend] = Specifier.Friend;
SPECIFIERS[Role.Const] = Specifier.Const;
SPECIFIERS[Role.Explicit] = Specifier.Explicit;

/** The frame, then the role of each place. */
export const shape = new Uint8Array(MAX_SHAPE_LENGTH + 8);

export const angleStep = (role: number): number =>
  role === Punct.Less ? 1 : role === Punct.Greater ? -1 : role === Punct.ShiftRight ? -2 : 0;

export class Smoother {
  /** Parentheses and square brackets that are open. */
  private depth = 0;
  /** Inside the head of a class, or after the `=` of a declarator. */
  private inTagHead = false;
  private inInitializer = false;

  constructor(
    private readonly stream: TokenStream,
    private readonly piece: Piece,
    private readonly to: number,
    private readonly context: Context,
  ) {}

  run(from: number): boolean {
    const { tokens } = this.piece;
    for (let at = from; at < this.to;) {
      if (tokens.length >= MAX_SHAPE_LENGTH) return false;
      const role = this.stream.roles[at];
      at = role < Punct.End ? this.punctuator(at, role) : this.word(at, role);
    }
    return true;
  }

  private get last(): number {
    const { length } = this.piece.tokens;
    return length > 0 ? shape[length] : Punct.None;
  }

  private get declares(): boolean {
    return this.context === 'declaration' || this.context === 'definition';
  }

  /** Writes one place, and returns where to go on. */
  private emit(role: number, at: number, next: number = at + 1): number {
    shape[this.piece.tokens.push(at)] = role;
    return next;
  }

  private setAside(from: number, to: number): number {
    const { piece } = this;
    if (piece.asides === NO_ASIDES) piece.asides = [];
    piece.asides.push(from, to);
    return to;
  }

  private word(at: number, role: number): number {
    const { stream, last } = this;
    const { roles } = stream;
    const hasParens = roles[at + 1] === Punct.OpenParen;
    switch (role) {
      case Role.Identifier:
        return isVirtSpecifier(stream.idAt(at)) && stream.cplusplus && this.mayEndSignature(at)
          ? at + 1
          : this.emit(role, at);
      case Role.Literal:
        return last === Role.Literal || roles[at - 1] === Role.Extern ? at + 1 : this.emit(role, at);
      case Role.Builtin:
        return last === Role.Builtin ? at + 1 : this.emit(role, at);
      case Role.Class:
        if (last === Role.Enum) return at + 1;
        this.inTagHead = true;
        return this.emit(role, at);
      case Role.Enum:
        this.inTagHead = true;
        return this.emit(role, at);
      case Role.Typedef:
      case Role.Static:
      case Role.Extern:
      case Role.Inline:
      case Role.Constexpr:
      case Role.Friend:
      case Role.Const:
      case Role.Explicit:
        if (this.depth === 0 && !this.inInitializer) this.piece.specifiers |= SPECIFIERS[role];
        return role === Role.Explicit && hasParens ? this.setAside(at + 1, stream.after(at + 1)) : at + 1;
      case Role.Ignored:
      case Role.Access:
      case Role.Typename:
      case Role.Template:
        return at + 1;
      case Role.Attribute:
      case Role.Asm:
        return hasParens ? this.setAside(at, stream.after(at + 1)) : at + 1;
      case Role.Noexcept:
      case Role.Throw:
        if (last === Punct.CloseParen || last === Punct.CloseBracket)
          return hasParens ? this.setAside(at + 1, stream.after(at + 1)) : at + 1;
        if (role === Role.Noexcept) return this.emit(Role.Literal, at, stream.after(at + 1));
        return this.emit(at + 1 >= this.to || roles[at + 1] === Punct.CloseParen ? Role.Literal : Punct.Not, at);
      case Role.Await:
        return this.emit(at + 1 >= this.to ? Role.Literal : Punct.Not, at);
      case Role.Requires: {
        const end = this.setAside(at + 1, stream.afterConstraint(at, this.to));
        return last !== Punct.None && stream.followsDeclarator(at) ? end : this.emit(Role.Literal, -1, end);
      }
      case Role.TypeOperator:
        if (!hasParens) return at + 1;
        return this.emit(roles[at + 2] === Role.Auto ? Role.Auto : Role.Identifier, at, stream.after(at + 1));
      case Role.ValueOperator:
        if (roles[at + 1] === Punct.Ellipsis) return this.emit(Role.Literal, -1, stream.after(at + 2));
        return hasParens && !this.continuesOperand(stream.after(at + 1), at)
          ? this.emit(Role.Literal, at, stream.after(at + 1))
          : this.emit(Punct.Not, at);
      case Role.Cast:
        return this.emit(Role.Identifier, at);
      case Role.Operator: {
        const end = stream.afterOperator(at);
        if (stream.nameAt(at) === CONVERSION) this.setAside(at + 1, end);
        return this.emit(Role.Identifier, at, end);
      }
      case Role.Default:
      case Role.Delete:
        if (last !== Punct.Assign || !this.declares) return this.emit(role, at);
        this.piece.tokens.pop();
        this.piece.specifiers |= Specifier.Defaulted;
        return this.to;
      case Role.This:
        // An explicit object parameter.
        return roles[at + 1] >= Role.Identifier && at + 1 < this.to ? at + 1 : this.emit(role, at);
      default:
        return this.emit(role, at);
    }
  }

  private punctuator(at: number, role: number): number {
    const { stream, last, piece } = this;
    const { roles } = stream;
    const next = at + 1 < this.to ? roles[at + 1] : Punct.None;
    switch (role) {
      case Punct.OpenBrace:
        this.inTagHead = false;
        // A default argument.
        if (last === Punct.Assign && this.depth > 0 && this.declares)
          return this.emit(Role.Literal, -1, this.setAside(at, stream.after(at)));
        return this.emit(role, at, stream.after(at));
      case Punct.OpenBracket:
        if (last === Role.Delete) return stream.after(at);
        if (next === Punct.OpenBracket && roles[stream.partner[at] - 1] === Punct.CloseBracket)
          return this.setAside(at, stream.after(at));
        this.depth++;
        break;
      case Punct.OpenParen:
        this.depth++;
        break;
      case Punct.CloseParen:
      case Punct.CloseBracket:
        this.depth--;
        break;
      case Punct.Assign:
        // A default for a parameter without a name.
        if (last === Punct.Star || last === Punct.Amp || last === Punct.AmpAmp) this.emit(Role.Identifier, -1);
        if (this.depth === 0) this.inInitializer = true;
        // The grammar takes `((a) = b, c)` for a fold.
        else if (last === Punct.CloseParen && (!this.declares || this.inInitializer))
          return this.emit(Punct.PipePipe, at);
        break;
      case Punct.Colon:
        if (last === Role.Enum) return this.setAside(at + 1, stream.find(Punct.OpenBrace, at, this.to));
        if (this.declares && this.depth === 0 && !this.inInitializer && !this.inTagHead) return this.bitField(at);
        if (
          this.inTagHead &&
          this.declares &&
          this.depth === 0 &&
          !this.inInitializer &&
          stream.find(Punct.OpenBrace, at, this.to) === this.to &&
          next !== Role.Builtin
        )
          return this.bitField(at);
        break;
      case Punct.Scope:
        if (next === Punct.Star) return this.memberPointer(at);
        break;
      case Punct.Tilde:
        if (
          last === Punct.Scope ||
          last === Punct.Dot ||
          last === Punct.Arrow ||
          (last === Punct.None && this.declares)
        )
          return at + 1;
        break;
      case Punct.Amp:
      case Punct.AmpAmp:
        if (last === Punct.CloseParen && this.declares && this.depth === 0 && !this.inInitializer) return at + 1;
        // The grammar has no `T &name(value)`.
        if (this.context === 'statement' && this.depth === 0 && !this.inInitializer && this.initializesReference(at))
          return at + 1;
        break;
      case Punct.ShiftRight:
        // A default template argument shares its last `>` with the list that it is in.
        if (
          at + 1 === this.to &&
          shape.subarray(1, piece.tokens.length + 1).reduce((open, other) => open + angleStep(other), 0) === 1
        )
          return this.emit(Punct.Greater, at);
        break;
      case Punct.Star:
        if (this.endsNewType()) return at + 1;
        break;
      case Punct.Less:
      case Punct.Greater:
        if (!stream.cplusplus) return this.emit(Punct.LessEqual, at);
        // The template parameters of a lambda.
        if (role === Punct.Less && last === Punct.CloseBracket && (next === Role.Typename || next === Role.Class)) {
          return this.setAside(at + 1, Math.max(stream.afterAngles(at, this.to), at + 1));
        }
        if (role === Punct.Less && stream.afterAngles(at, this.to) < 0) return this.emit(Punct.LessEqual, at);
        break;
      case Punct.Arrow:
        // Only a trailing return type needs the arrow.
        if (last !== Punct.CloseParen && piece.tokens.length > 0) return this.emit(Punct.Dot, at);
        break;
    }
    return this.emit(SAME_AS[role], at);
  }

  private initializesReference(ampersand: number): boolean {
    const { stream, last, piece } = this;
    const isTyped =
      last === Role.Identifier ||
      last === Role.Builtin ||
      last === Role.Auto ||
      last === Punct.Greater ||
      last === Punct.ShiftRight;
    const isCall =
      stream.roles[ampersand + 1] === Role.Identifier &&
      stream.roles[ampersand + 2] === Punct.OpenParen &&
      stream.after(ampersand + 2) === this.to;
    return (
      stream.cplusplus &&
      isTyped &&
      isCall &&
      !piece.tokens.some(
        (token) =>
          stream.roles[token] === Punct.OpenParen ||
          stream.roles[token] === Punct.ShiftLeft ||
          (stream.roles[token] >= Punct.FirstCompoundAssign && stream.roles[token] < Punct.End),
      )
    );
  }

  private mayEndSignature(at: number): boolean {
    const next = this.stream.roles[at + 1];
    if (this.inTagHead && this.last !== Role.Class && (next === Punct.Colon || next === Punct.OpenBrace)) return true;
    return (
      this.declares &&
      this.depth === 0 &&
      !this.inInitializer &&
      this.piece.tokens.some((token) => this.stream.roles[token] === Punct.CloseParen)
    );
  }

  /** In `sizeof (x)->y` the operand goes on after the parentheses. */
  private continuesOperand(after: number, keyword: number): boolean {
    const role = this.stream.roles[after];
    const goesOn = after < this.to && (role === Punct.Arrow || role === Punct.Dot || role === Punct.OpenBracket);
    return goesOn && this.stream.textAt(keyword) === 'sizeof';
  }

  /** The width is set aside, and an unnamed field gets a name. */
  private bitField(colon: number): number {
    if (this.piece.tokens.length === 1 || this.last === Punct.Comma) this.emit(Role.Identifier, -1);
    return this.setAside(colon + 1, this.stream.find(Punct.Comma, colon, this.to));
  }

  /** `Class::*` becomes `*`. */
  private memberPointer(scope: number): number {
    const { tokens } = this.piece;
    let start = scope;
    for (let angles = 0, wantsName = true; tokens.length > 0 && (wantsName || this.last === Punct.Scope);) {
      angles -= angleStep(this.last);
      wantsName = angles > 0 || this.last !== Role.Identifier;
      start = tokens.pop()!;
    }
    this.setAside(Math.max(start, 0), scope);
    return scope + 1;
  }

  /** The grammar has no `new T*[n]`. */
  private endsNewType(): boolean {
    for (let place = this.piece.tokens.length, angles = 0; place > 0; place--) {
      const role = shape[place];
      if (role === Role.New) return angles === 0;
      angles -= angleStep(role);
      if (
        angles < 0 ||
        (angles === 0 &&
          role !== Role.Identifier &&
          role !== Role.Builtin &&
          role !== Punct.Scope &&
          role !== Punct.Less)
      )
        return false;
    }
    return false;
  }
}
