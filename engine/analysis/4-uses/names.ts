// What a written name refers to, and the uses that writing it makes.
import { Punct } from '../1-preprocess/tokens.ts';
import type { Declared, Namespace } from '../3-symbols/model.ts';
import type { Name, NamePart } from '../2-parse/ast.ts';
import { Role } from '../2-parse/roles.ts';
import { needWhole, noteInstantiation } from './completeness.ts';
import { evaluate, evaluateOperand } from './expressions.ts';
import { lookupInClass, lookupInNamespace, lookupUnqualified, NOT_FOUND, type Found, type Wanted } from './lookup.ts';
import type { Site } from './site.ts';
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
export function resolveName(site: Site, { global, parts }: Name, wanted: Wanted, object?: Type): Meaning {
  let container: Namespace | Type | undefined = global ? site.program.index.global : undefined;
  for (let i = 0; i < parts.length - 1; i++) {
    const qualifier = resolvePart(site, parts[i], container, 'scope');
    noteMeaning(site, qualifier);
    container = containerOf(site, qualifier);
    if (container.kind !== 'namespace') needWhole(site, container, qualifier.token);
  }
  return resolvePart(site, parts[parts.length - 1], container ?? object, wanted);
}

export function templateArgumentsOf(site: Site, part: NamePart): Type[] | undefined {
  return part.arguments?.map((argument) =>
    argument.kind === 'declaration' ? resolveTypeId(site, argument) : evaluate(site, argument),
  );
}

function resolvePart(site: Site, part: NamePart, container: Namespace | Type | undefined, wanted: Wanted): Meaning {
  const { stream } = site;
  const token = site.tokens[part.at];
  const meaning: Meaning = {
    found: NOT_FOUND,
    token,
    name: 0,
    arguments: templateArgumentsOf(site, part),
    type: undefined,
    isQualified: container !== undefined,
  };
  if (token < 0) return meaning;
  if (stream.roles[token] === Role.TypeOperator) {
    meaning.type = evaluateOperand(site, token + 2, stream.partner[token + 1]);
    return meaning;
  }
  meaning.name = stream.nameAt(token);
  meaning.found = lookupIn(site, container, meaning.name, wanted);
  if (meaning.found !== NOT_FOUND) return meaning;
  const enumerator =
    container?.kind === 'enum' ? container.declared.enumerators?.find(({ name }) => name === meaning.name) : undefined;
  if (enumerator && enumerator.chunk.scope.kind !== 'local')
    site.log?.noteDeclarations([enumerator], stream.isSpelled(token) ? 'implicit' : 'expanded', token);
  if (container?.kind === 'standard') meaning.type = nestedStandardType(container, stream.textAt(token));
  else if (container && container.kind !== 'namespace')
    meaning.type =
      container.kind === 'enum'
        ? container
        : unknownOf([...typesInSpecialisations(site, container, meaning.name), container]);
  else if (site.log && stream.roles[token] === Role.Identifier && !stream.textAt(token).startsWith('__'))
    site.log.noteName(site.log.unknownNames, meaning.name, token);
  return meaning;
}

export function lookupIn(site: Site, container: Namespace | Type | undefined, name: number, wanted: Wanted): Found {
  if (!container) return lookupUnqualified(site, name, wanted);
  if (container.kind === 'namespace') return lookupInNamespace(site, container, name, wanted);
  return container.kind === 'class' ? lookupInClass(site, container, name, wanted) : NOT_FOUND;
}

/** The namespace or type that a name before `::` stands for. */
export function containerOf(site: Site, meaning: Meaning): Namespace | Type {
  const { namespace, declarations } = meaning.found;
  const [first] = declarations;
  if (namespace) return namespace;
  const aliased = first?.kind === 'namespace-alias' ? first.piece.syntax : undefined;
  if (aliased?.kind !== 'name') return typeOfMeaning(site, meaning);
  const there = site.of(first);
  return site.knowledge.bounded(() => containerOf(there, resolveName(there, aliased, 'scope')), BUILTIN);
}

export function noteMeaning(
  site: Site,
  meaning: Meaning,
  declarations = meaning.found.declarations,
  preferred = declarations,
  certainty?: Certainty,
): void {
  const { log, program } = site;
  if (!log) return;
  const { token, found } = meaning;
  const [first] = preferred;
  if (found.directives?.length && found.directives.every(({ chunk }) => chunk.summary !== site.chunk.summary)) {
    log.noteDeclarations(
      found.directives.filter((directive) => site.sees(directive)),
      certainty ?? 'shared',
      token,
    );
  }
  if (!first) return;
  if (meaning.arguments) noteInstantiation(site, first, meaning.arguments, token);
  const { scope } = first.chunk;
  if (scope.kind === 'local' || first.kind === 'template-parameter') return;
  if (scope.kind === 'namespace')
    return log.noteDeclarations(declarations, certainty ?? log.certaintyOf(token), token, preferred);
  // A member comes with its class, except for a definition that stands apart from it.
  if (first.kind === 'class' || first.kind === 'enum' || first.kind === 'alias')
    log.noteDeclarations(declarations, certainty ?? 'implicit', token);
  else if (!first.isDefinition && program.index.qualified.has(first.name) && !log.membersSeen.has(first)) {
    log.membersSeen.add(first);
    const chunks = program
      .included(program.index.qualified.get(first.name))
      .filter(({ summary }) => summary !== first.chunk.summary);
    const definitions = program
      .declaredIn(chunks, first.name)
      .filter((definition) => qualifierNameOf(definition) === scope.declared.name);
    if (definitions.length > 0) log.noteDeclarations(definitions, certainty ?? 'implicit', token);
  }
}

/** The `Foo` of `void ns::Foo<T>::bar() {}`; 0 when it has no qualifier. */
export function qualifierNameOf({ complexName, chunk, piece }: Declared): number {
  const part = complexName?.parts.at(-2);
  return part ? chunk.summary.stream.idAt(piece.tokens[part.at]) : 0;
}

/** The declarations behind any using-declarations among these. */
export function throughUsing(site: Site, declarations: Declared[]): Declared[] {
  if (declarations.length === 1 ? declarations[0].kind !== 'using' : !declarations.some(({ kind }) => kind === 'using'))
    return declarations;
  return declarations.flatMap((declared) => {
    if (declared.kind !== 'using') return [declared];
    const there = site.of(declared);
    const name = declared.type as Name;
    const follow = (): Declared[] =>
      throughUsing(
        there,
        resolveName(there, name, 'any').found.declarations.filter((other) => other !== declared),
      );
    return site.knowledge.bounded(follow, []);
  });
}

/** Undefined when that cannot be told. */
export function namesType(site: Site, { found, type, token }: Meaning): boolean | undefined {
  if (type) return site.stream.roles[token] === Role.TypeOperator ? true : undefined;
  const [first] = throughUsing(site, found.declarations);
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
      const role = first.chunk.summary.stream.roles[first.bounds![0]];
      return role === Role.Identifier || role === Punct.Scope
        ? undefined
        : role === Role.Class || role === Role.Typename || role === Role.Template;
    }
    default:
      return undefined;
  }
}

export const namesTypeAt = (site: Site, name: Name): boolean | undefined =>
  namesType(site, resolveName(site.log ? site.silent() : site, name, 'any'));
