// The edits of a fix: decided on the graph, and confirmed by one replay of each command that they touch.
import type { BuildCost, DeclinedEdit, FixRequest } from '../../protocol/fix.ts';
import type { EditSet } from '../analysis/1-preprocess/translation-unit.ts';
import type { Candidate } from '../analysis/7-decide/decide.ts';
import type { Change } from '../analysis/7-decide/model.ts';
import { Judge, type ProjectFacts } from '../analysis/8-verdicts/judge.ts';
import { editsOf } from '../analysis/9-edits/edit-set.ts';
import { encodeValue } from '../cache/codec.ts';
import { compareText } from '../collections.ts';
import { sourceLanguageOf } from '../project/languages.ts';
import { realPath } from '../project/paths.ts';
import { hashOf } from './file-store.ts';
import type { ProjectRun } from './project-run.ts';
import type { ConfirmResult, ConfirmTask } from './tasks.ts';
import type { FixPlan, RunControl } from './types.ts';

/** Each replay that finds a fault rules one more edit out for each command. The graph seldom misses any. */
const MAX_REPLAYS = 12;

/** A removal by its directive's index, or an insertion by its spelling. */
const keyOf = (path: string, edit: number | string): string => `${path}\0${edit}`;

export interface Settled extends Omit<FixPlan, 'files'> {
  edits: EditSet;
  /** It inserts missing includes. */
  hasAdded: boolean;
}

export class Planner {
  /** The edits that a replay has ruled out, with the reason. */
  private readonly banned = new Map<string, DeclinedEdit>();
  /** With `top`, the removals that save most. */
  private best: Set<string> | undefined;

  constructor(
    private readonly run: ProjectRun,
    private readonly facts: ProjectFacts,
    private readonly request: FixRequest,
    private readonly control: RunControl,
  ) {}

  async settle(): Promise<Settled> {
    if (this.request.top !== undefined) this.best = this.mostSaving(this.request.top);
    for (let replay = 0; replay < MAX_REPLAYS; replay++) {
      const { judge, declined } = this.decide();
      const { decider } = judge;
      decider.tidy();
      const edits = editsOf([...decider.changes.values()], decider.insertions());
      const results = await this.confirm(edits);
      const culprits = results.flatMap(({ culprit }) => culprit ?? []);
      for (const { path, edit, detail } of culprits) {
        const removal = [...decider.changes.values()].find(({ file, index }) => file.path === path && index === edit);
        const insertion = decider
          .insertions()
          .find((edge) => edge.from.path === path && edge.insertion?.spelling === edit)?.insertion;
        const change = removal ?? insertion?.cause;
        if (change) this.ban(judge, change, String(edit), detail);
      }
      if (culprits.length > 0) continue;
      return {
        edits,
        hasAdded: decider.additions.length > 0,
        declined: [...declined, ...this.banned.values()],
        gain: this.gainOf(results),
        isUnfinished: decider.isUnfinished,
      };
    }
    return { edits: new Map(), hasAdded: false, declined: [...this.banned.values()], isUnfinished: true };
  }

  private ban(judge: Judge, change: Change, inserted: string, detail: string): void {
    const { file, index } = change;
    const spelling = judge.directiveOf(change)?.spelling ?? inserted;
    this.banned.set(keyOf(file.path, index < 0 ? inserted : index), {
      path: file.path,
      spelling,
      reason: 'prerequisite',
      detail,
    });
  }

  private newJudge(): Judge {
    return new Judge(this.facts, { ...this.run.question, forwardDeclare: this.request.forwardDeclare });
  }

  private decide(): { judge: Judge; declined: DeclinedEdit[] } {
    const { request, banned, best } = this;
    const { project } = this.run.parts;
    const judge = this.newJudge();
    const isChosen = request.remove !== undefined || request.add !== undefined;
    const lines = new Set(request.remove?.map(({ path, line }) => keyOf(realPath(path), line)));
    const spellings = new Set(request.add?.map(({ path, spelling }) => keyOf(realPath(path), spelling)));
    const mayEdit = (path: string): boolean => !request.noHeaders || sourceLanguageOf(path) !== undefined;
    const additions = judge.missing().filter(({ file, missing: { spelling } }) => {
      const key = keyOf(file.path, spelling);
      const isWanted = isChosen
        ? spellings.has(key)
        : !best && (request.missing || project.optionsFor(file.path).missing);
      return isWanted && mayEdit(file.path) && !banned.has(key) && !judge.whyNotEditable(file);
    });
    judge.decider.add(additions);
    const candidates = judge.candidates.filter((candidate) => {
      const { path } = candidate.file;
      const key = keyOf(path, candidate.index);
      const isWanted = isChosen ? lines.has(keyOf(path, judge.directiveOf(candidate)?.line ?? 0)) : !candidate.isDryRun;
      return isWanted && mayEdit(path) && !banned.has(key) && (!best || best.has(key));
    });
    judge.decider.run(candidates);
    // What `check` reports as kept was never asked for.
    const refused = isChosen ? candidates.flatMap((candidate) => this.declinedOf(judge, candidate)) : [];
    return { judge, declined: refused };
  }

  private declinedOf(judge: Judge, candidate: Candidate): DeclinedEdit[] {
    const refusal = judge.decider.refusals.get(candidate);
    const spelling = judge.directiveOf(candidate)?.spelling ?? '';
    return refusal ? [{ path: candidate.file.path, spelling, reason: refusal.reason, detail: refusal.detail }] : [];
  }

  /** Each is measured as if it were the only change, since any of the others may be left out. */
  private mostSaving(count: number): Set<string> {
    const found = new Set(
      [...this.decide().judge.decider.changes.keys()].map(({ file, index }) => keyOf(file.path, index)),
    );
    const { candidates, decider } = this.newJudge();
    const measured = candidates
      .map((candidate) => ({ candidate, key: keyOf(candidate.file.path, candidate.index) }))
      .filter(({ key }) => found.has(key))
      .flatMap(({ candidate, key }) => {
        const saving = decider.measure(candidate);
        return saving ? { key, ...saving } : [];
      });
    measured.sort((a, b) => b.lines - a.lines || b.rebuilds - a.rebuilds || compareText(a.key, b.key));
    return new Set(measured.slice(0, count).map(({ key }) => key));
  }

  private async confirm(all: EditSet): Promise<ConfirmResult[]> {
    const { run, control } = this;
    const { records, pool, standings } = run.parts;
    const entries = [...all];
    const edited = new Map(entries.flatMap(([path], i) => (run.variantsOf.get(path) ?? []).map((id) => [id, i])));
    const results: ConfirmResult[] = [];
    const open: { task: ConfirmTask; key: string }[] = [];
    for (const {
      command: { file, environment },
      record,
    } of run.survey.units) {
      const met = new Set<number>();
      for (const id of record?.variants ?? []) {
        const index = edited.get(id);
        if (index !== undefined) met.add(index);
      }
      if (met.size === 0) continue;
      const edits = new Map([...met].sort((a, b) => a - b).map((index) => entries[index]));
      const key = `confirmed ${record?.digest} ${hashOf(JSON.stringify([...edits]))}`;
      const known = records.value<ConfirmResult>(key);
      if (known) results.push(known);
      else open.push({ task: { kind: 'confirm', file, environment, edits }, key });
    }
    const total = results.length + open.length;
    await pool.runAll(
      open.map(({ task }) => task),
      {
        answers: standings.answers,
        onResult: (result, index) => {
          records.store.put(open[index].key, encodeValue(result));
          results.push(result);
          control.onProgress?.({ phase: 'planning', done: results.length, total });
        },
        onDeath: (cause, index) => {
          const [[path, { removed, inserted }]] = open[index].task.edits;
          const cost = { lines: 0, rebuilds: 0 };
          results.push({
            before: cost,
            after: cost,
            culprit: { path, edit: removed[0] ?? inserted[0].spelling, detail: `it could not be confirmed: ${cause}` },
          });
        },
      },
      control.signal,
    );
    return results.sort((a, b) => compareText(JSON.stringify(a.culprit ?? ''), JSON.stringify(b.culprit ?? '')));
  }

  private gainOf(results: ConfirmResult[]): FixPlan['gain'] {
    const outlines = new Map(this.facts.variants.map(({ id, outline }) => [id, outline]));
    const before: BuildCost = { lines: 0, rebuilds: 0 };
    for (const { variants } of this.facts.units) {
      const read = new Set<string>();
      for (const id of variants) {
        const outline = outlines.get(id);
        if (!outline || read.has(outline.path)) continue;
        read.add(outline.path);
        before.lines += outline.lines;
        before.rebuilds += +!outline.isLibrary;
      }
    }
    const after = { ...before };
    for (const result of results)
      for (const measure of ['lines', 'rebuilds'] as const)
        after[measure] += result.after[measure] - result.before[measure];
    return { before, after };
  }
}
