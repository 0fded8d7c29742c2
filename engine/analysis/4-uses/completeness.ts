// Where a class must be defined, and not merely declared.
import { spellings } from '../1-preprocess/spellings.ts';
import { Punct } from '../1-preprocess/tokens.ts';
import { readChunk } from '../3-symbols/chunk-reader.ts';
import { classScopeOf } from '../3-symbols/class-scope.ts';
import { CONSTRUCTOR, DESTRUCTOR, type Chunk, type Declared } from '../3-symbols/model.ts';
import { Specifier } from '../2-parse/piece.ts';
import { Role } from '../2-parse/roles.ts';
import type { Site } from './site.ts';
import { holdsByValue } from './standard-types.ts';
import { basesOf, typeOfDeclared } from './type-resolver.ts';
import { declarationOfType, namedTypesIn, type ClassType, type Type } from './types.ts';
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
  if (template && (template.kind === 'standard' || isGeneric(template))) log.noteTemplate(template, token);
  for (const type of types.length > 0 ? namedTypesIn(types) : types) {
    if (type.kind === 'class') log.noteDefinition(type.entity, 'possible', token);
    const declared = declarationOfType(type);
    if (declared) log.noteTemplateArgument(declared.name, template, token);
  }
}

/** A template, a function with an `auto` parameter, or a variable that holds a lambda. */
export function isGeneric({ templateParameters, kind, declarator }: Declared): boolean {
  if (templateParameters) return true;
  if (kind === 'variable') return declarator?.value?.kind === 'lambda';
  const layer = declarator?.layers.at(-1);
  return layer?.kind === 'function' && layer.parameters.some(({ type }) => type.kind === 'auto');
}

/** For a trait of the standard library that the language itself asks about a type. */
export function noteStandardTrait(site: Site, name: string, type: Type, token: number): void {
  const [trait] = site.program.standardMembers(spellings.idOf(name));
  if (trait) noteInstantiation(site, trait, [type], token);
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
  } else if (type.kind === 'class') mayNeedMembers(site, type, token);
}

/** The members that the compiler writes for a class are compiled wherever they are used. */
function mayNeedMembers(site: Site, type: ClassType, token: number): void {
  const { log } = site;
  if (!log || !site.stream.cplusplus || log.objectsSeen.has(type.entity)) return;
  const { chunks } = classScopeOf(type.entity.declared);
  if (chunks.get(DESTRUCTOR)?.every(isDefinedElsewhere) && chunks.get(CONSTRUCTOR)?.some(isDefinedElsewhere)) return;
  log.objectsSeen.add(type.entity);
  needMembers(site, type, token, 'possible');
}

const isDefinedElsewhere = ({ summary, body, headEnd }: Chunk): boolean =>
  body < 0 && summary.stream.roles[headEnd - 1] !== Role.Default;

/** A copy may be the compiler's own, also where the constructors and the destructor are not. */
export function needCopy(site: Site, type: ClassType, token: number): void {
  const { log } = site;
  const { declared } = type.entity;
  if (!log || log.objectsSeen.has(type.entity)) return;
  const takesOwnType = (chunk: Chunk): boolean => {
    const { stream } = chunk.summary;
    for (let at = stream.find(Punct.OpenParen, chunk.head, chunk.headEnd); at < chunk.headEnd; at++)
      if (stream.idAt(at) === declared.name) return isDefinedElsewhere(chunk);
    return false;
  };
  if (classScopeOf(declared).chunks.get(CONSTRUCTOR)?.some(takesOwnType)) return;
  log.objectsSeen.add(type.entity);
  needMembers(site, type, token, 'possible');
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
      let held = typeOfDeclared(site, field, type.bindings);
      while (held.kind === 'array') held = held.inner;
      if (held.kind === 'standard' && holdsByValue(held))
        for (const owned of ownedBy(held)) needWhole(site, owned, token, certainty);
      else if (held.kind === 'class' || held.kind === 'unknown')
        mayNeed(site, held.kind === 'class' ? held.arguments : held.hints, token);
      for (const part of ownedBy(held)) mayNeedMembers(site, part, token);
    }
  }
  for (const base of basesOf(site, type)) {
    if (base.kind === 'class' || base.kind === 'standard') mayNeed(site, base.arguments, token);
    if (base.kind === 'class') mayNeedMembers(site, base, token);
  }
}

function ownedBy(type: Type): ClassType[] {
  if (type.kind === 'standard') return holdsByValue(type) ? type.arguments.flatMap(ownedBy) : [];
  return type.kind === 'class' ? [type] : [];
}
