// What changes a program by merely being included.
import { standardHeadersFor } from '../../stdlib/table.ts';
import type { SourceFile } from '../1-preprocess/source-file.ts';
import { spellings } from '../1-preprocess/spellings.ts';
import { Punct } from '../1-preprocess/tokens.ts';
import { parseDecl } from '../3-symbols/parse-decl.ts';
import { classScopeOf, ownMembers } from '../3-symbols/class-scope.ts';
import { CONSTRUCTOR, DESTRUCTOR, qualifiedNameOf, type LazyDecl, type NamedDecl } from '../3-symbols/model.ts';
import type { EnteredVariant } from '../3-symbols/symbol-table.ts';
import { functionLayerOf } from '../3-symbols/signature.ts';
import type { FileVariant } from '../3-symbols/file-variant.ts';
import { Specifier } from '../2-parse/piece.ts';
import { Role } from '../2-parse/roles.ts';
import { lookupUnqualified, targetOf } from '../4-uses/lookup.ts';
import { namesTypeAt } from '../4-uses/names.ts';
import { LookupContext, type Sema } from '../4-uses/lookup-context.ts';
import { applyLayers, basesOf, resolveSpecifier } from '../4-uses/type-resolver.ts';
import type { Type } from '../4-uses/types.ts';

/** A phrase for the first side effect of a header; undefined when it has none. */
export function sideEffectOf(
  sema: Sema,
  { variant, inclusion, inStandardLibrary }: EnteredVariant,
): string | undefined {
  if (inStandardLibrary) return undefined;
  if (variant.parts.some(({ linkerPragma }) => linkerPragma)) return 'has a #pragma for the linker';
  if (variant.parts.reduce((depth, { packDepth }) => depth + packDepth, 0) !== 0) return 'changes #pragma pack';
  if (!inclusion.system && leavesSettingChanged(variant)) return 'changes a compiler setting by #pragma';
  const ban = inclusion.system ? undefined : banIn(inclusion.source);
  if (ban) return ban;
  for (const decl of variant.decls) {
    const { roles } = variant.stream;
    if (roles[decl.start] === Role.Asm) return 'has assembly code';
    if (roles[decl.start] === Role.Template && roles[decl.start + 1] !== Punct.Less)
      return 'instantiates a template explicitly';
    const member = roles[decl.start] === Role.Class ? inlineMemberThatRuns(sema, decl) : undefined;
    if (member) return `defines ${qualifiedNameOf(member)}`;
    if (!mayDefine(decl)) continue;
    const effective = parseDecl(decl).declared.find((declared) =>
      hasEffect(LookupContext.at(sema, decl).of(declared), declared),
    );
    if (effective) return `defines ${qualifiedNameOf(effective)}`;
  }
  return undefined;
}

/** Standard names that are macros themselves, which a header may supply where they are lacking. */
const STANDARD_MACROS =
  /^([^a-z]|bool$|true$|false$|offsetof$|va_|align(as|of)$|static_assert$|noreturn$|thread_local$|.*_t$)/;

/** `#pragma GCC poison gets` and `#define malloc(n) tracked(n)` do their work where nothing names the header. */
function banIn(file: SourceFile): string | undefined {
  for (const directive of file.directives) {
    if (directive.kind === 'pragma' && /^(GCC|clang)\s+poison\b/.test(file.operandText(directive)))
      return 'poisons names';
    if (directive.kind !== 'define') continue;
    const name = spellings.textOf(file.operandOf(directive));
    if (!STANDARD_MACROS.test(name) && standardHeadersFor(name, 'c')) return `redefines ${name}`;
  }
  return undefined;
}

/** Standard functions that only work out a value. */
const PURE =
  /^(min|max|lowest|epsilon|infinity|quiet_NaN|size|begin|end|move|forward|get|abs|sqrt|pow|log|exp|a?(sin|cos|tan)|make_(pair|tuple)|w?string|string_view|vector|array|pair|map|set|numeric_limits|\w*seconds|minutes|hours)$/;

/** A warning that is switched off for what follows keeps a build with `-Werror` going. */
function leavesSettingChanged({ parts }: FileVariant): boolean {
  let depth = 0;
  for (const step of parts.flatMap(({ settings }) => settings ?? [])) {
    if (step === 0 && depth === 0) return true;
    depth += step;
  }
  return depth !== 0;
}

/** `static inline bool registered = enrol();` in a class. */
function inlineMemberThatRuns(sema: Sema, decl: LazyDecl): NamedDecl | undefined {
  const { roles } = decl.variant.stream;
  if (!roles.subarray(decl.head, decl.end).includes(Role.Inline)) return undefined;
  const [declared] = parseDecl(decl).declared;
  if (declared?.kind !== 'class') return undefined;
  const isStaticInline = ({ variant: { stream }, head, headEnd, body }: LazyDecl): boolean =>
    body < 0 && [Role.Static, Role.Inline].every((role) => stream.find(role, head, headEnd) < headEnd);
  return classScopeOf(declared)
    .members.filter(isStaticInline)
    .flatMap((member) => parseDecl(member).declared)
    .find((member) => member.kind === 'variable' && hasEffect(LookupContext.at(sema, decl).of(member), member));
}

/** Spares the parse of most declarations. */
function mayDefine({ variant: { stream }, start, head, headEnd, body }: LazyDecl): boolean {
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

function hasEffect(context: LookupContext, declared: NamedDecl): boolean {
  const { kind, piece, decl, declarator } = declared;
  const { stream } = context;
  if (kind !== 'function' && kind !== 'variable') return false;
  const isInternal =
    (piece.specifiers & (Specifier.Static | Specifier.Inline)) !== 0 || decl.variant.isInUnnamedNamespace(decl);
  if (kind === 'function' && decl.body >= 0) {
    for (let at = decl.head; at < decl.headEnd; at++)
      if (/^_*(con|de)structor_*$/.test(stream.textAt(at)) && stream.roles[at - 1] <= Punct.Comma) return true;
    return !isInternal && !isDeclaredInline(context, declared);
  }
  // `Registrar png(name);` reads as a function until `name` is looked up.
  const isValue = ({ type }: { type: NamedDecl['type'] }): boolean =>
    type?.kind === 'name' && namesTypeAt(context, type) === false;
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
  for (let at = decl.head; at < decl.headEnd; at++)
    if (/^_*(section|used)_*$/.test(stream.textAt(at)) && stream.roles[at - 1] <= Punct.Comma) return true;
  if (!stream.cplusplus) return false;
  const type = applyLayers(context, resolveSpecifier(context, declared.type!), layers);
  const object = type.kind === 'array' ? type.inner : type;
  return runsCode(context, object) || callsAtStart(context, declared.token + 1, decl.headEnd);
}

/** Whether making or destroying an object of the type runs code: its own, or that of a base. */
function runsCode(context: LookupContext, type: Type): boolean {
  if (type.kind !== 'class') return false;
  const runs = (member: NamedDecl): boolean => !(member.piece.specifiers & (Specifier.Constexpr | Specifier.Defaulted));
  const { declared } = type.entity;
  const constructors = ownMembers(declared, CONSTRUCTOR);
  if (ownMembers(declared, DESTRUCTOR).some(runs)) return true;
  if (constructors.length > 0) return constructors.every(runs);
  return context.sema.bounded(() => basesOf(context, type).some((base) => runsCode(context, base)), false);
}

function isConstObject({ piece, decl, token }: NamedDecl, isPointer: boolean): boolean {
  return isPointer ? decl.variant.stream.roles[token - 1] === Role.Const : (piece.specifiers & Specifier.Const) !== 0;
}

function isDeclaredInline(context: LookupContext, { scope, name, decl }: NamedDecl): boolean {
  const target = scope.kind === 'qualified' ? targetOf(context, scope) : decl.scope;
  const earlier =
    target.kind === 'namespace'
      ? context.symbols.membersOf(target, name)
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
function callsAtStart(context: LookupContext, from: number, to: number): boolean {
  const { stream } = context;
  const { roles } = stream;
  for (let at = from; at < to; at++) {
    if (roles[at] === Role.ValueOperator || roles[at] === Role.Attribute) at = stream.after(at + 1) - 1;
    else if (roles[at] === Role.New || (roles[at] === Punct.CloseBrace && roles[at + 1] === Punct.OpenParen))
      return true;
    else if (roles[at] === Role.Identifier && roles[stream.afterTerm(at, to)] === Punct.OpenParen) {
      let first = at;
      while (roles[first - 1] === Punct.Scope && roles[first - 2] === Role.Identifier) first -= 2;
      if (stream.textAt(at).startsWith('__builtin') || PURE.test(stream.textAt(at))) continue;
      const found = first === at ? lookupUnqualified(context, stream.idAt(at), 'any').declarations : [];
      if (
        found.length === 0 ||
        found.some(({ kind, piece }) => kind === 'function' && !(piece.specifiers & Specifier.Constexpr))
      )
        return true;
    }
  }
  return false;
}
