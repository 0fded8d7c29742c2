// Statements. Control flow is read from the tokens, and each declaration or expression in it is a piece.
import { LimitError, MAX_NESTING } from '../../limits.ts';
import { spellings } from '../1-preprocess/spellings.ts';
import { Punct } from '../1-preprocess/tokens.ts';
import { newLocalScope, type LocalScope } from '../3-symbols/model.ts';
import { newChunk } from '../3-symbols/symbol-index.ts';
import type { Declaration, Name } from '../2-parse/ast.ts';
import { measureDeclaration } from '../2-parse/outline.ts';
import { parsePiece } from '../2-parse/piece.ts';
import { Role } from '../2-parse/roles.ts';
import { callNamed } from './calls.ts';
import { needWhole } from './completeness.ts';
import { convert } from './conversions.ts';
import { declareParameters, walkChunk } from './declarations.ts';
import { evaluateBraces, evaluatePiece, evaluateRange, noteCoroutine } from './expressions.ts';
import { lookupInClass, NOT_FOUND } from './lookup.ts';
import { namesTypeAt, type Meaning } from './names.ts';
import { applyBinary, applyUnary } from './operators.ts';
import { BRACES } from './overloads.ts';
import type { Site } from './site.ts';
import { elementOf } from './standard-types.ts';
import { standardBaseOf } from './type-resolver.ts';
import { BUILTIN, pointeeOf, UNKNOWN, unknownOf, withoutReference, type Type } from './types.ts';
import { noteAsides, noteWords } from './words.ts';

const [BEGIN, END] = ['begin', 'end'].map((text) => spellings.idOf(text));

/** Returns the type of its last statement, which is the value of a statement expression. */
export function walkBlock(site: Site, open: number): Type {
  const walker = new StatementWalker(site.within(newLocalScope(site.scope)), 0);
  const close = site.stream.partner[open];
  for (let at = open + 1; at < close;) at = walker.statement(at, close);
  return walker.value;
}

/** The handlers of a `try`, from the first `catch` on. */
export function walkHandlers(site: Site, from: number, to: number): number {
  const { stream } = site;
  let at = from;
  while (at < to && stream.roles[at] === Role.Catch && stream.roles[at + 1] === Punct.OpenParen) {
    const body = stream.after(at + 1);
    const scope = newLocalScope(site.scope);
    const piece = parsePiece(stream, at + 2, body - 1, 'parameters');
    const layer = piece.syntax?.kind === 'declaration' ? piece.syntax.declarators[0].layers[0] : undefined;
    const inside = site.within(scope, piece.tokens);
    if (layer?.kind !== 'function') noteWords(site, at + 2, body - 1, 'unparsed');
    else
      for (const type of declareParameters(inside, scope, layer.parameters, true))
        needWhole(site, pointeeOf(type) ?? withoutReference(type), at);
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
    private readonly site: Site,
    private readonly depth: number,
  ) {
    if (depth > MAX_NESTING) throw new LimitError(`statements nest over ${MAX_NESTING} deep`);
  }

  /** Returns the index after the statement. */
  statement(from: number, to: number): number {
    const { site } = this;
    const { stream } = site;
    const { roles } = stream;
    const at = roles[from] === Punct.OpenBracket ? stream.afterAttributes(from) : from;
    if (at >= to) return to;
    switch (roles[at]) {
      case Punct.Semicolon:
      case Role.Else:
        return at + 1;
      case Punct.OpenBrace:
        walkBlock(site, at);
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
        walkBlock(site, at + 1);
        return walkHandlers(site, stream.after(at + 1), to);
      case Role.Case:
        return this.caseLabel(at, to);
      case Role.Default:
        return roles[at + 1] === Punct.Colon ? at + 2 : at + 1;
      case Role.Identifier: {
        if (roles[at + 1] === Punct.Colon) return at + 2;
        // A loop macro from a header that was not found.
        const body = roles[at + 1] === Punct.OpenParen ? stream.after(at + 1) : at;
        if (roles[body] !== Punct.OpenBrace) break;
        noteWords(site, at, body, 'unparsed');
        return body;
      }
    }
    const end = stream.find(Punct.Semicolon, at, to);
    const first = roles[at] === Role.Ignored ? roles[at + 1] : roles[at];
    if (first === Role.Return || (first === Role.Await && stream.textAt(at) === 'co_return')) {
      if (first === Role.Await) noteCoroutine(site, at);
      const value = evaluateRange(site, at + 1, end);
      if (site.result?.kind === 'unknown' && 'returned' in site.result) {
        site.result.returned ??= value;
        needWhole(site, value, at);
      } else if (site.result && at + 1 < end) convert(site, value === BRACES ? site.result : value, site.result, at);
    } else if (first === Role.Jump) noteWords(site, end > at + 2 ? at : end, end, 'unparsed');
    else if (first === Role.Asm) noteWords(site, at, end);
    else this.simple(at, end);
    return end + 1;
  }

  private inner(): StatementWalker {
    return new StatementWalker(this.site.within(newLocalScope(this.site.scope)), this.depth + 1);
  }

  private controlStatement(keyword: number, to: number): number {
    const { stream } = this.site;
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
    const { site } = this;
    const { stream } = site;
    const close = stream.partner[open];
    for (let at = open + 1, clause = 0; at < close; clause++) {
      const end = stream.find(Punct.Semicolon, at, close);
      const colon = isFor && end === close && clause < 2 ? stream.find(Punct.Colon, at, end) : end;
      if (colon < end) this.simple(at, colon, this.rangeElement(colon + 1, end));
      else if ((clause === 0 && end < close) || this.declaresInCondition(at, end)) this.simple(at, end);
      else needWhole(site, evaluateRange(site, at, end), at);
      at = end + 1;
    }
  }

  /** Tells `if (Foo *p = f())` from `if (a * b)` and `if (p = f())`. */
  private declaresInCondition(from: number, to: number): boolean {
    const { stream } = this.site;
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
    const { site } = this;
    if (site.stream.roles[from] === Punct.OpenBrace) {
      site.log?.noteStandardHeaders('std::initializer_list', ['initializer_list'], 'implicit', from);
      return evaluateBraces(site, from)[0] ?? UNKNOWN;
    }
    const range = evaluateRange(site, from, to);
    needWhole(site, range, from);
    if (range.kind !== 'class') return pointeeOf(range) ?? (range.kind === 'standard' ? elementOf(range) : range);
    const base = lookupInClass(site, range, BEGIN, 'any') === NOT_FOUND ? standardBaseOf(site, range) : undefined;
    if (base) {
      needWhole(site, base, from);
      return elementOf(base);
    }
    const [begin, end] = [BEGIN, END].map((name) => {
      const found = lookupInClass(site, range, name, 'any');
      const meaning: Meaning = { found, token: from, name, arguments: undefined, type: undefined, isQualified: false };
      const call = {
        values: found === NOT_FOUND ? [range] : [],
        hasPack: false,
        outer: found.owner?.bindings,
        token: from,
      };
      return callNamed(site, meaning, call, found === NOT_FOUND, 'implicit');
    });
    if (begin.kind === 'class') {
      applyBinary(site, Punct.NotEqual, begin, end, from);
      applyUnary(site, Punct.Increment, begin, from);
    }
    const element = applyUnary(site, Punct.Star, begin, from);
    return element.kind === 'unknown' ? unknownOf([element, ...range.arguments]) : element;
  }

  private caseLabel(keyword: number, to: number): number {
    const { stream } = this.site;
    let colon = keyword + 1;
    for (
      let questions = 0;
      colon < to && (stream.roles[colon] !== Punct.Colon || questions-- > 0);
      colon = stream.after(colon)
    ) {
      if (stream.roles[colon] === Punct.Question) questions++;
    }
    const ellipsis = stream.find(Punct.Ellipsis, keyword + 1, colon);
    evaluateRange(this.site, keyword + 1, ellipsis);
    evaluateRange(this.site, ellipsis + 1, colon);
    return colon + 1;
  }

  /** A declaration or an expression. `element` is what the variable of a range-for is given. */
  private simple(from: number, to: number, element?: Type): void {
    const { site } = this;
    const { stream } = site;
    if (from >= to) return;
    const scope = site.scope as LocalScope;
    const first = stream.roles[stream.roles[from] === Role.Ignored ? from + 1 : from];
    if (first === Role.Using || first === Role.Namespace || first === Role.StaticAssert) {
      return walkChunk(site, newChunk(measureDeclaration(stream, from, to), site.chunk.summary, scope, site.chunk));
    }
    let piece = parsePiece(stream, from, to, element ? 'declaration' : 'statement');
    const { syntax } = piece;
    if (syntax?.kind === 'declaration') {
      // `a * b;` and `a < b > c;` declare nothing where `a` is a value.
      if (!mayBeExpression(syntax) || namesTypeAt(site.within(scope, piece.tokens), syntax.type as Name) !== false) {
        const extent = { start: from, head: from, headEnd: to, body: -1, end: to };
        return walkChunk(site, newChunk(extent, site.chunk.summary, scope, site.chunk), piece, element);
      }
    }
    if (!syntax && piece.tokens.length === 0) return noteAsides(site, piece);
    if (!syntax || syntax.kind === 'declaration') piece = parsePiece(stream, from, to, 'expression');
    this.value = evaluatePiece(site, piece, from, to);
  }
}
