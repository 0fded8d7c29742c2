// Name lookup: scopes, bases, inline namespaces, using-directives and argument-dependent lookup.
import { append, obtain } from '../../collections.ts';
import { readChunk } from '../3-symbols/chunk-reader.ts';
import { ownMembers } from '../3-symbols/class-scope.ts';
import type { Declared, Namespace, QualifiedScope, Scope } from '../3-symbols/model.ts';
import { Specifier } from '../2-parse/piece.ts';
import { containerOf, resolveName } from './names.ts';
import { Site, type Knowledge, type Nomination } from './site.ts';
import { basesOf, classTypeOf } from './type-resolver.ts';
import { declarationOfType, namedTypesIn, UNKNOWN, type ClassType, type Type } from './types.ts';

/** `tag` follows `struct` or `enum`; `scope` comes before `::`. */
export type Wanted = 'any' | 'tag' | 'scope';

export interface Found {
  declarations: Declared[];
  namespace?: Namespace;
  /** The class in which a member was found. */
  owner?: ClassType;
  /** The using-directives without which it would not have been found. */
  directives?: Declared[];
}

export const NOT_FOUND: Found = { declarations: [] };
const MAX_BASE_DEPTH = 32;

const isTag = ({ kind }: Declared): boolean => kind === 'class' || kind === 'enum';
export const isFriend = ({ piece }: Declared): boolean => (piece.specifiers & Specifier.Friend) !== 0;

function select(site: Site, declarations: Declared[], wanted: Wanted): Declared[] {
  const only = declarations.length === 1 ? declarations[0] : undefined;
  if (declarations.length === 0 || (only && wanted === 'any' && (only.kind === 'variable' || only.kind === 'alias')))
    return declarations;
  const { cplusplus } = site.stream;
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

function visibleIn(site: Site, namespace: Namespace, name: number, wanted: Wanted): Declared[] {
  const members = site.program.membersOf(namespace, name);
  return members.length === 0
    ? members
    : select(
        site,
        members.filter((declared) => site.sees(declared)),
        wanted,
      );
}

/** The using-directives of the translation unit, resolved in order, since one may lean on another. */
function nominationsOf(knowledge: Knowledge): Map<Scope, Nomination[]> {
  if (knowledge.nominations) return knowledge.nominations;
  const nominations = (knowledge.nominations = new Map<Scope, Nomination[]>());
  const { program } = knowledge;
  for (const chunk of program.included([...program.placements.keys()].flatMap(({ directives }) => directives))) {
    const [directive] = readChunk(chunk).declared;
    const name = directive?.piece.syntax;
    if (name?.kind !== 'name') continue;
    const site = Site.at(knowledge, chunk).of(directive);
    const target = containerOf(site, resolveName(site, name, 'scope'));
    if (target.kind === 'enum')
      append(knowledge.usedEnumerations, chunk.scope, { enumeration: target.declared, directive });
    if (target.kind !== 'namespace') continue;
    const list = obtain(nominations, program.outsideInline(chunk.scope as Namespace), () => []);
    const known = list.find((nomination) => nomination.target === target);
    if (known) known.directives.push(directive);
    else list.push({ target, directives: [directive] });
  }
  knowledge.hasAllNominations = true;
  return nominations;
}

/** Adds the namespaces that one nominates, and those that they do. */
function addNominated(site: Site, from: Namespace, nominated: Nomination[]): void {
  for (const nomination of nominationsOf(site.knowledge).get(from) ?? []) {
    if (nominated.some(({ target }) => target === nomination.target) || !site.sees(nomination.directives[0])) continue;
    nominated.push(nomination);
    addNominated(site, nomination.target, nominated);
  }
}

function lookAmong(
  site: Site,
  own: Namespace,
  nominated: Nomination[],
  name: number,
  wanted: Wanted,
  isQualified: boolean,
): Found {
  const { program } = site;
  let declarations = visibleIn(site, own, name, wanted);
  let namespace = wanted === 'scope' ? program.childOf(own, name) : undefined;
  let directives: Declared[] | undefined;
  for (const { enumeration, directive } of (wanted === 'any' && site.knowledge.usedEnumerations.get(own)) || []) {
    const enumerator = enumeration.enumerators?.find((declared) => declared.name === name);
    if (enumerator && site.sees(directive)) return { declarations: [enumerator], directives: [directive] };
  }
  for (const { target, directives: through } of nominated) {
    // Unqualified, a nominated name appears in the nearest namespace that holds both the directive and the name.
    if (isQualified ? declarations.length > 0 && !directives : !own.encloses(target)) continue;
    const more = visibleIn(site, target, name, wanted).filter((declared) => !declarations.includes(declared));
    const child = wanted === 'scope' && !namespace ? program.childOf(target, name) : undefined;
    if (more.length === 0 && !child) continue;
    if (declarations.length === 0 || more[0]?.kind === 'function' || more[0]?.kind === 'standard')
      directives ??= through;
    declarations = declarations.concat(more);
    namespace ??= child;
  }
  return declarations.length > 0 || namespace ? { declarations, namespace, directives } : NOT_FOUND;
}

export function lookupInNamespace(site: Site, namespace: Namespace, name: number, wanted: Wanted): Found {
  const nominated: Nomination[] = [];
  addNominated(site, namespace, nominated);
  return lookAmong(site, namespace, nominated, name, wanted, true);
}

export function lookupInClass(site: Site, type: ClassType, name: number, wanted: Wanted, depth = 0): Found {
  if (wanted !== 'any') return searchClass(site, type, name, wanted, depth);
  let found = type.members?.get(name);
  if (!found) (type.members ??= new Map()).set(name, (found = searchClass(site, type, name, wanted, depth)));
  return found;
}

function searchClass(site: Site, type: ClassType, name: number, wanted: Wanted, depth: number): Found {
  const { declared } = type.entity;
  const declarations = select(site, ownMembers(declared, name), wanted);
  if (declarations.length > 0) return { declarations, owner: type };
  if (!site.stream.cplusplus || depth > MAX_BASE_DEPTH) return NOT_FOUND;
  if (declared.name === name && !declared.isSpecialisation) return { declarations: type.entity.declarations };
  for (const base of basesOf(site, type)) {
    const found =
      base.kind === 'class' && base.entity !== type.entity
        ? lookupInClass(site, base, name, wanted, depth + 1)
        : NOT_FOUND;
    if (found !== NOT_FOUND) return found;
  }
  return NOT_FOUND;
}

export function targetOf(site: Site, scope: QualifiedScope): Namespace | Type {
  const { qualifiers } = site.knowledge;
  let target = qualifiers.get(scope);
  if (!target) {
    qualifiers.set(scope, UNKNOWN);
    const outside = site.silent().within(scope.parent, scope.piece.tokens);
    target =
      scope.qualifier.parts.length > 0
        ? containerOf(outside, resolveName(outside, scope.qualifier, 'scope'))
        : site.program.index.global;
    qualifiers.set(scope, target);
  }
  return target;
}

export function lookupUnqualified(site: Site, name: number, wanted: Wanted, from: Scope = site.scope): Found {
  let nominated: Nomination[] | undefined;
  for (let scope: Scope = from; ; scope = scope.parent) {
    let found = NOT_FOUND;
    switch (scope.kind) {
      case 'local': {
        const declarations = scope.names?.get(name);
        if (declarations) found = { declarations: select(site, declarations, wanted) };
        if (!scope.directives) break;
        for (const target of scope.directives) {
          (nominated ??= []).push({ target, directives: [] });
          addNominated(site, target, nominated);
        }
        break;
      }
      case 'class':
        if (site.stream.cplusplus) found = lookupInClass(site, classTypeOf(site, scope.declared), name, wanted);
        break;
      case 'qualified': {
        const target = targetOf(site, scope);
        const own = scope.parent.kind === 'local' ? scope.parent.names?.get(name) : undefined;
        if (own) return { declarations: own };
        if (target.kind === 'namespace') return lookupUnqualified(site, name, wanted, target);
        if (target.kind !== 'class') break;
        found = lookupInClass(site, target, name, wanted);
        if (found !== NOT_FOUND) return found;
        // What surrounds the class is searched next, but as it stands here.
        const { declared } = target.entity;
        // Its qualifier is written in its own file, so it is resolved from there, once.
        if (declared.scope.kind === 'qualified') targetOf(site.of(declared), declared.scope);
        return lookupUnqualified(
          site,
          name,
          wanted,
          declared.scope.kind === 'qualified' ? declared.scope : declared.chunk.scope,
        );
      }
      case 'namespace':
        return nominated
          ? searchNamespaces(site, scope, nominated, name, wanted)
          : recallNamespaces(site, scope, name, wanted);
    }
    if (found.declarations.length > 0) return found;
  }
}

/** An answer that passed over nothing for coming too late holds from then on. */
function recallNamespaces(site: Site, from: Namespace, name: number, wanted: Wanted): Found {
  const { knowledge, time, chunk } = site;
  let answers = knowledge.answers.get(from);
  if (!answers) knowledge.answers.set(from, (answers = new Map()));
  const key = 3 * name + (wanted === 'any' ? 0 : wanted === 'scope' ? 1 : 2);
  const known = answers.get(key);
  if (known && (time > known.time || (time === known.time && chunk.end >= known.end))) return known.found;
  const { unseen } = knowledge;
  const found = searchNamespaces(site, from, [], name, wanted);
  if (knowledge.unseen === unseen && knowledge.hasAllNominations) answers.set(key, { found, time, end: chunk.end });
  return found;
}

function searchNamespaces(site: Site, from: Namespace, nominated: Nomination[], name: number, wanted: Wanted): Found {
  for (let scope: Namespace | undefined = from; scope; scope = scope.parent) {
    addNominated(site, scope, nominated);
    const found = lookAmong(site, scope, nominated, name, wanted, false);
    if (found !== NOT_FOUND) return found;
  }
  if (wanted === 'any' && !site.stream.cplusplus) return NOT_FOUND;
  const mentions = site.program
    .declaredIn(site.program.index.tagMentions.get(name), name)
    .filter((declared) => site.sees(declared));
  // The first mention declares the class; the others refer to it.
  return mentions.length > 0 ? { declarations: mentions.slice(0, 1) } : NOT_FOUND;
}

/** The class whose member the code belongs to. */
export function enclosingClass(site: Site): ClassType | undefined {
  for (let scope: Scope | undefined = site.scope; scope; scope = scope.parent) {
    if (scope.kind === 'class') return classTypeOf(site, scope.declared);
    const target = scope.kind === 'qualified' ? targetOf(site, scope) : undefined;
    if (target?.kind === 'class') return target;
  }
  return undefined;
}

export function namespaceOf(scope: Scope): Namespace {
  return scope.kind === 'namespace' ? scope : namespaceOf(scope.parent);
}

/** The functions of this name in the namespaces of the arguments' types. */
export function lookupByArguments(site: Site, name: number, types: readonly Type[]): Declared[] {
  const { program } = site;
  const named = namedTypesIn(types);
  if (named.length === 0) return NOT_FOUND.declarations;
  const namespaces = new Set<Namespace>();
  const associated = new Set(named);
  for (const type of associated) {
    const declared = declarationOfType(type);
    if (declared) namespaces.add(program.outsideInline(namespaceOf(declared.chunk.scope)));
    if (type.kind === 'class' && associated.size < MAX_BASE_DEPTH)
      for (const base of basesOf(site, type)) associated.add(base);
  }
  const isFunction = ({ kind }: Declared): boolean => kind === 'function' || kind === 'standard' || kind === 'unparsed';
  // A template looks again where it is instantiated, so an include at the end of its file can serve it.
  const isVisible = (declared: Declared): boolean =>
    site.sees(declared) ||
    (site.log?.inTemplate === true &&
      program.graph.closureOf(site.chunk.summary.source).has(declared.chunk.summary.source));
  const found: Declared[] = [];
  for (const namespace of namespaces)
    for (const declared of program.membersOf(namespace, name))
      if (isFunction(declared) && isVisible(declared)) found.push(declared);
  return found;
}
