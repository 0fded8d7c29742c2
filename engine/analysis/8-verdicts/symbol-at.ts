import type { SourceLine } from '../../../protocol/report.ts';
import type { SourceProvider } from '../1-preprocess/preprocessor.ts';
import { spellingOf } from '../1-preprocess/segment.ts';
import type { SourceFile } from '../1-preprocess/source-file.ts';
import { spellings } from '../1-preprocess/spellings.ts';
import type { FileOptions } from '../../project/types.ts';
import { Providers } from '../5-providers/providers.ts';
import { Suggester } from '../5-providers/suggestions.ts';
import type { Trial } from '../../trial/trial.ts';
import { findUses } from '../4-uses/file-uses.ts';
import type { Use } from '../4-uses/use-log.ts';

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
export function symbolAt(
  trial: Trial,
  sources: SourceProvider,
  file: SourceFile,
  options: FileOptions,
  line: number,
  column: number,
): SymbolInfo | undefined {
  const placement = trial.placementOf(file);
  const { text, offsets } = file;
  const token = offsets.findLastIndex((offset) => text.lineAt(offset) === line && text.columnAt(offset) <= column);
  if (!placement || token < 0) return undefined;
  const word = spellings.textOf(file.idAt(token));
  const start = text.columnAt(offsets[token]);
  if (column > start + word.length) return undefined;
  const written: Use[] = [];
  const log = findUses(trial.knowledge, placement, {
    onSpelled: (use, { offset }) => offset === offsets[token] && written.push(use),
  });
  // Of a macro, only the first use is recorded.
  const use = written.at(-1) ?? [...log.uses.values()].find(({ macro }) => macro?.name === file.idAt(token));
  if (!use) return undefined;
  const providers = new Providers(trial.program, options.mappings);
  const direct = directEdgesOf(placement.inclusion).filter((edge) => edge.header && providers.provides(edge, use));
  const suggestion =
    direct.length > 0 ? undefined : new Suggester(providers, sources, placement.inclusion, options).suggest(use);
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
