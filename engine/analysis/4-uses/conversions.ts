// What it takes to turn a value of one type into another.
import { classScopeOf, ownMembers } from '../3-symbols/class-scope.ts';
import { CONSTRUCTOR, type NamedDecl } from '../3-symbols/model.ts';
import { parsePiece } from '../2-parse/piece.ts';
import { CONVERSION } from '../2-parse/token-stream.ts';
import { mayNeed, needCopy, requireCompleteType, noteInstantiation } from './completeness.ts';
import { lookupInClass } from './lookup.ts';
import type { LookupContext } from './lookup-context.ts';
import { derivesFrom, resolveTypeId } from './type-resolver.ts';
import { isAlike, pointeeOf, withoutReference, type ClassType, type Type } from './types.ts';
import type { Certainty } from './use-log.ts';

/** What it takes to initialise, assign or pass a value. */
export function convert(
  context: LookupContext,
  value: Type,
  target: Type,
  token: number,
  certainty: Certainty = 'implicit',
): void {
  if (!context.log) return;
  const from = withoutReference(value);
  const to = withoutReference(target);
  if (!context.stream.cplusplus) {
    if (from.kind === 'class') requireCompleteType(context, from, token, certainty);
    // GNU C lets `enum gear` be named before it is defined.
    if (to.kind === 'enum') requireCompleteType(context, to, token, certainty);
    return;
  }
  if (to.kind === 'unknown') return noteInstantiation(context, undefined, [from], token);
  if (from.kind === 'unknown') {
    const wanted = pointeeOf(to) ?? to;
    if (to.kind === 'class') requireCompleteType(context, to, token, target === to ? certainty : 'possible');
    if (wanted.kind !== 'builtin')
      mayNeed(
        context,
        from.hints.filter((hint) => hint.kind !== 'class' || wanted.kind !== 'class' || hint.entity !== wanted.entity),
        token,
      );
    return;
  }
  if (from.kind === 'class' && !isAlike(from, to)) noteConversionFunctions(context, from, to, token);
  if (to.kind === 'class') {
    const isSame = from.kind === 'class' && from.entity === to.entity;
    // `Ref<Derived>` to `Ref<Base>`.
    if (isSame)
      from.arguments.forEach((argument, i) => convertPointer(context, argument, to.arguments[i], token, 'possible'));
    if (isSame && target !== to) return;
    if (isSame) needCopy(context, to, token);
    requireCompleteType(context, from, token, certainty);
    const bindsToBase = target !== to && from.kind === 'class' && derivesFrom(context, from, to.entity);
    if (!bindsToBase) requireCompleteType(context, to, token, certainty);
    if (!bindsToBase && !isSame) noteConvertingConstructors(context, from, to, token);
    if (from.kind !== 'class') mayNeed(context, [from], token);
  } else if (to.kind === 'standard') {
    const isSame = from.kind === 'standard' && from.name === to.name;
    if (!isSame || target === to)
      requireCompleteType(context, to, token, isSame || target === to ? certainty : 'possible');
    if (!isSame && from.kind !== 'pointer') requireCompleteType(context, from, token, certainty);
    if (!isSame || target === to) mayNeed(context, [from], token);
    if (from.kind === 'class' || from.kind === 'enum') noteInstantiation(context, to.declared, [from], token);
    else if (from.kind === 'standard' && to.name.endsWith('_ptr'))
      convertPointer(context, from.arguments[0], to.arguments[0], token, certainty);
  } else if (from.kind === 'class') requireCompleteType(context, from, token, certainty);
  else if (from.kind === 'standard' && to.kind === 'pointer') mayNeed(context, from.arguments, token);
  else convertPointer(context, pointeeOf(from), pointeeOf(to), token, certainty);
}

/** Only its definition says what a class derives from. */
function convertPointer(
  context: LookupContext,
  from: Type | undefined,
  to: Type | undefined,
  token: number,
  certainty: Certainty,
): void {
  if (!from || !to || to.kind === 'builtin') return;
  if (from.kind === 'class' && (to.kind === 'standard' || (to.kind === 'class' && to.entity !== from.entity)))
    requireCompleteType(context, from, token, certainty);
  else if (from.kind === 'standard' && to.kind === 'standard' && from.name !== to.name)
    requireCompleteType(context, from, token, certainty);
  else if (from.kind === 'unknown' || to.kind === 'unknown') mayNeed(context, [from], token);
}

/** A constructor template is instantiated for the value. */
function noteConvertingConstructors(context: LookupContext, from: Type, to: ClassType, token: number): void {
  const { declared } = to.entity;
  if (!hasMemberTemplate(declared, CONSTRUCTOR)) return;
  for (const constructor of ownMembers(declared, CONSTRUCTOR))
    if (constructor.templateParameters) noteInstantiation(context, constructor, [from], token);
}

const hasMemberTemplate = (declared: NamedDecl, name: number): boolean =>
  classScopeOf(declared)
    .decls.get(name)
    ?.some(({ start, head }) => head > start) ?? false;

/** A conversion function may be a template, or yield a pointer that is then converted to a base. */
function noteConversionFunctions(context: LookupContext, from: ClassType, to: Type, token: number): void {
  const { declarations, owner } = lookupInClass(context, from, CONVERSION, 'any');
  for (const conversion of declarations) {
    if (conversion.kind !== 'function') continue;
    if (conversion.templateParameters) noteInstantiation(context, conversion, [to], token);
    const { stream } = conversion.decl.variant;
    const wanted = pointeeOf(to) ?? to;
    if (wanted.kind !== 'class') continue;
    const { syntax, tokens } = parsePiece(stream, conversion.token + 1, stream.afterOperator(conversion.token), 'type');
    if (syntax?.kind !== 'declaration') continue;
    const there = context.of(conversion, owner?.bindings);
    const result = withoutReference(resolveTypeId(there.within(there.scope, tokens), syntax));
    convertPointer(context, pointeeOf(result) ?? result, wanted, token, 'possible');
  }
}
