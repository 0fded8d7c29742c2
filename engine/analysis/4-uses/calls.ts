// Calls, member access and construction.
import { spellings } from '../1-preprocess/spellings.ts';
import { Punct } from '../1-preprocess/tokens.ts';
import { ownMembers } from '../3-symbols/class-scope.ts';
import { CONSTRUCTOR, type NamedDecl } from '../3-symbols/model.ts';
import { StandardName } from '../3-symbols/symbol-table.ts';
import type { Expression, Name } from '../2-parse/ast.ts';
import { Role } from '../2-parse/roles.ts';
import { isGeneric, mayNeed, needObject, requireCompleteType, noteInstantiation } from './completeness.ts';
import { convert } from './conversions.ts';
import { isFriend, lookupByArguments, lookupInClass, NOT_FOUND } from './lookup.ts';
import { namesType, noteMeaning, resolveName, templateArgumentsOf, throughUsing, type Meaning } from './names.ts';
import { applyMemberOperator } from './operators.ts';
import { applyCall, bestOf, byArity, pass, type Call } from './overloads.ts';
import type { LookupContext } from './lookup-context.ts';
import {
  destroysElements,
  headersForCall,
  namesStandardType,
  isSharedPointer,
  nestedStandardType,
  resultOfStandardCall,
} from './standard-types.ts';
import { basesOf, fieldTypesOf, standardBaseOf, typeOfMeaning, typesInSpecialisations } from './type-resolver.ts';
import {
  BUILTIN,
  holdsUnknown,
  isAlike,
  namedTypesIn,
  pointeeOf,
  UNKNOWN,
  unknownOf,
  withoutReference,
  type ClassType,
  type Type,
} from './types.ts';

type MemberAccess = Extract<Expression, { kind: 'member' }>;
const NO_DECLARATIONS: NamedDecl[] = [];
const SWAP = spellings.idOf('swap');
const MAX_ARROW_CHAIN = 4;
const MAX_INHERITING_CHAIN = 4;

export function evaluateCall(
  context: LookupContext,
  { callee, arguments: written, at }: Extract<Expression, { kind: 'call' }>,
): Type {
  const { stream, tokens } = context;
  const open = tokens[at];
  const close = stream.partner[open];
  const target = callee.kind === 'sequence' && callee.items.length === 1 ? callee.items[0] : callee;
  if (target.kind === 'name' && stream.roles[tokens[target.parts[0].at]] === Role.Cast) {
    const token = tokens[target.parts[0].at];
    const [type = UNKNOWN] = templateArgumentsOf(context, target.parts[0]) ?? [];
    return cast(context, context.actions.evaluateArguments(context, written)[0] ?? UNKNOWN, type, token);
  }
  const meaning =
    target.kind === 'name'
      ? resolveName(context, target, 'any')
      : target.kind === 'member'
        ? resolveMember(context, target)
        : undefined;
  const function_ = meaning ? undefined : context.actions.evaluate(context, target);
  const values = context.actions.evaluateArguments(context, written);
  const hasPack = stream.cplusplus && stream.find(Punct.Ellipsis, open + 1, close) < close;
  const call: Call = {
    values,
    hasPack,
    explicit: meaning?.arguments,
    outer: meaning?.found.owner?.bindings,
    token: meaning?.token ?? open,
  };
  if (!meaning) return callValue(context, function_!, call);
  if (namesType(context, meaning)) {
    noteMeaning(context, meaning);
    const type = typeOfMeaning(context, meaning);
    if (!meaning.arguments) noteDeductionGuides(context, meaning, values);
    // `(Foo)(x)` is a cast.
    if (values.length === 1 && (target !== callee || type.kind !== 'class'))
      return cast(context, values[0], type, call.token);
    return construct(context, type, call);
  }
  return callNamed(context, meaning, call, target === callee && target.kind === 'name' && !meaning.isQualified);
}

/** Also for the `begin` and `end` that a range-for calls, which are `implicit`. */
export function callNamed(
  context: LookupContext,
  meaning: Meaning,
  call: Call,
  byArguments: boolean,
  certainty?: 'implicit',
): Type {
  const { log } = context;
  const written = meaning.found.declarations;
  let candidates = throughUsing(context, written);
  const first = candidates.at(0);
  if (first && first.kind !== 'function' && first.kind !== 'standard' && first.kind !== 'unparsed') {
    noteMeaning(context, meaning);
    if (isGeneric(first) && first.decl.scope.kind !== 'local')
      noteInstantiation(context, first, call.values, call.token);
    return callValue(context, withoutReference(typeOfMeaning(context, meaning)), call);
  }
  if (meaning.type) {
    // `a.swap(b)` on a standard type exchanges two of a kind, and looks into neither.
    const isExchange = meaning.name === SWAP && call.values.every(({ kind }) => kind === 'standard');
    if (!isExchange) noteInstantiation(context, undefined, call.values, call.token);
    return call.explicit ? unknownOf([...call.explicit, meaning.type]) : meaning.type;
  }
  const hasNoUsing = candidates === written;
  const usings = hasNoUsing ? NO_DECLARATIONS : written.filter(({ kind }) => kind === 'using');
  const behindUsings = hasNoUsing ? NO_DECLARATIONS : candidates.filter((declared) => !written.includes(declared));
  if (byArguments && context.stream.cplusplus && !meaning.found.owner) {
    const associated = lookupByArguments(context, meaning.name, call.values).filter(
      (declared) => !candidates.includes(declared),
    );
    if (associated.length > 0) candidates = candidates.concat(associated);
    // `struct Coin { friend int worth(Coin *); };` is found only where the class is defined.
    for (const type of log ? namedTypesIn(call.values) : [])
      if (type.kind === 'class' && befriends(context, type, meaning.name))
        requireCompleteType(context, type, call.token);
    // Where nothing else declares it, some argument whose type was not followed must be a standard one.
    const mayBeStandard =
      candidates.length === 0
        ? call.values.some((value) => value !== BUILTIN)
        : call.values.some((value) => value.kind === 'pointer' && value.isIterator);
    if (mayBeStandard)
      candidates = candidates.concat(
        context.symbols
          .standardMembers(meaning.name)
          .filter(
            (declared) => context.sees(declared) && !candidates.includes(declared) && !namesStandardType(declared),
          ),
      );
    if (log && call.values.some(holdsUnknown)) log.noteName(log.unknownMembers, meaning.name, call.token);
  }
  const standard = candidates.find((declared) => declared instanceof StandardName);
  const viable = byArity(standard ? candidates.filter((declared) => declared !== standard) : candidates, call);
  const best = bestOf(context, viable, call);
  if (log && hasNoUsing && !standard) noteMeaning(context, meaning, best.length > 0 ? viable : best, best, certainty);
  else if (log) {
    const isDirect = (declared: NamedDecl): boolean => !behindUsings.includes(declared);
    const isBehindUsing = best.length === 0 || !best.every(isDirect) || (standard !== undefined && !isDirect(standard));
    if (usings.length > 0) noteMeaning(context, meaning, usings, usings, isBehindUsing ? certainty : 'possible');
    if (best.some(isDirect)) noteMeaning(context, meaning, viable.filter(isDirect), best.filter(isDirect), certainty);
    else noteMeaning(context, meaning, [], [], certainty);
    if (standard && isDirect(standard)) {
      const isSure = viable.length === 0 || written.includes(standard);
      log.noteStandard(
        standard,
        headersForCall(standard, call.values.length),
        isSure ? (certainty ?? log.certaintyOf(call.token)) : 'possible',
        call.token,
      );
    }
  }
  if (!standard) return applyCall(context, best, call);
  const explicit = call.explicit ?? [];
  const result = resultOfStandardCall(standard, explicit, call.values);
  const passesThrough = call.values.length === 1 && result === call.values[0];
  if (!passesThrough) noteInstantiation(context, standard, [...explicit, ...call.values], call.token);
  if (result.kind === 'standard' && !passesThrough) needObject(context, result, call.token);
  return best.length > 0 ? applyCall(context, best, call) : result;
}

function befriends(context: LookupContext, type: ClassType, name: number): boolean {
  const inBase = (base: Type): boolean =>
    base.kind === 'class' && base.entity !== type.entity && befriends(context, base, name);
  return (
    ownMembers(type.entity.declared, name).some(isFriend) ||
    context.sema.bounded(() => basesOf(context, type).some(inBase), true)
  );
}

function callValue(context: LookupContext, type: Type, { values, token }: Call): Type {
  const isWrapper = type.kind === 'standard' && type.arguments[0]?.kind === 'function';
  const callable = isWrapper ? type.arguments[0] : (pointeeOf(type) ?? type);
  if (callable.kind === 'function') {
    if (isWrapper) requireCompleteType(context, type, token);
    const parameters = context.log && values.length > 0 ? callable.parameters?.() : undefined;
    values.forEach((value, i) => pass(context, value, parameters?.[i] ?? UNKNOWN, token));
    requireCompleteType(context, callable.inner, token);
    return withoutReference(callable.inner);
  }
  const result = applyMemberOperator(context, type, '()', values, token);
  if (!result) noteInstantiation(context, undefined, values, token);
  return result ?? unknownOf([type]);
}

export function cast(context: LookupContext, value: Type, target: Type, token: number): Type {
  const to = withoutReference(target);
  const from = pointeeOf(value) ?? value;
  const wanted = pointeeOf(to) ?? to;
  // `dynamic_cast<void *>(bell)` asks the class where its whole object starts.
  if (context.stream.textAt(token) === 'dynamic_cast') requireCompleteType(context, from, token);
  // `static_cast<Shape *>(handle)` may first call `operator Circle *()`.
  if (value.kind === 'class' && wanted !== target) convert(context, value, target, token, 'possible');
  if (wanted === target) convert(context, value, target, token);
  else if (context.stream.cplusplus && !isAlike(from, wanted) && from.kind !== 'builtin' && wanted.kind !== 'builtin') {
    // A C-style cast between undefined classes still compiles, but no longer adjusts the pointer.
    const word = context.stream.textAt(token);
    if (word !== 'reinterpret_cast')
      for (const type of [from, wanted])
        requireCompleteType(context, type, token, word.endsWith('_cast') ? 'implicit' : 'possible');
  }
  return to;
}

export function construct(context: LookupContext, type: Type, call: Call): Type {
  const { values, token } = call;
  if (!context.log) return type;
  needObject(context, type, token);
  if (type.kind === 'class' && values.length > 0 && !(values.length === 1 && isAlike(values[0], type))) {
    const constructors = applyConstructors(context, type, call);
    if (
      constructors.length === 0 &&
      context.stream.cplusplus &&
      values.some((value) => pointeeOf(value)?.kind === 'class')
    ) {
      fieldTypesOf(context, type)
        .slice(0, values.length)
        .forEach((field, i) => convert(context, values[i], field, token));
    }
  } else for (const value of values) convert(context, value, values.length === 1 ? type : UNKNOWN, token);
  return type;
}

/** Returns the class's own constructors. Those that `using Base::Base` brings are applied too. */
function applyConstructors(context: LookupContext, type: ClassType, call: Call, depth = 0): NamedDecl[] {
  const { declared } = type.entity;
  const inClass: Call = { ...call, explicit: undefined, outer: type.bindings };
  const constructors = ownMembers(declared, CONSTRUCTOR);
  const inherited = basesOf(context, type).filter(
    (base): base is ClassType =>
      base.kind === 'class' &&
      ownMembers(declared, base.entity.declared.name).some(({ kind }) => kind === 'using') &&
      context.sema.isWithin(depth, MAX_INHERITING_CHAIN, 'inherited constructors'),
  );
  for (const base of inherited) applyConstructors(context, base, call, depth + 1);
  if (constructors.length > 0 || inherited.length === 0)
    applyCall(context, bestOf(context, byArity(constructors, inClass), inClass), inClass);
  return constructors;
}

/** A class template named without arguments has them deduced, by any guide in sight. */
export function noteDeductionGuides(context: LookupContext, { found, token }: Meaning, values: Type[]): void {
  const [template] = found.declarations;
  if (!context.log || !template?.templateParameters || template.decl.scope.kind !== 'namespace') return;
  const guides = context.symbols
    .membersOf(template.decl.scope, template.name)
    .filter((declared) => declared.kind === 'guide' && context.sees(declared));
  for (const guide of guides) context.log.noteDeclarations([guide], 'implicit', token);
  noteInstantiation(context, template, values, token);
}

/** What `x.name` or `x->name` refers to. */
function resolveMember(context: LookupContext, { object, at, name }: MemberAccess): Meaning {
  const { stream, tokens, log } = context;
  const token = tokens[name.parts.at(-1)!.at];
  let type = context.actions.evaluate(context, object);
  if (stream.roles[tokens[at]] === Punct.Arrow) {
    for (let step = 0; type.kind === 'class' || type.kind === 'standard'; step++) {
      if (!context.sema.isWithin(step, MAX_ARROW_CHAIN, 'calls of operator->')) break;
      type = applyMemberOperator(context, type, '->', [], token) ?? unknownOf([type]);
    }
    type = pointeeOf(type) ?? type;
  }
  // `p.use_count()` and `p.get()` do not look into what a `shared_ptr` points to.
  requireCompleteType(context, isSharedPointer(type) ? { ...type, arguments: [] } : type, token);
  const id = stream.nameAt(token);
  log?.accountFor(token);
  if (stream.roles[token - 1] === Punct.Tilde)
    return { found: NOT_FOUND, token, name: id, arguments: undefined, type: BUILTIN, isQualified: true };
  if (name.parts.length > 1) return resolveName(context, name, 'any');
  const meaning: Meaning = {
    found: NOT_FOUND,
    token,
    name: id,
    arguments: templateArgumentsOf(context, name.parts[0]),
    type: undefined,
    isQualified: true,
  };
  if (type.kind === 'class') meaning.found = lookupInClass(context, type, id, 'any');
  if (meaning.found !== NOT_FOUND) return meaning;
  const standard = type.kind === 'class' ? standardBaseOf(context, type) : type;
  if (standard?.kind === 'standard') {
    const member = spellings.textOf(id);
    if (destroysElements(member)) needObject(context, standard, token);
    else if (standard !== type) mayNeed(context, standard.arguments, token);
    return { ...meaning, type: nestedStandardType(standard, member) };
  }
  log?.noteName(log.unknownMembers, id, token);
  const hinted = unknownOf([type, ...typesInSpecialisations(context, type, id)]);
  for (const hint of hinted.kind === 'unknown' ? hinted.hints : []) {
    const found = hint.kind === 'class' ? lookupInClass(context, hint, id, 'any') : NOT_FOUND;
    if (found === NOT_FOUND) continue;
    requireCompleteType(context, hint, token);
    return { ...meaning, found };
  }
  mayNeed(context, [type], token);
  return { ...meaning, type: hinted };
}

/** A value, or a type where only its use can tell which. */
export function evaluateName(context: LookupContext, name: Name | MemberAccess): Type {
  const meaning = name.kind === 'name' ? resolveName(context, name, 'any') : resolveMember(context, name);
  noteMeaning(context, meaning);
  return withoutReference(typeOfMeaning(context, meaning));
}
