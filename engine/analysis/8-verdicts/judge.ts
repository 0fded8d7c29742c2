// Gives every include of one file its status, in the context of one translation unit.
import { basename } from 'node:path';
import type { FileReport, IncludeReport } from '../../../protocol/report.ts';
import type { Addition, Removal } from '../9-edits/changes.ts';
import { Repairer } from '../9-edits/repairs.ts';
import type { SourceProvider } from '../1-preprocess/preprocessor.ts';
import { spellingOf } from '../1-preprocess/segment.ts';
import { isInclude, type SourceFile } from '../1-preprocess/source-file.ts';
import type { Edge, Inclusion } from '../1-preprocess/translation-unit.ts';
import { sourceLanguageOf } from '../../project/languages.ts';
import type { FileOptions } from '../../project/types.ts';
import type { Keep } from '../5-providers/leading-includes.ts';
import { fileOf, Providers, spells } from '../5-providers/providers.ts';
import type { Placement } from '../3-symbols/program.ts';
import type { Breach } from '../../trial/breach.ts';
import { findExtensionUses } from '../../trial/extensions.ts';
import type { Trial } from '../../trial/trial.ts';
import { isCertain, type Use, type UseLog } from '../4-uses/use-log.ts';
import { Doubts } from './doubts.ts';
import { evidenceOf } from './evidence.ts';
import { isTextual, keptByRule, keptOnRequest } from './keep-rules.ts';
import { findMissing } from './missing.ts';

export interface Verdicts {
  report: FileReport;
  /** The changes that would act on the report: one for each unused include, and for each missing one that is safe. */
  removals: Removal[];
  additions: Addition[];
}

type Status = Pick<IncludeReport, 'status'> & Partial<IncludeReport>;
const kept = (keep: Keep): Status => ({ status: 'kept', ...keep });

/** A reserved name that a library's macro expands to is that library's own affair. */
const isLibraryInternal = ({ certainty, name }: Use): boolean => certainty === 'expanded' && /^_[_A-Z]/.test(name);

export function judge(trial: Trial, sources: SourceProvider, file: SourceFile, options: FileOptions): Verdicts {
  const inclusion = trial.program.graph.entryOf(file)!;
  const placement = trial.placementOf(file);
  const statuses = new Map<number, Status>();
  const verdicts: Verdicts = {
    report: { path: file.path, includes: [], missing: [], problems: [] },
    removals: [],
    additions: [],
  };
  if (placement) new Judge(trial, sources, placement, options, statuses, verdicts).run();
  verdicts.report.includes = file.directives.flatMap((directive, index): IncludeReport[] => {
    if (!isInclude(directive)) return [];
    const edge = inclusion.edges.find((other) => other.directive === index);
    const [line, endLine] = [file.lineOf(index), file.endLineOf(index)];
    const spelling = edge?.header ? spellingOf(edge.header) : writtenSpelling(file, index);
    const fallback: Status = !edge
      ? kept({ reason: 'other-config', detail: 'it is in an inactive branch' })
      : edge.target
        ? kept({ reason: 'textual', detail: 'the file is pasted into its includer, which may lean on it' })
        : { status: 'unresolved', detail: edge.failure };
    const { symbols = [], ...status } = statuses.get(index) ?? fallback;
    return [
      { line, ...(endLine > line && { endLine }), spelling, resolved: edge?.target?.path ?? null, ...status, symbols },
    ];
  });
  return verdicts;
}

/** For a file whose analysis was cut short. */
export function withholdVerdicts(path: string, file: SourceFile | undefined, message: string): Verdicts {
  const includes = (file?.directives ?? []).flatMap((directive, index): IncludeReport[] =>
    isInclude(directive)
      ? [
          {
            line: file!.lineOf(index),
            spelling: writtenSpelling(file!, index),
            resolved: null,
            ...kept({ reason: 'uncertain', detail: message }),
            symbols: [],
          },
        ]
      : [],
  );
  return { report: { path, includes, missing: [], problems: [{ path, message }] }, removals: [], additions: [] };
}

function writtenSpelling(file: SourceFile, directive: number): string {
  const text = file.operandText(file.directives[directive]);
  return /^("[^"]*"|<[^>]*>|\w+)/.exec(text)?.[0] ?? text;
}

class Judge {
  private readonly inclusion: Inclusion;
  private readonly providers: Providers;
  private readonly log: UseLog;
  /** The uses that speak for an include which provides them. */
  private readonly evident: Use[];
  private readonly repairer: Repairer;
  private readonly doubts: Doubts;

  constructor(
    private readonly trial: Trial,
    sources: SourceProvider,
    placement: Placement,
    private readonly options: FileOptions,
    private readonly statuses: Map<number, Status>,
    private readonly verdicts: Verdicts,
  ) {
    const { program } = trial;
    const { source } = (this.inclusion = placement.inclusion);
    this.providers = new Providers(program, options.mappings);
    this.log = trial.usesOf(placement);
    this.evident = [...this.log.uses.values()].filter(
      (use) => use.certainty !== 'possible' && use.certainty !== 'shared' && !isLibraryInternal(use),
    );
    this.doubts = new Doubts(program, placement, this.log.unknownNames.size > 0);
    // What the file's includers lean on is for the project-wide plan to repair.
    this.repairer = new Repairer(trial, this.providers, sources, {
      owned: [source],
      concerns: (file) => program.graph.closureOf(source).has(file),
      mayRepair: (file) => file === source,
      banned: new Set(),
      style: options,
    });
  }

  run(): void {
    const { inclusion, statuses, verdicts, options } = this;
    const candidates: Edge[] = [];
    for (const edge of inclusion.edges) {
      const status = edge.target && this.statusOf(edge);
      if (status) statuses.set(edge.directive, status);
      if (edge.target && (!status || status.status === 'unused')) candidates.push(edge);
    }
    this.tryRemoving(candidates);
    verdicts.report.problems = this.doubts.problems;
    if (!options.missing) return;
    const missing = findMissing(this.providers, this.repairer.suggesterFor(inclusion), this.log, options);
    verdicts.report.missing = missing.map(({ report }) => report);
    verdicts.additions = missing.flatMap(({ addition }) => addition ?? []);
  }

  /** Undefined when only a trial of its removal can tell. */
  private statusOf(edge: Edge): Status | undefined {
    const { providers, trial, log } = this;
    const { program } = trial;
    const provided = this.evident.filter(
      (use) =>
        providers.provides(edge, use) ||
        (use.forwardDeclarations.length > 1 && providers.provides(edge, use, use.forwardDeclarations)),
    );
    const certain = provided.filter(({ certainty }) => isCertain(certainty));
    const exported = this.exportOf(edge);
    if (exported) return { ...exported, symbols: this.evidence(edge, certain) };
    const requested = keptOnRequest(program, edge, this.options);
    const earlier = this.earlierIncludeOf(edge);
    if (earlier)
      return requested
        ? kept(requested)
        : {
            status: 'unused',
            detail: `it is already included on line ${this.inclusion.source.lineOf(earlier.directive)}`,
          };
    if (certain.length > 0) return this.used(edge, certain);
    if (requested?.reason === 'stdlib' || requested?.reason === 'system') return kept(requested);
    const placements = [...providers.filesProvidedBy(edge)]
      .flatMap((file) => trial.placementOf(file) ?? [])
      .filter(({ inStandardLibrary }) => !inStandardLibrary);
    const extensions = findExtensionUses(
      trial.knowledge,
      log,
      placements.map(({ summary }) => summary),
    ).filter(({ certainty }) => isCertain(certainty));
    if (extensions.length > 0) return this.used(edge, extensions);
    const keep = requested ?? keptByRule(program, edge) ?? this.keptByContent(edge, provided);
    return keep && kept(keep);
  }

  private keptByContent(edge: Edge, provided: Use[]): Keep | undefined {
    const { source } = this.inclusion;
    const placement = this.trial.placementOf(edge.target!);
    const effect = placement && this.trial.sideEffectOf(placement);
    if (effect) return { reason: 'side-effect', detail: `it ${effect}` };
    const use = provided.find(({ certainty }) => certainty === 'inactive') ?? provided.at(0);
    const where = use && `${use.name} on line ${source.text.lineAt(use.offset)}`;
    if (use?.certainty === 'inactive') return { reason: 'other-config', detail: `another configuration uses ${where}` };
    const doubt = use ? `code that was not understood names ${where}` : this.doubts.about(edge);
    return doubt ? { reason: 'uncertain', detail: doubt } : undefined;
  }

  private used(edge: Edge, uses: Use[]): Status {
    return { status: 'used', symbols: this.evidence(edge, uses) };
  }

  private evidence(edge: Edge, uses: Use[]): IncludeReport['symbols'] {
    const files = this.providers.filesProvidedBy(edge);
    return evidenceOf(this.inclusion.source, uses, ({ declarations }) => {
      const own = declarations.filter((declared) => files.has(fileOf(declared)));
      return own.length > 0 ? own : declarations;
    });
  }

  private exportOf(edge: Edge): Status | undefined {
    const { source } = this.inclusion;
    const target = edge.target!;
    const line = source.pragmas.marks.get(edge.directive)?.export;
    if (line) return { status: 'exported', detail: 'IWYU pragma: export', pragma: { path: source.path, line } };
    if (this.providers.publicNamesOf(target).some((name) => spells(name, source))) {
      const pragma = target.pragmas.private && { path: target.path, line: target.pragmas.private.line };
      return { status: 'exported', detail: `${basename(source.path)} is its public face`, pragma };
    }
    if (sourceLanguageOf(source.path)) return undefined;
    if (this.providers.isUmbrella(source))
      return { status: 'exported', detail: `${basename(source.path)} is an umbrella` };
    const isPrivateToFile =
      !this.trial.program.graph.isSystem(target) &&
      this.providers.isPrivate(target) &&
      this.providers.passesOn(edge) &&
      !edge.entered?.inlined;
    return isPrivateToFile ? { status: 'exported', detail: `it is private to ${basename(source.path)}` } : undefined;
  }

  private earlierIncludeOf(edge: Edge): Edge | undefined {
    const { program } = this.trial;
    const { source, edges } = this.inclusion;
    const isRepeatable =
      !edge.entered || edge.target!.guard || /^(?!c?assert|stddef)./.test(program.graph.standardNameOf(edge) ?? '');
    if (!isRepeatable || isTextual(program, edge)) return undefined;
    const { branch } = source.directives[edge.directive];
    return edges.find(
      ({ target, directive }) =>
        target === edge.target && directive < edge.directive && source.directives[directive].branch === branch,
    );
  }

  private tryRemoving(candidates: Edge[]): void {
    if (candidates.length === 0) return;
    const { statuses } = this;
    const { source } = this.inclusion;
    const removalOf = ({ directive, header }: Edge): Removal => ({
      kind: 'removal',
      path: source.path,
      basis: source.hash,
      directive,
      line: source.lineOf(directive),
      spelling: spellingOf(header!),
    });
    let removals = candidates.map(removalOf);
    const together = this.repairer.attempt(removals, true);
    let repairs = together.breach ? [] : together.repairs;
    if (together.breach) {
      removals = [];
      // Last first: an include may be needed only by a later one that goes too.
      for (const edge of candidates.toReversed()) {
        const outcome =
          candidates.length === 1 ? together : this.repairer.attempt([removalOf(edge), ...removals], true);
        if (outcome.breach) statuses.set(edge.directive, this.statusAfter(edge, outcome.breach));
        else [removals, repairs] = [[removalOf(edge), ...removals], outcome.repairs];
      }
    }
    for (const { directive } of removals) {
      const replacements = repairs
        .filter(({ anchor }) => anchor.directive === directive)
        .map(({ spelling }) => spelling);
      statuses.set(directive, {
        status: 'unused',
        ...statuses.get(directive),
        ...(replacements.length > 0 && { replacements }),
      });
    }
    this.verdicts.removals = removals;
  }

  private statusAfter(edge: Edge, { file, use, reason, detail }: Breach): Status {
    const isOwnUse = use !== undefined && file === this.inclusion.source && use.certainty === 'shared';
    return isOwnUse && this.providers.provides(edge, use) ? this.used(edge, [use]) : kept({ reason, detail });
  }
}
