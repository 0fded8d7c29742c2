// From the facts of a project to its reports, and to the changes that would act on them.
import type { FileReport, IncludeReport, Problem } from '../../../protocol/report.ts';
import { distinctBy, obtain } from '../../collections.ts';
import { sourceLanguageOf } from '../../project/languages.ts';
import type { FileOptions, Ownership } from '../../project/types.ts';
import type { Directive, MissingFacts, NameHash } from '../6-facts/model.ts';
import { Decider, type Candidate } from '../7-decide/decide.ts';
import { FileGraph } from '../7-decide/file-graph.ts';
import type { FileNode, Refusal, Unit, UnreachedFile, Variant } from '../7-decide/model.ts';
import { linkByNames } from '../7-decide/name-links.ts';
import { declarationText } from '../7-decide/forward-declaration.ts';
import { decidedStatusOf, keptByRule, presumedStatusOf, type IncludeVersions, type Status } from './status.ts';

/** All that is known of a project. */
export interface ProjectFacts {
  units: Unit[];
  variants: Variant[];
  unreached: UnreachedFile[];
  conventions: Map<string, string>;
  /** Why the users of headers are not all known. */
  unseenUsers?: string;
  optionsFor(path: string): FileOptions;
  ownershipOf(path: string): Ownership;
  nameIn(path: string, hash: NameHash): string | undefined;
}

export interface Question {
  isReported(path: string): boolean;
  /** The user named or opened it, so it is judged though it be public. */
  isNamed(path: string): boolean;
  /** The includers of a header are not asked. */
  isLocal?: boolean;
  /** Whatever the configuration says. */
  forwardDeclare?: boolean;
}

interface Judged {
  include: IncludeVersions;
  directive: Directive;
  presumed: Status | undefined;
  candidate: Candidate | undefined;
}

export class Judge {
  readonly graph: FileGraph;
  readonly decider: Decider;
  /** By reported file, in order of path. */
  private readonly judged = new Map<FileNode, Judged[]>();
  private readonly conventional = new Map<FileNode, FileNode[]>();

  constructor(
    private readonly project: ProjectFacts,
    private readonly question: Question,
  ) {
    const graph = (this.graph = new FileGraph(project.units, project.variants, project.unreached, (path) =>
      project.conventions.get(path),
    ));
    linkByNames(graph);
    const policy = {
      whyNotEditable: (file: FileNode) => this.whyNotEditable(file),
      declaresAhead: (file: FileNode) => this.declaresAhead(file),
      unseenUsers: project.unseenUsers,
      nameIn: project.nameIn,
    };
    this.decider = new Decider(graph, policy, ({ path }) => project.optionsFor(path));
    for (const file of graph.nodes)
      if (file.variants.length > 0 && question.isReported(file.path)) this.judged.set(file, this.judge(file));
  }

  get candidates(): Candidate[] {
    return [...this.judged.values()].flatMap((includes) => includes.flatMap(({ candidate }) => candidate ?? []));
  }

  directiveOf({ file, index }: Pick<Candidate, 'file' | 'index'>): Directive | undefined {
    return this.judged.get(file)?.find(({ directive }) => directive.index === index)?.directive;
  }

  /** What a convention header brings is not missing. */
  missing(): { file: FileNode; missing: MissingFacts }[] {
    const conventions = this.graph.nodes.filter(({ convention }) => convention);
    return [...this.judged.keys()].flatMap((file) => {
      const own = obtain(this.conventional, file, () =>
        conventions.filter((header) => header !== file && file.mayInclude(header)),
      );
      const isBrought = ({ path }: MissingFacts): boolean => {
        const header = this.graph.at(path ?? '');
        return header !== undefined && own.some((convention) => convention !== header && convention.reaches(header));
      };
      const all = distinctBy(
        file.variants.flatMap(({ facts }) => facts?.missing ?? []),
        ({ spelling }) => spelling,
      );
      return all.filter((missing) => !isBrought(missing)).map((missing) => ({ file, missing }));
    });
  }

  /** Without their evidence. */
  reports(): FileReport[] {
    const missing = this.missing();
    const spellings = new Map<FileNode, string[]>();
    for (const {
      file,
      missing: { spelling },
    } of missing)
      obtain(spellings, file, () => []).push(spelling);
    this.decider.run(this.candidates);
    return [...this.judged].map(([file, includes]) => ({
      path: file.path,
      includes: includes.map((judged) => this.reportOf(judged)),
      missing: (spellings.get(file) ?? []).map((spelling) => ({ spelling, resolved: null, symbols: [], chain: [] })),
      problems: distinctBy(
        file.variants.flatMap(({ facts }) => facts?.problems ?? []),
        (problem: Problem) => JSON.stringify(problem),
      ),
    }));
  }

  whyNotEditable(file: FileNode): string | undefined {
    const { owner } = this.project.ownershipOf(file.path);
    if (owner !== 'own') return owner === 'outside' ? 'is outside the project' : `is ${owner}`;
    if (this.isPublic(file)) return 'is public (--public)';
    return file.variants.some(({ outline }) => outline.isTextual) ? 'is pasted text' : undefined;
  }

  private isPublic({ path }: FileNode): boolean {
    const { project, question } = this;
    return project.ownershipOf(path).isPublic && !project.optionsFor(path).public && !question.isNamed(path);
  }

  private declaresAhead({ path }: FileNode): boolean {
    return this.question.forwardDeclare === true || this.project.optionsFor(path).forwardDeclare;
  }

  private judge(file: FileNode): Judged[] {
    const options = this.project.optionsFor(file.path);
    const isOwn = this.project.ownershipOf(file.path).owner === 'own';
    const byIndex = new Map<number, IncludeVersions['versions']>();
    // A header that another command reads as a system header lists only its active includes there.
    for (const { outline, facts } of file.variants) {
      const known = new Map(facts?.includes.map((include) => [include.index, include]));
      for (const directive of outline.includes)
        if (directive.index >= 0)
          obtain(byIndex, directive.index, () => []).push({
            directive,
            facts: known.get(directive.index),
            isPasted: outline.isTextual,
          });
    }
    return [...byIndex]
      .sort(([a], [b]) => a - b)
      .map(([index, versions]): Judged => {
        const { directive } = versions.find((version) => !version.directive.isInactive) ?? versions[0];
        const include = { file, versions, target: this.graph.at(directive.target ?? '') };
        const presumed: Status | undefined = isOwn
          ? presumedStatusOf(include, options)
          : { status: 'kept', reason: 'ignored', detail: `the file ${this.whyNotEditable(file)}` };
        return { include, directive, presumed, candidate: this.candidateOf(include, index, presumed, options) };
      });
  }

  private candidateOf(
    include: IncludeVersions,
    index: number,
    presumed: Status | undefined,
    options: FileOptions,
  ): Candidate | undefined {
    const { file, versions } = include;
    const candidate = { file, index, maxRepairs: options.maxRepairs, isLocal: this.question.isLocal };
    const isPublic = this.isPublic(file);
    if (!presumed)
      return isPublic && !versions.every(({ facts }) => facts?.repeats)
        ? { ...candidate, isDryRun: true, isLocal: true, isFree: true }
        : candidate;
    if (presumed.status !== 'used' || isPublic) return undefined;
    if (this.mayBeDeclared(include, options)) return { ...candidate, isLocal: false, declaresAhead: true };
    const isSuperseded = versions.every(({ facts }) => facts?.supersededBy) && !keptByRule(include, options);
    return isSuperseded
      ? { ...candidate, supersededBy: versions.flatMap(({ facts }) => facts?.supersededBy ?? []) }
      : undefined;
  }

  /** It stands in a header that may declare classes ahead, and that takes only the names of classes from it. */
  private isDeclarable({ file, versions }: IncludeVersions): boolean {
    return (
      versions.every(({ facts }) => facts?.isDeclarable) && this.declaresAhead(file) && !sourceLanguageOf(file.path)
    );
  }

  private mayBeDeclared(include: IncludeVersions, options: FileOptions): boolean {
    return (
      this.isDeclarable(include) &&
      include.versions.every(({ directive }) => !directive.branch) &&
      !keptByRule(include, options)
    );
  }

  private whyNotDeclared(include: IncludeVersions, refusal: Refusal | undefined): string | undefined {
    if (!this.isDeclarable(include)) return undefined;
    const { file } = include;
    const cause =
      (refusal ?? keptByRule(include, this.project.optionsFor(file.path)))?.detail ??
      (this.isPublic(file) ? 'the file is public (--public)' : 'it stands under an #if');
    return `declarations do not replace it: ${cause}`;
  }

  private reportOf({ include, directive, presumed, candidate }: Judged): IncludeReport {
    const { line, endLine, spelling, isInactive, target } = directive;
    const change = candidate && this.decider.changes.get(candidate);
    const refusal = candidate && this.decider.refusals.get(candidate);
    const { status, reason, detail, pragma } =
      presumed ?? decidedStatusOf(include, refusal, candidate?.isDryRun === true);
    const replacements = (change?.insertions ?? []).flatMap(({ from, insertion, isRemoved }) =>
      from === include.file && insertion && !isRemoved ? insertion.spelling : [],
    );
    const report: IncludeReport = {
      line,
      ...(endLine && { endLine }),
      spelling,
      resolved: (!isInactive && target) || null,
      status,
      symbols: [],
    };
    if (reason) report.reason = reason;
    const why = detail ?? (status === 'used' && !change ? this.whyNotDeclared(include, refusal) : undefined);
    if (why) report.detail = why;
    if (pragma) report.pragma = pragma;
    if (change?.saving) {
      const { lines: savedLines, rebuilds: savedRebuilds } = change.saving;
      report.forwardDeclaration = {
        declarations: change.declarations.map(declarationText),
        replacements,
        savedLines,
        savedRebuilds,
      };
    } else if (status === 'unused' && replacements.length > 0) report.replacements = replacements;
    return report;
  }
}
