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

export function summaryOfSource(outline: Outline, names: NameTables, alternatives: ReadonlySet<NameHash>): string {
  return JSON.stringify([
    { ...outline, hash: '', lines: 0 },
    [...names.words.filter((word) => alternatives.has(word))],
    [...names.earlyMacros],
    [...names.alternatives],
  ]);
}
