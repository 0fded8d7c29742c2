// An inline function that one header declares and calls, and another defines. Without the second, a file still
// compiles, and the program no longer links.
import { obtain } from '../../collections.ts';
import { Role } from '../2-parse/roles.ts';
import type { FileVariant, Listing } from '../3-symbols/file-variant.ts';
import type { LazyDecl } from '../3-symbols/model.ts';
import type { SymbolTable } from '../3-symbols/symbol-table.ts';
import { isCertain, type UseLog } from '../4-uses/use-log.ts';
import { wordsOfCode, wordsOfHead } from './decl-words.ts';
import type { Reference } from './reference-closure.ts';

const definitionsByVariant = new WeakMap<FileVariant, Listing[]>();
const codeWords = new WeakMap<LazyDecl, number[]>();
const apartByUnit = new WeakMap<SymbolTable, Map<number, LazyDecl[]>>();

/** By name, the functions that a header of the project defines and another file declares. */
function definedApartIn(symbols: SymbolTable): Map<number, LazyDecl[]> {
  const { index, enteredVariants, unit } = symbols;
  const apart = new Map<number, LazyDecl[]>();
  for (const { variant, inclusion } of enteredVariants.values()) {
    if (inclusion.system || inclusion === unit.main || variant.decls.length === 0) continue;
    const definitions = obtain(definitionsByVariant, variant, () =>
      variant.listings.filter(
        ({ decl, table }) => decl.body >= 0 && (table === index.qualified || table === index.anywhere),
      ),
    );
    const isElsewhere = (other: LazyDecl): boolean =>
      other.body < 0 && other.variant !== variant && enteredVariants.has(other.variant);
    for (const { decl, name, table } of definitions) {
      const others = table.get(name) ?? [];
      const isApart =
        table === index.qualified
          ? wordsOfHead(decl).some(
              (word) =>
                index.byQualifier.get(word)?.includes(decl) && index.classDefinitions.get(word)?.some(isElsewhere),
            )
          : others.length > 1 && others.some((other) => isElsewhere(other) && other.scope === decl.scope);
      if (isApart) obtain(apart, name, () => []).push(decl);
    }
  }
  return apart;
}

/** Follows the names in the code that the file may run, through the project's headers. */
export function definitionsCalledBy(symbols: SymbolTable, log: UseLog): Reference[] {
  const apart = obtain(apartByUnit, symbols, () => definedApartIn(symbols));
  const references: Reference[] = [];
  const seenWords = new Set<number>();
  const seen = new Set<LazyDecl>();
  const own = log.enteredVariant.variant;
  const holdsCode = (decl: LazyDecl): boolean =>
    decl.variant !== own &&
    !symbols.isSystem(decl) &&
    (decl.body >= 0 || (own.stream.cplusplus && decl.variant.stream.roles[decl.head] === Role.Class));
  for (const use of apart.size > 0 ? log.uses.values() : []) {
    if (!isCertain(use.certainty) && use.certainty !== 'unparsed') continue;
    const pending = use.declarations.map(({ decl }) => decl).filter(holdsCode);
    for (let decl = pending.pop(); decl; decl = pending.pop()) {
      if (seen.has(decl)) continue;
      seen.add(decl);
      // A member's code may name the members beside it.
      if (decl.outermost) pending.push(decl.outermost);
      for (const word of obtain(codeWords, decl, () => wordsOfCode(decl))) {
        if (seenWords.has(word)) continue;
        seenWords.add(word);
        const called = (apart.get(word) ?? []).filter((definition) => definition !== decl);
        for (const definition of called)
          references.push({ decl: definition, position: use, subject: { isSure: false } });
        pending.push(...called, ...symbols.included(symbols.index.anywhere.get(word)).filter(holdsCode));
      }
    }
  }
  return references;
}
