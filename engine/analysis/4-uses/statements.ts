// Statements. Control flow is read from the tokens, and each declaration or expression in it is a piece.
import { LimitError, MAX_NESTING } from '../../limits.ts';
import { spellings } from '../1-preprocess/spellings.ts';
import { Punct } from '../1-preprocess/tokens.ts';
import { newLocalScope, type LocalScope } from '../3-symbols/model.ts';
import { newLazyDecl } from '../3-symbols/symbol-index.ts';
import type { Declaration, Name } from '../2-parse/ast.ts';
import { measureDeclaration } from '../2-parse/outline.ts';
import { parsePiece } from '../2-parse/piece.ts';
import { Role } from '../2-parse/roles.ts';
import { callNamed } from './calls.ts';
import { requireCompleteType } from './completeness.ts';
import { convert } from './conversions.ts';
import { declareParameters, walkDecl } from './declarations.ts';
import { evaluateBraces, evaluatePiece, evaluateRange, noteCoroutine } from './expressions.ts';
import { lookupInClass, NOT_FOUND } from './lookup.ts';
import { namesTypeAt, type Meaning } from './names.ts';
import { applyBinary, applyUnary } from './operators.ts';
import { BRACES } from './overloads.ts';
import type { LookupContext } from './lookup-context.ts';
import { elementOf } from './standard-types.ts';
import { standardBaseOf } from './type-resolver.ts';
import { BUILTIN, pointeeOf, UNKNOWN, unknownOf, withoutReference, type Type } from './types.ts';
import { noteAsides, noteWords } from './words.ts';

const [BEGIN, END] = ['begin', 'end'].map((text) => spellings.idOf(text));

/** Returns the type of its last statement, which is the value of a statement expression. */
export function walkBlock(context: LookupContext, open: number): Type {
  const walker = new StatementWalker(context.within(newLocalScope(context.scope)), 0);
  const close = context.stream.partner[open];
  for (let at = open + 1; at < close;) at = walker.statement(at, close);
  return walker.value;
}

/** The handlers of a `try`, from the first `catch` on. */
export function walkHandlers(context: LookupContext, from: number, to: number): number {
  const { stream } = context;
  let at = from;
  while (at < to && stream.roles[at] === Role.Catch && stream.roles[at + 1] === Punct.OpenParen) {
    const body = stream.after(at + 1);
    const scope = newLocalScope(context.scope);
    const piece = parsePiece(stream, at + 2, body - 1, 'parameters');
    const layer = piece.syntax?.kind === 'declaration' ? piece.syntax.declarators[0].layers[0] : undefined;
    const inside = context.within(scope, piece.tokens);
    if (layer?.kind !== 'function') noteWords(context, at + 2, body - 1, 'unparsed');
    else
      for (const type of declareParameters(inside, scope, layer.parameters, true))
        requireCompleteType(context, pointeeOf(type) ?? withoutReference(type), at);
    if (stream.roles[body] !== Punct.OpenBrace) return body;
    walkBlock(inside, body);
    at = stream.after(body);
  }
  return at;
}

function mayBeExpression({ type, declarators: [first] }: Declaration): boolean {
  return (
    type.kind === 'name' &&
    first !== undefined &&
    !first.value &&
    (first.layers.length > 0 || first.arguments !== undefined || type.parts.at(-1)!.arguments !== undefined)
  );
}

class StatementWalker {
  value: Type = BUILTIN;

  constructor(
    private readonly context: LookupContext,
    private readonly depth: number,
  ) {
    if (depth > MAX_NESTING) throw new LimitError(`statements nest over ${MAX_NESTING} deep`);
  }

  /** Returns the index after the statement. */
  statement(from: number, to: number): number {
    const { context } = this;
    const { stream } = context;
    const { roles } = stream;
    const at = roles[from] === Punct.OpenBracket ? stream.afterAttributes(from) : from;
    if (at >= to) return to;
    switch (roles[at]) {
      case Punct.Semicolon:
      case Role.Else:
        return at + 1;
      case Punct.OpenBrace:
        walkBlock(context, at);
        return stream.after(at);
      case Role.If:
      case Role.While:
      case Role.Switch:
      case Role.For:
        return this.controlStatement(at, to);
      case Role.Do:
        // The `while (...);` that follows reads well as a loop of its own.
        return this.inner().statement(this.inner().statement(at + 1, to), to);
      case Role.Try:
        if (roles[at + 1] !== Punct.OpenBrace) return at + 1;
        walkBlock(context, at + 1);
        return walkHandlers(context, stream.after(at + 1), to);
      case Role.Case:
        return this.caseLabel(at, to);
      case Role.Default:
        return roles[at + 1] === Punct.Colon ? at + 2 : at + 1;
      case Role.Identifier: {
        if (roles[at + 1] === Punct.Colon) {
          context.log?.accountFor(at);
          return at + 2;
        }
        // A loop macro from a header that was not found.
        const body = roles[at + 1] === Punct.OpenParen ? stream.after(at + 1) : at;
        if (roles[body] !== Punct.OpenBrace) break;
        noteWords(context, at, body, 'unparsed');
        return body;
      }
    }
    const end = stream.find(Punct.Semicolon, at, to);
    const first = roles[at] === Role.Ignored ? roles[at + 1] : roles[at];
    if (first === Role.Return || (first === Role.Await && stream.textAt(at) === 'co_return')) {
      if (first === Role.Await) noteCoroutine(context, at);
      const value = evaluateRange(context, at + 1, end);
      if (context.result?.kind === 'unknown' && 'returned' in context.result) {
        context.result.returned ??= value;
        requireCompleteType(context, value, at);
      } else if (context.result && at + 1 < end)
        convert(context, value === BRACES ? context.result : value, context.result, at);
    } else if (first === Role.Jump && end <= at + 2) context.log?.accountFor(at + 1);
    else if (first === Role.Jump) noteWords(context, at, end, 'unparsed');
    else if (first === Role.Asm) noteWords(context, at, end);
    else this.simple(at, end);
    return end + 1;
  }

  private inner(): StatementWalker {
    return new StatementWalker(this.context.within(newLocalScope(this.context.scope)), this.depth + 1);
  }

  private controlStatement(keyword: number, to: number): number {
    const { stream } = this.context;
    const { roles } = stream;
    const inner = this.inner();
    // A chain of `else if` is a loop here, however long it is.
    for (let at = keyword; ;) {
      let open = at + 1;
      while (roles[open] === Role.Constexpr || roles[open] === Punct.Not || roles[open] === Role.Await) open++;
      const hasHead = roles[open] === Punct.OpenParen;
      if (hasHead) inner.head(open, roles[at] === Role.For);
      const end = inner.statement(hasHead ? stream.after(open) : open, to);
      if (roles[at] !== Role.If || end >= to || roles[end] !== Role.Else) return end;
      if (roles[end + 1] !== Role.If) return inner.statement(end + 1, to);
      at = end + 1;
    }
  }

  private head(open: number, isFor: boolean): void {
    const { context } = this;
    const { stream } = context;
    const close = stream.partner[open];
    for (let at = open + 1, clause = 0; at < close; clause++) {
      const end = stream.find(Punct.Semicolon, at, close);
      const colon = isFor && end === close && clause < 2 ? stream.find(Punct.Colon, at, end) : end;
      if (colon < end) this.simple(at, colon, this.rangeElement(colon + 1, end));
      else if ((clause === 0 && end < close) || this.declaresInCondition(at, end)) this.simple(at, end);
      else requireCompleteType(context, evaluateRange(context, at, end), at);
      at = end + 1;
    }
  }

  /** Tells `if (Foo *p = f())` from `if (a * b)` and `if (p = f())`. */
  private declaresInCondition(from: number, to: number): boolean {
    const { stream } = this.context;
    const { roles } = stream;
    const initializer = Math.min(stream.find(Punct.Assign, from, to), stream.find(Punct.OpenBrace, from, to));
    if (
      initializer === to ||
      initializer < from + 2 ||
      roles[from] === Punct.Star ||
      roles[initializer - 1] !== Role.Identifier
    )
      return false;
    const before = roles[initializer - 2];
    return (
      before >= Role.Identifier ||
      before === Punct.Star ||
      before === Punct.Amp ||
      before === Punct.Greater ||
      before === Punct.ShiftRight ||
      before === Punct.AmpAmp
    );
  }

  private rangeElement(from: number, to: number): Type {
    const { context } = this;
    if (context.stream.roles[from] === Punct.OpenBrace) {
      context.log?.noteStandardHeaders('std::initializer_list', ['initializer_list'], 'implicit', from);
      return evaluateBraces(context, from)[0] ?? UNKNOWN;
    }
    const range = evaluateRange(context, from, to);
    requireCompleteType(context, range, from);
    if (range.kind !== 'class') return pointeeOf(range) ?? (range.kind === 'standard' ? elementOf(range) : range);
    const base = lookupInClass(context, range, BEGIN, 'any') === NOT_FOUND ? standardBaseOf(context, range) : undefined;
    if (base) {
      requireCompleteType(context, base, from);
      return elementOf(base);
    }
    const [begin, end] = [BEGIN, END].map((name) => {
      const found = lookupInClass(context, range, name, 'any');
      const meaning: Meaning = { found, token: from, name, arguments: undefined, type: undefined, isQualified: false };
      const call = {
        values: found === NOT_FOUND ? [range] : [],
        hasPack: false,
        outer: found.owner?.bindings,
        token: from,
      };
      return callNamed(context, meaning, call, found === NOT_FOUND, 'implicit');
    });
    if (begin.kind === 'class') {
      applyBinary(context, Punct.NotEqual, begin, end, from);
      applyUnary(context, Punct.Increment, begin, from);
    }
    const element = applyUnary(context, Punct.Star, begin, from);
    return element.kind === 'unknown' ? unknownOf([element, ...range.arguments]) : element;
  }

  private caseLabel(keyword: number, to: number): number {
    const { stream } = this.context;
    let colon = keyword + 1;
    for (
      let questions = 0;
      colon < to && (stream.roles[colon] !== Punct.Colon || questions-- > 0);
      colon = stream.after(colon)
    ) {
      if (stream.roles[colon] === Punct.Question) questions++;
    }
    const ellipsis = stream.find(Punct.Ellipsis, keyword + 1, colon);
    evaluateRange(this.context, keyword + 1, ellipsis);
    evaluateRange(this.context, ellipsis + 1, colon);
    return colon + 1;
  }

  /** A declaration or an expression. `element` is what the variable of a range-for is given. */
  private simple(from: number, to: number, element?: Type): void {
    const { context } = this;
    const { stream } = context;
    if (from >= to) return;
    const scope = context.scope as LocalScope;
    const first = stream.roles[stream.roles[from] === Role.Ignored ? from + 1 : from];
    if (first === Role.Using || first === Role.Namespace || first === Role.StaticAssert) {
      return walkDecl(
        context,
        newLazyDecl(measureDeclaration(stream, from, to), context.decl.variant, scope, context.decl),
      );
    }
    let piece = parsePiece(stream, from, to, element ? 'declaration' : 'statement');
    const { syntax } = piece;
    if (syntax?.kind === 'declaration') {
      // `a * b;` and `a < b > c;` declare nothing where `a` is a value.
      if (!mayBeExpression(syntax) || namesTypeAt(context.within(scope, piece.tokens), syntax.type as Name) !== false) {
        const extent = { start: from, head: from, headEnd: to, body: -1, end: to };
        return walkDecl(context, newLazyDecl(extent, context.decl.variant, scope, context.decl), piece, element);
      }
    }
    if (!syntax && piece.tokens.length === 0) return noteAsides(context, piece);
    if (!syntax || syntax.kind === 'declaration') piece = parsePiece(stream, from, to, 'expression');
    this.value = evaluatePiece(context, piece, from, to);
  }
}
