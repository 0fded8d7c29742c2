import type { SourceLine } from '../../../protocol/report.ts';
import { spellingOf } from '../1-preprocess/segment.ts';
import type { SourceFile } from '../1-preprocess/source-file.ts';
import { spellings } from '../1-preprocess/spellings.ts';
import { Suggester } from '../5-providers/suggestions.ts';
import { ACTIONS } from '../4-uses/actions.ts';
import { Sema } from '../4-uses/lookup-context.ts';
import { findUses } from '../4-uses/file-uses.ts';
import type { Use } from '../4-uses/use-log.ts';
import type { FactContext } from './facts.ts';
import { declarationOf } from './evidence.ts';
import { directEdgesOf } from './missing.ts';

export interface SymbolInfo {
  name: string;
  column: number;
  length: number;
  declaration?: SourceLine;
  /** The direct includes that provide it; else the header that should be included. */
  providers: { spelling: string; included: boolean }[];
}

/** Who provides the symbol that is written at a place; undefined when it is the file's own, or no symbol. */
export function symbolAt(context: FactContext, file: SourceFile, line: number, column: number): SymbolInfo | undefined {
  const { symbols, sources } = context;
  const entry = symbols.graph.entryOf(file);
  const enteredVariant = entry && symbols.enteredVariantOf.get(entry);
  const { text, offsets } = file;
  const token = offsets.findLastIndex((offset) => text.lineAt(offset) === line && text.columnAt(offset) <= column);
  if (!enteredVariant || token < 0) return undefined;
  const word = spellings.textOf(file.idAt(token));
  const start = text.columnAt(offsets[token]);
  if (column > start + word.length) return undefined;
  const written: Use[] = [];
  const log = findUses(new Sema(symbols, ACTIONS), enteredVariant, {
    onSpelled: (use, { offset }) => offset === offsets[token] && written.push(use),
  });
  // Of a macro, only the first use is recorded.
  const use = written.at(-1) ?? [...log.uses.values()].find(({ macro }) => macro?.name === file.idAt(token));
  if (!use) return undefined;
  const options = context.optionsFor(file.path);
  const providers = context.providersFor(options);
  const direct = directEdgesOf(enteredVariant.inclusion).filter((edge) => edge.header && providers.provides(edge, use));
  const suggestion =
    direct.length > 0 ? undefined : new Suggester(providers, sources, enteredVariant.inclusion, options).suggest(use);
  return {
    name: use.name,
    column: start,
    length: word.length,
    declaration: declarationOf(use),
    providers: suggestion
      ? [{ spelling: suggestion.spelling, included: false }]
      : direct.map(({ header }) => ({ spelling: spellingOf(header!), included: true })),
  };
}
