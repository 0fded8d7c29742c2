// A virtual function is needed by its class's table, whether or not anything calls it.
import { obtain } from '../../collections.ts';
import { spellings } from '../1-preprocess/spellings.ts';
import { Punct } from '../1-preprocess/tokens.ts';
import { Role } from '../2-parse/roles.ts';
import type { FileVariant } from '../3-symbols/file-variant.ts';
import type { LazyDecl } from '../3-symbols/model.ts';
import type { SymbolTable } from '../3-symbols/symbol-table.ts';
import { sortOf } from './decl-words.ts';

const VIRTUAL = spellings.idOf('virtual');
const byVariant = new WeakMap<FileVariant, number[]>();
const byUnit = new WeakMap<SymbolTable, Set<number>>();

function namesIn({ stream }: FileVariant, from = 0, to = stream.length): number[] {
  const names: number[] = [];
  for (let at = from; at < to; at++) {
    if (stream.idAt(at) !== VIRTUAL) continue;
    const end = stream.find(Punct.Semicolon, at, stream.length);
    // An attribute, or a result that is a pointer to a function, may have parentheses before the name.
    for (
      let open = stream.find(Punct.OpenParen, at, end);
      open < end;
      open = stream.find(Punct.OpenParen, stream.after(open), end)
    )
      names.push(stream.idAt(open - 1));
  }
  return names;
}

/** The names that any class of the translation unit declares virtual. */
function virtualNamesIn(symbols: SymbolTable): Set<number> {
  return obtain(
    byUnit,
    symbols,
    () =>
      new Set(
        [...symbols.enteredVariants.keys()].flatMap((variant) => obtain(byVariant, variant, () => namesIn(variant))),
      ),
  );
}

/** Whether the class or one of its bases may declare the member virtual. A base that is not a plain class may. */
export function mayBeVirtual(symbols: SymbolTable, owner: number, member: number): boolean {
  if (!virtualNamesIn(symbols).has(member)) return false;
  const classes = new Set([owner]);
  for (const name of classes) {
    const definitions = symbols.included(symbols.index.classDefinitions.get(name));
    const isAlias = symbols.included(symbols.index.anywhere.get(name)).some((decl) => sortOf(decl) === 'alias');
    if (definitions.length === 0 || isAlias) return true;
    for (const decl of definitions) {
      if (namesIn(decl.variant, decl.start, decl.end).includes(member)) return true;
      for (const base of wordsOfBases(decl)) classes.add(base);
    }
  }
  return false;
}

/** Without their qualifiers. */
function wordsOfBases({ variant: { stream }, head, headEnd }: LazyDecl): number[] {
  const words: number[] = [];
  const end = stream.find(Punct.OpenBrace, head, headEnd);
  for (let at = stream.find(Punct.Colon, head, end); at < end; at++)
    if (stream.roles[at] === Role.Identifier && stream.roles[at + 1] !== Punct.Scope) words.push(stream.idAt(at));
  return words;
}
