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
  private readonly variants: (Variant | string)[];

  /** `report` is without its evidence. */
  constructor(
    readonly report: FileReport,
    facts: ProjectFacts,
  ) {
    this.alternatives = alternativesIn(facts);
    this.variants = facts.variants.map((variant) => this.identityOf(variant));
  }

  holdFor(variants: Variant[]): boolean {
    const before = this.variants;
    return variants.length === before.length && variants.every((now, i) => this.identityOf(now) === before[i]);
  }

  /** A header's variant is the same object for as long as no other file changes. */
  private identityOf(variant: Variant): Variant | string {
    const { outline, names, facts } = variant;
    if (outline.path !== this.report.path) return variant;
    return summaryOfSource(outline, names, this.alternatives) + JSON.stringify(facts);
  }
}
