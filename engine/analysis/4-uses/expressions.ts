// The type of an expression, and the uses that it makes.
import { spellings } from '../1-preprocess/spellings.ts';
import { Punct } from '../1-preprocess/tokens.ts';
import { standardHeadersFor } from '../../stdlib/table.ts';
import { newLocalScope } from '../3-symbols/model.ts';
import type { Expression, Lambda } from '../2-parse/ast.ts';
import { parseOperand, parsePiece, type Piece } from '../2-parse/piece.ts';
import { Role } from '../2-parse/roles.ts';
import { cast, construct, evaluateCall, evaluateName, noteDeductionGuides } from './calls.ts';
import { mayNeed, needObject, requireCompleteType, noteStandardTrait } from './completeness.ts';
import { convert } from './conversions.ts';
import { enclosingClass, lookupUnqualified } from './lookup.ts';
import { namesTypeAt, resolveName, throughUsing } from './names.ts';
import { applyBinary, applyComma, applyMemberOperator, applyUnary, noteAwaitOperator } from './operators.ts';
import { applyCall, BRACES, scoreOf } from './overloads.ts';
import type { LookupContext } from './lookup-context.ts';
import { resolveTypeId } from './type-resolver.ts';
import { BUILTIN, isAlike, pointeeOf, pointerTo, UNKNOWN, unknownOf, withoutReference, type Type } from './types.ts';
import { noteAsides, noteWords } from './words.ts';

const QUOTE = 34;
const DIGIT_NINE = 57;
const TEXT = pointerTo(BUILTIN);

export function evaluate(context: LookupContext, expression: Expression): Type {
  const { tokens, stream } = context;
  switch (expression.kind) {
    case 'name':
    case 'member':
      return evaluateName(context, expression);
    case 'literal':
      return tokens[expression.at] < 0 ? BUILTIN : evaluateLiteral(context, tokens[expression.at]);
    case 'this':
      return pointerTo(enclosingClass(context) ?? UNKNOWN);
    case 'call':
      return evaluateCall(context, expression);
    case 'unary':
      return evaluateUnary(context, tokens[expression.at], evaluate(context, expression.operand));
    case 'binary': {
      const token = tokens[expression.at];
      const left = evaluate(context, expression.left);
      const right = evaluate(context, expression.right);
      if (left === BUILTIN && right === BUILTIN) return BUILTIN;
      // `(Foo) &x` and `(Foo) *p` are casts.
      const inner = expression.left.kind === 'sequence' && left !== BUILTIN ? expression.left.items[0] : undefined;
      const isCast = inner?.kind === 'name' && namesTypeAt(context, inner);
      return isCast ? left : applyBinary(context, stream.roles[token], left, right, token);
    }
    case 'conditional': {
      const condition = evaluate(context, expression.condition);
      const ifTrue = expression.ifTrue ? evaluate(context, expression.ifTrue) : condition;
      const ifFalse = evaluate(context, expression.ifFalse);
      requireCompleteType(context, condition, tokens[0]);
      if (ifFalse === BUILTIN || isAlike(ifTrue, ifFalse)) return ifTrue;
      if (ifTrue === BUILTIN) return ifFalse;
      if (!stream.cplusplus)
        return pointeeOf(ifTrue)?.kind === 'builtin' || ifTrue.kind === 'unknown' ? ifFalse : ifTrue;
      mayNeed(context, [ifTrue, ifFalse], tokens[0]);
      return unknownOf([ifTrue, ifFalse]);
    }
    case 'subscript': {
      const token = tokens[expression.at];
      const object = evaluate(context, expression.object);
      const indices = evaluateArguments(context, expression.indices);
      const element = pointeeOf(object);
      if (element) requireCompleteType(context, element, token);
      for (const index of element ? indices : [])
        if (index.kind === 'class') requireCompleteType(context, index, token);
      return element ?? applyMemberOperator(context, object, '[]', indices, token) ?? unknownOf([object]);
    }
    case 'cast': {
      const target = resolveTypeId(context, expression.type);
      return cast(context, evaluate(context, expression.value), target, tokens[expression.at]);
    }
    case 'braces': {
      const open = tokens[expression.at];
      const values = evaluateBraces(context, open);
      if (!expression.type) {
        mayNeed(context, context.stream.cplusplus ? values : [], open);
        return BRACES;
      }
      const { type: specifier } = expression.type;
      if (specifier.kind === 'name' && !specifier.parts.at(-1)!.arguments)
        noteDeductionGuides(context, resolveName(context.silent(), specifier, 'any'), values);
      return construct(context, resolveTypeId(context, expression.type), { values, hasPack: false, token: open });
    }
    case 'block':
      return context.log ? context.actions.walkBlock(context, tokens[expression.at]) : UNKNOWN;
    case 'new': {
      const token = tokens[expression.at];
      if (expression.placement.length > 0)
        notePlacementNew(context, evaluateArguments(context, expression.placement), token);
      const type = resolveTypeId(context, expression.type);
      construct(context, type, { values: evaluateArguments(context, expression.arguments), hasPack: false, token });
      return pointerTo(pointeeOf(type) ?? type);
    }
    case 'delete': {
      const operand = evaluate(context, expression.operand);
      needObject(context, pointeeOf(operand) ?? operand, tokens[expression.at]);
      return BUILTIN;
    }
    case 'lambda':
      return evaluateLambda(context, expression);
    case 'sequence': {
      const values = evaluateArguments(context, expression.items);
      return values.length < 2 ? (values[0] ?? BUILTIN) : applyComma(context, values, tokens[0]);
    }
    case 'fold': {
      const [first, second = first] = evaluateArguments(context, expression.items);
      const token = tokens[expression.at];
      return stream.roles[token] === Punct.Comma
        ? second
        : applyBinary(context, stream.roles[token], first, second, token);
    }
  }
}

export function evaluateArguments(context: LookupContext, expressions: Expression[]): Type[] {
  const types: Type[] = [];
  for (const expression of expressions) types.push(evaluate(context, expression));
  return types;
}

/** Evaluates a parsed piece; where it did not parse, every name from `from` to `to` may be a use. */
export function evaluatePiece(context: LookupContext, piece: Piece, from: number, to: number): Type {
  const { syntax, tokens } = piece;
  if (!syntax) {
    noteWords(context, from, to, 'unparsed');
    return UNKNOWN;
  }
  const here = context.within(context.scope, tokens);
  noteAsides(here, piece);
  return syntax.kind === 'declaration' ? resolveTypeId(here, syntax) : evaluate(here, syntax);
}

export function evaluateRange(context: LookupContext, from: number, to: number): Type {
  const { stream } = context;
  if (from >= to) return BUILTIN;
  if (to === from + 1 && stream.roles[from] === Role.Literal) return evaluateLiteral(context, from);
  if (stream.roles[from] !== Punct.OpenBrace || stream.after(from) !== to)
    return evaluatePiece(context, parsePiece(stream, from, to, 'expression'), from, to);
  mayNeed(
    context,
    evaluateBraces(context, from).filter(() => stream.cplusplus),
    from,
  );
  return BRACES;
}

/** For a type or an expression. */
export function evaluateOperand(context: LookupContext, from: number, to: number): Type {
  return from < to ? evaluatePiece(context, parseOperand(context.stream, from, to), from, to) : BUILTIN;
}

/** The elements of a braced list, each a piece of its own. */
export function evaluateBraces(context: LookupContext, open: number): Type[] {
  const { stream } = context;
  const { roles } = stream;
  const values: Type[] = [];
  const bounds = context.log ? stream.split(open + 1, stream.partner[open]) : [];
  for (let i = 0; i < bounds.length; i += 2) {
    const end = bounds[i + 1];
    let at = bounds[i];
    let designators = at;
    while (roles[designators] === Punct.Dot || roles[designators] === Punct.OpenBracket)
      designators = roles[designators] === Punct.Dot ? designators + 2 : stream.after(designators);
    if (designators > at && (roles[designators] === Punct.Assign || roles[at] === Punct.Dot)) {
      for (; at < designators; at = stream.after(at))
        if (roles[at] === Punct.OpenBracket) noteWords(context, at + 1, stream.partner[at]);
        else context.log?.accountFor(at);
      if (roles[at] === Punct.Assign) at++;
    } else if (roles[at] === Role.Identifier && roles[at + 1] === Punct.Colon) at += 2;
    values.push(evaluateRange(context, at, end));
  }
  return values;
}

function evaluateUnary(context: LookupContext, token: number, operand: Type): Type {
  const role = context.stream.roles[token];
  if (role < Punct.End)
    return operand === BUILTIN && role !== Punct.Amp ? BUILTIN : applyUnary(context, role, operand, token);
  requireCompleteType(context, operand, token);
  // A pointer that is thrown must say what its class derives from.
  if (role === Role.Throw) requireCompleteType(context, pointeeOf(operand) ?? BUILTIN, token);
  if (role !== Role.Await) return BUILTIN;
  noteCoroutine(context, token);
  noteAwaitOperator(context, operand, token);
  return unknownOf([operand]);
}

export function noteCoroutine(context: LookupContext, token: number): void {
  context.log?.noteStandardHeaders('std::coroutine_traits', ['coroutine'], 'implicit', token);
  if (!context.result) return;
  requireCompleteType(context, context.result, token);
  noteStandardTrait(context, 'coroutine_traits', context.result, token);
}

function notePlacementNew(context: LookupContext, placement: Type[], token: number): void {
  const { log, symbols } = context;
  if (!log) return;
  log.noteStandardHeaders('operator new', ['new'], 'implicit', token);
  for (const name of ['operator new', 'operator new[]']) {
    for (const declared of symbols.membersOf(symbols.index.global, spellings.idOf(name))) {
      if (!context.sees(declared) || symbols.isSystem(declared.decl)) continue;
      // The size comes first, and always fits.
      const score = scoreOf(context, declared, [UNKNOWN, ...placement], undefined);
      if (score >= 0) log.noteDeclarations([declared], score > 0 ? 'implicit' : 'possible', token);
    }
  }
}

function evaluateLiteral(context: LookupContext, token: number): Type {
  const { stream, log } = context;
  const role = stream.roles[token];
  if (role === Role.ValueOperator) return evaluateValueOperator(context, token);
  if (role === Role.Noexcept) evaluateRange(context, token + 2, stream.partner[token + 1]);
  else if (role === Role.Await) noteCoroutine(context, token);
  if (role !== Role.Literal) return BUILTIN;
  const isString = stream.isString(token);
  if (!stream.cplusplus) return isString ? TEXT : BUILTIN;
  let last = token;
  while (stream.isString(last + 1)) last++;
  const suffix = spellings.lastByteOf(stream.idAt(last)) === QUOTE ? '' : suffixOf(stream.textAt(last));
  if (!suffix) return isString ? TEXT : BUILTIN;
  const name = `operator""${suffix}`;
  const { declarations, directives } = lookupUnqualified(context, spellings.idOf(name), 'any');
  const headers = standardHeadersFor(`std::${name}`, 'c++')?.filter(
    (header) => suffix !== 's' || (header === 'string') === isString,
  );
  if (headers) log?.noteStandardHeaders(`std::${name}`, headers, log.certaintyOf(last), last);
  else if (declarations.length > 0) log?.noteDeclarations(declarations, log.certaintyOf(last), last);
  if (directives?.length) log?.noteDeclarations(directives, 'shared', last);
  if (headers || declarations.length === 0) return UNKNOWN;
  return applyCall(context, throughUsing(context, declarations), { values: [], hasPack: false, token: last });
}

function suffixOf(literal: string): string {
  // Every suffix ends in a letter, or has an underscore.
  if (literal.charCodeAt(literal.length - 1) <= DIGIT_NINE && !literal.includes('_')) return '';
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
function evaluateValueOperator(context: LookupContext, token: number): Type {
  const { stream } = context;
  const word = stream.textAt(token);
  const bounds = stream.split(token + 2, stream.partner[token + 1]);
  const types: Type[] = [];
  for (let i = 0; i < bounds.length; i += 2) {
    const [from, to] = [bounds[i], bounds[i + 1]];
    if (word === '__builtin_offsetof' && i > 0) noteWords(context, stream.find(Punct.OpenBracket, from, to), to);
    else if (word === '_Generic' && i > 0) {
      const colon = stream.find(Punct.Colon, from, to);
      if (stream.roles[from] !== Role.Default) evaluateOperand(context, from, colon);
      types.push(evaluateRange(context, colon + 1, to));
    } else types.push(withoutReference(evaluateOperand(context, from, to)));
  }
  if (word === '_Generic') return unknownOf(types.slice(1));
  if (word !== '__builtin_types_compatible_p' && word !== '__is_same')
    for (const type of types) requireCompleteType(context, type, token);
  if (word === 'typeid') context.log?.noteStandardHeaders('std::type_info', ['typeinfo'], 'implicit', token);
  return word === '__builtin_va_arg' ? (types[1] ?? UNKNOWN) : word === 'typeid' ? UNKNOWN : BUILTIN;
}

function evaluateLambda(context: LookupContext, { captures, signature, body }: Lambda): Type {
  if (!context.log) return UNKNOWN;
  const scope = newLocalScope(context.scope);
  for (const { at, value } of captures) {
    const type = value ? evaluate(context, value) : UNKNOWN;
    if (context.stream.roles[context.tokens[at] - 1] !== Punct.Amp) convert(context, type, type, context.tokens[at]);
    context.actions.declareLocal(context, scope, context.tokens[at], type);
  }
  const inside = context.within(scope);
  if (signature) context.actions.declareParameters(inside, scope, signature.parameters, true);
  const result: Type = signature?.trailing
    ? resolveTypeId(inside, signature.trailing)
    : { kind: 'unknown', hints: [], returned: undefined };
  context.actions.walkBlock(context.within(scope, context.tokens, result), context.tokens[body]);
  return { kind: 'function', inner: (result.kind === 'unknown' && result.returned) || result };
}
