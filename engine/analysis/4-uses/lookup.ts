// Name lookup: scopes, bases, inline namespaces, using-directives and argument-dependent lookup.
import { append, obtain } from '../../collections.ts';
import { parseDecl } from '../3-symbols/parse-decl.ts';
import { ownMembers } from '../3-symbols/class-scope.ts';
import type { NamedDecl, Namespace, QualifiedScope, Scope } from '../3-symbols/model.ts';
import { Specifier } from '../2-parse/piece.ts';
import { LookupContext, type Sema, type Nomination } from './lookup-context.ts';
import { basesOf, MAX_BASE_DEPTH, classTypeOf } from './type-resolver.ts';
import { declarationOfType, namedTypesIn, UNKNOWN, type ClassType, type Type } from './types.ts';

/** `tag` follows `struct` or `enum`; `scope` comes before `::`. */
export type Wanted = 'any' | 'tag' | 'scope';

export interface Found {
  declarations: NamedDecl[];
  namespace?: Namespace;
  /** The class in which a member was found. */
  owner?: ClassType;
  /** The using-directives without which it would not have been found. */
  directives?: NamedDecl[];
}

export const NOT_FOUND: Found = { declarations: [] };
const MAX_ASSOCIATED = 200;

const isTag = ({ kind }: NamedDecl): boolean => kind === 'class' || kind === 'enum';
export const isFriend = ({ piece }: NamedDecl): boolean => (piece.specifiers & Specifier.Friend) !== 0;

function select(context: LookupContext, declarations: NamedDecl[], wanted: Wanted): NamedDecl[] {
  const only = declarations.length === 1 ? declarations[0] : undefined;
  if (declarations.length === 0 || (only && wanted === 'any' && (only.kind === 'variable' || only.kind === 'alias')))
    return declarations;
  const { cplusplus } = context.stream;
  const fitting = declarations.filter((declared) => {
    const { kind } = declared;
    if (kind === 'unparsed') return true;
    if (kind === 'guide' || isFriend(declared)) return false;
    if (wanted === 'any') return cplusplus || !isTag(declared);
    return isTag(declared) || (cplusplus && kind !== 'function' && kind !== 'variable' && kind !== 'enumerator');
  });
  if (
    fitting.length < 2 ||
    !fitting.some(isTag) ||
    fitting.every((declared) => isTag(declared) || declared.kind === 'unparsed')
  )
    return fitting;
  // A function, variable or typedef hides a class of the same name.
  return fitting.filter((declared) => isTag(declared) === (wanted === 'tag'));
}

function visibleIn(context: LookupContext, namespace: Namespace, name: number, wanted: Wanted): NamedDecl[] {
  const members = context.symbols.membersOf(namespace, name);
  return members.length === 0
    ? members
    : select(
        context,
        members.filter((declared) => context.sees(declared)),
        wanted,
      );
}

/** The using-directives of the translation unit, resolved in order, since one may lean on another. */
function nominationsOf(sema: Sema): Map<Scope, Nomination[]> {
  if (sema.nominations) return sema.nominations;
  const nominations = (sema.nominations = new Map<Scope, Nomination[]>());
  const { symbols } = sema;
  for (const decl of symbols.usingDirectives) {
    const [directive] = parseDecl(decl).declared;
    const name = directive?.piece.syntax;
    if (name?.kind !== 'name') continue;
    const context = LookupContext.at(sema, decl).of(directive);
    const target = context.actions.containerOf(context, context.actions.resolveName(context, name, 'scope'));
    if (target.kind === 'enum') append(sema.usedEnumerations, decl.scope, { enumeration: target.declared, directive });
    if (target.kind !== 'namespace') continue;
    const list = obtain(nominations, symbols.outsideInline(decl.scope as Namespace), () => []);
    const known = list.find((nomination) => nomination.target === target);
    if (known) known.directives.push(directive);
    else list.push({ target, directives: [directive] });
  }
  sema.hasAllNominations = true;
  return nominations;
}

/** Adds the namespaces that one nominates, and those that they do. */
function addNominated(context: LookupContext, from: Namespace, nominated: Nomination[]): void {
  for (const nomination of nominationsOf(context.sema).get(from) ?? []) {
    if (nominated.some(({ target }) => target === nomination.target) || !context.sees(nomination.directives[0]))
      continue;
    nominated.push(nomination);
    addNominated(context, nomination.target, nominated);
  }
}

function lookAmong(
  context: LookupContext,
  own: Namespace,
  nominated: Nomination[],
  name: number,
  wanted: Wanted,
  isQualified: boolean,
): Found {
  const { symbols } = context;
  let declarations = visibleIn(context, own, name, wanted);
  let namespace = wanted === 'scope' ? symbols.childOf(own, name) : undefined;
  let directives: NamedDecl[] | undefined;
  for (const { enumeration, directive } of (wanted === 'any' && context.sema.usedEnumerations.get(own)) || []) {
    const enumerator = enumeration.enumerators?.find((declared) => declared.name === name);
    if (enumerator && context.sees(directive)) return { declarations: [enumerator], directives: [directive] };
  }
  for (const { target, directives: through } of nominated) {
    // Unqualified, a nominated name appears in the nearest namespace that holds both the directive and the name.
    if (isQualified ? declarations.length > 0 && !directives : !own.encloses(target)) continue;
    const more = visibleIn(context, target, name, wanted).filter((declared) => !declarations.includes(declared));
    const child = wanted === 'scope' && !namespace ? symbols.childOf(target, name) : undefined;
    if (more.length === 0 && !child) continue;
    if (declarations.length === 0 || more[0]?.kind === 'function' || more[0]?.kind === 'standard')
      directives ??= through;
    declarations = declarations.concat(more);
    namespace ??= child;
  }
  return declarations.length > 0 || namespace ? { declarations, namespace, directives } : NOT_FOUND;
}

export function lookupInNamespace(context: LookupContext, namespace: Namespace, name: number, wanted: Wanted): Found {
  const nominated: Nomination[] = [];
  addNominated(context, namespace, nominated);
  return lookAmong(context, namespace, nominated, name, wanted, true);
}

export function lookupInClass(context: LookupContext, type: ClassType, name: number, wanted: Wanted, depth = 0): Found {
  if (wanted !== 'any') return searchClass(context, type, name, wanted, depth);
  let found = type.members?.get(name);
  if (!found) (type.members ??= new Map()).set(name, (found = searchClass(context, type, name, wanted, depth)));
  return found;
}

function searchClass(context: LookupContext, type: ClassType, name: number, wanted: Wanted, depth: number): Found {
  const { declared } = type.entity;
  const declarations = select(context, ownMembers(declared, name), wanted);
  if (declarations.length > 0) return { declarations, owner: type };
  if (!context.stream.cplusplus || !context.sema.isWithin(depth, MAX_BASE_DEPTH, 'base classes')) return NOT_FOUND;
  if (declared.name === name && !declared.isSpecialisation) return { declarations: type.entity.declarations };
  for (const base of basesOf(context, type)) {
    const found =
      base.kind === 'class' && base.entity !== type.entity
        ? lookupInClass(context, base, name, wanted, depth + 1)
        : NOT_FOUND;
    if (found !== NOT_FOUND) return found;
  }
  return NOT_FOUND;
}

export function targetOf(context: LookupContext, scope: QualifiedScope): Namespace | Type {
  const { qualifiers } = context.sema;
  let target = qualifiers.get(scope);
  if (!target) {
    qualifiers.set(scope, UNKNOWN);
    const outside = context.silent().within(scope.parent, scope.piece.tokens);
    target =
      scope.qualifier.parts.length > 0
        ? context.actions.containerOf(outside, context.actions.resolveName(outside, scope.qualifier, 'scope'))
        : context.symbols.index.global;
    qualifiers.set(scope, target);
  }
  return target;
}

export function lookupUnqualified(
  context: LookupContext,
  name: number,
  wanted: Wanted,
  from: Scope = context.scope,
): Found {
  let nominated: Nomination[] | undefined;
  for (let scope: Scope = from; ; scope = scope.parent) {
    let found = NOT_FOUND;
    switch (scope.kind) {
      case 'local': {
        const declarations = scope.names?.get(name);
        if (declarations) found = { declarations: select(context, declarations, wanted) };
        if (!scope.directives) break;
        for (const target of scope.directives) {
          (nominated ??= []).push({ target, directives: [] });
          addNominated(context, target, nominated);
        }
        break;
      }
      case 'class':
        if (context.stream.cplusplus)
          found = lookupInClass(context, classTypeOf(context, scope.declared), name, wanted);
        break;
      case 'qualified': {
        const target = targetOf(context, scope);
        const own = scope.parent.kind === 'local' ? scope.parent.names?.get(name) : undefined;
        if (own) return { declarations: own };
        if (target.kind === 'namespace') return lookupUnqualified(context, name, wanted, target);
        if (target.kind !== 'class') break;
        found = lookupInClass(context, target, name, wanted);
        if (found !== NOT_FOUND) return found;
        // What surrounds the class is searched next, but as it stands here.
        const { declared } = target.entity;
        // Its qualifier is written in its own file, so it is resolved from there, once.
        if (declared.scope.kind === 'qualified') targetOf(context.of(declared), declared.scope);
        return lookupUnqualified(
          context,
          name,
          wanted,
          declared.scope.kind === 'qualified' ? declared.scope : declared.decl.scope,
        );
      }
      case 'namespace':
        return nominated
          ? searchNamespaces(context, scope, nominated, name, wanted)
          : recallNamespaces(context, scope, name, wanted);
    }
    if (found.declarations.length > 0) return found;
  }
}

/** An answer that passed over nothing for coming too late holds from then on. */
function recallNamespaces(context: LookupContext, from: Namespace, name: number, wanted: Wanted): Found {
  const { sema, time, decl } = context;
  let answers = sema.answers.get(from);
  if (!answers) sema.answers.set(from, (answers = new Map()));
  const key = 3 * name + (wanted === 'any' ? 0 : wanted === 'scope' ? 1 : 2);
  const known = answers.get(key);
  if (known && (time > known.time || (time === known.time && decl.end >= known.end))) return known.found;
  const { unseen } = sema;
  const found = searchNamespaces(context, from, [], name, wanted);
  if (sema.unseen === unseen && sema.hasAllNominations) answers.set(key, { found, time, end: decl.end });
  return found;
}

function searchNamespaces(
  context: LookupContext,
  from: Namespace,
  nominated: Nomination[],
  name: number,
  wanted: Wanted,
): Found {
  for (let scope: Namespace | undefined = from; scope; scope = scope.parent) {
    addNominated(context, scope, nominated);
    const found = lookAmong(context, scope, nominated, name, wanted, false);
    if (found !== NOT_FOUND) return found;
  }
  if (wanted === 'any' && !context.stream.cplusplus) return NOT_FOUND;
  const mentions = context.symbols
    .declaredIn(context.symbols.index.tagMentions.get(name), name)
    .filter((declared) => context.sees(declared));
  // The first mention declares the class; the others refer to it.
  return mentions.length > 0 ? { declarations: mentions.slice(0, 1) } : NOT_FOUND;
}

/** The class whose member the code belongs to. */
export function enclosingClass(context: LookupContext): ClassType | undefined {
  for (let scope: Scope | undefined = context.scope; scope; scope = scope.parent) {
    if (scope.kind === 'class') return classTypeOf(context, scope.declared);
    const target = scope.kind === 'qualified' ? targetOf(context, scope) : undefined;
    if (target?.kind === 'class') return target;
  }
  return undefined;
}

export function namespaceOf(scope: Scope): Namespace {
  return scope.kind === 'namespace' ? scope : namespaceOf(scope.parent);
}

/** The functions of this name in the namespaces of the arguments' types. */
export function lookupByArguments(context: LookupContext, name: number, types: readonly Type[]): NamedDecl[] {
  const { symbols } = context;
  const named = namedTypesIn(types);
  if (named.length === 0) return NOT_FOUND.declarations;
  const namespaces = new Set<Namespace>();
  const associated = new Set(named);
  for (const type of associated) {
    const declared = declarationOfType(type);
    if (declared) namespaces.add(symbols.outsideInline(namespaceOf(declared.decl.scope)));
    if (type.kind === 'class' && context.sema.isWithin(associated.size, MAX_ASSOCIATED, 'associated classes'))
      for (const base of basesOf(context, type)) associated.add(base);
  }
  const isFunction = ({ kind }: NamedDecl): boolean =>
    kind === 'function' || kind === 'standard' || kind === 'unparsed';
  // A template looks again where it is instantiated, so an include at the end of its file can serve it.
  const isVisible = (declared: NamedDecl): boolean =>
    context.sees(declared) ||
    (context.log?.inTemplate === true &&
      symbols.graph.closureOf(context.decl.variant.source).has(declared.decl.variant.source));
  const found: NamedDecl[] = [];
  for (const namespace of namespaces)
    for (const declared of symbols.membersOf(namespace, name))
      if (isFunction(declared) && isVisible(declared)) found.push(declared);
  return found;
}
