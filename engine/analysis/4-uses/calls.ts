// Calls, member access and construction.
import { spellings } from '../1-preprocess/spellings.ts';
import { Punct } from '../1-preprocess/tokens.ts';
import { ownMembers } from '../3-symbols/class-scope.ts';
import { CONSTRUCTOR, type Declared } from '../3-symbols/model.ts';
import { StandardName } from '../3-symbols/program.ts';
import type { Expression, Name } from '../2-parse/ast.ts';
import { Role } from '../2-parse/roles.ts';
import { isGeneric, mayNeed, needObject, needWhole, noteInstantiation } from './completeness.ts';
import { convert } from './conversions.ts';
import { evaluate, evaluateArguments } from './expressions.ts';
import { lookupByArguments, lookupInClass, NOT_FOUND } from './lookup.ts';
import { namesType, noteMeaning, resolveName, templateArgumentsOf, throughUsing, type Meaning } from './names.ts';
import { applyMemberOperator } from './operators.ts';
import { applyCall, bestOf, byArity, pass, type Call } from './overloads.ts';
import type { Site } from './site.ts';
import {
  destroysElements,
  headersForCall,
  namesStandardType,
  nestedStandardType,
  resultOfStandardCall,
} from './standard-types.ts';
import { basesOf, fieldTypesOf, standardBaseOf, typeOfMeaning, typesInSpecialisations } from './type-resolver.ts';
import {
  BUILTIN,
  isAlike,
  pointeeOf,
  UNKNOWN,
  unknownOf,
  withoutReference,
  type ClassType,
  type Type,
} from './types.ts';

type MemberAccess = Extract<Expression, { kind: 'member' }>;
const MAX_ARROW_CHAIN = 4;
const MAX_INHERITING_CHAIN = 4;

export function evaluateCall(
  site: Site,
  { callee, arguments: written, at }: Extract<Expression, { kind: 'call' }>,
): Type {
  const { stream, tokens } = site;
  const open = tokens[at];
  const close = stream.partner[open];
  const target = callee.kind === 'sequence' && callee.items.length === 1 ? callee.items[0] : callee;
  if (target.kind === 'name' && stream.roles[tokens[target.parts[0].at]] === Role.Cast) {
    const token = tokens[target.parts[0].at];
    const [type = UNKNOWN] = templateArgumentsOf(site, target.parts[0]) ?? [];
    return cast(site, evaluateArguments(site, written)[0] ?? UNKNOWN, type, token);
  }
  const meaning =
    target.kind === 'name'
      ? resolveName(site, target, 'any')
      : target.kind === 'member'
        ? resolveMember(site, target)
        : undefined;
  const function_ = meaning ? undefined : evaluate(site, target);
  const values = evaluateArguments(site, written);
  const hasPack = stream.cplusplus && stream.find(Punct.Ellipsis, open + 1, close) < close;
  const call: Call = {
    values,
    hasPack,
    explicit: meaning?.arguments,
    outer: meaning?.found.owner?.bindings,
    token: meaning?.token ?? open,
  };
  if (!meaning) return callValue(site, function_!, call);
  if (namesType(site, meaning)) {
    noteMeaning(site, meaning);
    const type = typeOfMeaning(site, meaning);
    if (!meaning.arguments) noteDeductionGuides(site, meaning, values);
    // `(Foo)(x)` is a cast.
    if (values.length === 1 && (target !== callee || type.kind !== 'class'))
      return cast(site, values[0], type, call.token);
    return construct(site, type, call);
  }
  return callNamed(site, meaning, call, target === callee && target.kind === 'name' && !meaning.isQualified);
}

/** Also for the `begin` and `end` that a range-for calls, which are `implicit`. */
export function callNamed(
  site: Site,
  meaning: Meaning,
  call: Call,
  byArguments: boolean,
  certainty?: 'implicit',
): Type {
  const { log } = site;
  const written = meaning.found.declarations;
  let candidates = throughUsing(site, written);
  const first = candidates.at(0);
  if (first && first.kind !== 'function' && first.kind !== 'standard' && first.kind !== 'unparsed') {
    noteMeaning(site, meaning);
    if (isGeneric(first) && first.chunk.scope.kind !== 'local') noteInstantiation(site, first, call.values, call.token);
    return callValue(site, withoutReference(typeOfMeaning(site, meaning)), call);
  }
  if (meaning.type) {
    noteInstantiation(site, undefined, call.values, call.token);
    return call.explicit ? unknownOf([...call.explicit, meaning.type]) : meaning.type;
  }
  const usings = candidates === written ? [] : written.filter(({ kind }) => kind === 'using');
  const behindUsings = candidates.filter((declared) => !written.includes(declared));
  if (byArguments && site.stream.cplusplus && !meaning.found.owner) {
    const associated = lookupByArguments(site, meaning.name, call.values).filter(
      (declared) => !candidates.includes(declared),
    );
    if (associated.length > 0) candidates = candidates.concat(associated);
    // Where nothing else declares it, some argument whose type was not followed must be a standard one.
    const mayBeStandard =
      candidates.length === 0
        ? call.values.some((value) => value !== BUILTIN)
        : call.values.some((value) => value.kind === 'pointer' && value.isIterator);
    if (mayBeStandard)
      candidates = candidates.concat(
        site.program
          .standardMembers(meaning.name)
          .filter((declared) => site.sees(declared) && !candidates.includes(declared) && !namesStandardType(declared)),
      );
    if (log && call.values.some(({ kind }) => kind === 'unknown'))
      log.noteName(log.unknownMembers, meaning.name, call.token);
  }
  const standard = candidates.find((declared) => declared instanceof StandardName);
  const viable = byArity(standard ? candidates.filter((declared) => declared !== standard) : candidates, call);
  const best = bestOf(site, viable, call);
  if (log) {
    const isDirect = (declared: Declared): boolean => !behindUsings.includes(declared);
    const isBehindUsing = best.length === 0 || !best.every(isDirect) || (standard !== undefined && !isDirect(standard));
    if (usings.length > 0) noteMeaning(site, meaning, usings, usings, isBehindUsing ? certainty : 'possible');
    if (best.some(isDirect)) noteMeaning(site, meaning, viable.filter(isDirect), best.filter(isDirect), certainty);
    else noteMeaning(site, meaning, [], [], certainty);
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
  if (!standard) return applyCall(site, best, call);
  const explicit = call.explicit ?? [];
  const result = resultOfStandardCall(standard, explicit, call.values);
  const passesThrough = call.values.length === 1 && result === call.values[0];
  if (!passesThrough) noteInstantiation(site, standard, [...explicit, ...call.values], call.token);
  if (result.kind === 'standard' && !passesThrough) needObject(site, result, call.token);
  return best.length > 0 ? applyCall(site, best, call) : result;
}

function callValue(site: Site, type: Type, { values, token }: Call): Type {
  const isWrapper = type.kind === 'standard' && type.arguments[0]?.kind === 'function';
  const callable = isWrapper ? type.arguments[0] : (pointeeOf(type) ?? type);
  if (callable.kind === 'function') {
    if (isWrapper) needWhole(site, type, token);
    const parameters = site.log && values.length > 0 ? callable.parameters?.() : undefined;
    values.forEach((value, i) => pass(site, value, parameters?.[i] ?? UNKNOWN, token));
    needWhole(site, callable.inner, token);
    return withoutReference(callable.inner);
  }
  const result = applyMemberOperator(site, type, '()', values, token);
  if (!result) noteInstantiation(site, undefined, values, token);
  return result ?? unknownOf([type]);
}

export function cast(site: Site, value: Type, target: Type, token: number): Type {
  const to = withoutReference(target);
  const from = pointeeOf(value) ?? value;
  const wanted = pointeeOf(to) ?? to;
  if (wanted === target) convert(site, value, target, token);
  else if (site.stream.cplusplus && !isAlike(from, wanted) && from.kind !== 'builtin' && wanted.kind !== 'builtin') {
    // A C-style cast between undefined classes still compiles, but no longer adjusts the pointer.
    const word = site.stream.textAt(token);
    if (word !== 'reinterpret_cast')
      for (const type of [from, wanted]) needWhole(site, type, token, word.endsWith('_cast') ? 'implicit' : 'possible');
  }
  return to;
}

export function construct(site: Site, type: Type, call: Call): Type {
  const { values, token } = call;
  if (!site.log) return type;
  needObject(site, type, token);
  if (type.kind === 'class' && values.length > 0 && !(values.length === 1 && isAlike(values[0], type))) {
    const constructors = applyConstructors(site, type, call);
    if (
      constructors.length === 0 &&
      site.stream.cplusplus &&
      values.some((value) => pointeeOf(value)?.kind === 'class')
    ) {
      fieldTypesOf(site, type)
        .slice(0, values.length)
        .forEach((field, i) => convert(site, values[i], field, token));
    }
  } else for (const value of values) convert(site, value, values.length === 1 ? type : UNKNOWN, token);
  return type;
}

/** Returns the class's own constructors. Those that `using Base::Base` brings are applied too. */
function applyConstructors(site: Site, type: ClassType, call: Call, depth = 0): Declared[] {
  const { declared } = type.entity;
  const inClass: Call = { ...call, explicit: undefined, outer: type.bindings };
  const constructors = ownMembers(declared, CONSTRUCTOR);
  const inherited = basesOf(site, type).filter(
    (base): base is ClassType =>
      base.kind === 'class' &&
      depth < MAX_INHERITING_CHAIN &&
      ownMembers(declared, base.entity.declared.name).some(({ kind }) => kind === 'using'),
  );
  for (const base of inherited) applyConstructors(site, base, call, depth + 1);
  if (constructors.length > 0 || inherited.length === 0)
    applyCall(site, bestOf(site, byArity(constructors, inClass), inClass), inClass);
  return constructors;
}

/** A class template named without arguments has them deduced, by any guide in sight. */
export function noteDeductionGuides(site: Site, { found, token }: Meaning, values: Type[]): void {
  const [template] = found.declarations;
  if (!site.log || !template?.templateParameters || template.chunk.scope.kind !== 'namespace') return;
  const guides = site.program
    .membersOf(template.chunk.scope, template.name)
    .filter((declared) => declared.kind === 'guide' && site.sees(declared));
  for (const guide of guides) site.log.noteDeclarations([guide], 'implicit', token);
  noteInstantiation(site, template, values, token);
}

/** What `x.name` or `x->name` refers to. */
function resolveMember(site: Site, { object, at, name }: MemberAccess): Meaning {
  const { stream, tokens, log } = site;
  const token = tokens[name.parts.at(-1)!.at];
  let type = evaluate(site, object);
  if (stream.roles[tokens[at]] === Punct.Arrow) {
    for (let step = 0; step < MAX_ARROW_CHAIN && (type.kind === 'class' || type.kind === 'standard'); step++) {
      type = applyMemberOperator(site, type, '->', [], token) ?? unknownOf([type]);
    }
    type = pointeeOf(type) ?? type;
  }
  needWhole(site, type, token);
  const id = stream.nameAt(token);
  if (stream.roles[token - 1] === Punct.Tilde)
    return { found: NOT_FOUND, token, name: id, arguments: undefined, type: BUILTIN, isQualified: true };
  if (name.parts.length > 1) return resolveName(site, name, 'any');
  const meaning: Meaning = {
    found: NOT_FOUND,
    token,
    name: id,
    arguments: templateArgumentsOf(site, name.parts[0]),
    type: undefined,
    isQualified: true,
  };
  if (type.kind === 'class') meaning.found = lookupInClass(site, type, id, 'any');
  if (meaning.found !== NOT_FOUND) return meaning;
  const standard = type.kind === 'class' ? standardBaseOf(site, type) : type;
  if (standard?.kind === 'standard') {
    const member = spellings.textOf(id);
    if (destroysElements(member)) needObject(site, standard, token);
    else if (standard !== type) mayNeed(site, standard.arguments, token);
    return { ...meaning, type: nestedStandardType(standard, member) };
  }
  log?.noteName(log.unknownMembers, id, token);
  const hinted = unknownOf([type, ...typesInSpecialisations(site, type, id)]);
  for (const hint of hinted.kind === 'unknown' ? hinted.hints : []) {
    const found = hint.kind === 'class' ? lookupInClass(site, hint, id, 'any') : NOT_FOUND;
    if (found === NOT_FOUND) continue;
    needWhole(site, hint, token);
    return { ...meaning, found };
  }
  mayNeed(site, [type], token);
  return { ...meaning, type: hinted };
}

/** A value, or a type where only its use can tell which. */
export function evaluateName(site: Site, name: Name | MemberAccess): Type {
  const meaning = name.kind === 'name' ? resolveName(site, name, 'any') : resolveMember(site, name);
  noteMeaning(site, meaning);
  return withoutReference(typeOfMeaning(site, meaning));
}
