// Enough overload resolution to tell which functions a call may mean, and what it needs and returns.
import { distinctBy } from '../../collections.ts';
import { Punct } from '../1-preprocess/tokens.ts';
import { classScopeOf, ownMembers } from '../3-symbols/class-scope.ts';
import { CONSTRUCTOR, type NamedDecl } from '../3-symbols/model.ts';
import { signatureOf } from '../3-symbols/signature.ts';
import { Specifier } from '../2-parse/piece.ts';
import { CONVERSION } from '../2-parse/token-stream.ts';
import { isGeneric, needObject, requireCompleteType, noteInstantiation } from './completeness.ts';
import { convert } from './conversions.ts';
import type { LookupContext } from './lookup-context.ts';
import { isStream } from './standard-types.ts';
import { bind, derivesFrom, parameterTypesOf, typeOfDeclared } from './type-resolver.ts';
import { isAlike, NO_TYPES, pointeeOf, UNKNOWN, unknownOf, withoutReference } from './types.ts';
import type { Bindings, ClassType, Type } from './types.ts';

import type { Certainty } from './use-log.ts';

/** The type of a braced list, which builds whatever it is given to. */
export const BRACES: Type = { kind: 'unknown', hints: [] };

export const enum Fit {
  None = -100,
  Unknown = 0,
  Converts = 1,
  Exact = 2,
}

export interface Call {
  values: Type[];
  /** A pack is expanded among the arguments, so their number is not known. */
  hasPack: boolean;
  /** Template arguments that are written out. */
  explicit?: Type[];
  outer?: Bindings;
  token: number;
}

/** Drops the functions that cannot take the number of arguments; defaults may stand on another declaration. */
export function byArity(declarations: NamedDecl[], { values: { length }, hasPack }: Call): NamedDecl[] {
  if (declarations.length < 2 || hasPack) return declarations;
  const keys = new Set<number>();
  for (const declared of declarations) {
    const signature = declared.kind === 'function' ? signatureOf(declared) : undefined;
    if (signature && signature.fewest <= length && length <= signature.most) keys.add(signature.key);
  }
  const viable = declarations.filter((declared) => declared.kind !== 'function' || keys.has(signatureOf(declared).key));
  return viable.length > 0 ? viable : declarations;
}

function canBeBuiltImplicitly(context: LookupContext, type: ClassType): boolean {
  const { declared } = type.entity;
  if (!declared.isDefinition) return true;
  return ownMembers(declared, CONSTRUCTOR).some((constructor) => {
    if (constructor.kind !== 'function') return true;
    const { fewest, most } = signatureOf(constructor);
    if (fewest > 1 || most < 1 || constructor.piece.specifiers & Specifier.Explicit) return false;
    return !isAlike(withoutReference(parameterTypesOf(context, constructor, undefined)[0] ?? UNKNOWN), type);
  });
}

export function fitOf(context: LookupContext, value: Type, parameter: Type): Fit {
  const from = withoutReference(value);
  const to = withoutReference(parameter);
  if (from.kind === 'unknown' || to.kind === 'unknown' || from.kind === 'function') return Fit.Unknown;
  if (isAlike(from, to)) return Fit.Exact;
  if (from.kind === 'class') {
    if (to.kind === 'class' && derivesFrom(context, from, to.entity)) return Fit.Converts;
    const { declared } = from.entity;
    const isOpaque =
      !declared.isDefinition ||
      (declared.type?.kind === 'tag' && declared.type.bases.length > 0 && to.kind !== 'class');
    if (isOpaque || classScopeOf(declared).decls.has(CONVERSION)) return Fit.Unknown;
  }
  if (to.kind === 'class') return canBeBuiltImplicitly(context, to) ? Fit.Unknown : Fit.None;
  if (to.kind === 'standard')
    return isStream(to)
      ? isStream(from)
        ? Fit.Converts
        : from.kind === 'class'
          ? Fit.Unknown
          : Fit.None
      : Fit.Unknown;
  if (from.kind === 'class' || to.kind === 'enum') return Fit.None;
  if (from.kind === 'standard') return Fit.Unknown;
  const fromPointee = pointeeOf(from);
  const toPointee = pointeeOf(to);
  if (fromPointee?.kind === 'class' && toPointee?.kind === 'class') {
    return !fromPointee.entity.declared.isDefinition
      ? Fit.Unknown
      : derivesFrom(context, fromPointee, toPointee.entity)
        ? Fit.Converts
        : Fit.None;
  }
  return from.kind === 'enum' && to.kind === 'builtin' ? Fit.Converts : Fit.Unknown;
}

/** Negative when some argument cannot be passed. */
export function scoreOf(
  context: LookupContext,
  declared: NamedDecl,
  values: Type[],
  outer: Bindings | undefined,
): number {
  if (declared.kind !== 'function') return Fit.Unknown;
  const parameters = parameterTypesOf(context, declared, outer);
  let score = 0;
  for (let i = 0; i < values.length && i < parameters.length && score >= 0; i++)
    score += fitOf(context, values[i], parameters[i]);
  return score;
}

export function bestOf(context: LookupContext, viable: NamedDecl[], { values, outer }: Call): NamedDecl[] {
  if (viable.length < 2 || !context.stream.cplusplus) return viable;
  const scores = viable.map((declared) => scoreOf(context, declared, values, outer));
  const top = Math.max(...scores);
  // A template takes any type exactly, so it may beat a function that needs a conversion. Built-in types and `const`
  // are not told apart, so one may be needed unseen: `f(const char *)` for a `void *`, `f(const X &)` beside `f(T &&)`.
  const mayConvert =
    top < Fit.Exact * values.length || values.some((value) => (pointeeOf(value) ?? value).kind === 'builtin');
  const mayWin = ({ templateParameters, decl: { variant, head, headEnd } }: NamedDecl): boolean =>
    templateParameters !== undefined &&
    (mayConvert || variant.stream.roles.subarray(head, headEnd).includes(Punct.AmpAmp));
  const isBest = (declared: NamedDecl, i: number): boolean =>
    scores[i] === top || top < 0 || (scores[i] >= 0 && mayWin(declared));
  return viable.filter(isBest);
}

/** Binds the template parameters that are written out, or that a parameter is simply declared as. */
function deduce(declared: NamedDecl, { values, explicit, outer }: Call): Bindings | undefined {
  const { templateParameters, piece, decl } = declared;
  if (!templateParameters) return outer;
  const bindings = new Map(bind(declared, explicit, outer));
  signatureOf(declared).parameters.forEach(({ type, declarators: [{ layers }] }, i) => {
    if (type.kind !== 'name' || type.parts.length > 1 || i >= values.length) return;
    const name = decl.variant.stream.idAt(piece.tokens[type.parts[0].at]);
    const parameter = templateParameters.find((other) => other.name === name);
    let value: Type | undefined = values[i];
    for (const { kind } of layers) if (value && kind !== 'reference') value = pointeeOf(value);
    if (parameter && value && !bindings.has(parameter)) bindings.set(parameter, value);
  });
  return bindings;
}

export function pass(context: LookupContext, value: Type, parameter: Type, token: number, certainty?: Certainty): void {
  if (value === BRACES) requireCompleteType(context, withoutReference(parameter), token, certainty);
  else convert(context, value, parameter, token, certainty);
}

const isFunction = ({ kind }: NamedDecl): boolean => kind === 'function';

function applyFunction(context: LookupContext, declared: NamedDecl, call: Call, certainty: Certainty): Type {
  const { values, token, explicit } = call;
  const bindings = deduce(declared, call);
  if (context.log) {
    if (isGeneric(declared)) noteInstantiation(context, declared, explicit?.concat(values) ?? values, token);
    const parameters = parameterTypesOf(context, declared, bindings);
    for (let i = 0; i < values.length; i++) {
      if (i >= parameters.length) requireCompleteType(context, values[i], token, certainty);
      else pass(context, values[i], parameters[i], token, certainty);
    }
    // A default argument is built, and destroyed, by the caller.
    for (let i = values.length; i < parameters.length; i++) needObject(context, parameters[i], token, 'possible');
  }
  const type = typeOfDeclared(context, declared, bindings);
  return type.kind === 'function' ? type.inner : UNKNOWN;
}

/** Notes what passing the arguments needs, and returns the type of the call. */
export function applyCall(context: LookupContext, best: NamedDecl[], call: Call): Type {
  const { values, token, explicit = NO_TYPES } = call;
  const functions = best.every(isFunction) ? best : best.filter(isFunction);
  const distinct = functions.length < 2 ? functions : distinctBy(functions, (declared) => signatureOf(declared).key);
  const certainty = distinct.length < 2 && functions.length === best.length ? 'implicit' : 'possible';
  const results: Type[] = [];
  for (let i = 0; i < distinct.length; i++) results.push(applyFunction(context, distinct[i], call, certainty));
  if (functions.length < best.length || best.length === 0) {
    noteInstantiation(context, undefined, [...explicit, ...values], token);
    results.push(UNKNOWN);
  }
  const first = withoutReference(results[0]);
  if (
    first.kind === 'unknown' ||
    (results.length > 1 && results.some((other) => !isAlike(withoutReference(other), first)))
  ) {
    for (const result of results) if (result.kind === 'class') needObject(context, result, token, 'possible');
    const dependsOnValues =
      best.length === 0 || best.some(({ templateParameters, kind }) => templateParameters || kind !== 'function');
    return unknownOf([...explicit, ...results, ...(call.outer?.values() ?? []), ...(dependsOnValues ? values : [])]);
  }
  needObject(context, results[0], token);
  return first;
}
