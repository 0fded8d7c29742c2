// Operators: built in, members, and free functions found by ordinary or argument-dependent lookup.
import { spellings } from '../1-preprocess/spellings.ts';
import { Punct } from '../1-preprocess/tokens.ts';
import { ownMembers } from '../3-symbols/class-scope.ts';
import type { NamedDecl } from '../3-symbols/model.ts';
import { signatureOf } from '../3-symbols/signature.ts';
import { Role } from '../2-parse/roles.ts';
import { OPERATOR_NAMES, type TokenStream } from '../2-parse/token-stream.ts';
import { mayNeed, requireCompleteType, noteInstantiation } from './completeness.ts';
import { convert } from './conversions.ts';
import { isFriend, lookupByArguments, lookupInClass, lookupUnqualified, namespaceOf } from './lookup.ts';
import { throughUsing } from './names.ts';
import { applyCall, bestOf, byArity, Fit, fitOf, scoreOf, type Call } from './overloads.ts';
import type { LookupContext } from './lookup-context.ts';
import { isStream, nestedStandardType } from './standard-types.ts';
import { basesOf, fieldTypesOf, parameterTypesOf, standardBaseOf } from './type-resolver.ts';
import {
  BUILTIN,
  isAlike,
  pointeeOf,
  pointerTo,
  UNKNOWN,
  unknownOf,
  withoutReference,
  type ClassType,
  type Type,
} from './types.ts';

const AWAIT = spellings.idOf('operatorco_await');

const isComparison = (role: number): boolean => role >= Punct.Less && role <= Punct.NotEqual;
const mayOverload = (type: Type): boolean =>
  type.kind === 'class' || type.kind === 'standard' || type.kind === 'enum' || type.kind === 'unknown';

/** `[]`, `()`, `->` and `=`, which can only be members. Undefined when the type has no such operator. */
export function applyMemberOperator(
  context: LookupContext,
  object: Type,
  symbol: string,
  values: Type[],
  token: number,
): Type | undefined {
  requireCompleteType(context, object, token);
  if (object.kind === 'standard') {
    mayNeed(context, values, token);
    return nestedStandardType(object, `operator${symbol}`);
  }
  if (object.kind !== 'class') return undefined;
  const { declarations, owner } = lookupInClass(context, object, spellings.idOf(`operator${symbol}`), 'any');
  if (declarations.length === 0) {
    const base = symbol === '=' ? undefined : standardBaseOf(context, object);
    return base && applyMemberOperator(context, base, symbol, values, token);
  }
  const call: Call = { values, hasPack: false, outer: owner?.bindings, token };
  return applyCall(context, bestOf(context, byArity(throughUsing(context, declarations), call), call), call);
}

/** The free operators of one name that take this many operands. */
function freeOperatorsNamed(context: LookupContext, name: number, operands: Type[]): NamedDecl[] {
  const found = new Set([
    ...throughUsing(context, lookupUnqualified(context, name, 'any', namespaceOf(context.scope)).declarations),
    ...lookupByArguments(context, name, operands),
  ]);
  for (const operand of operands)
    if (operand.kind === 'class')
      for (const member of ownMembers(operand.entity.declared, name)) if (isFriend(member)) found.add(member);
  return [...found].filter(
    (declared) => declared.kind === 'function' && signatureOf(declared).parameters.length === operands.length,
  );
}

/** The free operators that may be meant. Since C++20, `!=` may call `==`, and `<` may call `<=>`. */
function freeOperators(context: LookupContext, role: number, operands: Type[]): NamedDecl[] {
  const rewritten =
    role === Punct.NotEqual
      ? Punct.Equal
      : role >= Punct.Less && role <= Punct.GreaterEqual
        ? Punct.Spaceship
        : undefined;
  const found = freeOperatorsNamed(context, OPERATOR_NAMES[role], operands);
  return rewritten ? found.concat(freeOperatorsNamed(context, OPERATOR_NAMES[rewritten], operands)) : found;
}

/** For `&`, `,`, `->*`, `&&` and `||`, which apply to any operands unless they are overloaded. */
function isOverloaded(context: LookupContext, role: number, operands: Type[]): boolean {
  const [left] = operands;
  if (!context.stream.cplusplus || !operands.some(({ kind }) => kind === 'class' || kind === 'enum')) return false;
  const members = left.kind === 'class' ? lookupInClass(context, left, OPERATOR_NAMES[role], 'any').declarations : [];
  return (
    members.some((member) => member.kind === 'function' && signatureOf(member).most === operands.length - 1) ||
    freeOperators(context, role, operands).some((declared) => scoreOf(context, declared, operands, undefined) > 0)
  );
}

function applyOverloaded(context: LookupContext, role: number, operands: Type[], token: number): Type | undefined {
  const { log } = context;
  const [left] = operands;
  const name = OPERATOR_NAMES[role];
  if (log && operands.some(({ kind }) => kind === 'unknown')) log.noteName(log.unknownMembers, name, token);
  if (
    operands.every(({ kind }) => kind === 'unknown' || kind === 'builtin') &&
    !operands.some((type) => type.kind === 'unknown' && type.hints.length > 0)
  )
    return undefined;
  const members = left.kind === 'class' ? lookupInClass(context, left, name, 'any') : undefined;
  const memberCall: Call = { values: operands.slice(1), hasPack: false, outer: members?.owner?.bindings, token };
  const ownOperators = throughUsing(context, members?.declarations ?? []).filter(
    (declared) => declared.kind === 'function' && signatureOf(declared).parameters.length === operands.length - 1,
  );
  const bestMembers = bestOf(context, ownOperators, memberCall);
  const memberScore =
    bestMembers.length > 0
      ? Fit.Exact + scoreOf(context, bestMembers[0], memberCall.values, memberCall.outer)
      : Fit.None;
  const candidates = memberScore === Fit.Exact * operands.length ? [] : freeOperators(context, role, operands);
  let chosen: NamedDecl[] = [];
  /** They take the operands only as template arguments, or after a conversion. */
  const fallbacks: NamedDecl[] = [];
  let top = Math.max(memberScore, 1);
  for (const declared of candidates) {
    const score = scoreOf(context, declared, operands, undefined);
    if (score < 0) continue;
    const parameters = parameterTypesOf(context, declared, undefined).map(withoutReference);
    const fits = parameters.map((parameter, i) => fitOf(context, operands[i], parameter) > Fit.Unknown);
    const isOwnType = (parameter: Type, i: number): boolean =>
      fits[i] && (parameter.kind === 'class' || parameter.kind === 'enum');
    const takesAll = parameters.every(
      (parameter, i) =>
        fits[i] ||
        parameter.kind === 'unknown' ||
        operands[i].kind === 'builtin' ||
        pointeeOf(operands[i]) !== undefined,
    );
    if (score >= top && takesAll && (parameters.some(isOwnType) || fits.every(Boolean))) {
      if (score > top) chosen = [];
      top = score;
      chosen.push(declared);
    } else if (
      !isFriend(declared) &&
      (score > 0 || declared.templateParameters || operands.some(({ kind }) => kind === 'unknown'))
    ) {
      log?.noteDeclarations([declared], 'possible', token);
      if (declared.templateParameters && parameters.every(({ kind }) => kind === 'unknown')) fallbacks.push(declared);
    } else if (!isFriend(declared) && operands.some(({ kind }) => kind === 'class')) fallbacks.push(declared);
  }
  const free = chosen.filter((declared) => !isFriend(declared));
  if (free.length > 0) log?.noteDeclarations(free, 'implicit', token);
  if (chosen.length > 0) return applyCall(context, chosen, { values: operands, hasPack: false, token });
  for (const operand of operands)
    requireCompleteType(
      context,
      operand,
      token,
      operand === left || operand.kind === 'standard' ? 'implicit' : 'possible',
    );
  for (const declared of memberScore < 0 ? fallbacks : []) {
    log?.noteDeclarations([declared], 'possible', token);
    if (declared.templateParameters) noteInstantiation(context, declared, operands, token);
  }
  return memberScore >= 0 ? applyCall(context, bestMembers, memberCall) : undefined;
}

function isPostfix({ roles }: TokenStream, operator: number): boolean {
  const next = roles[operator + 1];
  const startsOperand =
    next >= Role.Identifier || next === Punct.OpenParen || next === Punct.Scope || next === Punct.Star;
  return (roles[operator] === Punct.Increment || roles[operator] === Punct.Decrement) && !startsOperand;
}

export function applyUnary(context: LookupContext, role: number, operand: Type, token: number): Type {
  if (role === Punct.Amp && !isOverloaded(context, role, [operand])) return pointerTo(operand);
  const pointee = pointeeOf(operand);
  if (pointee) {
    if (role === Punct.Increment || role === Punct.Decrement) requireCompleteType(context, pointee, token);
    return role === Punct.Star ? pointee : role === Punct.Not ? BUILTIN : operand;
  }
  if (role === Punct.Star && operand.kind === 'standard') return applyMemberOperator(context, operand, '*', [], token)!;
  const operands = isPostfix(context.stream, token) ? [operand, BUILTIN] : [operand];
  const result =
    context.stream.cplusplus && mayOverload(operand) ? applyOverloaded(context, role, operands, token) : undefined;
  return result ?? (role === Punct.Not ? BUILTIN : operand.kind === 'class' ? unknownOf([operand]) : operand);
}

export function applyBinary(context: LookupContext, role: number, left: Type, right: Type, token: number): Type {
  if (role === Punct.Assign) {
    const isCopy = left.kind !== 'class' || isAlike(left, right) || !context.stream.cplusplus;
    if (isCopy || !applyMemberOperator(context, left, '=', [right], token)) convert(context, right, left, token);
    return left;
  }
  if (role === Punct.DotStar || (role === Punct.ArrowStar && !isOverloaded(context, role, [left, right]))) {
    mayNeed(context, [left], token);
    return unknownOf([right]);
  }
  if (role === Punct.Spaceship)
    context.log?.noteStandardHeaders('std::strong_ordering', ['compare'], 'implicit', token);
  const isLogical = role === Punct.AmpAmp || role === Punct.PipePipe;
  if (
    context.stream.cplusplus &&
    (mayOverload(left) || mayOverload(right)) &&
    (!isLogical || left.kind === 'class' || right.kind === 'class' || isOverloaded(context, role, [left, right]))
  ) {
    // Since C++20, a comparison may also be made with its operands swapped.
    const swaps = isComparison(role) && !isAlike(left, right);
    const result =
      applyOverloaded(context, role, [left, right], token) ??
      (swaps ? applyOverloaded(context, role, [right, left], token) : undefined);
    if (result) return result;
    if (isStream(left) || role >= Punct.FirstCompoundAssign) return left;
  }
  if (isLogical) return BUILTIN;
  const leftPointee = pointeeOf(left);
  const rightPointee = pointeeOf(right);
  if (isComparison(role)) {
    if (context.stream.cplusplus && leftPointee && rightPointee && !isAlike(leftPointee, rightPointee))
      mayNeed(context, [left, right], token);
    return BUILTIN;
  }
  const pointee = leftPointee ?? rightPointee;
  const adds = left.kind === 'standard' || right.kind === 'standard';
  if (adds) return left.kind === 'standard' ? left : role === Punct.Plus ? right : UNKNOWN;
  if (pointee && left.kind !== 'unknown' && left.kind !== 'class' && right.kind !== 'class') {
    requireCompleteType(context, pointee, token);
    return leftPointee && rightPointee ? BUILTIN : pointerTo(pointee);
  }
  if (left.kind === 'enum' && isAlike(left, right)) return left;
  return [left, right].every(({ kind }) => kind === 'builtin' || kind === 'enum') ? BUILTIN : unknownOf([left, right]);
}

export function applyComma(context: LookupContext, values: Type[], token: number): Type {
  return values.reduce((left, right) =>
    isOverloaded(context, Punct.Comma, [left, right])
      ? (applyOverloaded(context, Punct.Comma, [left, right], token) ?? right)
      : right,
  );
}

export function noteAwaitOperator(context: LookupContext, operand: Type, token: number): void {
  const { log } = context;
  if (log && operand.kind === 'unknown') log.noteName(log.unknownMembers, AWAIT, token);
  for (const declared of freeOperatorsNamed(context, AWAIT, [operand])) {
    const score = scoreOf(context, declared, [operand], undefined);
    if (score >= 0 && !isFriend(declared))
      log?.noteDeclarations([declared], score > 0 ? 'implicit' : 'possible', token);
  }
}

/** `= default` on a comparison compares the bases and the fields. */
export function noteDefaultedComparison(context: LookupContext, owner: ClassType, name: number, token: number): void {
  const role = [Punct.Equal, Punct.Spaceship].find((other) => OPERATOR_NAMES[other] === name);
  if (!role) return;
  for (let part of [...basesOf(context, owner), ...fieldTypesOf(context, owner)]) {
    while (part.kind === 'array') part = part.inner;
    if (!mayOverload(part)) continue;
    for (const applied of role === Punct.Equal ? [role] : [Punct.Equal, Punct.Less])
      applyOverloaded(context, applied, [part, part], token);
  }
}
