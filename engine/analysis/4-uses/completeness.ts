// Where a class must be defined, and not merely declared.
import { spellings } from '../1-preprocess/spellings.ts';
import { Punct } from '../1-preprocess/tokens.ts';
import { parseDecl } from '../3-symbols/parse-decl.ts';
import { classScopeOf } from '../3-symbols/class-scope.ts';
import { CONSTRUCTOR, DESTRUCTOR, type LazyDecl, type NamedDecl } from '../3-symbols/model.ts';
import { Specifier } from '../2-parse/piece.ts';
import { Role } from '../2-parse/roles.ts';
import type { LookupContext } from './lookup-context.ts';
import { argumentsLookedInto, holdsByValue } from './standard-types.ts';
import { basesOf, typeOfDeclared } from './type-resolver.ts';
import { declarationOfType, holdsUnknown, namedTypesIn, type ClassType, type Type } from './types.ts';
import type { Certainty, UseLog } from './use-log.ts';

export function requireCompleteType(
  context: LookupContext,
  type: Type,
  token: number,
  certainty: Certainty = 'implicit',
): void {
  const { log } = context;
  if (!log) return;
  if (type.kind === 'class') {
    log.noteDefinition(type.entity, certainty, token);
    if (type.arguments.length > 0) noteInstantiation(context, type.entity.declared, type.arguments, token);
  } else if (type.kind === 'standard') {
    const { declared } = type;
    if (!declared) return mayNeed(context, type.arguments, token);
    const headers = declared.headers.includes('iosfwd')
      ? declared.headers.filter((header) => header !== 'iosfwd')
      : declared.headers;
    if (certainty !== 'possible' || headers === declared.headers)
      log.noteStandard(declared, headers, certainty, token, headers !== declared.headers);
    noteTemplateId(context, declared, type.arguments, token);
  } else if (type.kind === 'array') requireCompleteType(context, type.inner, token, certainty);
  else if (type.kind === 'enum') log.noteDeclarations([type.declared], type.isForward ? certainty : 'possible', token);
  else if (type.kind === 'unknown') mayNeed(context, type.hints, token);
}

/** For a value that goes where it cannot be followed. */
export function mayNeed(context: LookupContext, types: readonly Type[], token: number): void {
  if (context.log && types.length > 0) mayNeedEach(context.log, namedTypesIn(types), token);
}

function mayNeedEach(log: UseLog, named: Type[], token: number): void {
  for (let i = 0; i < named.length; i++) {
    const type = named[i];
    if (type.kind === 'class') log.noteDefinition(type.entity, 'possible', token);
  }
}

/** A template may need its arguments whole, and may call or select what other headers declare for them. */
export function noteInstantiation(
  context: LookupContext,
  template: NamedDecl | undefined,
  types: readonly Type[],
  token: number,
  lookedInto = types,
): void {
  const { log } = context;
  if (!log) return;
  // Inside a template, `max(N, 1)` is resolved where it is written.
  const isDependent = log.inTemplate && types.some(holdsUnknown);
  if (template && (template.kind === 'standard' || isGeneric(template))) log.noteTemplate(template, token, isDependent);
  const named = namedTypesIn(types);
  for (let i = 0; i < named.length; i++) {
    const declared = declarationOfType(named[i]);
    if (declared) log.noteTemplateArgument(declared.name, template, token, isDependent);
  }
  mayNeedEach(log, lookedInto === types ? named : namedTypesIn(lookedInto), token);
}

/** For `name<types>`. */
export function noteTemplateId(
  context: LookupContext,
  template: NamedDecl,
  types: readonly Type[],
  token: number,
): void {
  noteInstantiation(context, template, types, token, argumentsLookedInto(template, types));
}

/** A template, a function with an `auto` parameter, or a variable that holds a lambda. */
export function isGeneric({ templateParameters, kind, declarator }: NamedDecl): boolean {
  if (templateParameters) return true;
  if (kind === 'variable') return declarator?.value?.kind === 'lambda';
  const layer = declarator?.layers.at(-1);
  return layer?.kind === 'function' && layer.parameters.some(({ type }) => type.kind === 'auto');
}

/** For a trait of the standard library that the language itself asks about a type. */
export function noteStandardTrait(context: LookupContext, name: string, type: Type, token: number): void {
  const [trait] = context.symbols.standardMembers(spellings.idOf(name));
  if (trait) noteInstantiation(context, trait, [type], token);
}

/** For an object that is made or destroyed here, with whatever it owns. */
export function needObject(context: LookupContext, type: Type, token: number, certainty: Certainty = 'implicit'): void {
  if (!context.log) return;
  requireCompleteType(context, type, token, certainty);
  if (type.kind === 'class' && type.arguments.length > 0 && deletes(type.entity.declared)) {
    for (const argument of type.arguments)
      if (argument.kind === 'class') requireCompleteType(context, argument, token, certainty);
  }
  if (type.kind === 'array') needObject(context, type.inner, token, certainty);
  else if (type.kind === 'standard' && holdsByValue(type)) {
    for (const argument of type.arguments)
      if (argument.kind !== 'unknown') needObject(context, argument, token, certainty);
  } else if (type.kind === 'class') mayNeedMembers(context, type, token);
}

/** The members that the compiler writes for a class are compiled wherever they are used. */
function mayNeedMembers(context: LookupContext, type: ClassType, token: number): void {
  const { log } = context;
  if (!log || !context.stream.cplusplus || log.objectsSeen.has(type.entity)) return;
  const { decls } = classScopeOf(type.entity.declared);
  if (decls.get(DESTRUCTOR)?.every(isDefinedElsewhere) && decls.get(CONSTRUCTOR)?.some(isDefinedElsewhere)) return;
  log.objectsSeen.add(type.entity);
  needMembers(context, type, token, 'possible');
}

const isDefinedElsewhere = ({ variant, body, headEnd }: LazyDecl): boolean =>
  body < 0 && variant.stream.roles[headEnd - 1] !== Role.Default;

/** A copy may be the compiler's own, also where the constructors and the destructor are not. */
export function needCopy(context: LookupContext, type: ClassType, token: number): void {
  const { log } = context;
  const { declared } = type.entity;
  if (!log || log.objectsSeen.has(type.entity)) return;
  const takesOwnType = (decl: LazyDecl): boolean => {
    const { stream } = decl.variant;
    for (let at = stream.find(Punct.OpenParen, decl.head, decl.headEnd); at < decl.headEnd; at++)
      if (stream.idAt(at) === declared.name) return isDefinedElsewhere(decl);
    return false;
  };
  if (classScopeOf(declared).decls.get(CONSTRUCTOR)?.some(takesOwnType)) return;
  log.objectsSeen.add(type.entity);
  needMembers(context, type, token, 'possible');
}

/** Whether the destructor of a class template, such as a project's own smart pointer, has a `delete`. */
function deletes(template: NamedDecl): boolean {
  const { roles } = template.decl.variant.stream;
  return (
    classScopeOf(template)
      .decls.get(DESTRUCTOR)
      ?.some(({ body, end }) => body >= 0 && roles.subarray(body, end).includes(Role.Delete)) ?? false
  );
}

/** A constructor or destructor destroys the fields, and so what their smart pointers and containers own. */
export function needMembers(context: LookupContext, type: ClassType, token: number, certainty: Certainty): void {
  const { declared } = type.entity;
  const { stream } = declared.decl.variant;
  for (const decl of classScopeOf(declared).members) {
    const isField = decl.body < 0 && decl.start === decl.head && stream.roles[decl.headEnd - 1] !== Punct.CloseParen;
    if (
      !isField ||
      stream.find(Punct.OpenParen, decl.head, decl.headEnd) < stream.find(Punct.Assign, decl.head, decl.headEnd)
    )
      continue;
    for (const field of parseDecl(decl).declared) {
      if (
        field.kind !== 'variable' ||
        field.piece.specifiers & Specifier.Static ||
        field.declarator?.layers.at(-1)?.kind === 'pointer'
      )
        continue;
      let held = typeOfDeclared(context, field, type.bindings);
      while (held.kind === 'array') held = held.inner;
      if (held.kind === 'standard' && holdsByValue(held))
        for (const owned of ownedBy(held)) requireCompleteType(context, owned, token, certainty);
      else if (held.kind === 'class' || held.kind === 'unknown')
        mayNeed(context, held.kind === 'class' ? held.arguments : held.hints, token);
      for (const part of ownedBy(held)) mayNeedMembers(context, part, token);
    }
  }
  for (const base of basesOf(context, type)) {
    if (base.kind === 'class' || base.kind === 'standard') mayNeed(context, base.arguments, token);
    if (base.kind === 'class') mayNeedMembers(context, base, token);
  }
}

function ownedBy(type: Type): ClassType[] {
  if (type.kind === 'standard') return holdsByValue(type) ? type.arguments.flatMap(ownedBy) : [];
  return type.kind === 'class' ? [type] : [];
}
