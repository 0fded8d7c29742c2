// Reads one compile command in the calling thread, and works out what no other command has.
import { encodeNames, encodeValue } from '../cache/codec.ts';
import type { SourceFile } from '../analysis/1-preprocess/source-file.ts';
import type { Inclusion } from '../analysis/1-preprocess/translation-unit.ts';
import { factsOf, type FactContext } from '../analysis/6-facts/facts.ts';
import type { Facts, VariantId } from '../analysis/6-facts/model.ts';
import { nameTablesOf } from '../analysis/6-facts/name-tables.ts';
import { arrivalsIn } from '../analysis/6-facts/needs.ts';
import { outlineOf } from '../analysis/6-facts/outline.ts';
import { variantIdsOf } from '../analysis/6-facts/variant-id.ts';
import { InputError, messageOf } from '../errors.ts';
import { LimitError } from '../limits.ts';
import type { Analyser } from './analyser.ts';
import { versionOf, type ReadResult, type ReadTask } from './tasks.ts';

export function describeFailure(error: unknown): string {
  if (process.env.INCLEAN_DEBUG) console.error(error);
  if (error instanceof InputError) return error.message;
  return error instanceof LimitError
    ? `not analysed: ${error.message}`
    : `not analysed, through a fault in inclean: ${messageOf(error)}`;
}

/** One file's failure never stops the others: it becomes that file's result. */
export function readUnit(analyser: Analyser, task: ReadTask): ReadResult {
  const result: ReadResult = { outlines: [], facts: [], probes: [] };
  try {
    read(analyser, task, result);
  } catch (error) {
    result.failure = describeFailure(error);
  }
  result.probes = analyser.files.takeProbes();
  // A source file is seldom needed again, unless it is open in an editor.
  if (!analyser.keepsOpenFiles) analyser.forget(task.file);
  return result;
}

function read(analyser: Analyser, { file, environment, overrides, index, focus }: ReadTask, result: ReadResult): void {
  const context = analyser.contextOf(file, environment, overrides);
  const { symbols } = context;
  const { unit } = symbols;
  const ids = variantIdsOf(
    unit,
    ({ path, hash }) => versionOf(hash, analyser.standingOf(path)),
    JSON.stringify(overrides),
  );
  const inclusions = new Map<VariantId, Inclusion>([[ids[unit.inclusions.indexOf(unit.main)], unit.main]]);
  unit.inclusions.forEach((inclusion, i) => inclusions.has(ids[i]) || inclusions.set(ids[i], inclusion));
  const claim = analyser.host.claim(index, Float64Array.from(inclusions.keys()));
  const claimed = (list: VariantId[]): [VariantId, Inclusion][] =>
    list.flatMap((id): [VariantId, Inclusion][] => {
      const inclusion = inclusions.get(id);
      return inclusion ? [[id, inclusion]] : [];
    });
  const providers = context.providersFor(context.optionsFor(file));
  for (const [id, inclusion] of claimed(claim.outlines)) {
    const { path, hash } = inclusion.source;
    const version = analyser.files.versionOf(path);
    const outline = encodeValue(outlineOf(providers, inclusion));
    result.outlines.push({
      id,
      path,
      hash,
      stamp: version?.hash === hash ? version.stamp : '',
      outline,
      names: encodeNames(nameTablesOf(symbols, inclusion)),
    });
  }
  const add = (id: VariantId, inclusion: Inclusion): Facts => {
    const { facts, evidence } = factsOf(context, inclusion);
    result.facts.push({ id, facts: encodeValue(facts), evidence: evidence && encodeValue(evidence) });
    return facts;
  };
  const wanted = claimed(claim.facts);
  const focused = wanted.filter(([, { source }]) => source.path === focus);
  const relevant = new Set(focused.flatMap(([id, inclusion]) => filesAtStake(context, inclusion, add(id, inclusion))));
  for (const [id, inclusion] of wanted)
    if (focus === undefined || (relevant.has(inclusion.source) && inclusion.source.path !== focus)) add(id, inclusion);
  result.isTransient = unit.inclusions.some(({ edges }) => edges.some(({ failure }) => failure));
}

/** The library headers that come before a file's first include that might go can be neither moved nor lost. */
function filesAtStake({ symbols, optionsFor }: FactContext, inclusion: Inclusion, { includes }: Facts): SourceFile[] {
  const { stdlib, system, missing } = optionsFor(inclusion.source.path);
  const mayGo = ({ isUsed, isDeclarable, repeats, keep, isSystem }: Facts['includes'][number]): boolean =>
    (!isUsed || isDeclarable === true) && !repeats && !keep && (!isSystem || stdlib || system || missing);
  const first = includes.find(mayGo)?.index ?? Infinity;
  return [...arrivalsIn(symbols, inclusion)].flatMap(([file, directive]) =>
    directive >= first || (first < Infinity && !symbols.graph.isSystem(file)) ? file : [],
  );
}
