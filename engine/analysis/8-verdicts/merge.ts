// Brings together the verdicts on one file from each configuration that compiles it.
import type { IncludeReport, IncludeStatus } from '../../../protocol/report.ts';
import type { Verdicts } from './judge.ts';

/** An include is unused only if it is so everywhere. */
const PRECEDENCE: IncludeStatus[] = ['exported', 'used', 'unresolved', 'kept', 'unused'];

const rankOf = ({ status, resolved }: IncludeReport): number => 2 * PRECEDENCE.indexOf(status) + +(resolved === null);

function distinctBy<Item>(items: Item[], keyOf: (item: Item) => string): Item[] {
  const seen = new Set<string>();
  return items.filter((item) => !seen.has(keyOf(item)) && seen.add(keyOf(item)));
}

export function mergeVerdicts(all: Verdicts[]): Verdicts {
  const [first] = all;
  if (all.length === 1) return first;
  const reports = all.map(({ report }) => report);
  const includes = first.report.includes.map((own, index) => {
    const versions = reports.map((report) => report.includes[index] ?? own).sort((a, b) => rankOf(a) - rankOf(b));
    const [best] = versions;
    const symbols = distinctBy(
      versions.flatMap((version) => version.symbols),
      ({ name }) => name,
    );
    const replacements =
      best.status === 'unused' ? [...new Set(versions.flatMap((version) => version.replacements ?? []))] : [];
    return { ...best, ...(replacements.length > 0 && { replacements }), symbols };
  });
  return {
    report: {
      path: first.report.path,
      includes,
      missing: distinctBy(
        reports.flatMap(({ missing }) => missing),
        ({ spelling }) => spelling,
      ),
      problems: distinctBy(
        reports.flatMap(({ problems }) => problems),
        (problem) => JSON.stringify(problem),
      ),
    },
    removals: first.removals.filter(({ directive }) =>
      all.every(({ removals }) => removals.some((other) => other.directive === directive)),
    ),
    additions: distinctBy(
      all.flatMap(({ additions }) => additions),
      ({ spelling }) => spelling,
    ),
  };
}
