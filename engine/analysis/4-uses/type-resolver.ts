// From the syntax of a type, or from a declaration, to a Type.
import { Punct } from '../1-preprocess/tokens.ts';
import { parseDecl, tagDefinedIn } from '../3-symbols/parse-decl.ts';
import { classScopeOf, ownMembers } from '../3-symbols/class-scope.ts';
import { newLocalScope, qualifierNameOf, type LazyDecl, type NamedDecl } from '../3-symbols/model.ts';
import type { StandardName } from '../3-symbols/symbol-table.ts';
import { functionLayerOf, signatureOf } from '../3-symbols/signature.ts';
import type { Declaration, Layer, Tag, TypeSpecifier } from '../2-parse/ast.ts';
import { parseOperand, Specifier } from '../2-parse/piece.ts';
import { Role } from '../2-parse/roles.ts';
import type { Meaning } from './names.ts';
import type { LookupContext } from './lookup-context.ts';
import { standardTypeOf } from './standard-types.ts';
import { BUILTIN, declarationOfType, namedTypesIn, NO_TYPES, UNKNOWN, unknownOf, withoutReference } from './types.ts';
import type { Bindings, ClassEntity, ClassType, StandardType, Type } from './types.ts';

/** A class template may derive from itself: `template <int N> struct Tier : Tier<N - 1> {};` */
export const MAX_BASE_DEPTH = 32;

/** Brings together the declarations of one class, wherever they stand. */
function entityOf(context: LookupContext, declared: NamedDecl): ClassEntity {
  const { sema, symbols } = context;
  const known = sema.entities.get(declared);
  if (known) return known;
  const { name, decl } = declared;
  const { scope } = decl;
  let declarations = [declared];
  if (name !== 0 && !declared.complexName) {
    const siblings =
      scope.kind === 'namespace'
        ? symbols.membersOf(scope, name)
        : scope.kind === 'class'
          ? ownMembers(scope.declared, name)
          : scope.names?.get(name);
    declarations = siblings?.filter(({ kind }) => kind === 'class') ?? [];
    // `struct Foo *` names a class that may be declared only later, or further out.
    if (declarations.length === 0 && scope.kind === 'namespace') {
      declarations = symbols
        .declaredIn(symbols.index.classDefinitions.get(name), name)
        .filter(({ kind }) => kind === 'class')
        .slice(0, 1);
    }
    if (declarations.length === 0) declarations = [declared];
    if (!declarations.some(({ isDefinition }) => isDefinition) && scope.kind !== 'local') {
      const owner = scope.kind === 'class' ? scope.declared.name : scope.name;
      const elsewhere = symbols.declaredIn(symbols.index.qualified.get(name), name);
      declarations = declarations.concat(
        elsewhere.filter((other) => other.kind === 'class' && qualifierNameOf(other) === owner),
      );
    }
  }
  const main = declarations.find(({ isDefinition }) => isDefinition) ?? declarations[0];
  const entity = (main.isQualified ? undefined : sema.entities.get(main)) ?? { declared: main, declarations };
  for (const other of [declared, ...declarations]) sema.entities.set(other, entity);
  return entity;
}

export function classTypeOf(context: LookupContext, declared: NamedDecl, types?: Type[], outer?: Bindings): ClassType {
  const entity = entityOf(context, declared);
  if (types || outer)
    return {
      kind: 'class',
      entity,
      arguments: types ?? NO_TYPES,
      bindings: bind(entity.declared, types, outer),
      bases: undefined,
      members: undefined,
    };
  let type = context.sema.plainClasses.get(entity);
  if (!type)
    context.sema.plainClasses.set(
      entity,
      (type = {
        kind: 'class',
        entity,
        arguments: NO_TYPES,
        bindings: undefined,
        bases: undefined,
        members: undefined,
      }),
    );
  return type;
}

export function bind(
  { templateParameters }: NamedDecl,
  types: readonly Type[] | undefined,
  outer: Bindings | undefined,
): Bindings | undefined {
  if (!templateParameters?.length || !types?.length) return outer;
  const bindings = new Map(outer);
  templateParameters.slice(0, types.length).forEach((parameter, i) => bindings.set(parameter, types[i]));
  return bindings;
}

export function basesOf(context: LookupContext, type: ClassType): Type[] {
  if (type.bases) return type.bases;
  const { declared } = type.entity;
  const bases = declared.type?.kind === 'tag' ? declared.type.bases : [];
  const { sema } = context;
  // `template <int N> struct Count : Next<typename Count<N - 1>::type> {};` ends in a specialisation.
  if (sema.classesBeingDerived.has(type.entity)) return [unknownOf(type.arguments)];
  type.bases = NO_TYPES;
  if (bases.length === 0) return NO_TYPES;
  const there = context.of(declared, type.bindings);
  sema.classesBeingDerived.add(type.entity);
  type.bases = sema.bounded(() => bases.map((base) => resolveSpecifier(there, base)), NO_TYPES);
  sema.classesBeingDerived.delete(type.entity);
  return type.bases;
}

/** The standard class, such as a container, whose members it inherits. */
export function standardBaseOf(context: LookupContext, type: ClassType, depth = 0): StandardType | undefined {
  for (const base of context.sema.isWithin(depth, MAX_BASE_DEPTH, 'base classes') ? basesOf(context, type) : NO_TYPES) {
    const found = base.kind === 'class' ? standardBaseOf(context, base, depth + 1) : base;
    if (found?.kind === 'standard' && !found.name.startsWith('enable_')) return found;
  }
  return undefined;
}

/** The types of a member in those specialisations of a class template that may be the one meant. */
export function typesInSpecialisations(context: LookupContext, type: Type, member: number): Type[] {
  if (type.kind !== 'class' || type.arguments.length === 0) return NO_TYPES;
  const { symbols } = context;
  const { name } = type.entity.declared;
  const given = namedTypesIn(type.arguments).map((argument) => declarationOfType(argument)?.name);
  const mayBeMeant = ({ variant: { stream }, head, headEnd }: LazyDecl): boolean => {
    const body = stream.find(Punct.OpenBrace, head, headEnd);
    let matches = given.length === 0;
    for (let at = head; at < body; at++) matches ||= given.includes(stream.idAt(at));
    for (let at = body; matches && at < headEnd; at++) if (stream.idAt(at) === member) return true;
    return false;
  };
  return symbols
    .declaredIn(symbols.index.specialisations.get(name)?.filter(mayBeMeant), name)
    .flatMap((specialisation) => (specialisation.kind === 'class' ? ownMembers(specialisation, member) : []))
    .map((declared) => typeOfDeclared(context, declared, undefined));
}

export function derivesFrom(context: LookupContext, type: ClassType, base: ClassEntity, depth = 0): boolean {
  return (
    type.entity === base ||
    (context.sema.isWithin(depth, MAX_BASE_DEPTH, 'base classes') &&
      basesOf(context, type).some((next) => next.kind === 'class' && derivesFrom(context, next, base, depth + 1)))
  );
}

/** The type that a name stands for, or that of the value that it names. */
export function typeOfMeaning(context: LookupContext, meaning: Meaning): Type {
  if (meaning.type) return meaning.type;
  const { found, arguments: types } = meaning;
  const declared = context.actions.throughUsing(context, found.declarations).at(0);
  if (!declared) return types ? unknownOf(types) : UNKNOWN;
  const outer = found.owner?.bindings ?? (declared.decl.scope.kind === 'class' ? context.bindings : undefined);
  switch (declared.kind) {
    case 'class':
      return classTypeOf(context, declared, types, outer);
    case 'enum':
      return {
        kind: 'enum',
        declared: found.declarations.find(({ kind, isDefinition }) => kind === 'enum' && isDefinition) ?? declared,
      };
    case 'enumerator':
      return definedTag(context.of(declared), declared.type as Tag) ?? BUILTIN;
    case 'template-parameter':
      return context.bindings?.get(declared) ?? (isNumber(context, declared) ? BUILTIN : defaultOf(context, declared));
    case 'standard':
      return standardTypeOf(declared as StandardName, types ?? NO_TYPES);
    case 'alias':
    case 'variable':
    case 'function': {
      const type = typeOfDeclared(context, declared, bind(declared, types, outer));
      // What cannot be followed through a template may well be one of its arguments.
      return type.kind === 'unknown' && (types || found.owner)
        ? unknownOf([type, ...(types ?? found.owner!.arguments)])
        : type;
    }
    default:
      return types ? unknownOf(types) : UNKNOWN;
  }
}

/** `template <size_t n>`: its value depends on the arguments, but its type does not. */
function isNumber(context: LookupContext, parameter: NamedDecl): boolean {
  const { token, decl } = parameter;
  const role = decl.variant.stream.roles[token - 1];
  if (role !== Role.Identifier) return role === Role.Builtin;
  const [start] = parameter.bounds!;
  return context.sema.bounded(
    () => context.actions.typesNamedIn(context.of(parameter), start, token)[0] === BUILTIN,
    false,
  );
}

function defaultOf(context: LookupContext, parameter: NamedDecl): Type {
  const [, equals, end] = parameter.bounds!;
  if (!context.bindings) return UNKNOWN;
  const bound = unknownOf([...context.bindings.values()]);
  if (equals === end) return bound;
  const { syntax, tokens } = parseOperand(parameter.decl.variant.stream, equals + 1, end);
  const there = context.of(parameter, context.bindings).within(parameter.scope, tokens);
  if (!syntax) return bound;
  return context.sema.bounded(
    () => (syntax.kind === 'declaration' ? resolveTypeId(there, syntax) : context.actions.evaluate(there, syntax)),
    bound,
  );
}

export function typeOfDeclared(context: LookupContext, declared: NamedDecl, bindings: Bindings | undefined): Type {
  const { sema } = context;
  const { type: specifier, declarator } = declared;
  const known = bindings && declared.decl.scope.kind !== 'local' ? undefined : sema.declaredTypes.get(declared);
  if (known) return known;
  if (!specifier || !declarator) return UNKNOWN;
  const there = context.of(declared, bindings);
  const type = sema.bounded((): Type => {
    if (specifier.kind === 'auto' && declarator.value)
      return withoutReference(context.actions.evaluate(there, declarator.value));
    const returned =
      specifier.kind === 'auto' && declared.kind === 'function' ? deducedResult(there, declared) : undefined;
    if (returned) return { kind: 'function', inner: returned };
    const base = resolveSpecifier(there, specifier, declared.kind === 'alias' ? declared : undefined);
    return applyLayers(there, base, declarator.layers);
  }, UNKNOWN);
  if (!bindings) sema.declaredTypes.set(declared, type);
  return type;
}

/** The result of `auto f() { return value; }`. Of a longer body, the names are taken as hints. */
function deducedResult(context: LookupContext, declared: NamedDecl): Type | undefined {
  const { stream } = context;
  const { body } = declared.decl;
  const { parameters, trailing } = functionLayerOf(declared);
  if (body < 0 || trailing) return undefined;
  const scope = newLocalScope(context.scope);
  context.actions.declareParameters(context.within(scope), scope, parameters, false);
  const inside = context.within(scope);
  const close = stream.partner[body];
  if (stream.roles[body + 1] === Role.Return)
    return context.actions.evaluateRange(inside, body + 2, stream.find(Punct.Semicolon, body + 2, close));
  return unknownOf(context.actions.typesNamedIn(inside, body, close));
}

export function parameterTypesOf(context: LookupContext, declared: NamedDecl, bindings: Bindings | undefined): Type[] {
  const { sema } = context;
  const known = bindings ? undefined : sema.parameterTypes.get(declared);
  if (known) return known;
  const there = context.of(declared, bindings);
  const types = sema.bounded(
    () => signatureOf(declared).parameters.map((parameter) => resolveTypeId(there, parameter)),
    NO_TYPES,
  );
  if (!bindings) sema.parameterTypes.set(declared, types);
  return types;
}

/** The class or enumeration that a specifier with a body defines. */
function definedTag(context: LookupContext, tag: Tag): Type | undefined {
  const declared = tagDefinedIn(context.tokens, tag);
  if (!declared) return undefined;
  return declared.kind === 'class'
    ? classTypeOf(context, declared, undefined, context.bindings)
    : { kind: 'enum', declared };
}

/** `alias` is the typedef being resolved, which cannot refer to itself as in `typedef Foo Foo`. */
export function resolveSpecifier(context: LookupContext, specifier: TypeSpecifier, alias?: NamedDecl): Type {
  switch (specifier.kind) {
    case 'builtin':
      return BUILTIN;
    case 'auto':
      if (specifier.constraint)
        context.actions.noteMeaning(context, context.actions.resolveName(context, specifier.constraint, 'any'));
      return UNKNOWN;
    case 'name': {
      let meaning = context.actions.resolveName(context, specifier, 'any');
      if (alias && meaning.found.declarations.includes(alias))
        meaning = context.actions.resolveName(context, specifier, 'tag');
      context.actions.noteMeaning(context, meaning);
      return meaning.found.declarations[0] === alias && alias ? UNKNOWN : typeOfMeaning(context, meaning);
    }
    case 'tag': {
      if (specifier.body !== undefined || !specifier.name) return definedTag(context, specifier) ?? UNKNOWN;
      const meaning = context.actions.resolveName(context, specifier.name, 'tag');
      context.actions.noteMeaning(context, meaning);
      const { symbols } = context;
      const later =
        meaning.found.declarations.length > 0
          ? undefined
          : symbols.membersOf(symbols.index.global, meaning.name).find(({ kind }) => kind === 'enum');
      return later ? { kind: 'enum', declared: later, isForward: true } : typeOfMeaning(context, meaning);
    }
  }
}

export function applyLayers(context: LookupContext, base: Type, layers: Layer[]): Type {
  let type = base;
  for (const layer of layers) {
    if (layer.kind === 'array' && context.log) {
      if (layer.size) context.actions.evaluate(context, layer.size);
      if (!context.stream.cplusplus) context.actions.requireCompleteType(context, type, context.tokens[0]);
    } else if (layer.kind === 'function') {
      if (context.log) for (const parameter of layer.parameters) resolveTypeId(context, parameter);
      if (layer.trailing) type = resolveTypeId(context, layer.trailing);
    }
    type =
      layer.kind === 'function'
        ? {
            kind: 'function',
            inner: type,
            parameters: () => layer.parameters.map((parameter) => resolveTypeId(context.silent(), parameter)),
          }
        : { kind: layer.kind, inner: type };
  }
  return type;
}

export function resolveTypeId(context: LookupContext, { type, declarators: [declarator] }: Declaration): Type {
  const resolved = applyLayers(context, resolveSpecifier(context, type), declarator.layers);
  // A parameter's name.
  if (declarator.name) context.log?.accountFor(context.tokens[declarator.name.parts[0].at]);
  // A default argument.
  if (context.log && declarator.value)
    context.actions.pass(
      context,
      context.actions.evaluate(context, declarator.value),
      resolved,
      context.tokens[0],
      'possible',
    );
  return resolved;
}

export function fieldTypesOf(context: LookupContext, { entity, bindings }: ClassType): Type[] {
  const members = classScopeOf(entity.declared).members.flatMap((decl) =>
    decl.body < 0 ? parseDecl(decl).declared : [],
  );
  return members
    .filter(({ kind, piece }) => kind === 'variable' && !(piece.specifiers & Specifier.Static))
    .map((field) => typeOfDeclared(context, field, bindings));
}
