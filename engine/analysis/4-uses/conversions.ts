// What it takes to turn a value of one type into another.
import { classScopeOf, ownMembers } from '../3-symbols/class-scope.ts';
import { CONSTRUCTOR, type Declared } from '../3-symbols/model.ts';
import { parsePiece } from '../2-parse/piece.ts';
import { CONVERSION } from '../2-parse/token-stream.ts';
import { mayNeed, needCopy, needWhole, noteInstantiation } from './completeness.ts';
import { lookupInClass } from './lookup.ts';
import type { Site } from './site.ts';
import { derivesFrom, resolveTypeId } from './type-resolver.ts';
import { isAlike, pointeeOf, withoutReference, type ClassType, type Type } from './types.ts';
import type { Certainty } from './use-log.ts';

/** What it takes to initialise, assign or pass a value. */
export function convert(site: Site, value: Type, target: Type, token: number, certainty: Certainty = 'implicit'): void {
  if (!site.log) return;
  const from = withoutReference(value);
  const to = withoutReference(target);
  if (!site.stream.cplusplus) {
    if (from.kind === 'class') needWhole(site, from, token, certainty);
    return;
  }
  if (to.kind === 'unknown') return noteInstantiation(site, undefined, [from], token);
  if (from.kind === 'unknown') {
    const wanted = pointeeOf(to) ?? to;
    if (to.kind === 'class') needWhole(site, to, token, target === to ? certainty : 'possible');
    if (wanted.kind !== 'builtin')
      mayNeed(
        site,
        from.hints.filter((hint) => hint.kind !== 'class' || wanted.kind !== 'class' || hint.entity !== wanted.entity),
        token,
      );
    return;
  }
  if (from.kind === 'class' && !isAlike(from, to)) noteConversionFunctions(site, from, to, token);
  if (to.kind === 'class') {
    const isSame = from.kind === 'class' && from.entity === to.entity;
    // `Ref<Derived>` to `Ref<Base>`.
    if (isSame)
      from.arguments.forEach((argument, i) => convertPointer(site, argument, to.arguments[i], token, 'possible'));
    if (isSame && target !== to) return;
    if (isSame) needCopy(site, to, token);
    needWhole(site, from, token, certainty);
    const bindsToBase = target !== to && from.kind === 'class' && derivesFrom(site, from, to.entity);
    if (!bindsToBase) needWhole(site, to, token, certainty);
    if (!bindsToBase && !isSame) noteConvertingConstructors(site, from, to, token);
    if (from.kind !== 'class') mayNeed(site, [from], token);
  } else if (to.kind === 'standard') {
    const isSame = from.kind === 'standard' && from.name === to.name;
    if (!isSame || target === to) needWhole(site, to, token, isSame || target === to ? certainty : 'possible');
    if (!isSame && from.kind !== 'pointer') needWhole(site, from, token, certainty);
    if (!isSame || target === to) mayNeed(site, [from], token);
    if (from.kind === 'class' || from.kind === 'enum') noteInstantiation(site, to.declared, [from], token);
    else if (from.kind === 'standard' && to.name.endsWith('_ptr'))
      convertPointer(site, from.arguments[0], to.arguments[0], token, certainty);
  } else if (from.kind === 'class') needWhole(site, from, token, certainty);
  else if (from.kind === 'standard' && to.kind === 'pointer') mayNeed(site, from.arguments, token);
  else convertPointer(site, pointeeOf(from), pointeeOf(to), token, certainty);
}

/** Only its definition says what a class derives from. */
function convertPointer(
  site: Site,
  from: Type | undefined,
  to: Type | undefined,
  token: number,
  certainty: Certainty,
): void {
  if (!from || !to || to.kind === 'builtin') return;
  if (from.kind === 'class' && (to.kind === 'standard' || (to.kind === 'class' && to.entity !== from.entity)))
    needWhole(site, from, token, certainty);
  else if (from.kind === 'standard' && to.kind === 'standard' && from.name !== to.name)
    needWhole(site, from, token, certainty);
  else if (from.kind === 'unknown' || to.kind === 'unknown') mayNeed(site, [from], token);
}

/** A constructor template is instantiated for the value. */
function noteConvertingConstructors(site: Site, from: Type, to: ClassType, token: number): void {
  const { declared } = to.entity;
  if (!hasMemberTemplate(declared, CONSTRUCTOR)) return;
  for (const constructor of ownMembers(declared, CONSTRUCTOR))
    if (constructor.templateParameters) noteInstantiation(site, constructor, [from], token);
}

const hasMemberTemplate = (declared: Declared, name: number): boolean =>
  classScopeOf(declared)
    .chunks.get(name)
    ?.some(({ start, head }) => head > start) ?? false;

/** A conversion function may be a template, or yield a pointer that is then converted to a base. */
function noteConversionFunctions(site: Site, from: ClassType, to: Type, token: number): void {
  const { declarations, owner } = lookupInClass(site, from, CONVERSION, 'any');
  for (const conversion of declarations) {
    if (conversion.kind !== 'function') continue;
    if (conversion.templateParameters) noteInstantiation(site, conversion, [to], token);
    const { stream } = conversion.chunk.summary;
    const wanted = pointeeOf(to) ?? to;
    if (wanted.kind !== 'class') continue;
    const { syntax, tokens } = parsePiece(stream, conversion.token + 1, stream.afterOperator(conversion.token), 'type');
    if (syntax?.kind !== 'declaration') continue;
    const there = site.of(conversion, owner?.bindings);
    const result = withoutReference(resolveTypeId(there.within(there.scope, tokens), syntax));
    convertPointer(site, pointeeOf(result) ?? result, wanted, token, 'possible');
  }
}
