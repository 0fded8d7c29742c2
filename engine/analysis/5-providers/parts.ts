// Headers that belong to the header that includes them, and are of no use alone.
import { isCommandLine } from '../1-preprocess/preprocessor.ts';
import { isInclude, opensConditional } from '../1-preprocess/source-file.ts';
import type { Edge } from '../1-preprocess/translation-unit.ts';
import { Role } from '../2-parse/roles.ts';
import type { SymbolTable } from '../3-symbols/symbol-table.ts';

/** `struct Vec { int x; };` and then `#include "vec.inl"`, which has `int dot(Vec a, Vec b)`. */
export function needsItsIncluder(symbols: SymbolTable, { from, target, directive }: Edge): boolean {
  const { graph, index, enteredVariantOf } = symbols;
  const entry = target && graph.entryOf(target);
  const includer = enteredVariantOf.get(from)?.variant;
  const part = entry && enteredVariantOf.get(entry)?.variant;
  if (!includer || !part || entry.via?.from !== from || isCommandLine(from.source)) return false;
  const above = includer.parts.findIndex(
    ({ source, include }) => source === from.source && include?.directive === directive,
  );
  if (includer.decls.length === 0 || includer.decls[0].part > above) return false;
  const declaredAbove = new Set<number>();
  for (const { decl, name, table } of includer.listings) {
    const { roles } = includer.stream;
    const isType = table === index.classDefinitions || [Role.Typedef, Role.Using, Role.Enum].includes(roles[decl.head]);
    if (decl.part <= above && isType) declaredAbove.add(name);
  }
  if (!part.names.some((name) => declaredAbove.has(name))) return false;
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
