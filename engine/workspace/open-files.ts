// Answers for the files that an editor has open, in this thread, so that project-wide work never holds them up.
import { basename, dirname, relative } from 'node:path';
import type { FileReport } from '../../protocol/report.ts';
import { headerNameOf } from '../analysis/1-preprocess/segment.ts';
import type { Evidence, Facts, Outline, VariantId } from '../analysis/6-facts/model.ts';
import type { Variant } from '../analysis/7-decide/model.ts';
import { withEvidence } from '../analysis/8-verdicts/show-evidence.ts';
import { decodeNames, decodeValue, encodeValue } from '../cache/codec.ts';
import { obtain } from '../collections.ts';
import { sourceLanguageOf } from '../project/languages.ts';
import type { CompileCommand } from '../project/types.ts';
import type { Analyser } from './analyser.ts';
import { FileStore } from './file-store.ts';
import { LastVerdicts } from './last-verdicts.ts';
import { FactGatherer } from './project-facts.ts';
import type { RunParts } from './project-run.ts';
import { unitKeyOf, unitRecordOf, type UnitRecord, type ValidRecords } from './records.ts';
import type { Claim, Refresh } from './tasks.ts';
import { inlineLess } from './tuning.ts';
import type { SymbolInfo } from './types.ts';
import { withheldReport } from './withheld-report.ts';

/** How many of the nearest source files are tried for one that includes a header, before it is read on its own. */
const MAX_CONTEXT_TRIES = 12;

const stemOf = (path: string): string => basename(path).replace(/\.[^.]*$/, '');

type Engine = typeof import('./read-unit.ts') & { analyser: Analyser };
type KnownVariant = Variant & { evidence?: Evidence };

/** One command's view of an open file. */
interface Reading {
  command: CompileCommand;
  variants: KnownVariant[];
  failure?: string;
  isRecalled?: true;
}

export class OpenFiles {
  private readonly files = new FileStore();
  private readonly gatherer: FactGatherer;
  private readonly readings = new Map<string, Reading[]>();
  /** The headers of the open files. Their facts hold until some file but the one that is being checked changes. */
  private readonly known = new Map<VariantId, KnownVariant>();
  private readonly lastVerdicts = new Map<string, LastVerdicts>();
  private readonly changed = new Set<string>();
  private valid: ValidRecords | undefined;
  private engine: Engine | undefined;
  private claim: (variants: Float64Array) => Claim = () => ({ outlines: [], facts: [] });

  constructor(private readonly parts: Omit<RunParts, 'files' | 'pool'>) {
    this.gatherer = new FactGatherer(parts.project, parts.records, this.files);
  }

  refresh(refresh: Refresh): void {
    const { changedOnDisk, overlay } = refresh;
    const edited = overlay ? this.files.changesBy(overlay) : [];
    for (const path of [...(changedOnDisk ?? []), ...edited]) this.changed.add(path);
    if (changedOnDisk) this.gatherer.forget();
    if (this.engine) return this.engine.analyser.refresh(refresh);
    if (changedOnDisk) this.files.invalidate(changedOnDisk);
    if (overlay) this.files.setOverlay(overlay);
  }

  close(path: string): void {
    this.readings.delete(path);
    this.lastVerdicts.delete(path);
  }

  check(path: string, signal?: AbortSignal): Promise<FileReport> {
    return this.parts.records.guarded(async () => {
      const own =
        this.readings.get(path)?.map(({ command }) => command) ??
        this.parts.project.commands.filter(({ file }) => file === path);
      let readings = await this.readUnder(path, own, signal);
      for (const command of readings.length > 0 ? [] : this.likelyIncluders(path)) {
        readings = await this.readUnder(path, [command], signal);
        if (readings.length > 0) break;
      }
      if (readings.length === 0)
        readings = await this.readUnder(path, [await this.parts.project.inferCommand(path)], signal);
      this.readings.set(path, readings);
      return this.judge(path, readings);
    });
  }

  /** Whether the cache has given the last answer, so that the first edit would have to read every header. */
  isUnread(path: string): boolean {
    return this.readings.get(path)?.some(({ isRecalled }) => isRecalled) ?? false;
  }

  async symbolAt(path: string, line: number, column: number): Promise<SymbolInfo | undefined> {
    if (!this.readings.has(path)) await this.check(path);
    const { command, failure } = this.readings.get(path)?.[0] ?? {};
    if (!command || failure) return undefined;
    const [{ analyser }, { symbolAt }] = await Promise.all([this.load(), import('../analysis/6-facts/symbol-at.ts')]);
    return symbolAt(analyser.contextOf(command.file, command.environment, {}), analyser.open(path), line, column);
  }

  dependenciesOf(path: string): string[] {
    const last = this.lastVerdicts.get(path);
    return last ? (last.dependencies ??= this.pathsTriedFor(path)) : this.pathsTriedFor(path);
  }

  private pathsTriedFor(path: string): string[] {
    const paths = new Set<string>();
    for (const { command, variants } of this.readings.get(path) ?? []) {
      const search = this.files.searchFor(command.environment);
      paths.add(command.file);
      for (const { outline } of variants)
        for (const tried of obtain(pathsTried, outline, () => pathsTriedBy(outline, search))) paths.add(tried);
    }
    return [...paths];
  }

  private async judge(path: string, readings: Reading[]): Promise<FileReport> {
    const failure = readings.find((reading) => reading.failure)?.failure;
    const last = this.lastVerdicts.get(path);
    this.lastVerdicts.delete(path);
    if (failure) return withheldReport(path, failure, this.files);
    const variants = [
      ...new Map(readings.flatMap((reading) => reading.variants).map((variant) => [variant.id, variant])).values(),
    ];
    if (last?.holdFor(variants)) this.lastVerdicts.set(path, last);
    const report = this.lastVerdicts.get(path)?.report ?? (await this.decide(path, readings, variants));
    return withEvidence(
      structuredClone(report),
      variants
        .filter(({ outline }) => outline.path === path)
        .sort((a, b) => a.id - b.id)
        .flatMap(({ evidence }) => evidence ?? []),
    );
  }

  private async decide(path: string, readings: Reading[], variants: Variant[]): Promise<FileReport> {
    const commands = readings.map(({ command, variants: own }) => ({ command, variants: own.map(({ id }) => id) }));
    const [facts, { Judge }] = await Promise.all([
      this.gatherer.gather({ commands, variants, unreached: undefined }),
      import('../analysis/8-verdicts/judge.ts'),
    ]);
    const isOpen = (other: string): boolean => other === path;
    const judge = new Judge(facts, { isReported: isOpen, isNamed: isOpen, isLocal: true });
    const [report] = judge.reports();
    if (judge.graph.at(path)?.includers.length === 0) this.lastVerdicts.set(path, new LastVerdicts(report, facts));
    return report;
  }

  private likelyIncluders(path: string): CompileCommand[] {
    if (sourceLanguageOf(path)) return [];
    const distance = ({ file }: CompileCommand): number =>
      (stemOf(file) === stemOf(path) ? 0 : 1000) + relative(dirname(path), file).split(/[\\/]/).length;
    return this.parts.project.commands
      .map((command) => ({ command, distance: distance(command) }))
      .sort((a, b) => a.distance - b.distance)
      .slice(0, MAX_CONTEXT_TRIES)
      .map(({ command }) => command);
  }

  /** Leaves out the commands that do not read the file. */
  private async readUnder(path: string, commands: CompileCommand[], signal?: AbortSignal): Promise<Reading[]> {
    const readings: Reading[] = [];
    for (const command of commands) {
      const cached = this.readings.has(path) ? undefined : this.recall(path, command);
      const engine = cached ? undefined : await this.load();
      signal?.throwIfAborted();
      const reading = cached ?? (engine && this.read(engine, path, command));
      if (reading && (command.file === path || reading.variants.some(({ outline }) => outline.path === path)))
        readings.push(reading);
    }
    return readings;
  }

  /** What is known stays valid through edits to the source file that is being checked. */
  private validRecords(path: string): ValidRecords {
    const isOwnEdit = [...this.changed].every((other) => other === path && sourceLanguageOf(path));
    if (!isOwnEdit) for (const outdated of [this.known, this.lastVerdicts]) outdated.clear();
    if (!isOwnEdit || !this.readings.has(path)) this.valid = undefined;
    this.changed.clear();
    return (this.valid ??= this.parts.records.validFor(this.files));
  }

  private stored(id: VariantId, context: UnitRecord | undefined, withEvidence: boolean): KnownVariant {
    const { records } = this.parts;
    const evidence = context && withEvidence ? records.evidenceOf(context, id) : undefined;
    return {
      id,
      outline: records.outlineOf(id),
      names: records.namesOf(id),
      facts: context && records.factsOf(context, id),
      evidence,
    };
  }

  /** From a check of the project, or from the last time that the file was opened. */
  private recall(path: string, command: CompileCommand): Reading | undefined {
    const { records, overrides } = this.parts;
    const valid = this.validRecords(path);
    const unit = valid.unit(unitKeyOf(command, overrides));
    if (!unit) return undefined;
    const ids = Array.from(unit.variants);
    const contexts = ids.map((id) => (records.hasFacts(unit, id) ? unit : valid.contextOf(id)));
    const spared = records.value<VariantId[]>(`opened ${unit.digest} ${path}`) ?? [];
    if (ids.some((id, i) => !contexts[i] && !spared.includes(id))) return undefined;
    const variants = ids.map((id, i) => this.stored(id, contexts[i], records.pathOf(id) === path));
    for (const variant of variants) if (variant.outline.path !== path) this.known.set(variant.id, variant);
    return { command, variants, isRecalled: true };
  }

  private read({ analyser, readUnit }: Engine, path: string, command: CompileCommand): Reading {
    const { records, overrides } = this.parts;
    const { known } = this;
    const isFirst = !this.readings.has(path);
    const valid = this.validRecords(path);
    let ids: VariantId[] = [];
    this.claim = (variants) => {
      ids = Array.from(variants);
      for (const id of ids) {
        const stored = !known.has(id) && records.hasOutline(id) && records.pathOf(id) !== path;
        if (stored) known.set(id, this.stored(id, valid.contextOf(id), false));
        else if (known.get(id)?.outline.path === path) known.delete(id);
      }
      return { outlines: ids.filter((id) => !known.has(id)), facts: ids.filter((id) => !known.get(id)?.facts) };
    };
    const { file, environment } = command;
    const result = readUnit(analyser, { kind: 'read', index: 0, file, environment, overrides, focus: path });
    if (result.failure) return { command, variants: [], failure: result.failure };
    for (const { id, outline, names } of result.outlines)
      known.set(id, { id, outline: decodeValue<Outline>(outline), names: decodeNames(names), facts: undefined });
    for (const { id, facts, evidence } of result.facts) {
      const variant = known.get(id);
      if (variant)
        known.set(id, {
          ...variant,
          facts: decodeValue<Facts>(facts),
          evidence: evidence && variant.outline.path === path ? decodeValue<Evidence>(evidence) : undefined,
        });
    }
    const variants = ids.flatMap((id) => known.get(id) ?? []);
    for (const { id, outline } of variants) if (outline.path === path) known.delete(id);
    // After its first check a file is being edited, and what it says is not worth keeping.
    if (isFirst) {
      const unit = unitRecordOf(Float64Array.from(ids));
      records.add(unitKeyOf(command, overrides), unit, result);
      records.store.put(
        `opened ${unit.digest} ${path}`,
        encodeValue(variants.flatMap(({ id, facts }) => (facts ? [] : id))),
      );
    }
    return { command, variants };
  }

  /** The engine is loaded only when the cache cannot answer. */
  private async load(): Promise<Engine> {
    const [reader, { Analyser }] = await Promise.all([import('./read-unit.ts'), import('./analyser.ts')]);
    await (await import('../analysis/2-parse/tree-sitter.ts')).loadParser();
    if (this.engine) return this.engine;
    inlineLess();
    const { standings } = this.parts;
    const host = {
      ...standings.answers,
      claim: (_: number, variants: Float64Array) => this.claim(variants),
    };
    return (this.engine = { ...reader, analyser: new Analyser(this.files, host, true) });
  }
}

const pathsTried = new WeakMap<Outline, string[]>();

/** The file, and the places where its includes were looked for. */
function pathsTriedBy(
  { path, directory, includes, probes = [] }: Outline,
  search: ReturnType<FileStore['searchFor']>,
): string[] {
  const from = { directory, searchIndex: -1 };
  const spellings = [...includes.flatMap(({ spelling, isInactive }) => (isInactive ? [] : spelling)), ...probes];
  return [
    path,
    ...spellings
      .map(headerNameOf)
      .flatMap((header) =>
        search.pathsTried(header.name, search.firstDirectory(header, from), search.firstIndex(header, from)),
      ),
  ];
}
