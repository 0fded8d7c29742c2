// A virtual function is needed by its class's table, whether or not anything calls it.
import { obtain } from '../../collections.ts';
import { spellings } from '../1-preprocess/spellings.ts';
import { Punct } from '../1-preprocess/tokens.ts';
import type { FileVariant } from '../3-symbols/file-variant.ts';
import type { SymbolTable } from '../3-symbols/symbol-table.ts';

const VIRTUAL = spellings.idOf('virtual');
const byVariant = new WeakMap<FileVariant, number[]>();
const byUnit = new WeakMap<SymbolTable, Set<number>>();

function namesIn({ stream }: FileVariant): number[] {
  const names: number[] = [];
  for (let at = 0; at < stream.length; at++) {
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
export function virtualNamesIn(symbols: SymbolTable): Set<number> {
  return obtain(
    byUnit,
    symbols,
    () =>
      new Set(
        [...symbols.enteredVariants.keys()].flatMap((variant) => obtain(byVariant, variant, () => namesIn(variant))),
      ),
  );
}
