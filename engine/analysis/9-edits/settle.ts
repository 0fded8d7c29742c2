// One translation unit's say in a project-wide plan.
import type { Addition, Change, Refusal } from './changes.ts';
import { keyOf } from './changes.ts';
import type { Outcome, Repairer } from './repairs.ts';

export interface Settlement {
  /** Additions that this translation unit needs besides. */
  repairs: Addition[];
  /** Additions that must stay beside their anchor. */
  anchored: string[];
  refusals: Refusal[];
}

/** `banned` is the set that the repairer consults; refused additions join it. */
export function settle(repairer: Repairer, proposed: Change[], banned: Set<string>): Settlement {
  const anchored: string[] = [];
  const refusals: Refusal[] = [];
  let changes = [
    ...proposed.filter(({ kind }) => kind === 'addition'),
    ...proposed.filter(({ kind }) => kind === 'removal'),
  ];
  const attempt = (count: number): Outcome => {
    const tidy = repairer.attempt(changes.slice(0, count), false);
    return tidy.breach && changes[count - 1].kind === 'removal'
      ? repairer.attempt(changes.slice(0, count), true)
      : tidy;
  };
  for (let safe = 0; changes.length > 0;) {
    let outcome = attempt(changes.length);
    if (!outcome.breach) return { repairs: outcome.repairs, anchored, refusals };
    const blamed = repairer.removalsBehind(outcome.breach, changes);
    if (blamed.length > 0) {
      const { reason, detail } = outcome.breach;
      refusals.push(...blamed.map((change) => ({ change, reason, detail })));
      changes = changes.filter((change) => !blamed.includes(change));
      safe = 0;
      continue;
    }
    // The culprit is the last change of the shortest run that fails.
    let failing = changes.length;
    let { breach } = outcome;
    while (failing - safe > 1) {
      const middle = (safe + failing) >> 1;
      outcome = attempt(middle);
      if (outcome.breach) [failing, breach] = [middle, outcome.breach];
      else safe = middle;
    }
    safe = Math.min(safe, failing - 1);
    const culprit = changes[failing - 1];
    if (culprit.kind === 'addition' && !culprit.anchored) {
      anchored.push(keyOf(culprit));
      changes = changes.with(failing - 1, { ...culprit, anchored: true });
    } else {
      refusals.push({ change: culprit, reason: breach.reason, detail: breach.detail });
      banned.add(keyOf(culprit));
      changes = changes.toSpliced(failing - 1, 1);
    }
  }
  return { repairs: [], anchored, refusals };
}
