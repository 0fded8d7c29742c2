// One run over the project, or over some of its source files: the survey, and what is made of it.
import type { FileReport } from '../../protocol/report.ts';
import type { VariantId } from '../analysis/6-facts/model.ts';
import type { Variant } from '../analysis/7-decide/model.ts';
import type { ProjectFacts, Question } from '../analysis/8-verdicts/judge.ts';
import { withEvidence } from '../analysis/8-verdicts/show-evidence.ts';
import { append, compareText } from '../collections.ts';
import type { Project } from '../project/types.ts';
import { Answer, ANSWER } from './answer.ts';
import { hashOf, type FileStore } from './file-store.ts';
import { FactGatherer } from './project-facts.ts';
import type { UnitRecord } from './records.ts';
import type { Scope } from './scope.ts';
import { Survey, type SurveyParts } from './survey.ts';
import type { Overrides } from './tasks.ts';
import type { RunControl } from './types.ts';
import { MAX_UNREACHED_FILES, rawKeysOf, scanInThreads } from './unreached.ts';
import { withheldReport } from './withheld-report.ts';

export interface RunParts extends SurveyParts {
  project: Project;
  files: FileStore;
  /** For every run. */
  overrides: Overrides;
}

export class ProjectRun {
  readonly owners: Map<VariantId, UnitRecord>;
  /** By path. */
  readonly variantsOf = new Map<string, VariantId[]>();
  private unreachedPaths: string[] | undefined;

  private constructor(
    readonly parts: RunParts,
    readonly scope: Scope,
    readonly survey: Survey,
  ) {
    this.owners = survey.owners;
    for (const id of [...this.owners.keys()].sort((a, b) => a - b))
      append(this.variantsOf, parts.records.pathOf(id) ?? '', id);
  }

  static async start(parts: RunParts, scope: Scope, overrides: Overrides, control: RunControl): Promise<ProjectRun> {
    const { project, records, files } = parts;
    const survey = new Survey(parts, records.validFor(files), { ...parts.overrides, ...overrides }, control);
    await survey.add(scope.commands);
    const run = new ProjectRun(parts, scope, survey);
    const reached = new Set([...run.variantsOf.keys(), ...survey.units.map(({ command }) => command.file)]);
    const strays = scope.isSourcesOnly ? [] : scope.strays(reached, files);
    if (strays.length === 0) return run;
    await survey.add(await Promise.all(strays.map((path) => project.inferCommand(path))));
    return new ProjectRun(parts, scope, survey);
  }

  get question(): Question {
    const { scope } = this;
    return { isReported: (path) => scope.isReported(path), isNamed: (path) => scope.isNamed(path) };
  }

  /** A source file that could not be analysed is among them, so that it counts by its names. */
  private get unreached(): string[] | undefined {
    if (this.scope.isSourcesOnly) return undefined;
    const failed = this.survey.failures.map(({ path }) => path);
    return (this.unreachedPaths ??= [
      ...new Set([...this.parts.project.filesInTree(this.variantsOf.size + MAX_UNREACHED_FILES), ...failed]),
    ].filter((path) => !this.variantsOf.has(path)));
  }

  private get unreachedToRead(): string[] {
    const { unreached = [] } = this;
    return unreached.length > MAX_UNREACHED_FILES ? [] : unreached;
  }

  async facts(): Promise<ProjectFacts> {
    const { project, records, files } = this.parts;
    await scanInThreads(this.parts, files, this.unreachedToRead);
    const variants = [...this.owners].map(([id, owner]): Variant => ({
      id,
      outline: records.outlineOf(id),
      names: records.namesOf(id),
      facts: records.factsOf(owner, id),
    }));
    const commands = this.survey.units.flatMap(({ command, record }) =>
      record ? { command, variants: record.variants } : [],
    );
    return new FactGatherer(project, records, files).gather({ commands, variants, unreached: this.unreached });
  }

  async reports(): Promise<FileReport[]> {
    const { records, files } = this.parts;
    const units = this.survey.units.flatMap(({ record }) => record ?? []);
    const answer = this.scope.isSourcesOnly ? undefined : new Answer(records, this.answerKey(), units, this.owners);
    let reports = answer?.recall();
    if (!reports) {
      const [{ Judge }, facts] = await Promise.all([import('../analysis/8-verdicts/judge.ts'), this.facts()]);
      reports = new Judge(facts, this.question).reports();
      answer?.keep(reports, facts);
    }
    if (answer && records.store.isChanged) this.retain();
    const byPath = new Map(reports.map((report) => [report.path, this.withEvidence(report)]));
    for (const { path, message } of this.survey.failures)
      if (this.scope.isReported(path)) byPath.set(path, await withheldReport(path, message, files));
    return [...byPath.values()].sort((a, b) => compareText(a.path, b.path));
  }

  private withEvidence(report: FileReport): FileReport {
    const evidence = (this.variantsOf.get(report.path) ?? []).flatMap((id) => {
      const owner = this.owners.get(id);
      return (owner && this.parts.records.evidenceOf(owner, id)) ?? [];
    });
    return withEvidence(report, evidence);
  }

  private unreachedHashes(): string[] {
    const { records, files } = this.parts;
    return this.unreachedToRead.map((path) => records.hashOf(path, files) ?? '');
  }

  /** All that the verdicts rest on, beside the commands' records. */
  private answerKey(): string {
    const { project } = this.parts;
    const settings = [...this.variantsOf.keys()].sort().map((path) => {
      const { owner, isPublic } = project.ownershipOf(path);
      return owner === 'outside' ? '' : `${owner} ${isPublic} ${project.optionsFor(path).key}`;
    });
    const units = this.survey.units.map(
      ({ key, record, command }) => `${key} ${record !== undefined} ${command.unityFile}`,
    );
    const unreached = (this.unreached?.length ?? 0) > MAX_UNREACHED_FILES ? ['too many'] : (this.unreached ?? []);
    return hashOf([...this.scope.named, ...units, ...settings, ...unreached, ...this.unreachedHashes()].join('\n'));
  }

  private retain(): void {
    const keys = [ANSWER, ...this.survey.units.map(({ key }) => key), ...this.unreachedHashes().flatMap(rawKeysOf)];
    this.parts.records.retain(keys, this.owners);
  }
}
