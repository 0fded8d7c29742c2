// Tries each candidate on the include graph, leaves first, in an order that depends on nothing but the graph.
import { append, obtain } from '../../collections.ts';
import type { Style } from '../5-providers/spelling.ts';
import type { MissingFacts } from '../6-facts/model.ts';
import { Attempt } from './attempt.ts';
import { OrderCheck } from './entry-order.ts';
import type { FileGraph } from './file-graph.ts';
import type { Change, FileNode, IncludeEdge, Refusal, Saving } from './model.ts';
import { addMissing, tidy } from './placement.ts';
import { Removal, type Policy, type RemovalOptions, type Tools } from './removal.ts';
import { Repairs } from './repairs.ts';
import { Savings } from './savings.ts';

/** A round frees only the includes that were held by those that the last one removed. Real projects take two or three. */
const MAX_ROUNDS = 12;

/** An include that nothing speaks for. */
export interface Candidate extends RemovalOptions {
  file: FileNode;
  index: number;
  /** It is used until all of these are inserted in its file. */
  supersededBy?: string[];
  /** It is only asked whether it could go. */
  isDryRun?: boolean;
}

export class Decider {
  /** The candidates that stand removed, and why the others do not. */
  readonly changes = new Map<Candidate, Change>();
  readonly refusals = new Map<Candidate, Refusal>();
  readonly additions: Change[] = [];
  isUnfinished = false;
  private readonly tools: Tools;
  private savings: Savings | undefined;

  constructor(
    private readonly graph: FileGraph,
    policy: Policy,
    styleOf: (file: FileNode) => Style,
  ) {
    const forwardingHeaders = new Map<string, FileNode>();
    for (const node of graph.nodes.toReversed())
      for (const name of node.variants[0]?.outline.forwards ?? [])
        if (node.bit !== 0) forwardingHeaders.set(name, node);
    this.tools = {
      policy,
      forwardingHeaders,
      repairs: new Repairs(graph, styleOf),
      order: new OrderCheck(graph.nodes.length, policy.nameIn),
      declarers: new Set(),
    };
  }

  add(wanted: { file: FileNode; missing: MissingFacts }[]): void {
    for (const { file, missing } of wanted.toSorted((a, b) => a.file.rank - b.file.rank)) {
      const change = addMissing(this.tools, file, missing, this.graph.at(missing.origin ?? ''));
      if (change) this.additions.push(change);
    }
    if (this.additions.length > 0) this.graph.updateReach();
  }

  run(candidates: Candidate[]): void {
    for (const candidate of candidates) if (candidate.isDryRun) this.measure(candidate, false);
    const removals = candidates.filter(({ isDryRun, declaresAhead }) => !isDryRun && !declaresAhead);
    const all = candidates.filter(({ isDryRun }) => !isDryRun);
    this.untilSettled(removals);
    if (all.length > removals.length) this.untilSettled(all);
  }

  /** What the candidate would save if it were the only change; undefined when it cannot be. */
  measure(candidate: Candidate, asksSaving = true): Saving | undefined {
    const { attempt, refusal } = this.try(candidate);
    if (refusal) this.refusals.set(candidate, refusal);
    const saving = refusal || !asksSaving ? undefined : this.savingOf(attempt);
    attempt.undo();
    return saving;
  }

  /** Moves the insertions to where they look best. */
  tidy(): void {
    for (const edge of this.insertions()) tidy(this.tools, edge);
  }

  /** In order of file and position. */
  insertions(): IncludeEdge[] {
    return this.graph.nodes.flatMap(({ includes }) =>
      includes.filter(({ insertion, isRemoved }) => insertion && !isRemoved),
    );
  }

  private untilSettled(candidates: Candidate[]): void {
    const byFile = new Map<FileNode, Candidate[]>();
    // Last first: an include may be needed only by a later one that goes too.
    for (const candidate of candidates.toSorted((a, b) => b.index - a.index)) append(byFile, candidate.file, candidate);
    for (let round = 1; ; round++) {
      let hasHeaderChanged = round === 1;
      let hasChanged = false;
      for (const file of this.graph.leavesFirst) {
        // What a source file can do without depends on its headers alone, and those came before it.
        if (file.bit === 0 && !hasHeaderChanged) continue;
        const isChanged = this.settleFile(file, byFile.get(file) ?? []);
        hasChanged ||= isChanged;
        hasHeaderChanged ||= isChanged && file.bit !== 0;
      }
      if (!hasChanged || candidates.every((candidate) => this.changes.has(candidate))) return;
      if (round === MAX_ROUNDS) return void (this.isUnfinished = true);
      this.graph.updateReach();
    }
  }

  private settleFile(file: FileNode, candidates: Candidate[]): boolean {
    let hasChanged = false;
    for (let pass = 0, isChanged = true; isChanged && pass < MAX_ROUNDS; pass++) {
      isChanged = false;
      for (const candidate of candidates) {
        const edges = edgesOf(candidate);
        if (edges.length > 0 && edges.every(({ isRemoved }) => isRemoved)) continue;
        this.changes.delete(candidate);
        if (
          candidate.supersededBy?.some(
            (spelling) => !file.includes.some((edge) => !edge.isRemoved && edge.insertion?.spelling === spelling),
          )
        )
          continue;
        isChanged = this.commit(candidate) || isChanged;
      }
      isChanged ||= this.removeTogether(candidates);
      isChanged = this.pruneInsertions(file) || isChanged;
      hasChanged ||= isChanged;
    }
    return hasChanged;
  }

  private commit(candidate: Candidate): boolean {
    const { attempt, refusal } = this.try(candidate);
    const { change } = attempt;
    if (!refusal && candidate.declaresAhead) change.saving = this.savingOf(attempt);
    const gainsNothing = change.saving !== undefined && (change.saving.lines <= 0 || change.saving.rebuilds < 0);
    if (refusal || gainsNothing) {
      this.refusals.set(candidate, refusal ?? { reason: 'relied-on', detail: 'that would save nothing' });
      attempt.undo();
      return false;
    }
    this.refusals.delete(candidate);
    this.changes.set(candidate, change);
    return true;
  }

  /** Headers that only need each other, as a template and its members defined apart do, can go only all at once. */
  private removeTogether(candidates: Candidate[]): boolean {
    const leanedOn = (candidate: Candidate): Refusal['leanedOn'] => this.refusals.get(candidate)?.leanedOn;
    let group = candidates
      .filter(
        (candidate) =>
          leanedOn(candidate) && !candidate.declaresAhead && edgesOf(candidate).every(({ isFirm }) => isFirm),
      )
      .reverse();
    while (group.length > 1 && group.some((candidate) => leanedOn(candidate)?.isLate)) {
      const [{ file, index, isLocal }] = group;
      const attempt = new Attempt({ file, index, insertions: [], declarations: [] });
      const refusal = new Removal(this.tools, attempt, group.flatMap(edgesOf), {
        maxRepairs: 0,
        restoresNothing: true,
        isLocal,
      }).run();
      if (!refusal) {
        for (const candidate of group) {
          this.refusals.delete(candidate);
          this.changes.set(candidate, { ...attempt.change, index: candidate.index });
        }
        return true;
      }
      attempt.undo();
      const needed = refusal.leanedOn ? [refusal.leanedOn.provider] : (refusal.need?.providers ?? []);
      const rest = group.filter(
        (candidate) => !edgesOf(candidate).some(({ target }) => needed.some((provider) => target.mayInclude(provider))),
      );
      group = rest.length < group.length ? rest : [];
    }
    return false;
  }

  /** A later insertion may bring what an earlier one was for. */
  private pruneInsertions(file: FileNode): boolean {
    let isChanged = false;
    for (const edge of file.includes) {
      if (!edge.insertion || edge.isRemoved || edge.insertion.cause.index < 0) continue;
      const attempt = new Attempt(edge.insertion.cause);
      const isCovered = file.includes.some(
        (other) => other !== edge && !other.isRemoved && other.target.reaches(edge.target),
      );
      const isNeeded = !isCovered && file.needs.some(({ providers }) => providers.includes(edge.target));
      if (isNeeded || edge.target.variants[0]?.outline.forwards) continue;
      if (new Removal(this.tools, attempt, [edge], { maxRepairs: 0, restoresNothing: true }).run()) attempt.undo();
      else isChanged = true;
    }
    return isChanged;
  }

  private try(candidate: Candidate): { attempt: Attempt; refusal: Refusal | undefined } {
    const { file, index } = candidate;
    const attempt = new Attempt({ file, index, insertions: [], declarations: [] });
    const edges = edgesOf(candidate);
    const refusal: Refusal | undefined =
      edges.length > 0
        ? new Removal(this.tools, attempt, edges, candidate).run()
        : { reason: 'uncertain', detail: 'its header could not be read' };
    return { attempt, refusal };
  }

  private savingOf(attempt: Attempt): Saving {
    return (this.savings ??= new Savings(this.graph)).of(attempt);
  }
}

const knownEdges = new WeakMap<Candidate, IncludeEdge[]>();

export const edgesOf = (candidate: Candidate): IncludeEdge[] =>
  obtain(knownEdges, candidate, () => candidate.file.includes.filter(({ position }) => position === candidate.index));
