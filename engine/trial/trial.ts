// Tries edits on one translation unit, by preprocessing it again with them, and says what they would break.
import { basename } from 'node:path';
import type { KeepReason } from '../../protocol/report.ts';
import { lastAtOrBefore, obtain } from '../collections.ts';
import { spellingOf } from '../analysis/1-preprocess/segment.ts';
import type { SourceFile } from '../analysis/1-preprocess/source-file.ts';
import type { EditSet } from '../analysis/1-preprocess/translation-unit.ts';
import type { Placement, Program } from '../analysis/3-symbols/program.ts';
import type { Summary } from '../analysis/3-symbols/summary.ts';
import type { EditMemory } from '../analysis/4-uses/edit-memory.ts';
import { findSomeUses, findUses } from '../analysis/4-uses/file-uses.ts';
import { Knowledge } from '../analysis/4-uses/site.ts';
import { isCertain, type Use, type UseLog } from '../analysis/4-uses/use-log.ts';
import type { Breach } from './breach.ts';
import { concernsOnly, extendsOthers, findExtensionUses, typesDefinedIn } from './extensions.ts';
import { wordsAtRisk } from './leaning.ts';
import { findMacroBreaches } from './macro-meaning.ts';
import { unmetRequirements, type Comparison } from './requirements.ts';
import { sideEffectOf } from './side-effects.ts';
import { findMovedHeader } from './surroundings.ts';

export interface TrialScope {
  /** Files that are read in full, and that must stay as self-contained as they are. */
  owned: SourceFile[];
  /** Whether a break in a file counts. */
  concerns(file: SourceFile): boolean;
}

export class Trial {
  readonly knowledge: Knowledge;
  private readonly logs = new Map<Placement, UseLog>();
  private readonly partialLogs = new Map<Placement, Map<string, UseLog>>();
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
    const stopped = after.unit.inclusions.find(
      ({ source, segments }) =>
        segments.some(({ flaw }) => flaw) &&
        concerns(source) &&
        !before.unit.entries.get(source)?.some((entry) => entry.segments.some(({ flaw }) => flaw)),
    );
    const changedMacros = findMacroBreaches(before, after, concerns);
    if (changedMacros.length > 0) return changedMacros;
    if (stopped) {
      const { message } = stopped.segments.find(({ flaw }) => flaw)!.flaw!;
      return [
        {
          file: stopped.source,
          use: undefined,
          reason: 'prerequisite',
          detail: `${basename(stopped.source.path)} would fail: ${message}`,
        },
      ];
    }
    const moved = findMovedHeader(before, after);
    if (moved) return [moved];
    // A file that reaches all that it did can only be hurt by what came before it, as any other header can,
    // unless something goes that extends types which stay.
    const lost = [...before.unit.entries.keys()].filter((file) => !after.graph.entryOf(file));
    const orphans = owned.length > 1 ? this.summariesOf(lost).filter((summary) => extendsOthers(summary, before)) : [];
    const shrunk = after.graph.includersOf([...edits.keys()]);
    const examined = new Set(owned.filter((file) => orphans.length > 0 || shrunk.has(file)));
    const breaches = [...examined].flatMap((file) => this.ownBreaches(file, after, orphans));
    if (breaches.length > 0) return breaches;
    for (const { placement, tokens } of wordsAtRisk(before, after, (file) => concerns(file) && !examined.has(file))) {
      const logs = obtain(this.partialLogs, placement, () => new Map<string, UseLog>());
      const log = obtain(logs, tokens?.join() ?? 'all', () =>
        findSomeUses(
          this.knowledge,
          placement,
          (from, to) => !tokens || (tokens[lastAtOrBefore(tokens, to - 1)] >= from && tokens[0] < to),
        ),
      );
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

  private summariesOf(files: SourceFile[]): Summary[] {
    return files
      .flatMap((file) => this.placementOf(file) ?? [])
      .flatMap(({ summary, inStandardLibrary }) => (inStandardLibrary ? [] : summary));
  }

  private ownBreaches(file: SourceFile, after: Program, orphans: Summary[]): Breach[] {
    const before = this.program;
    const placement = this.placementOf(file);
    const now = after.graph.entryOf(file);
    if (!placement || !now) return [];
    const reached = after.graph.closureOf(file);
    const gone = [...before.graph.closureOf(file)].filter((other) => !reached.has(other));
    const log = this.usesOf(placement);
    const summaries = [...new Set([...this.summariesOf(gone), ...orphans])];
    const goneTypes = typesDefinedIn(summaries, before);
    const isMoot = ({ certainty, declarations: [first] }: Use): boolean =>
      certainty === 'possible' && first?.kind === 'function' && concernsOnly(first.chunk, goneTypes);
    const comparison: Comparison = { before, after, was: placement.inclusion, now, staysSelfContained: true };
    const uses = [...log.uses.values(), ...findExtensionUses(this.knowledge, log, summaries)];
    const breaches = uses
      .filter((use) => !isMoot(use))
      .flatMap((use) => breachesOfUse(use, comparison, use.certainty === 'inactive' ? 'other-config' : 'uncertain'));
    // A repair may well bring the header with the side effect back.
    if (breaches.length > 0) return breaches;
    for (const other of gone.flatMap((other) => this.placementOf(other) ?? [])) {
      const effect = this.sideEffectOf(other);
      if (effect)
        return [
          { file, use: undefined, reason: 'side-effect', detail: `${basename(other.summary.source.path)} ${effect}` },
        ];
    }
    return [];
  }
}

function breachesOfUse(use: Use, comparison: Comparison, reason: KeepReason): Breach[] {
  const file = comparison.was.source;
  const verb = isCertain(use.certainty) || use.certainty === 'shared' ? 'needs' : 'may need';
  return unmetRequirements(use, comparison).map(({ declarations, isLate }) => ({
    file,
    use,
    declarations,
    isLate,
    reason,
    detail: `${basename(file.path)} ${verb} ${use.name}`,
  }));
}
