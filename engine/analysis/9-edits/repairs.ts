// Makes a set of changes safe for one translation unit by adding the includes that it cuts off, or finds that it cannot be.
import { basename } from 'node:path';
import { obtain } from '../../collections.ts';
import type { SourceProvider } from '../1-preprocess/preprocessor.ts';
import { spellingOf } from '../1-preprocess/segment.ts';
import { opensConditional, continuesConditional, type SourceFile } from '../1-preprocess/source-file.ts';
import type { Edge, Inclusion } from '../1-preprocess/translation-unit.ts';
import { fileOf, type Providers } from '../5-providers/providers.ts';
import { Suggester, type Style, type Suggestion } from '../5-providers/suggestions.ts';
import type { IncludeGraph } from '../3-symbols/include-graph.ts';
import type { Breach } from '../../trial/breach.ts';
import type { Trial, TrialScope } from '../../trial/trial.ts';
import type { Use } from '../4-uses/use-log.ts';
import { editsOf, keyOf, type Addition, type Change } from './changes.ts';
import { placeInclude } from './placement.ts';

/** Each round repairs at least one file. */
const MAX_ROUNDS = 400;

export interface RepairPolicy extends TrialScope {
  mayRepair(file: SourceFile): boolean;
  /** Keys of the additions that have proved harmful elsewhere. */
  banned: ReadonlySet<string>;
  style: Style;
}

export type Outcome = { repairs: Addition[]; breach?: undefined } | { breach: Breach };

export class Repairer {
  private readonly suggesters = new Map<Inclusion, Suggester>();

  constructor(
    private readonly trial: Trial,
    private readonly providers: Providers,
    private readonly sources: SourceProvider,
    private readonly policy: RepairPolicy,
  ) {}

  /** With `anchored`, repairs go where their headers arrive today, and not where they would look best. */
  attempt(changes: readonly Change[], anchored: boolean): Outcome {
    const repairs: Addition[] = [];
    for (let round = 1; ; round++) {
      const all = [...changes, ...repairs];
      const breaches = this.trial.breachesOf(editsOf(all), this.policy);
      if (breaches.length === 0) return { repairs };
      const taken = new Set(all.map(keyOf));
      const added: { file: SourceFile; reaches: ReadonlySet<SourceFile> }[] = [];
      let obstacle: Breach | undefined;
      for (const breach of this.inRepairOrder(breaches)) {
        if (added.some(({ file, reaches }) => this.mayBeMended(breach, file, reaches))) continue;
        const repair = this.repairOf(breach, all);
        if ('reason' in repair) {
          if (repair.isFinal) return { breach: repair };
          obstacle ??= repair;
        } else if (!taken.has(keyOf(repair.addition))) {
          taken.add(keyOf(repair.addition));
          repairs.push({ ...repair.addition, anchored });
          added.push({
            file: breach.file,
            reaches: repair.file ? this.trial.program.graph.closureOf(repair.file) : new Set(),
          });
        }
      }
      if (added.length === 0 || round === MAX_ROUNDS) return { breach: obstacle ?? breaches[0] };
    }
  }

  /** The removals on the way by which a file had what it would lack; none when the cause is elsewhere. */
  removalsBehind({ file, use, declarations }: Breach, changes: readonly Change[]): Change[] {
    const { graph } = this.trial.program;
    const origin = use && originOf(use, declarations);
    if (!origin) return [];
    const way = graph.chain(file, origin);
    if (way.length === 0) for (let edge = graph.entryOf(origin)?.via; edge; edge = edge.from.via) way.push(edge);
    return changes.filter(
      (change) =>
        change.kind === 'removal' &&
        way.some(({ from, directive }) => from.source.path === change.path && directive === change.directive),
    );
  }

  suggesterFor(inclusion: Inclusion): Suggester {
    return obtain(
      this.suggesters,
      inclusion,
      () => new Suggester(this.providers, this.sources, inclusion, this.policy.style),
    );
  }

  /** Headers before their includers, and what a file surely needs before what it may. */
  private inRepairOrder(breaches: Breach[]): Breach[] {
    const { graph } = this.trial.program;
    const rank = ({ file, use }: Breach): number =>
      2 * (graph.entryOf(file)?.endTime ?? 0) + +(use?.certainty !== 'spelled');
    return breaches.toSorted((a, b) => rank(a) - rank(b));
  }

  /** Whether a repair of this round may already give back what a breach lacks; the next round will tell. */
  private mayBeMended(
    { file, use, declarations }: Breach,
    repaired: SourceFile,
    reaches: ReadonlySet<SourceFile>,
  ): boolean {
    if (
      !use ||
      !this.trial.program.graph.closureOf(file).has(repaired) ||
      (file === repaired && use.certainty === 'spelled')
    )
      return false;
    const origin = originOf(use, declarations);
    return origin !== undefined && reaches.has(origin);
  }

  private repairOf(
    breach: Breach,
    changes: Change[],
  ): { addition: Addition; file: SourceFile | undefined } | (Breach & { isFinal?: boolean }) {
    const { program } = this.trial;
    const { file, use, declarations } = breach;
    const inclusion = program.graph.entryOf(file);
    if (!use || !inclusion || inclusion.system || breach.isLate || !this.policy.mayRepair(file)) return breach;
    const isRemoved = ({ directive }: Edge): boolean =>
      changes.some(
        (change) => change.kind === 'removal' && change.path === file.path && change.directive === directive,
      );
    const suggester = this.suggesterFor(inclusion);
    let suggestion = suggester.suggest(use, declarations ?? use.preferred);
    const chooser = suggestion && chooserOf(this.providers, inclusion, suggestion, use);
    if (chooser) suggestion = suggester.forFile(chooser);
    const obstacle: Breach = chooser ? { ...breach, reason: 'other-config' } : breach;
    if (!suggestion) return obstacle;
    const { spelling, path } = suggestion;
    if (closesCycle(program.graph, file, suggestion.file)) return obstacle;
    const isSame = (edge: Edge): boolean =>
      edge.header !== undefined && (spellingOf(edge.header) === spelling || edge.target?.path === path);
    const present = inclusion.edges.filter(isSame);
    const provider = inclusion.edges.some(
      (edge) => isRemoved(edge) && this.providers.provides(edge, use, declarations),
    );
    if (provider || (present.length > 0 && present.every(isRemoved))) return { ...obstacle, isFinal: true };
    if (present.length > 0) return obstacle;
    const addition = placeInclude(
      program,
      inclusion,
      suggestion,
      use.slot,
      suggestion.file ?? originOf(use, declarations),
    );
    if (this.policy.banned.has(keyOf(addition)))
      return { ...breach, detail: `${breach.detail}, and ${basename(file.path)} cannot include ${spelling}` };
    return { addition, file: suggestion.file };
  }
}

/** A file cannot take to including a header that includes it. */
export const closesCycle = (graph: IncludeGraph, file: SourceFile, header: SourceFile | undefined): boolean =>
  header !== undefined && graph.closureOf(header).has(file) && !graph.closureOf(file).has(header);

export function originOf(use: Use, declarations = use.declarations): SourceFile | undefined {
  return use.macro?.source ?? use.header ?? (declarations[0] && fileOf(declarations[0]));
}

function isUnderCondition(file: SourceFile, offset: number): boolean {
  const index = file.directives.findLastIndex(({ endOffset }) => endOffset < offset);
  const directive = file.directives[index];
  if (!directive) return false;
  return opensConditional(directive) || continuesConditional(directive)
    ? index !== file.guard?.test
    : file.isConditional(index);
}

/**
 * A header that arrives only under some other header's `#if` may not exist, or be the wrong one, in another
 * configuration. Returns the header that makes that choice, which is the one to include.
 */
export function chooserOf(
  { program: { graph } }: Providers,
  { source }: Inclusion,
  { file, kind, spelling }: Suggestion,
  use: Use,
): SourceFile | undefined {
  if (!file || (kind === 'standard' && (spelling.endsWith('.h>') || !isUnderCondition(source, use.offset))))
    return undefined;
  const isChosen = ({ from, directive }: Edge): boolean =>
    from.source !== source && !from.system && directive >= 0 && from.source.isConditional(directive);
  if (graph.reach([source], (edge) => !isChosen(edge)).has(file)) return undefined;
  return graph.chain(source, file).find(isChosen)?.from.source;
}
