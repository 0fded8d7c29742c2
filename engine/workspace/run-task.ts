// Runs one task in the calling thread.
import { InputError, messageOf } from '../errors.ts';
import { Repairer } from '../analysis/9-edits/repairs.ts';
import { settle, type Settlement } from '../analysis/9-edits/settle.ts';
import { LimitError } from '../limits.ts';
import { spellingOf, type HeaderName, type Segment } from '../analysis/1-preprocess/segment.ts';
import type { SourceFile } from '../analysis/1-preprocess/source-file.ts';
import { HASH_PRIME, spellings } from '../analysis/1-preprocess/spellings.ts';
import { Flag } from '../analysis/1-preprocess/tokens.ts';
import type { Inclusion, TranslationUnit } from '../analysis/1-preprocess/translation-unit.ts';
import { isInside } from '../project/paths.ts';
import { Providers } from '../analysis/5-providers/providers.ts';
import type { Trial } from '../trial/trial.ts';
import { judge, withholdVerdicts } from '../analysis/8-verdicts/judge.ts';
import type { Analyser } from './analyser.ts';
import { FOUND_UNREAD, NOT_FOUND } from './tasks.ts';
import type { CheckResult, CheckTask, Inputs, ResultOf, SettleTask, Task } from './tasks.ts';
import type { ReachedFile } from './types.ts';

export interface Completed<Result> {
  result: Result;
  inputs: Inputs;
  /** False when something could not be read or analysed, so that the result is not worth keeping. */
  isSound: boolean;
}

function describeFailure(error: unknown): string {
  if (error instanceof InputError) return error.message;
  return error instanceof LimitError
    ? `not analysed: ${error.message}`
    : `not analysed, through a fault in inclean: ${messageOf(error)}`;
}

/** One file's failure never stops the others: it becomes that file's result. */
export function runTask<Kind extends Task>(analyser: Analyser, task: Kind): Completed<ResultOf<Kind>> {
  let unit: TranslationUnit | undefined;
  let trial: Trial | undefined;
  let failure: string | undefined;
  const guarded = <Result>(work: (trial: Trial) => Result, otherwise: (message: string) => Result): Result => {
    try {
      return trial ? work(trial) : otherwise(failure!);
    } catch (error) {
      if (process.env.INCLEAN_DEBUG) console.error(error);
      return otherwise((failure = describeFailure(error)));
    }
  };
  try {
    trial = analyser.trialOf(task.file, task.environment, (started) => (unit = started));
  } catch (error) {
    if (process.env.INCLEAN_DEBUG) console.error(error);
    failure = describeFailure(error);
  }
  let result: CheckResult | ReachedFile[] | Settlement;
  if (task.kind === 'reach') result = unit ? reachedFiles(unit) : [];
  else if (task.kind === 'check')
    result = {
      verdicts: checkTargets(analyser, task, unit, guarded),
      headers: unit ? headersOf(unit, task.root, !trial) : [],
    };
  else {
    const refuseAll = (detail: string): Settlement => ({
      repairs: [],
      anchored: [],
      refusals: task.changes.map((change) => ({ change, reason: 'uncertain', detail })),
    });
    result = guarded((trial) => settleChanges(analyser, trial, task), refuseAll);
  }
  const inputs = unit ? inputsOf(analyser, unit) : { files: [], lookups: [] };
  const isSound =
    !failure && unit !== undefined && !unit.inclusions.some(({ edges }) => edges.some((edge) => edge.failure));
  // A source file is seldom needed again, unless it is open in an editor.
  if (!analyser.keepsOpenFiles) analyser.forget(task.file);
  return { result: result as ResultOf<Kind>, inputs, isSound };
}

function checkTargets(
  analyser: Analyser,
  { file, targets }: CheckTask,
  unit: TranslationUnit | undefined,
  guarded: <Result>(work: (trial: Trial) => Result, otherwise: (message: string) => Result) => Result,
): CheckResult['verdicts'] {
  const reached = new Map([...(unit?.entries.keys() ?? [])].map((source) => [source.path, source]));
  return targets
    .filter(({ path }) => path === file || reached.has(path))
    .map(({ path, options }) =>
      guarded(
        (trial) => judge(trial, analyser, reached.get(path)!, options),
        (message) => withholdVerdicts(path, reached.get(path), message),
      ),
    );
}

function settleChanges(
  analyser: Analyser,
  trial: Trial,
  { options, changes, owned, editable, banned }: SettleTask,
): Settlement {
  const forbidden = new Set(banned);
  const [ownedPaths, editablePaths] = [new Set(owned), new Set(editable)];
  const repairer = new Repairer(trial, new Providers(trial.program, options.mappings), analyser, {
    owned: [...trial.program.unit.entries.keys()].filter(({ path }) => ownedPaths.has(path)),
    concerns: () => true,
    mayRepair: ({ path }) => editablePaths.has(path),
    banned: forbidden,
    style: options,
  });
  return settle(repairer, changes, forbidden);
}

const digests = new WeakMap<Segment, number>();

function digestOf(segment: Segment): number {
  let digest = digests.get(segment);
  if (digest === undefined) {
    const { output, skipped } = segment;
    digest = skipped.reduce((hash, index) => Math.imul(hash ^ index, HASH_PRIME), 1);
    for (let at = 0; at < output.length; at += 2)
      digest = Math.imul(digest ^ spellings.hashes[output[at] >> Flag.Bits], HASH_PRIME);
    digests.set(segment, digest);
  }
  return digest;
}

/** Two commands under which a header has the same code and finds the same includes need it judged only once. */
function headersOf(
  { entries, main, environment }: TranslationUnit,
  root: string,
  failed: boolean,
): CheckResult['headers'] {
  const variantOf = ({ segments, edges, inlined }: Inclusion): string => {
    const digest = segments.reduce((hash, segment) => Math.imul(hash ^ digestOf(segment), HASH_PRIME), 1);
    const targets = edges.reduce(
      (hash, { target }) => Math.imul(hash ^ spellings.hashes[spellings.idOf(target?.path ?? '?')], HASH_PRIME),
      1,
    );
    return inlined ? 'textual' : `${environment.language} ${digest} ${targets}`;
  };
  return [...entries].flatMap(([source, [entry]]): CheckResult['headers'] => {
    if (entry.system) return isInside(source.path, root) ? [[source.path]] : [];
    return entry === main ? [] : [[source.path, failed ? 'failed' : variantOf(entry)]];
  });
}

function reachedFiles({ entries, main, root }: TranslationUnit): ReachedFile[] {
  const sources = [...entries.keys()].sort((a, b) => +(b === main.source) - +(a === main.source));
  const indexes = new Map(sources.map((source, index) => [source, index]));
  return sources.map((source) => {
    const inclusions = entries.get(source)!;
    const includes = new Map<string, ReachedFile['includes'][number]>();
    for (const { directive, header, target } of [
      ...(source === main.source ? root.edges : []),
      ...inclusions.flatMap(({ edges }) => edges),
    ]) {
      if (!header || !target || !indexes.has(target)) continue;
      includes.set(`${directive} ${target.path}`, {
        line: directive < 0 ? 0 : source.lineOf(directive),
        spelling: spellingOf(header),
        target: indexes.get(target)!,
      });
    }
    return {
      path: source.path,
      lines: source.text.lineCount,
      system: inclusions[0].system,
      includes: [...includes.values()],
    };
  });
}

function inputsOf({ files }: Analyser, { root, inclusions, entries, search }: TranslationUnit): Inputs {
  const sources: SourceFile[] = [...entries.keys()];
  const indexes = new Map(sources.map(({ path }, index) => [path, index]));
  const lookups = new Map<string, Inputs['lookups'][number]>();
  for (const { edges, segments, found } of [root, ...inclusions]) {
    const note = (header: HeaderName): void => {
      const [directory, index] = [search.firstDirectory(header, found), search.firstIndex(header, found)];
      const key = directory ? `${header.name}\0${directory}` : index === 0 ? header.name : `${header.name}\0${index}`;
      if (lookups.has(key)) return;
      const path = search.findFrom(header.name, directory, index)?.path;
      lookups.set(key, [
        header.name,
        directory,
        index,
        path === undefined ? NOT_FOUND : (indexes.get(path) ?? FOUND_UNREAD),
      ]);
    };
    for (const { header } of edges) if (header) note(header);
    for (const { probes } of segments) for (const { header } of probes) note(header);
  }
  return {
    files: sources.map(({ path, hash }) => [
      path,
      hash,
      files.versionOf(path)?.hash === hash ? files.versionOf(path)!.stamp : '',
    ]),
    lookups: [...lookups.values()],
  };
}
