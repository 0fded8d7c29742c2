// Headers that belong to the header that includes them, and are of no use alone.
import { obtain } from '../../collections.ts';
import { isCommandLine } from '../1-preprocess/preprocessor.ts';
import { isInclude, opensConditional, type SourceFile } from '../1-preprocess/source-file.ts';
import type { Edge } from '../1-preprocess/translation-unit.ts';
import { Role } from '../2-parse/roles.ts';
import type { FileVariant } from '../3-symbols/file-variant.ts';
import type { SymbolIndex } from '../3-symbols/symbol-index.ts';
import type { SymbolTable } from '../3-symbols/symbol-table.ts';

const typesByVariant = new WeakMap<FileVariant, Map<number, Set<number>>>();
/** Whether a header has any of these names. */
const namesAny = new WeakMap<Set<number>, WeakMap<FileVariant, boolean>>();

/** The types that a file declares before one of its includes. */
function typesAbove(includer: FileVariant, file: SourceFile, directive: number, index: SymbolIndex): Set<number> {
  const above = includer.parts.findIndex(({ source, include }) => source === file && include?.directive === directive);
  const byPart = obtain(typesByVariant, includer, () => new Map<number, Set<number>>());
  return obtain(byPart, above, () => {
    const types = new Set<number>();
    const { roles } = includer.stream;
    for (const { decl, name, table } of includer.listings) {
      if (decl.part > above) break;
      if (table === index.classDefinitions || [Role.Typedef, Role.Using, Role.Enum].includes(roles[decl.head]))
        types.add(name);
    }
    return types;
  });
}

/** `struct Vec { int x; };` and then `#include "vec.inl"`, which has `int dot(Vec a, Vec b)`. */
export function needsItsIncluder(symbols: SymbolTable, { from, target, directive }: Edge): boolean {
  const { graph, index, enteredVariantOf } = symbols;
  const entry = target && graph.entryOf(target);
  const includer = enteredVariantOf.get(from)?.variant;
  const part = entry && enteredVariantOf.get(entry)?.variant;
  if (!includer?.decls.length || !part || entry.via?.from !== from || isCommandLine(from.source)) return false;
  const declaredAbove = typesAbove(includer, from.source, directive, index);
  const byPart = obtain(namesAny, declaredAbove, () => new WeakMap<FileVariant, boolean>());
  if (declaredAbove.size === 0 || !obtain(byPart, part, () => part.names.some((name) => declaredAbove.has(name))))
    return false;
  const closure = graph.closureOf(target);
  const isItsOwn = (name: number): boolean =>
    symbols
      .included(index.anywhere.get(name))
      .some(({ variant }) => variant !== includer && closure.has(variant.source));
  const isDefinedHere = (name: number): boolean =>
    index.classDefinitions.get(name)?.some(({ variant }) => variant === includer) ?? false;
  const extendsIt = part.listings.some(({ table, decl }) => {
    if (table !== index.qualified) return false;
    for (let at = decl.head; at < decl.headEnd; at++)
      if (declaredAbove.has(part.stream.idAt(at)) && isDefinedHere(part.stream.idAt(at))) return true;
    return false;
  });
  return extendsIt || part.names.some((name) => declaredAbove.has(name) && !isItsOwn(name));
}

/** `#if defined _WIN32`, `#include "poll_win.h"`, `#else`, `#include "poll_unix.h"`. */
export function isOneOfSeveral({ from: { source }, directive }: Edge): boolean {
  if (directive < 0 || !source.isConditional(directive)) return false;
  const { directives } = source;
  let first = directives[directive].branch;
  while (!opensConditional(directives[first])) {
    const later = first;
    first = directives.findLastIndex(({ next, kind }) => next === later && kind !== 'endif');
    if (first < 0) return false;
  }
  let branchesWithIncludes = 0;
  for (
    let branch = first;
    branch < directives.length && directives[branch].kind !== 'endif';
    branch = directives[branch].next
  ) {
    const includes = directives.slice(branch + 1, directives[branch].next).filter(isInclude);
    if (includes.length > 0) branchesWithIncludes++;
  }
  return branchesWithIncludes > 1;
}

/** A header that puts a C header in `extern "C"` is the way to use that from C++. */
export function givesLinkage({ enteredVariantOf, graph }: SymbolTable, { from, target, directive }: Edge): boolean {
  const wrapper = enteredVariantOf.get(from)?.variant;
  const entry = target && wrapper?.linkageBlocks.length ? graph.entryOf(target) : undefined;
  const wrapped = entry && enteredVariantOf.get(entry);
  if (!wrapper || !wrapped || wrapped.inStandardLibrary || wrapped.variant.linkageBlocks.length > 0) return false;
  const part = wrapper.parts.findIndex(
    ({ source, include }) => source === from.source && include?.directive === directive,
  );
  const at = wrapper.starts[part + 1];
  return wrapper.linkageBlocks.some((open) => open < at && at <= wrapper.stream.partner[open]);
}
