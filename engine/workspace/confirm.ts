// Preprocesses one command with a plan's edits, to see that every file of the project still gives the same code.
import { basename } from 'node:path';
import type { BuildCost } from '../../protocol/fix.ts';
import { spellingOf } from '../analysis/1-preprocess/segment.ts';
import type { EditSet, IncludeEdits, TranslationUnit } from '../analysis/1-preprocess/translation-unit.ts';
import { codeIdOf } from '../analysis/6-facts/variant-id.ts';
import type { Analyser } from './analyser.ts';
import { describeFailure } from './read-unit.ts';
import type { ConfirmResult, ConfirmTask } from './tasks.ts';

function costOf({ entries }: TranslationUnit): BuildCost {
  const cost = { lines: 0, rebuilds: 0 };
  for (const [{ text }, [{ system }]] of entries) {
    cost.lines += text.lineCount;
    cost.rebuilds += +!system;
  }
  return cost;
}

/** Libraries settle among themselves which of their headers declares what, so only their errors count. */
function differenceOf(before: TranslationUnit, after: TranslationUnit): string | undefined {
  for (const inclusion of after.inclusions) {
    const { source, segments, edges, system } = inclusion;
    const name = basename(source.path);
    const lacking = edges.find(({ directive, target }) => directive < 0 && !target)?.header;
    if (lacking && before.environment.searchPath.some(({ kind }) => kind === 'builtin'))
      return `${name} would not find ${spellingOf(lacking)}`;
    const earlier = before.entries.get(source) ?? [];
    if (earlier.some((entry) => entry.segments.at(-1) === segments.at(-1))) continue;
    const flaw = segments.find((segment) => segment.flaw)?.flaw;
    if (flaw && !earlier.some((entry) => entry.segments.some((segment) => segment.flaw)))
      return `${name} would fail: ${flaw.message}`;
    const code = system || earlier.length === 0 ? '' : codeIdOf(inclusion);
    if (code && earlier.every((entry) => codeIdOf(entry) !== code)) return `${name} would be read under other macros`;
  }
  return undefined;
}

export function confirm(analyser: Analyser, { file, environment, edits }: ConfirmTask): ConfirmResult {
  const before = analyser.preprocess(file, environment);
  let after = before;
  const differenceWith = (tried: EditSet): string | undefined => {
    try {
      return differenceOf(before, (after = analyser.preprocess(file, environment, tried)));
    } catch (error) {
      return describeFailure(error);
    }
  };
  const detail = differenceWith(edits);
  const result: ConfirmResult = { before: costOf(before), after: costOf(after) };
  if (detail) result.culprit = { ...culpritAmong(edits, (tried) => !differenceWith(tried)), detail };
  analyser.forget(file);
  return result;
}

/** Takes the edits back one by one, removals first, until the rest hold. */
function culpritAmong(edits: EditSet, hold: (tried: EditSet) => boolean): { path: string; edit: number | string } {
  const all = [
    ...[...edits].flatMap(([path, { removed }]) => removed.map((edit) => ({ path, edit }))),
    ...[...edits].flatMap(([path, { inserted }]) => inserted.map(({ spelling }) => ({ path, edit: spelling }))),
  ];
  const rest = new Map<string, IncludeEdits>(edits);
  for (const { path, edit } of all) {
    const { removed = [], inserted = [] } = rest.get(path) ?? {};
    rest.set(path, {
      removed: removed.filter((other) => other !== edit),
      inserted: inserted.filter(({ spelling }) => spelling !== edit),
    });
    if (hold(rest)) return { path, edit };
  }
  return all[0];
}
