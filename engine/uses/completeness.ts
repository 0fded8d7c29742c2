// Where a class must be defined, and not merely declared.
import { Punct } from '../preprocess/tokens.ts';
import { readChunk } from '../symbols/chunk-reader.ts';
import { classScopeOf } from '../symbols/class-scope.ts';
import { DESTRUCTOR, type Declared } from '../symbols/model.ts';
import { Specifier } from '../syntax/piece.ts';
import { Role } from '../syntax/roles.ts';
import type { Site } from './site.ts';
import { holdsByValue } from './standard-types.ts';
import { basesOf, derivesFrom, typeOfDeclared } from './type-resolver.ts';
import { declarationOfType, namedTypesIn, pointeeOf, withoutReference, type ClassType, type Type } from './types.ts';
import type { Certainty } from './use-log.ts';

export function needWhole(site: Site, type: Type, token: number, certainty: Certainty = 'implicit'): void {
  const { log } = site;
  if (!log) return;
  if (type.kind === 'class') {
    log.noteDefinition(type.entity, certainty, token);
    if (type.arguments.length > 0) noteInstantiation(site, type.entity.declared, type.arguments, token);
  } else if (type.kind === 'standard') {
    const { declared } = type;
    if (!declared) return mayNeed(site, type.arguments, token);
    const headers = declared.headers.includes('iosfwd')
      ? declared.headers.filter((header) => header !== 'iosfwd')
      : declared.headers;
    if (certainty !== 'possible' || headers === declared.headers)
      log.noteStandard(declared, headers, certainty, token, headers !== declared.headers);
    noteInstantiation(site, declared, type.arguments, token);
  } else if (type.kind === 'array') needWhole(site, type.inner, token, certainty);
  else if (type.kind === 'enum') log.noteDeclarations([type.declared], type.isForward ? certainty : 'possible', token);
  else if (type.kind === 'unknown') mayNeed(site, type.hints, token);
}

/** For a value that goes where it cannot be followed. */
export function mayNeed(site: Site, types: readonly Type[], token: number): void {
  if (!site.log || types.length === 0) return;
  for (const type of namedTypesIn(types))
    if (type.kind === 'class') site.log.noteDefinition(type.entity, 'possible', token);
}

/** A template may need its arguments whole, and may call or select what other headers declare for them. */
export function noteInstantiation(
  site: Site,
  template: Declared | undefined,
  types: readonly Type[],
  token: number,
): void {
  const { log } = site;
  if (!log) return;
  if (template?.templateParameters || template?.kind === 'standard') log.noteTemplate(template, token);
  for (const type of types.length > 0 ? namedTypesIn(types) : types) {
    if (type.kind === 'class') log.noteDefinition(type.entity, 'possible', token);
    const declared = declarationOfType(type);
    if (declared) log.noteTemplateArgument(declared.name, template, token);
  }
}

/** For an object that is made or destroyed here, with whatever it owns. */
export function needObject(site: Site, type: Type, token: number, certainty: Certainty = 'implicit'): void {
  if (!site.log) return;
  needWhole(site, type, token, certainty);
  if (type.kind === 'class' && type.arguments.length > 0 && deletes(type.entity.declared)) {
    for (const argument of type.arguments) if (argument.kind === 'class') needWhole(site, argument, token, certainty);
  }
  if (type.kind === 'array') needObject(site, type.inner, token, certainty);
  else if (type.kind === 'standard' && holdsByValue(type)) {
    for (const argument of type.arguments)
      if (argument.kind !== 'unknown') needObject(site, argument, token, certainty);
  } else if (
    type.kind === 'class' &&
    site.stream.cplusplus &&
    !classScopeOf(type.entity.declared).chunks.has(DESTRUCTOR)
  ) {
    if (site.log.objectsSeen.has(type.entity)) return;
    site.log.objectsSeen.add(type.entity);
    needMembers(site, type, token, 'possible');
  }
}

/** Whether the destructor of a class template, such as a project's own smart pointer, has a `delete`. */
function deletes(template: Declared): boolean {
  const { roles } = template.chunk.summary.stream;
  return (
    classScopeOf(template)
      .chunks.get(DESTRUCTOR)
      ?.some(({ body, end }) => body >= 0 && roles.subarray(body, end).includes(Role.Delete)) ?? false
  );
}

/** A constructor or destructor destroys the fields, and so what their smart pointers and containers own. */
export function needMembers(site: Site, type: ClassType, token: number, certainty: Certainty): void {
  const { declared } = type.entity;
  const { stream } = declared.chunk.summary;
  for (const chunk of classScopeOf(declared).members) {
    const isField =
      chunk.body < 0 && chunk.start === chunk.head && stream.roles[chunk.headEnd - 1] !== Punct.CloseParen;
    if (
      !isField ||
      stream.find(Punct.OpenParen, chunk.head, chunk.headEnd) < stream.find(Punct.Assign, chunk.head, chunk.headEnd)
    )
      continue;
    for (const field of readChunk(chunk).declared) {
      if (
        field.kind !== 'variable' ||
        field.piece.specifiers & Specifier.Static ||
        field.declarator?.layers.at(-1)?.kind === 'pointer'
      )
        continue;
      const held = typeOfDeclared(site, field, type.bindings);
      if (held.kind === 'standard' && holdsByValue(held))
        for (const owned of ownedBy(held)) needWhole(site, owned, token, certainty);
      else if (held.kind === 'class' || held.kind === 'unknown')
        mayNeed(site, held.kind === 'class' ? held.arguments : held.hints, token);
    }
  }
  for (const base of basesOf(site, type)) if (base.kind === 'class') mayNeed(site, base.arguments, token);
}

function ownedBy(type: Type): Type[] {
  if (type.kind === 'standard') return holdsByValue(type) ? type.arguments.flatMap(ownedBy) : [];
  return type.kind === 'class' ? [type] : [];
}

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
  if (to.kind === 'class') {
    const binds = target !== to && from.kind === 'class' && from.entity === to.entity;
    if (binds) return;
    needWhole(site, from, token, certainty);
    const bindsToBase = target !== to && from.kind === 'class' && derivesFrom(site, from, to.entity);
    if (!bindsToBase) needWhole(site, to, token, certainty);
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
