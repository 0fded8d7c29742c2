// A short cut for the shapes that can be read in only one way, which most are. It gives the tree that tree-sitter
// would, many times sooner, and leaves it all the rest. `test/analysis/plain-parser.test.ts` holds the two together.
import { Punct } from '../1-preprocess/tokens.ts';
import type {
  Declaration,
  Declarator,
  Expression,
  FunctionLayer,
  Layer,
  Name,
  NamePart,
  Syntax,
  TypeSpecifier,
} from './ast.ts';
import { newDeclarator } from './ast.ts';
import { Frame } from './frame.ts';
import { Role } from './roles.ts';

/** Of the binary operators, as the smoother writes them. */
const PRECEDENCE = new Uint8Array(256);
[
  [Punct.PipePipe],
  [Punct.AmpAmp],
  [Punct.Pipe],
  [Punct.Caret],
  [Punct.Amp],
  [Punct.Equal],
  [Punct.LessEqual, Punct.Greater],
  [Punct.ShiftLeft, Punct.ShiftRight],
  [Punct.Plus],
  [Punct.Star, Punct.Slash],
].forEach((operators, level) => operators.forEach((role) => (PRECEDENCE[role] = level + 1)));

/** Keeps the recursion shallow. */
const MAX_LENGTH = 400;

/** Undefined when it is left to tree-sitter. The shape's first element is its frame. */
export function parsePlainly(shape: Uint8Array, length = shape.length): Syntax | undefined {
  return length <= MAX_LENGTH ? new PlainParser(shape, length).parse() : undefined;
}

const BUILTIN: TypeSpecifier = { kind: 'builtin' };
/** Stands in for what was not understood, once the parser has given up. */
const NOTHING: Name = { kind: 'name', global: false, parts: [] };

class PlainParser {
  /** The place of the next token. */
  private at = 0;
  private hasGivenUp = false;
  /** The first half of a `>>` has closed a list of template arguments. */
  private isInsideShift = false;

  constructor(
    private readonly shape: Uint8Array,
    private readonly length: number,
  ) {}

  parse(): Syntax | undefined {
    const syntax = this.framed(this.shape[0]);
    return this.hasGivenUp || this.next !== Punct.None ? undefined : syntax;
  }

  private get next(): number {
    return this.isInsideShift ? Punct.Greater : this.peek(0);
  }

  private peek(ahead: number): number {
    const index = this.at + ahead + 1;
    return index < this.length ? this.shape[index] : Punct.None;
  }

  private take(role: number): boolean {
    if (this.next !== role) return false;
    this.isInsideShift = false;
    this.at++;
    return true;
  }

  private expect(role: number): void {
    if (!this.take(role)) this.giveUp();
  }

  /** From here on there are no tokens, so every loop ends. */
  private giveUp(): Name {
    this.hasGivenUp = true;
    this.isInsideShift = false;
    this.at = this.length;
    return NOTHING;
  }

  /** Undefined, with nothing consumed, when `read` gives up. */
  private tentatively<Result>(read: () => Result): Result | undefined {
    const { at, hasGivenUp } = this;
    const result = read();
    if (!this.hasGivenUp) return result;
    [this.at, this.hasGivenUp] = [at, hasGivenUp];
    return undefined;
  }

  private framed(frame: Frame): Syntax {
    switch (frame) {
      case Frame.Expression:
        return this.expression();
      case Frame.Statement:
        return this.statement();
      case Frame.Declaration:
      case Frame.Definition:
        return this.declaration(this.typeSpecifier(), frame === Frame.Definition);
      case Frame.Untyped:
      case Frame.UntypedDefinition:
        return this.declaration(BUILTIN, frame === Frame.UntypedDefinition);
      case Frame.Tag:
        return this.declaration(this.typeSpecifier(), false);
      default:
        return this.giveUp();
    }
  }

  /** `a b` and `a *b = c` declare. `a *b(c)` and `a(b)` may or may not. */
  private statement(): Syntax {
    const { at } = this;
    const type = this.next === Role.Identifier || this.next === Punct.Scope ? this.name(true) : undefined;
    let marks = 0;
    while (this.peek(marks) === Punct.Star || this.peek(marks) === Punct.Amp || this.peek(marks) === Punct.AmpAmp)
      marks++;
    const isAssigned = this.peek(marks) === Role.Identifier && this.peek(marks + 1) === Punct.Assign;
    if (type && (this.next === Role.Identifier || isAssigned)) return this.declaration(type, false);
    if (this.hasGivenUp || (type && marks > 0) || (!type && this.next === Punct.OpenBrace)) return this.giveUp();
    this.at = at;
    return this.expression();
  }

  private declaration(type: TypeSpecifier, isDefinition: boolean): Declaration {
    const declarators: Declarator[] = [];
    do {
      const declarator = this.declarator(!isDefinition);
      const isFunction = declarator.layers.at(-1)?.kind === 'function';
      if (!declarator.name || (isDefinition && !isFunction)) this.giveUp();
      if (!isFunction && !declarator.arguments && this.take(Punct.Assign)) declarator.value = this.initializer();
      declarators.push(declarator);
    } while (!isDefinition && this.take(Punct.Comma));
    return { kind: 'declaration', type, declarators };
  }

  private typeSpecifier(): TypeSpecifier {
    const { at } = this;
    if (this.take(Role.Builtin)) return BUILTIN;
    if (this.take(Role.Auto)) return { kind: 'auto', constraint: undefined };
    if (!this.take(Role.Class) && !this.take(Role.Enum)) return this.name(true);
    if (this.peek(0) !== Role.Identifier || this.peek(1) === Punct.Scope || this.peek(1) === Punct.Less) this.giveUp();
    return { kind: 'tag', at, name: this.name(true), bases: [], body: undefined };
  }

  private pointers(): Layer[] {
    const layers: Layer[] = [];
    while (this.take(Punct.Star)) layers.push({ kind: 'pointer' });
    if (this.take(Punct.Amp) || this.take(Punct.AmpAmp)) layers.push({ kind: 'reference' });
    return layers;
  }

  private declarator(mayHaveArguments: boolean): Declarator {
    const layers = this.pointers();
    const declarator = newDeclarator(layers);
    if (this.peek(0) !== Role.Identifier) return declarator;
    declarator.name = this.name(true);
    if (this.take(Punct.OpenBracket)) {
      layers.push({ kind: 'array', size: this.next === Punct.CloseBracket ? undefined : this.assignment() });
      this.expect(Punct.CloseBracket);
    } else if (this.next === Punct.OpenParen) {
      const layer = this.tentatively(() => this.parameters());
      if (layer) layers.push(layer);
      else if (mayHaveArguments && layers.length === 0 && this.startsWithValue())
        declarator.arguments = this.argumentList();
      else this.giveUp();
    }
    return declarator;
  }

  /** After `(`, these cannot be a parameter: `1`, `this`, `&a`, `a.b`. */
  private startsWithValue(): boolean {
    const first = this.peek(1);
    return (
      [Role.Literal, Role.This, Punct.Amp].includes(first) || (first === Role.Identifier && this.peek(2) === Punct.Dot)
    );
  }

  private parameters(): FunctionLayer {
    const layer: FunctionLayer = {
      kind: 'function',
      at: this.at++,
      parameters: [],
      variadic: false,
      trailing: undefined,
    };
    if (this.take(Punct.CloseParen)) return layer;
    do {
      if (layer.parameters.length > 0 && (layer.variadic = this.take(Punct.Ellipsis))) break;
      const type = this.typeSpecifier();
      if (this.peek(0) === Role.Identifier && this.peek(1) === Punct.Scope) this.giveUp();
      const declarator = this.declarator(false);
      if (declarator.name && this.take(Punct.Assign)) declarator.value = this.assignment();
      layer.parameters.push({ kind: 'declaration', type, declarators: [declarator] });
    } while (this.take(Punct.Comma));
    this.expect(Punct.CloseParen);
    return layer;
  }

  private typeId(): Declaration {
    const type = this.typeSpecifier();
    return { kind: 'declaration', type, declarators: [newDeclarator(this.pointers())] };
  }

  /** In an expression, `a < b > c` may be two comparisons. */
  private name(isType: boolean): Name {
    const name: Name = { kind: 'name', global: this.take(Punct.Scope), parts: [] };
    do {
      const part: NamePart = { at: this.at };
      this.expect(Role.Identifier);
      if (this.take(Punct.Less)) {
        part.arguments = this.templateArguments();
        if (!isType && this.next !== Punct.OpenParen && this.next !== Punct.Scope) this.giveUp();
      }
      name.parts.push(part);
    } while (this.take(Punct.Scope));
    return name;
  }

  private templateArguments(): Syntax[] {
    const list: Syntax[] = [];
    do list.push(this.next === Role.Literal ? { kind: 'literal', at: this.at++ } : this.typeId());
    while (this.take(Punct.Comma));
    if (this.next === Punct.ShiftRight) this.isInsideShift = true;
    else this.expect(Punct.Greater);
    return list;
  }

  private expression(): Expression {
    const first = this.assignment();
    return this.take(Punct.Comma) ? { kind: 'sequence', items: [first, this.expression()] } : first;
  }

  private initializer(): Expression {
    return this.next === Punct.OpenBrace ? { kind: 'braces', at: this.at++ } : this.assignment();
  }

  private assignment(): Expression {
    const isDereference = this.next === Punct.Star;
    const left = this.binary(1);
    const { at } = this;
    if (this.take(Punct.Assign) || this.take(Punct.FirstCompoundAssign)) {
      const { kind } = left;
      const isAssignable =
        kind === 'name' || kind === 'member' || kind === 'subscript' || kind === 'sequence' || kind === 'call';
      if (!isAssignable && !(kind === 'unary' && isDereference)) this.giveUp();
      return { kind: 'binary', at, left, right: this.initializer() };
    }
    if (!this.take(Punct.Question)) return left;
    const ifTrue = this.expression();
    this.expect(Punct.Colon);
    return { kind: 'conditional', condition: left, ifTrue, ifFalse: this.assignment() };
  }

  private binary(lowest: number): Expression {
    let left = this.unary();
    for (let level = PRECEDENCE[this.next]; level >= lowest; level = PRECEDENCE[this.next])
      left = { kind: 'binary', at: this.at++, left, right: this.binary(level + 1) };
    return left;
  }

  private unary(): Expression {
    const { at } = this;
    const next: number = this.next;
    if (
      next === Punct.Not ||
      next === Punct.Plus ||
      next === Punct.Star ||
      next === Punct.Amp ||
      next === Punct.Increment
    ) {
      this.at++;
      return { kind: 'unary', at, operand: this.unary() };
    }
    if (next === Role.New) return this.newExpression();
    const type = next === Punct.OpenParen ? this.tentatively(() => this.typeInParentheses()) : undefined;
    if (!type) return this.postfix(this.primary());
    if (
      type.type.kind !== 'name' ||
      type.declarators[0].layers.length > 0 ||
      this.next === Role.Identifier ||
      this.next === Role.Literal
    )
      return { kind: 'cast', at, type, value: this.unary() };
    // `(a) * b` is a cast or a product.
    const after = this.next;
    if (
      after === Punct.OpenParen ||
      after === Punct.Star ||
      after === Punct.Amp ||
      after === Punct.Plus ||
      after === Punct.Increment
    )
      return this.giveUp();
    this.at = at;
    return this.postfix(this.primary());
  }

  private newExpression(): Expression {
    const at = this.at++;
    const type: Declaration = { kind: 'declaration', type: this.name(true), declarators: [{ layers: [] }] };
    if (this.next !== Punct.OpenParen) this.giveUp();
    return { kind: 'new', at, placement: [], type, arguments: this.argumentList() };
  }

  private typeInParentheses(): Declaration {
    this.at++;
    const type = this.typeId();
    this.expect(Punct.CloseParen);
    return type;
  }

  private primary(): Expression {
    const { at } = this;
    if (this.take(Role.Literal)) return { kind: 'literal', at };
    if (this.take(Role.This)) return { kind: 'this' };
    if (!this.take(Punct.OpenParen)) return this.name(false);
    const inner = this.expression();
    this.expect(Punct.CloseParen);
    return { kind: 'sequence', items: [inner] };
  }

  private postfix(primary: Expression): Expression {
    for (let object = primary; ;) {
      const { at } = this;
      if (this.next === Punct.OpenParen) object = { kind: 'call', callee: object, arguments: this.argumentList(), at };
      else if (this.take(Punct.Dot) || this.take(Punct.Arrow)) {
        object = { kind: 'member', object, at, name: { kind: 'name', global: false, parts: [{ at: this.at }] } };
        this.expect(Role.Identifier);
      } else if (this.take(Punct.OpenBracket)) {
        object = { kind: 'subscript', at, object, indices: [this.assignment()] };
        this.expect(Punct.CloseBracket);
      } else if (this.take(Punct.Increment)) object = { kind: 'unary', at, operand: object };
      else return object;
    }
  }

  private argumentList(): Expression[] {
    const list: Expression[] = [];
    this.at++;
    if (this.take(Punct.CloseParen)) return list;
    do list.push(this.assignment());
    while (this.take(Punct.Comma));
    this.expect(Punct.CloseParen);
    return list;
  }
}
