// What changes a program by merely being included.
import { Punct } from '../analysis/1-preprocess/tokens.ts';
import { readChunk } from '../analysis/3-symbols/chunk-reader.ts';
import { classScopeOf, ownMembers } from '../analysis/3-symbols/class-scope.ts';
import { CONSTRUCTOR, DESTRUCTOR, qualifiedNameOf, type Chunk, type Declared } from '../analysis/3-symbols/model.ts';
import type { Placement } from '../analysis/3-symbols/program.ts';
import { functionLayerOf } from '../analysis/3-symbols/signature.ts';
import type { Summary } from '../analysis/3-symbols/summary.ts';
import { Specifier } from '../analysis/2-parse/piece.ts';
import { Role } from '../analysis/2-parse/roles.ts';
import { lookupUnqualified, targetOf } from '../analysis/4-uses/lookup.ts';
import { namesTypeAt } from '../analysis/4-uses/names.ts';
import { Site, type Knowledge } from '../analysis/4-uses/site.ts';
import { applyLayers, basesOf, resolveSpecifier } from '../analysis/4-uses/type-resolver.ts';
import type { Type } from '../analysis/4-uses/types.ts';

/** A phrase for the first side effect of a header; undefined when it has none. */
export function sideEffectOf(
  knowledge: Knowledge,
  { summary, inclusion, inStandardLibrary }: Placement,
): string | undefined {
  if (inStandardLibrary) return undefined;
  if (summary.parts.some(({ linkerPragma }) => linkerPragma)) return 'has a #pragma for the linker';
  if (summary.parts.reduce((depth, { packDepth }) => depth + packDepth, 0) !== 0) return 'changes #pragma pack';
  if (!inclusion.system && leavesSettingChanged(summary)) return 'changes a compiler setting by #pragma';
  for (const chunk of summary.chunks) {
    const { roles } = summary.stream;
    if (roles[chunk.start] === Role.Asm) return 'has assembly code';
    if (roles[chunk.start] === Role.Template && roles[chunk.start + 1] !== Punct.Less)
      return 'instantiates a template explicitly';
    const member = roles[chunk.start] === Role.Class ? inlineMemberThatRuns(knowledge, chunk) : undefined;
    if (member) return `defines ${qualifiedNameOf(member)}`;
    if (!mayDefine(chunk)) continue;
    const effective = readChunk(chunk).declared.find((declared) =>
      hasEffect(Site.at(knowledge, chunk).of(declared), declared),
    );
    if (effective) return `defines ${qualifiedNameOf(effective)}`;
  }
  return undefined;
}

/** A warning that is switched off for what follows keeps a build with `-Werror` going. */
function leavesSettingChanged({ parts }: Summary): boolean {
  let depth = 0;
  for (const step of parts.flatMap(({ settings }) => settings ?? [])) {
    if (step === 0 && depth === 0) return true;
    depth += step;
  }
  return depth !== 0;
}

/** `static inline bool registered = enrol();` in a class. */
function inlineMemberThatRuns(knowledge: Knowledge, chunk: Chunk): Declared | undefined {
  const { roles } = chunk.summary.stream;
  if (!roles.subarray(chunk.head, chunk.end).includes(Role.Inline)) return undefined;
  const [declared] = readChunk(chunk).declared;
  if (declared?.kind !== 'class') return undefined;
  const isStaticInline = ({ summary: { stream }, head, headEnd, body }: Chunk): boolean =>
    body < 0 && [Role.Static, Role.Inline].every((role) => stream.find(role, head, headEnd) < headEnd);
  return classScopeOf(declared)
    .members.filter(isStaticInline)
    .flatMap((member) => readChunk(member).declared)
    .find((member) => member.kind === 'variable' && hasEffect(Site.at(knowledge, chunk).of(member), member));
}

/** Spares the parse of most declarations. */
function mayDefine({ summary: { stream }, start, head, headEnd, body }: Chunk): boolean {
  const { roles } = stream;
  const isTemplate = head > start && roles[stream.find(Role.Template, start, head) + 2] !== Punct.Greater;
  if (isTemplate || roles[head] === Role.Using || roles[head] === Role.Template) return false;
  if ([Role.Typedef, Role.Constexpr].some((role) => stream.find(role, head, headEnd) < headEnd)) return false;
  const has = (role: number): boolean => stream.find(role, head, headEnd) < headEnd;
  if (body >= 0) return !has(Role.Inline) || has(Role.Attribute);
  const isBareTag =
    (roles[head] === Role.Class || roles[head] === Role.Enum) &&
    (roles[headEnd - 1] === Punct.CloseBrace || headEnd === head + 2);
  return !isBareTag && (!has(Role.Extern) || has(Punct.Assign));
}

function hasEffect(site: Site, declared: Declared): boolean {
  const { kind, piece, chunk, declarator } = declared;
  const { stream } = site;
  if (kind !== 'function' && kind !== 'variable') return false;
  const isInternal =
    (piece.specifiers & (Specifier.Static | Specifier.Inline)) !== 0 || chunk.summary.isInUnnamedNamespace(chunk);
  if (kind === 'function' && chunk.body >= 0) {
    for (let at = chunk.head; at < chunk.headEnd; at++)
      if (/^_*(con|de)structor_*$/.test(stream.textAt(at)) && stream.roles[at - 1] <= Punct.Comma) return true;
    return !isInternal && !isDeclaredInline(site, declared);
  }
  // `Registrar png(name);` reads as a function until `name` is looked up.
  const isValue = ({ type }: { type: Declared['type'] }): boolean =>
    type?.kind === 'name' && namesTypeAt(site, type) === false;
  if (
    kind === 'function'
      ? !functionLayerOf(declared).parameters.some(isValue)
      : !declared.isDefinition || declared.isSpecialisation
  )
    return false;
  const layers = declarator!.layers.slice(0, kind === 'function' ? -1 : undefined);
  const isConstant =
    stream.cplusplus &&
    !(piece.specifiers & Specifier.Extern) &&
    !declared.isQualified &&
    isConstObject(
      declared,
      layers.some((layer) => layer.kind === 'pointer'),
    );
  if (!isInternal && !isConstant) return true;
  for (let at = chunk.head; at < chunk.headEnd; at++)
    if (/^_*(section|used)_*$/.test(stream.textAt(at)) && stream.roles[at - 1] <= Punct.Comma) return true;
  if (!stream.cplusplus) return false;
  const type = applyLayers(site, resolveSpecifier(site, declared.type!), layers);
  const object = type.kind === 'array' ? type.inner : type;
  return runsCode(site, object) || callsAtStart(site, declared.token + 1, chunk.headEnd);
}

/** Whether making or destroying an object of the type runs code: its own, or that of a base. */
function runsCode(site: Site, type: Type): boolean {
  if (type.kind !== 'class') return false;
  const runs = (member: Declared): boolean => !(member.piece.specifiers & (Specifier.Constexpr | Specifier.Defaulted));
  const { declared } = type.entity;
  const constructors = ownMembers(declared, CONSTRUCTOR);
  if (ownMembers(declared, DESTRUCTOR).some(runs)) return true;
  if (constructors.length > 0) return constructors.every(runs);
  return site.knowledge.bounded(() => basesOf(site, type).some((base) => runsCode(site, base)), false);
}

function isConstObject({ piece, chunk, token }: Declared, isPointer: boolean): boolean {
  return isPointer ? chunk.summary.stream.roles[token - 1] === Role.Const : (piece.specifiers & Specifier.Const) !== 0;
}

function isDeclaredInline(site: Site, { scope, name, chunk }: Declared): boolean {
  const target = scope.kind === 'qualified' ? targetOf(site, scope) : chunk.scope;
  const earlier =
    target.kind === 'namespace'
      ? site.program.membersOf(target, name)
      : 'entity' in target
        ? ownMembers(target.entity.declared, name)
        : [];
  // A member that is not found belongs to a specialisation, whose members tend to be declared inline.
  if (target.kind !== 'namespace' && earlier.length === 0) return true;
  return earlier.some(
    ({ piece }) => piece.specifiers & (Specifier.Inline | (Specifier.Static * +(target.kind === 'namespace'))),
  );
}

/** Whether an initialiser calls something that is not evaluated by the compiler. */
function callsAtStart(site: Site, from: number, to: number): boolean {
  const { stream } = site;
  const { roles } = stream;
  for (let at = from; at < to; at++) {
    if (roles[at] === Role.ValueOperator || roles[at] === Role.Attribute) at = stream.after(at + 1) - 1;
    else if (roles[at] === Role.New || (roles[at] === Punct.CloseBrace && roles[at + 1] === Punct.OpenParen))
      return true;
    else if (roles[at] === Role.Identifier && roles[stream.afterTerm(at, to)] === Punct.OpenParen) {
      let first = at;
      while (roles[first - 1] === Punct.Scope && roles[first - 2] === Role.Identifier) first -= 2;
      if (
        stream.textAt(first) === 'std' ||
        stream.textAt(at).startsWith('__builtin') ||
        /^(min|max|lowest|epsilon)$/.test(stream.textAt(at))
      )
        continue;
      const found = first === at ? lookupUnqualified(site, stream.idAt(at), 'any').declarations : [];
      if (
        found.length === 0 ||
        found.some(({ kind, piece }) => kind === 'function' && !(piece.specifiers & Specifier.Constexpr))
      )
        return true;
    }
  }
  return false;
}
