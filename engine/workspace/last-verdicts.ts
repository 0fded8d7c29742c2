// The verdicts on an open source file, which stand through the edits that change nothing that the decision reads.
import type { FileReport } from '../../protocol/report.ts';
import type { NameHash } from '../analysis/6-facts/model.ts';
import type { Variant } from '../analysis/7-decide/model.ts';
import type { ProjectFacts } from '../analysis/8-verdicts/judge.ts';
import { alternativesIn, summaryOfSource } from './decision-input.ts';

export class LastVerdicts {
  /** The paths that its header searches tried, once they have been asked for. */
  dependencies: string[] | undefined;
  private readonly alternatives: ReadonlySet<NameHash>;
  private readonly variants: Variant[];

  /** `report` is without its evidence. */
  constructor(
    readonly report: FileReport,
    facts: ProjectFacts,
  ) {
    this.alternatives = alternativesIn(facts);
    this.variants = facts.variants;
  }

  /** A header's variant is the same object for as long as no other file changes. */
  holdFor(variants: Variant[]): boolean {
    const summaryOf = ({ outline, names, facts }: Variant): string =>
      summaryOfSource(outline, names, this.alternatives) + JSON.stringify(facts);
    const isAlike = (now: Variant, before: Variant): boolean =>
      now === before || (now.outline.path === this.report.path && summaryOf(now) === summaryOf(before));
    return variants.length === this.variants.length && variants.every((now, i) => isAlike(now, this.variants[i]));
  }
}
