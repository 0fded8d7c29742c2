// From the syntax of a type, or from a declaration, to a Type.
import { Punct } from '../1-preprocess/tokens.ts';
import { readChunk, tagDefinedIn } from '../3-symbols/chunk-reader.ts';
import { classScopeOf, ownMembers } from '../3-symbols/class-scope.ts';
import { newLocalScope, type Chunk, type Declared } from '../3-symbols/model.ts';
import type { StandardName } from '../3-symbols/program.ts';
import { functionLayerOf, signatureOf } from '../3-symbols/signature.ts';
import type { Declaration, Layer, Tag, TypeSpecifier } from '../2-parse/ast.ts';
import { parseOperand, Specifier } from '../2-parse/piece.ts';
import { Role } from '../2-parse/roles.ts';
import { needWhole } from './completeness.ts';
import { declareParameters } from './declarations.ts';
import { evaluate, evaluateRange } from './expressions.ts';
import { noteMeaning, qualifierNameOf, resolveName, throughUsing, type Meaning } from './names.ts';
import { pass } from './overloads.ts';
import type { Site } from './site.ts';
import { standardTypeOf } from './standard-types.ts';
import { BUILTIN, declarationOfType, namedTypesIn, NO_TYPES, UNKNOWN, unknownOf, withoutReference } from './types.ts';
import type { Bindings, ClassEntity, ClassType, StandardType, Type } from './types.ts';
import { typesNamedIn } from './words.ts';

/** Brings together the declarations of one class, wherever they stand. */
function entityOf(site: Site, declared: Declared): ClassEntity {
  const { knowledge, program } = site;
  const known = knowledge.entities.get(declared);
  if (known) return known;
  const { name, chunk } = declared;
  const { scope } = chunk;
  let declarations = [declared];
  if (name !== 0 && !declared.complexName) {
    const siblings =
      scope.kind === 'namespace'
        ? program.membersOf(scope, name)
        : scope.kind === 'class'
          ? ownMembers(scope.declared, name)
          : scope.names?.get(name);
    declarations = siblings?.filter(({ kind }) => kind === 'class') ?? [];
    // `struct Foo *` names a class that may be declared only later, or further out.
    if (declarations.length === 0 && scope.kind === 'namespace') {
      declarations = program
        .declaredIn(program.index.classDefinitions.get(name), name)
        .filter(({ kind }) => kind === 'class')
        .slice(0, 1);
    }
    if (declarations.length === 0) declarations = [declared];
    if (!declarations.some(({ isDefinition }) => isDefinition) && scope.kind !== 'local') {
      const owner = scope.kind === 'class' ? scope.declared.name : scope.name;
      const elsewhere = program.declaredIn(program.index.qualified.get(name), name);
      declarations = declarations.concat(
        elsewhere.filter((other) => other.kind === 'class' && qualifierNameOf(other) === owner),
      );
    }
  }
  const main = declarations.find(({ isDefinition }) => isDefinition) ?? declarations[0];
  const entity = (main.isQualified ? undefined : knowledge.entities.get(main)) ?? { declared: main, declarations };
  for (const other of [declared, ...declarations]) knowledge.entities.set(other, entity);
  return entity;
}

export function classTypeOf(site: Site, declared: Declared, types?: Type[], outer?: Bindings): ClassType {
  const entity = entityOf(site, declared);
  if (types || outer)
    return {
      kind: 'class',
      entity,
      arguments: types ?? NO_TYPES,
      bindings: bind(entity.declared, types, outer),
      bases: undefined,
      members: undefined,
    };
  let type = site.knowledge.plainClasses.get(entity);
  if (!type)
    site.knowledge.plainClasses.set(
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
  { templateParameters }: Declared,
  types: readonly Type[] | undefined,
  outer: Bindings | undefined,
): Bindings | undefined {
  if (!templateParameters?.length || !types?.length) return outer;
  const bindings = new Map(outer);
  templateParameters.slice(0, types.length).forEach((parameter, i) => bindings.set(parameter, types[i]));
  return bindings;
}

export function basesOf(site: Site, type: ClassType): Type[] {
  if (type.bases) return type.bases;
  const { declared } = type.entity;
  const bases = declared.type?.kind === 'tag' ? declared.type.bases : [];
  type.bases = NO_TYPES;
  if (bases.length === 0) return NO_TYPES;
  const there = site.of(declared, type.bindings);
  return (type.bases = site.knowledge.bounded(() => bases.map((base) => resolveSpecifier(there, base)), NO_TYPES));
}

/** The standard class, such as a container, whose members it inherits. */
export function standardBaseOf(site: Site, type: ClassType, depth = 0): StandardType | undefined {
  for (const base of depth < 8 ? basesOf(site, type) : NO_TYPES) {
    const found = base.kind === 'class' ? standardBaseOf(site, base, depth + 1) : base;
    if (found?.kind === 'standard' && !found.name.startsWith('enable_')) return found;
  }
  return undefined;
}

/** The types of a member in those specialisations of a class template that may be the one meant. */
export function typesInSpecialisations(site: Site, type: Type, member: number): Type[] {
  if (type.kind !== 'class' || type.arguments.length === 0) return NO_TYPES;
  const { program } = site;
  const { name } = type.entity.declared;
  const given = namedTypesIn(type.arguments).map((argument) => declarationOfType(argument)?.name);
  const mayBeMeant = ({ summary: { stream }, head, headEnd }: Chunk): boolean => {
    const body = stream.find(Punct.OpenBrace, head, headEnd);
    let matches = given.length === 0;
    for (let at = head; at < body; at++) matches ||= given.includes(stream.idAt(at));
    for (let at = body; matches && at < headEnd; at++) if (stream.idAt(at) === member) return true;
    return false;
  };
  return program
    .declaredIn(program.index.specialisations.get(name)?.filter(mayBeMeant), name)
    .flatMap((specialisation) => (specialisation.kind === 'class' ? ownMembers(specialisation, member) : []))
    .map((declared) => typeOfDeclared(site, declared, undefined));
}

export function derivesFrom(site: Site, type: ClassType, base: ClassEntity, depth = 0): boolean {
  return (
    type.entity === base ||
    (depth < 32 &&
      basesOf(site, type).some((next) => next.kind === 'class' && derivesFrom(site, next, base, depth + 1)))
  );
}

/** The type that a name stands for, or that of the value that it names. */
export function typeOfMeaning(site: Site, meaning: Meaning): Type {
  if (meaning.type) return meaning.type;
  const { found, arguments: types } = meaning;
  const declared = throughUsing(site, found.declarations).at(0);
  if (!declared) return types ? unknownOf(types) : UNKNOWN;
  const outer = found.owner?.bindings ?? (declared.chunk.scope.kind === 'class' ? site.bindings : undefined);
  switch (declared.kind) {
    case 'class':
      return classTypeOf(site, declared, types, outer);
    case 'enum':
      return {
        kind: 'enum',
        declared: found.declarations.find(({ kind, isDefinition }) => kind === 'enum' && isDefinition) ?? declared,
      };
    case 'enumerator':
      return definedTag(site.of(declared), declared.type as Tag) ?? BUILTIN;
    case 'template-parameter':
      return site.bindings?.get(declared) ?? defaultOf(site, declared);
    case 'standard':
      return standardTypeOf(declared as StandardName, types ?? NO_TYPES);
    case 'alias':
    case 'variable':
    case 'function': {
      const type = typeOfDeclared(site, declared, bind(declared, types, outer));
      // What cannot be followed through a template may well be one of its arguments.
      return type.kind === 'unknown' && (types || found.owner)
        ? unknownOf([type, ...(types ?? found.owner!.arguments)])
        : type;
    }
    default:
      return types ? unknownOf(types) : UNKNOWN;
  }
}

function defaultOf(site: Site, parameter: Declared): Type {
  const [, equals, end] = parameter.bounds!;
  if (!site.bindings) return UNKNOWN;
  const bound = unknownOf([...site.bindings.values()]);
  if (equals === end) return bound;
  const { syntax, tokens } = parseOperand(parameter.chunk.summary.stream, equals + 1, end);
  const there = site.of(parameter, site.bindings).within(parameter.scope, tokens);
  if (!syntax) return bound;
  return site.knowledge.bounded(
    () => (syntax.kind === 'declaration' ? resolveTypeId(there, syntax) : evaluate(there, syntax)),
    bound,
  );
}

export function typeOfDeclared(site: Site, declared: Declared, bindings: Bindings | undefined): Type {
  const { knowledge } = site;
  const { type: specifier, declarator } = declared;
  const known = bindings && declared.chunk.scope.kind !== 'local' ? undefined : knowledge.declaredTypes.get(declared);
  if (known) return known;
  if (!specifier || !declarator) return UNKNOWN;
  const there = site.of(declared, bindings);
  const type = knowledge.bounded((): Type => {
    if (specifier.kind === 'auto' && declarator.value) return withoutReference(evaluate(there, declarator.value));
    const returned =
      specifier.kind === 'auto' && declared.kind === 'function' ? deducedResult(there, declared) : undefined;
    if (returned) return { kind: 'function', inner: returned };
    const base = resolveSpecifier(there, specifier, declared.kind === 'alias' ? declared : undefined);
    return applyLayers(there, base, declarator.layers);
  }, UNKNOWN);
  if (!bindings) knowledge.declaredTypes.set(declared, type);
  return type;
}

/** The result of `auto f() { return value; }`. Of a longer body, the names are taken as hints. */
function deducedResult(site: Site, declared: Declared): Type | undefined {
  const { stream } = site;
  const { body } = declared.chunk;
  const { parameters, trailing } = functionLayerOf(declared);
  if (body < 0 || trailing) return undefined;
  const scope = newLocalScope(site.scope);
  declareParameters(site.within(scope), scope, parameters, false);
  const inside = site.within(scope);
  const close = stream.partner[body];
  if (stream.roles[body + 1] === Role.Return)
    return evaluateRange(inside, body + 2, stream.find(Punct.Semicolon, body + 2, close));
  return unknownOf(typesNamedIn(inside, body, close));
}

export function parameterTypesOf(site: Site, declared: Declared, bindings: Bindings | undefined): Type[] {
  const { knowledge } = site;
  const known = bindings ? undefined : knowledge.parameterTypes.get(declared);
  if (known) return known;
  const there = site.of(declared, bindings);
  const types = knowledge.bounded(
    () => signatureOf(declared).parameters.map((parameter) => resolveTypeId(there, parameter)),
    NO_TYPES,
  );
  if (!bindings) knowledge.parameterTypes.set(declared, types);
  return types;
}

/** The class or enumeration that a specifier with a body defines. */
function definedTag(site: Site, tag: Tag): Type | undefined {
  const declared = tagDefinedIn(site.tokens, tag);
  if (!declared) return undefined;
  return declared.kind === 'class' ? classTypeOf(site, declared, undefined, site.bindings) : { kind: 'enum', declared };
}

/** `alias` is the typedef being resolved, which cannot refer to itself as in `typedef Foo Foo`. */
export function resolveSpecifier(site: Site, specifier: TypeSpecifier, alias?: Declared): Type {
  switch (specifier.kind) {
    case 'builtin':
      return BUILTIN;
    case 'auto':
      if (specifier.constraint) noteMeaning(site, resolveName(site, specifier.constraint, 'any'));
      return UNKNOWN;
    case 'name': {
      let meaning = resolveName(site, specifier, 'any');
      if (alias && meaning.found.declarations.includes(alias)) meaning = resolveName(site, specifier, 'tag');
      noteMeaning(site, meaning);
      return meaning.found.declarations[0] === alias && alias ? UNKNOWN : typeOfMeaning(site, meaning);
    }
    case 'tag': {
      if (specifier.body !== undefined || !specifier.name) return definedTag(site, specifier) ?? UNKNOWN;
      const meaning = resolveName(site, specifier.name, 'tag');
      noteMeaning(site, meaning);
      const { program } = site;
      const later =
        meaning.found.declarations.length > 0
          ? undefined
          : program.membersOf(program.index.global, meaning.name).find(({ kind }) => kind === 'enum');
      return later ? { kind: 'enum', declared: later, isForward: true } : typeOfMeaning(site, meaning);
    }
  }
}

export function applyLayers(site: Site, base: Type, layers: Layer[]): Type {
  let type = base;
  for (const layer of layers) {
    if (layer.kind === 'array' && site.log) {
      if (layer.size) evaluate(site, layer.size);
      if (!site.stream.cplusplus) needWhole(site, type, site.tokens[0]);
    } else if (layer.kind === 'function') {
      if (site.log) for (const parameter of layer.parameters) resolveTypeId(site, parameter);
      if (layer.trailing) type = resolveTypeId(site, layer.trailing);
    }
    type =
      layer.kind === 'function'
        ? {
            kind: 'function',
            inner: type,
            parameters: () => layer.parameters.map((parameter) => resolveTypeId(site.silent(), parameter)),
          }
        : { kind: layer.kind, inner: type };
  }
  return type;
}

export function resolveTypeId(site: Site, { type, declarators: [declarator] }: Declaration): Type {
  const resolved = applyLayers(site, resolveSpecifier(site, type), declarator.layers);
  // A default argument.
  if (site.log && declarator.value) pass(site, evaluate(site, declarator.value), resolved, site.tokens[0], 'possible');
  return resolved;
}

export function fieldTypesOf(site: Site, { entity, bindings }: ClassType): Type[] {
  const members = classScopeOf(entity.declared).members.flatMap((chunk) =>
    chunk.body < 0 ? readChunk(chunk).declared : [],
  );
  return members
    .filter(({ kind, piece }) => kind === 'variable' && !(piece.specifiers & Specifier.Static))
    .map((field) => typeOfDeclared(site, field, bindings));
}
