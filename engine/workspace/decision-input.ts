// What the decision reads of a source file beside its facts. Most edits change none of it.
import type { NameHash, NameTables, Outline } from '../analysis/6-facts/model.ts';
import type { ProjectFacts } from '../analysis/8-verdicts/judge.ts';

/** The only words of a source file that count: those that a header has in another configuration. */
export function alternativesIn({ variants, unreached }: ProjectFacts): Set<NameHash> {
  const tables = [
    ...variants.flatMap(({ outline, names }) => (outline.isLibrary ? [] : names)),
    ...unreached.map(({ names }) => names),
  ];
  const alternatives = new Set<NameHash>();
  for (const names of tables) for (const name of names.alternatives) alternatives.add(name);
  return alternatives;
}

/** Those files count as headers, of which the decision reads much more. */
export function includedSourcesIn({ units, variants, unreached }: ProjectFacts): string[] {
  const sources = new Set(units.map(({ path }) => path));
  const included = new Set<string>();
  for (const { includes } of [...variants.map(({ outline }) => outline), ...unreached])
    for (const { target } of includes) if (target && sources.has(target)) included.add(target);
  return [...included];
}

export function summaryOfSource(outline: Outline, names: NameTables, alternatives: ReadonlySet<NameHash>): string {
  return JSON.stringify([
    { ...outline, hash: '', lines: 0, hasOnlyDirectives: false, dependsOnLinkage: false },
    [...names.words.filter((word) => alternatives.has(word))],
    [...names.earlyMacros],
    [...names.alternatives],
  ]);
}
