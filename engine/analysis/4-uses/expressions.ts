// The type of an expression, and the uses that it makes.
import { spellings } from '../1-preprocess/spellings.ts';
import { Punct } from '../1-preprocess/tokens.ts';
import { standardHeadersFor } from '../../stdlib/table.ts';
import { newLocalScope } from '../3-symbols/model.ts';
import type { Expression, Lambda } from '../2-parse/ast.ts';
import { parseOperand, parsePiece, type Piece } from '../2-parse/piece.ts';
import { Role } from '../2-parse/roles.ts';
import { cast, construct, evaluateCall, evaluateName, noteDeductionGuides } from './calls.ts';
import { mayNeed, needObject, needWhole, noteStandardTrait } from './completeness.ts';
import { convert } from './conversions.ts';
import { declareLocal, declareParameters } from './declarations.ts';
import { enclosingClass, lookupUnqualified } from './lookup.ts';
import { namesTypeAt, resolveName, throughUsing } from './names.ts';
import { applyBinary, applyComma, applyMemberOperator, applyUnary, noteAwaitOperator } from './operators.ts';
import { applyCall, BRACES, scoreOf } from './overloads.ts';
import type { Site } from './site.ts';
import { walkBlock } from './statements.ts';
import { resolveTypeId } from './type-resolver.ts';
import { BUILTIN, isAlike, pointeeOf, pointerTo, UNKNOWN, unknownOf, withoutReference, type Type } from './types.ts';
import { noteAsides, noteWords } from './words.ts';

const QUOTE = 34;
const TEXT = pointerTo(BUILTIN);

export function evaluate(site: Site, expression: Expression): Type {
  const { tokens, stream } = site;
  switch (expression.kind) {
    case 'name':
    case 'member':
      return evaluateName(site, expression);
    case 'literal':
      return tokens[expression.at] < 0 ? BUILTIN : evaluateLiteral(site, tokens[expression.at]);
    case 'this':
      return pointerTo(enclosingClass(site) ?? UNKNOWN);
    case 'call':
      return evaluateCall(site, expression);
    case 'unary':
      return evaluateUnary(site, tokens[expression.at], evaluate(site, expression.operand));
    case 'binary': {
      const token = tokens[expression.at];
      const left = evaluate(site, expression.left);
      const right = evaluate(site, expression.right);
      if (left === BUILTIN && right === BUILTIN) return BUILTIN;
      // `(Foo) &x` and `(Foo) *p` are casts.
      const inner = expression.left.kind === 'sequence' && left !== BUILTIN ? expression.left.items[0] : undefined;
      const isCast = inner?.kind === 'name' && namesTypeAt(site, inner);
      return isCast ? left : applyBinary(site, stream.roles[token], left, right, token);
    }
    case 'conditional': {
      const condition = evaluate(site, expression.condition);
      const ifTrue = expression.ifTrue ? evaluate(site, expression.ifTrue) : condition;
      const ifFalse = evaluate(site, expression.ifFalse);
      needWhole(site, condition, tokens[0]);
      if (ifFalse === BUILTIN || isAlike(ifTrue, ifFalse)) return ifTrue;
      if (ifTrue === BUILTIN) return ifFalse;
      if (!stream.cplusplus)
        return pointeeOf(ifTrue)?.kind === 'builtin' || ifTrue.kind === 'unknown' ? ifFalse : ifTrue;
      mayNeed(site, [ifTrue, ifFalse], tokens[0]);
      return unknownOf([ifTrue, ifFalse]);
    }
    case 'subscript': {
      const token = tokens[expression.at];
      const object = evaluate(site, expression.object);
      const indices = evaluateArguments(site, expression.indices);
      const element = pointeeOf(object);
      if (element) needWhole(site, element, token);
      for (const index of element ? indices : []) if (index.kind === 'class') needWhole(site, index, token);
      return element ?? applyMemberOperator(site, object, '[]', indices, token) ?? unknownOf([object]);
    }
    case 'cast': {
      const target = resolveTypeId(site, expression.type);
      return cast(site, evaluate(site, expression.value), target, tokens[expression.at]);
    }
    case 'braces': {
      const open = tokens[expression.at];
      const values = evaluateBraces(site, open);
      if (!expression.type) {
        mayNeed(site, site.stream.cplusplus ? values : [], open);
        return BRACES;
      }
      const { type: specifier } = expression.type;
      if (specifier.kind === 'name' && !specifier.parts.at(-1)!.arguments)
        noteDeductionGuides(site, resolveName(site.silent(), specifier, 'any'), values);
      return construct(site, resolveTypeId(site, expression.type), { values, hasPack: false, token: open });
    }
    case 'block':
      return site.log ? walkBlock(site, tokens[expression.at]) : UNKNOWN;
    case 'new': {
      const token = tokens[expression.at];
      if (expression.placement.length > 0) notePlacementNew(site, evaluateArguments(site, expression.placement), token);
      const type = resolveTypeId(site, expression.type);
      construct(site, type, { values: evaluateArguments(site, expression.arguments), hasPack: false, token });
      return pointerTo(pointeeOf(type) ?? type);
    }
    case 'delete': {
      const operand = evaluate(site, expression.operand);
      needObject(site, pointeeOf(operand) ?? operand, tokens[expression.at]);
      return BUILTIN;
    }
    case 'lambda':
      return evaluateLambda(site, expression);
    case 'sequence': {
      const values = evaluateArguments(site, expression.items);
      return values.length < 2 ? (values[0] ?? BUILTIN) : applyComma(site, values, tokens[0]);
    }
    case 'fold': {
      const [first, second = first] = evaluateArguments(site, expression.items);
      const token = tokens[expression.at];
      return stream.roles[token] === Punct.Comma
        ? second
        : applyBinary(site, stream.roles[token], first, second, token);
    }
  }
}

export function evaluateArguments(site: Site, expressions: Expression[]): Type[] {
  const types: Type[] = [];
  for (const expression of expressions) types.push(evaluate(site, expression));
  return types;
}

/** Evaluates a parsed piece; where it did not parse, every name from `from` to `to` may be a use. */
export function evaluatePiece(site: Site, piece: Piece, from: number, to: number): Type {
  const { syntax, tokens } = piece;
  if (!syntax) {
    noteWords(site, from, to, 'unparsed');
    return UNKNOWN;
  }
  const here = site.within(site.scope, tokens);
  noteAsides(here, piece);
  return syntax.kind === 'declaration' ? resolveTypeId(here, syntax) : evaluate(here, syntax);
}

export function evaluateRange(site: Site, from: number, to: number): Type {
  const { stream } = site;
  if (from >= to) return BUILTIN;
  if (to === from + 1 && stream.roles[from] === Role.Literal) return evaluateLiteral(site, from);
  if (stream.roles[from] !== Punct.OpenBrace || stream.after(from) !== to)
    return evaluatePiece(site, parsePiece(stream, from, to, 'expression'), from, to);
  mayNeed(
    site,
    evaluateBraces(site, from).filter(() => stream.cplusplus),
    from,
  );
  return BRACES;
}

/** For a type or an expression. */
export function evaluateOperand(site: Site, from: number, to: number): Type {
  return from < to ? evaluatePiece(site, parseOperand(site.stream, from, to), from, to) : BUILTIN;
}

/** The elements of a braced list, each a piece of its own. */
export function evaluateBraces(site: Site, open: number): Type[] {
  const { stream } = site;
  const { roles } = stream;
  const values: Type[] = [];
  const bounds = site.log ? stream.split(open + 1, stream.partner[open]) : [];
  for (let i = 0; i < bounds.length; i += 2) {
    const end = bounds[i + 1];
    let at = bounds[i];
    let designators = at;
    while (roles[designators] === Punct.Dot || roles[designators] === Punct.OpenBracket)
      designators = roles[designators] === Punct.Dot ? designators + 2 : stream.after(designators);
    if (designators > at && (roles[designators] === Punct.Assign || roles[at] === Punct.Dot)) {
      for (; at < designators; at = stream.after(at))
        if (roles[at] === Punct.OpenBracket) noteWords(site, at + 1, stream.partner[at]);
      if (roles[at] === Punct.Assign) at++;
    } else if (roles[at] === Role.Identifier && roles[at + 1] === Punct.Colon) at += 2;
    values.push(evaluateRange(site, at, end));
  }
  return values;
}

function evaluateUnary(site: Site, token: number, operand: Type): Type {
  const role = site.stream.roles[token];
  if (role < Punct.End)
    return operand === BUILTIN && role !== Punct.Amp ? BUILTIN : applyUnary(site, role, operand, token);
  needWhole(site, operand, token);
  // A pointer that is thrown must say what its class derives from.
  if (role === Role.Throw) needWhole(site, pointeeOf(operand) ?? BUILTIN, token);
  if (role !== Role.Await) return BUILTIN;
  noteCoroutine(site, token);
  noteAwaitOperator(site, operand, token);
  return unknownOf([operand]);
}

export function noteCoroutine(site: Site, token: number): void {
  site.log?.noteStandardHeaders('std::coroutine_traits', ['coroutine'], 'implicit', token);
  if (!site.result) return;
  needWhole(site, site.result, token);
  noteStandardTrait(site, 'coroutine_traits', site.result, token);
}

function notePlacementNew(site: Site, placement: Type[], token: number): void {
  const { log, program } = site;
  if (!log) return;
  log.noteStandardHeaders('operator new', ['new'], 'implicit', token);
  for (const name of ['operator new', 'operator new[]']) {
    for (const declared of program.membersOf(program.index.global, spellings.idOf(name))) {
      if (!site.sees(declared) || program.isSystem(declared.chunk)) continue;
      // The size comes first, and always fits.
      const score = scoreOf(site, declared, [UNKNOWN, ...placement], undefined);
      if (score >= 0) log.noteDeclarations([declared], score > 0 ? 'implicit' : 'possible', token);
    }
  }
}

function evaluateLiteral(site: Site, token: number): Type {
  const { stream, log } = site;
  const role = stream.roles[token];
  if (role === Role.ValueOperator) return evaluateValueOperator(site, token);
  if (role === Role.Noexcept) evaluateRange(site, token + 2, stream.partner[token + 1]);
  else if (role === Role.Await) noteCoroutine(site, token);
  if (role !== Role.Literal) return BUILTIN;
  const isString = stream.isString(token);
  if (!stream.cplusplus) return isString ? TEXT : BUILTIN;
  let last = token;
  while (stream.isString(last + 1)) last++;
  const suffix = spellings.lastByteOf(stream.idAt(last)) === QUOTE ? '' : suffixOf(stream.textAt(last));
  if (!suffix) return isString ? TEXT : BUILTIN;
  const name = `operator""${suffix}`;
  const { declarations, directives } = lookupUnqualified(site, spellings.idOf(name), 'any');
  const headers = standardHeadersFor(`std::${name}`, 'c++')?.filter(
    (header) => suffix !== 's' || (header === 'string') === isString,
  );
  if (headers) log?.noteStandardHeaders(`std::${name}`, headers, log.certaintyOf(last), last);
  else if (declarations.length > 0) log?.noteDeclarations(declarations, log.certaintyOf(last), last);
  if (directives?.length) log?.noteDeclarations(directives, 'shared', last);
  if (headers || declarations.length === 0) return UNKNOWN;
  return applyCall(site, throughUsing(site, declarations), { values: [], hasPack: false, token: last });
}

function suffixOf(literal: string): string {
  if (literal.length === 1 || literal === 'true' || literal === 'false' || literal === 'nullptr') return '';
  const quoted = Math.max(literal.lastIndexOf('"'), /^\.?\d/.test(literal) ? -1 : literal.lastIndexOf("'"));
  if (quoted >= 0) return literal.slice(quoted + 1);
  return (
    /^(?:0x[\da-f'.]+(?:p[+-]?\d+)?|0b[01']+|[\d'.]+(?:e[+-]?\d+)?)(_\w+|[mun]?s|min|h|d|y|i[fl]?)?$/i.exec(
      literal,
    )?.[1] ?? ''
  );
}

/** `sizeof`, `typeid`, `_Generic`, `__builtin_va_arg` and their kin, whose operands may be types. */
function evaluateValueOperator(site: Site, token: number): Type {
  const { stream } = site;
  const word = stream.textAt(token);
  const bounds = stream.split(token + 2, stream.partner[token + 1]);
  const types: Type[] = [];
  for (let i = 0; i < bounds.length; i += 2) {
    const [from, to] = [bounds[i], bounds[i + 1]];
    if (word === '__builtin_offsetof' && i > 0) noteWords(site, stream.find(Punct.OpenBracket, from, to), to);
    else if (word === '_Generic' && i > 0) {
      const colon = stream.find(Punct.Colon, from, to);
      if (stream.roles[from] !== Role.Default) evaluateOperand(site, from, colon);
      types.push(evaluateRange(site, colon + 1, to));
    } else types.push(withoutReference(evaluateOperand(site, from, to)));
  }
  if (word === '_Generic') return unknownOf(types.slice(1));
  if (word !== '__builtin_types_compatible_p' && word !== '__is_same')
    for (const type of types) needWhole(site, type, token);
  if (word === 'typeid') site.log?.noteStandardHeaders('std::type_info', ['typeinfo'], 'implicit', token);
  return word === '__builtin_va_arg' ? (types[1] ?? UNKNOWN) : word === 'typeid' ? UNKNOWN : BUILTIN;
}

function evaluateLambda(site: Site, { captures, signature, body }: Lambda): Type {
  if (!site.log) return UNKNOWN;
  const scope = newLocalScope(site.scope);
  for (const { at, value } of captures) {
    const type = value ? evaluate(site, value) : UNKNOWN;
    convert(site, type, type, site.tokens[at]);
    declareLocal(site, scope, site.tokens[at], type);
  }
  const inside = site.within(scope);
  if (signature) declareParameters(inside, scope, signature.parameters, true);
  const result: Type = signature?.trailing
    ? resolveTypeId(inside, signature.trailing)
    : { kind: 'unknown', hints: [], returned: undefined };
  walkBlock(site.within(scope, site.tokens, result), site.tokens[body]);
  return { kind: 'function', inner: (result.kind === 'unknown' && result.returned) || result };
}
