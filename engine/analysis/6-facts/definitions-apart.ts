// An inline function that one header declares and calls, and another defines. Without the second, a file still
// compiles, and the program no longer links.
import { append, obtain } from '../../collections.ts';
import { IdBits } from '../1-preprocess/spellings.ts';
import { Role } from '../2-parse/roles.ts';
import type { FileVariant, Listing } from '../3-symbols/file-variant.ts';
import type { LazyDecl } from '../3-symbols/model.ts';
import type { SymbolTable } from '../3-symbols/symbol-table.ts';
import { isCertain, type Position, type UseLog } from '../4-uses/use-log.ts';
import { qualifiersOf, wordsOfCode } from './decl-words.ts';
import { Mentions } from './mentions.ts';
import type { Reference } from './reference-closure.ts';

const membersByVariant = new WeakMap<FileVariant, Listing[]>();
const codeWords = new WeakMap<LazyDecl, number[]>();
const apartByUnit = new WeakMap<SymbolTable, Map<number, Definition[]>>();

interface Definition {
  decl: LazyDecl;
  /** The name of a member's class, or of the one that this is nested in. */
  owner: number | undefined;
}

/** By name, the functions that a header of the project defines and another file declares. */
function definedApartIn(symbols: SymbolTable): Map<number, Definition[]> {
  const { index, enteredVariants, unit } = symbols;
  const apart = new Map<number, Definition[]>();
  const isProjectHeader = (variant: FileVariant): boolean => {
    const inclusion = enteredVariants.get(variant)?.inclusion;
    return inclusion !== undefined && !inclusion.system && inclusion !== unit.main;
  };
  const isHeaderDefinition = ({ body, variant }: LazyDecl): boolean => body >= 0 && isProjectHeader(variant);
  const declares = (decl: LazyDecl, other: LazyDecl): boolean =>
    other.body < 0 && other.variant !== decl.variant && enteredVariants.has(other.variant);
  for (const name of index.declaredAndDefined) {
    const decls = index.anywhere.get(name);
    if (!decls?.some(isHeaderDefinition)) continue;
    const isApart = (decl: LazyDecl): boolean =>
      isHeaderDefinition(decl) && decls.some((other) => declares(decl, other) && other.scope === decl.scope);
    for (const decl of symbols.included(decls.filter(isApart))) append(apart, name, { decl, owner: undefined });
  }
  for (const variant of index.cplusplus ? enteredVariants.keys() : []) {
    if (!isProjectHeader(variant)) continue;
    const members = obtain(membersByVariant, variant, () =>
      variant.listings.filter(({ decl, table }) => decl.body >= 0 && table === index.qualified),
    );
    for (const { decl, name } of members) {
      const owner = qualifiersOf(decl).findLast((word) =>
        index.classDefinitions.get(word)?.some((other) => declares(decl, other)),
      );
      if (owner !== undefined) append(apart, name, { decl, owner });
    }
  }
  return apart;
}

/** Follows the names in the code that the file may run, through the project's headers. */
export function definitionsCalledBy(symbols: SymbolTable, log: UseLog, unparsed: Map<number, Position>): Reference[] {
  const apart = obtain(apartByUnit, symbols, () => definedApartIn(symbols));
  if (apart.size === 0) return [];
  const references: Reference[] = [];
  const seenWords = new IdBits();
  const seen = new Set<LazyDecl>();
  const own = log.enteredVariant.variant;
  const holdsCode = (decl: LazyDecl): boolean =>
    decl.variant !== own &&
    !symbols.isSystem(decl) &&
    (decl.body >= 0 || (own.stream.cplusplus && decl.variant.stream.roles[decl.head] === Role.Class));
  let mentions: Mentions | undefined;
  // `x.size()` cannot be `Box::size` unless something leads to `Box`.
  const mayBeCalled = ({ owner }: Definition): boolean =>
    owner === undefined || (mentions ??= new Mentions(symbols, own)).has(owner);
  const starts = [
    ...[...log.uses.values()]
      .filter(({ certainty }) => isCertain(certainty) || certainty === 'unparsed')
      .map((use) => ({ position: use, decls: use.declarations.map(({ decl }) => decl) })),
    ...[...unparsed].map(([name, position]) => ({
      position,
      decls: symbols.included(symbols.index.anywhere.get(name)),
    })),
  ];
  for (const { position, decls } of starts) {
    const pending = decls.filter(holdsCode);
    for (let decl = pending.pop(); decl; decl = pending.pop()) {
      if (seen.has(decl)) continue;
      seen.add(decl);
      // A member's code may name the members beside it.
      if (decl.outermost) pending.push(decl.outermost);
      for (const word of obtain(codeWords, decl, () => wordsOfCode(decl))) {
        if (!symbols.index.filedNames.has(word) || !seenWords.add(word)) continue;
        for (const other of apart.get(word) ?? []) {
          if (other.decl === decl || !mayBeCalled(other)) continue;
          references.push({ decl: other.decl, position, subject: { isSure: false } });
          pending.push(other.decl);
        }
        for (const named of symbols.included(symbols.index.anywhere.get(word)))
          if (holdsCode(named)) pending.push(named);
      }
    }
  }
  return references;
}
