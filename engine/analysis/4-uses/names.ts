// What a written name refers to, and the uses that writing it makes.
import { Punct } from '../1-preprocess/tokens.ts';
import { qualifierNameOf, type NamedDecl, type Namespace } from '../3-symbols/model.ts';
import type { Name, NamePart } from '../2-parse/ast.ts';
import { Role } from '../2-parse/roles.ts';
import { requireCompleteType, noteTemplateId } from './completeness.ts';
import { lookupInClass, lookupInNamespace, lookupUnqualified, NOT_FOUND, type Found, type Wanted } from './lookup.ts';
import type { LookupContext } from './lookup-context.ts';
import { namesStandardType, nestedStandardType } from './standard-types.ts';
import { resolveTypeId, typeOfMeaning, typesInSpecialisations } from './type-resolver.ts';
import { BUILTIN, unknownOf, type Type } from './types.ts';
import type { Certainty } from './use-log.ts';

export interface Meaning {
  found: Found;
  token: number;
  name: number;
  /** Its template arguments; absent when it is written without. */
  arguments: Type[] | undefined;
  /** Set where the type is known but no declaration is, as for `decltype(x)` or `T::type`. */
  type: Type | undefined;
  isQualified: boolean;
}

/** Notes the uses in the qualifier and the template arguments. The last name is the caller's to note. */
export function resolveName(context: LookupContext, { global, parts }: Name, wanted: Wanted, object?: Type): Meaning {
  let container: Namespace | Type | undefined = global ? context.symbols.index.global : undefined;
  for (let i = 0; i < parts.length - 1; i++) {
    const qualifier = resolvePart(context, parts[i], container, 'scope');
    noteMeaning(context, qualifier);
    container = containerOf(context, qualifier);
    if (container.kind !== 'namespace') requireCompleteType(context, container, qualifier.token);
  }
  return resolvePart(context, parts[parts.length - 1], container ?? object, wanted);
}

export function templateArgumentsOf(context: LookupContext, part: NamePart): Type[] | undefined {
  return part.arguments?.map((argument) =>
    argument.kind === 'declaration' ? resolveTypeId(context, argument) : context.actions.evaluate(context, argument),
  );
}

function resolvePart(
  context: LookupContext,
  part: NamePart,
  container: Namespace | Type | undefined,
  wanted: Wanted,
): Meaning {
  const { stream } = context;
  const token = context.tokens[part.at];
  const meaning: Meaning = {
    found: NOT_FOUND,
    token,
    name: 0,
    arguments: templateArgumentsOf(context, part),
    type: undefined,
    isQualified: container !== undefined,
  };
  if (token < 0) return meaning;
  if (stream.roles[token] === Role.TypeOperator) {
    meaning.type = context.actions.evaluateOperand(context, token + 2, stream.partner[token + 1]);
    return meaning;
  }
  meaning.name = stream.nameAt(token);
  context.log?.accountFor(token);
  meaning.found = lookupIn(context, container, meaning.name, wanted);
  if (meaning.found !== NOT_FOUND) return meaning;
  const enumerator =
    container?.kind === 'enum'
      ? definitionOf(context, container.declared).enumerators?.find(({ name }) => name === meaning.name)
      : undefined;
  if (enumerator && enumerator.decl.scope.kind !== 'local')
    context.log?.noteDeclarations([enumerator], stream.isSpelled(token) ? 'implicit' : 'expanded', token);
  if (container?.kind === 'unknown') context.log?.noteName(context.log.unknownMembers, meaning.name, token);
  if (container?.kind === 'standard') meaning.type = nestedStandardType(container, stream.textAt(token));
  else if (container && container.kind !== 'namespace')
    meaning.type =
      container.kind === 'enum'
        ? container
        : unknownOf([...typesInSpecialisations(context, container, meaning.name), container]);
  else if (context.log && stream.roles[token] === Role.Identifier && !stream.textAt(token).startsWith('__'))
    context.log.noteName(context.log.unknownNames, meaning.name, token);
  return meaning;
}

/** `enum class Suit : int;` may be all that was known where a type was named. */
function definitionOf({ symbols }: LookupContext, enumeration: NamedDecl): NamedDecl {
  const { scope } = enumeration.decl;
  if (enumeration.isDefinition || scope.kind !== 'namespace') return enumeration;
  return (
    symbols.membersOf(scope, enumeration.name).find(({ kind, isDefinition }) => kind === 'enum' && isDefinition) ??
    enumeration
  );
}

export function lookupIn(
  context: LookupContext,
  container: Namespace | Type | undefined,
  name: number,
  wanted: Wanted,
): Found {
  if (!container) return lookupUnqualified(context, name, wanted);
  if (container.kind === 'namespace') return lookupInNamespace(context, container, name, wanted);
  return container.kind === 'class' ? lookupInClass(context, container, name, wanted) : NOT_FOUND;
}

/** The namespace or type that a name before `::` stands for. */
export function containerOf(context: LookupContext, meaning: Meaning): Namespace | Type {
  const { namespace, declarations } = meaning.found;
  const [first] = declarations;
  if (namespace) return namespace;
  const aliased = first?.kind === 'namespace-alias' ? first.piece.syntax : undefined;
  if (aliased?.kind !== 'name') return typeOfMeaning(context, meaning);
  const there = context.of(first);
  return context.sema.bounded(() => containerOf(there, resolveName(there, aliased, 'scope')), BUILTIN);
}

export function noteMeaning(
  context: LookupContext,
  meaning: Meaning,
  declarations = meaning.found.declarations,
  preferred = declarations,
  certainty?: Certainty,
): void {
  const { log, symbols } = context;
  if (!log) return;
  const { token, found } = meaning;
  const [first] = preferred;
  if (found.directives?.length && found.directives.every(({ decl }) => decl.variant !== context.decl.variant)) {
    log.noteDeclarations(
      found.directives.filter((directive) => context.sees(directive)),
      certainty ?? 'shared',
      token,
    );
  }
  if (!first) return;
  if (meaning.arguments) noteTemplateId(context, first, meaning.arguments, token);
  const { scope } = first.decl;
  if (scope.kind === 'local' || first.kind === 'template-parameter') return;
  if (scope.kind === 'namespace')
    return log.noteDeclarations(declarations, certainty ?? log.certaintyOf(token), token, preferred);
  // A member comes with its class, except for a definition that stands apart from it.
  if (first.kind === 'class' || first.kind === 'enum' || first.kind === 'alias')
    log.noteDeclarations(declarations, certainty ?? 'implicit', token);
  else if (!first.isDefinition && symbols.index.qualified.has(first.name) && !log.membersSeen.has(first)) {
    log.membersSeen.add(first);
    const decls = symbols
      .included(symbols.index.qualified.get(first.name))
      .filter(({ variant }) => variant !== first.decl.variant);
    const definitions = symbols
      .declaredIn(decls, first.name)
      .filter((definition) => qualifierNameOf(definition) === scope.declared.name);
    if (definitions.length > 0) log.noteDeclarations(definitions, certainty ?? 'implicit', token);
  }
}

/** The declarations behind any using-declarations among these. */
export function throughUsing(context: LookupContext, declarations: NamedDecl[]): NamedDecl[] {
  if (declarations.length === 1 ? declarations[0].kind !== 'using' : !declarations.some(({ kind }) => kind === 'using'))
    return declarations;
  return declarations.flatMap((declared) => {
    if (declared.kind !== 'using') return [declared];
    const there = context.of(declared);
    const name = declared.type as Name;
    const follow = (): NamedDecl[] =>
      throughUsing(
        there,
        resolveName(there, name, 'any').found.declarations.filter((other) => other !== declared),
      );
    return context.sema.bounded(follow, []);
  });
}

/** Undefined when that cannot be told. */
export function namesType(context: LookupContext, { found, type, token }: Meaning): boolean | undefined {
  if (type) return context.stream.roles[token] === Role.TypeOperator ? true : undefined;
  const [first] = throughUsing(context, found.declarations);
  switch (first?.kind) {
    case 'class':
    case 'enum':
    case 'alias':
      return true;
    case 'function':
    case 'variable':
    case 'enumerator':
      return false;
    case 'standard':
      return namesStandardType(first);
    case 'template-parameter': {
      const role = first.decl.variant.stream.roles[first.bounds![0]];
      return role === Role.Identifier || role === Punct.Scope
        ? undefined
        : role === Role.Class || role === Role.Typename || role === Role.Template;
    }
    default:
      return undefined;
  }
}

export const namesTypeAt = (context: LookupContext, name: Name): boolean | undefined =>
  namesType(context, resolveName(context.log ? context.silent() : context, name, 'any'));
