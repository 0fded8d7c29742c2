// Tries edits on one translation unit, by preprocessing it again with them, and says what they would break.
import { basename } from 'node:path';
import type { KeepReason } from '../../protocol/report.ts';
import { obtain } from '../collections.ts';
import { spellingOf } from '../preprocess/segment.ts';
import type { SourceFile } from '../preprocess/source-file.ts';
import type { EditSet } from '../preprocess/translation-unit.ts';
import type { Placement, Program } from '../symbols/program.ts';
import type { EditMemory } from '../uses/edit-memory.ts';
import { findUses } from '../uses/file-uses.ts';
import { Knowledge } from '../uses/site.ts';
import { isCertain, type Use, type UseLog } from '../uses/use-log.ts';
import type { Breach } from './breach.ts';
import { concernsOnly, findExtensionUses, typesDefinedIn } from './extensions.ts';
import { usesAtRisk } from './leaning.ts';
import { findMacroBreaches } from './macro-meaning.ts';
import { unmetRequirements, type Comparison } from './requirements.ts';
import { sideEffectOf } from './side-effects.ts';

export interface TrialScope {
  /** Files that are read in full, and that must stay as self-contained as they are. */
  owned: SourceFile[];
  /** Whether a break in a file counts. */
  concerns(file: SourceFile): boolean;
}

export class Trial {
  readonly knowledge: Knowledge;
  private readonly logs = new Map<Placement, UseLog>();
  private readonly sideEffects = new Map<Placement, string | undefined>();

  constructor(
    readonly program: Program,
    private readonly preprocess: (edits: EditSet) => Program,
    /** For a file that is being edited. */
    private readonly memoryOf: (path: string) => EditMemory | undefined,
  ) {
    this.knowledge = new Knowledge(program);
  }

  /** Absent for a textual file, whose code is its includer's. */
  placementOf(file: SourceFile): Placement | undefined {
    return this.program.placementOf.get(this.program.graph.entryOf(file)!);
  }

  usesOf(placement: Placement): UseLog {
    return obtain(this.logs, placement, () =>
      findUses(this.knowledge, placement, { memory: this.memoryOf(placement.summary.source.path) }),
    );
  }

  sideEffectOf(placement: Placement): string | undefined {
    return obtain(this.sideEffects, placement, () => sideEffectOf(this.knowledge, placement));
  }

  breachesOf(edits: EditSet, { owned, concerns }: TrialScope): Breach[] {
    const before = this.program;
    const after = this.preprocess(edits);
    const notFound = after.unit.inclusions
      .flatMap(({ edges }) => edges)
      .find(({ directive, target }) => directive < 0 && !target);
    if (notFound)
      return [
        {
          file: notFound.from.source,
          use: undefined,
          reason: 'other-config',
          detail: `${spellingOf(notFound.header!)} would not be found`,
        },
      ];
    const changedMacros = findMacroBreaches(before, after, concerns);
    if (changedMacros.length > 0) return changedMacros;
    const breaches = owned.flatMap((file) => this.ownBreaches(file, after));
    if (breaches.length > 0) return breaches;
    for (const log of usesAtRisk(this.knowledge, after, (file) => concerns(file) && !owned.includes(file))) {
      const was = log.placement.inclusion;
      const comparison: Comparison = {
        before,
        after,
        was,
        now: after.graph.entryOf(was.source)!,
        staysSelfContained: false,
      };
      for (const use of log.uses.values())
        if (isCertain(use.certainty) || use.certainty === 'shared' || use.certainty === 'unparsed')
          breaches.push(...breachesOfUse(use, comparison, 'prerequisite'));
    }
    return breaches;
  }

  private ownBreaches(file: SourceFile, after: Program): Breach[] {
    const before = this.program;
    const placement = this.placementOf(file);
    const now = after.graph.entryOf(file);
    if (!placement || !now) return [];
    const reached = after.graph.closureOf(file);
    const gone = [...before.graph.closureOf(file)]
      .filter((other) => !reached.has(other))
      .flatMap((other) => this.placementOf(other) ?? []);
    for (const other of gone) {
      const effect = this.sideEffectOf(other);
      if (effect)
        return [
          { file, use: undefined, reason: 'side-effect', detail: `${basename(other.summary.source.path)} ${effect}` },
        ];
    }
    const log = this.usesOf(placement);
    const summaries = gone.filter(({ inStandardLibrary }) => !inStandardLibrary).map(({ summary }) => summary);
    const goneTypes = typesDefinedIn(summaries, before);
    const isMoot = ({ certainty, declarations: [first] }: Use): boolean =>
      certainty === 'possible' && first?.kind === 'function' && concernsOnly(first.chunk, goneTypes);
    const comparison: Comparison = { before, after, was: placement.inclusion, now, staysSelfContained: true };
    const uses = [...log.uses.values(), ...findExtensionUses(this.knowledge, log, summaries)];
    return uses
      .filter((use) => !isMoot(use))
      .flatMap((use) => breachesOfUse(use, comparison, use.certainty === 'inactive' ? 'other-config' : 'uncertain'));
  }
}

function breachesOfUse(use: Use, comparison: Comparison, reason: KeepReason): Breach[] {
  const file = comparison.was.source;
  const verb = isCertain(use.certainty) || use.certainty === 'shared' ? 'needs' : 'may need';
  return unmetRequirements(use, comparison).map(({ declarations }) => ({
    file,
    use,
    declarations,
    reason,
    detail: `${basename(file.path)} ${verb} ${use.name}`,
  }));
}
