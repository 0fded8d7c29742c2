// Reads a list of commands, from the cache where it can and in worker threads where it must. Each variant's facts are
// worked out once, in the first command by path that has it, so that neither the database's order nor the number of
// threads changes an answer.
import type { Problem } from '../../protocol/report.ts';
import type { VariantId } from '../analysis/6-facts/model.ts';
import { compareText } from '../collections.ts';
import type { CompileCommand } from '../project/types.ts';
import type { Pool } from './pool.ts';
import { unitKeyOf, unitRecordOf, type Records, type UnitRecord, type ValidRecords } from './records.ts';
import type { Standings } from './standings.ts';
import type { Claim, Overrides, ReadResult, ReadTask } from './tasks.ts';
import type { RunControl } from './types.ts';

/** Reading the cache is done in this thread, which must not keep an editor waiting for longer. */
const TIME_SLICE_MILLISECONDS = 20;

/** After reading this many, the threads give their memory back before the decision takes its own. */
const MANY_COMMANDS = 1000;

export interface SurveyedUnit {
  command: CompileCommand;
  key: string;
  /** Absent when it could not be analysed. */
  record: UnitRecord | undefined;
  failure: string | undefined;
}

export interface SurveyParts {
  records: Records;
  standings: Standings;
  pool: Pool;
}

export class Survey {
  readonly units: SurveyedUnit[] = [];
  /** By variant, the index of the first unit that has it. */
  private firsts = new Map<VariantId, number>();
  private readonly outlined = new Set<VariantId>();
  /** The tasks that have yet to say which variants they have, in order, each with the answer that it waits for. */
  private readonly waiting = new Map<number, (() => void) | undefined>();

  constructor(
    private readonly parts: SurveyParts,
    private readonly valid: ValidRecords,
    private readonly overrides: Overrides,
    private readonly control: RunControl,
  ) {}

  /** By variant, the record of the unit that has its facts. */
  get owners(): Map<VariantId, UnitRecord> {
    const owners = new Map<VariantId, UnitRecord>();
    for (const [id, index] of this.firsts) {
      const { record } = this.units[index];
      if (record) owners.set(id, record);
    }
    return owners;
  }

  /** The source files that could not be analysed. */
  get failures(): Problem[] {
    return this.units.flatMap(({ command, failure }) => (failure ? { path: command.file, message: failure } : []));
  }

  /** These come after the commands that were added before. */
  async add(commands: CompileCommand[]): Promise<void> {
    const { units, valid, control } = this;
    const sorted = commands.toSorted(
      (a, b) => compareText(a.file, b.file) || compareText(a.environment.key, b.environment.key),
    );
    let sliceStart = performance.now();
    for (const command of sorted) {
      const key = unitKeyOf(command, this.overrides);
      units.push({ command, key, record: valid.unit(key), failure: undefined });
      if (performance.now() - sliceStart < TIME_SLICE_MILLISECONDS) continue;
      await new Promise(setImmediate);
      control.signal?.throwIfAborted();
      sliceStart = performance.now();
    }
    // A command that has changed may no longer have a header, which then falls to the next one.
    for (let open = this.incomplete(); open.length > 0; open = this.incomplete()) await this.read(open);
  }

  private incomplete(): number[] {
    const { records } = this.parts;
    const firsts = (this.firsts = new Map<VariantId, number>());
    const open: number[] = [];
    this.outlined.clear();
    this.units.forEach(({ record, failure }, index) => {
      let isComplete = record !== undefined || failure !== undefined;
      for (const id of record?.variants ?? []) {
        if (firsts.has(id)) continue;
        firsts.set(id, index);
        isComplete &&= record !== undefined && records.hasFacts(record, id) && records.hasOutline(id);
      }
      if (!isComplete) open.push(index);
    });
    // An earlier command that is yet to be read may take a variant over.
    const unread = open.filter((index) => !this.units[index].record);
    return unread.length > 0 ? unread : open;
  }

  private async read(indexes: number[]): Promise<void> {
    const { records, standings, pool } = this.parts;
    const { units, overrides, waiting, control } = this;
    const tasks = indexes.map((index): ReadTask => ({
      kind: 'read',
      index,
      overrides,
      file: units[index].command.file,
      environment: units[index].command.environment,
    }));
    for (const index of indexes) waiting.set(index, undefined);
    let done = 0;
    const finish = (result: ReadResult, index: number): void => {
      const unit = units[index];
      records.add(unit.key, unit.record, result);
      if (result.failure) Object.assign(unit, { record: undefined, failure: result.failure });
      this.pass(index);
      done++;
      control.onProgress?.({ phase: 'checking', done, total: tasks.length });
    };
    await pool.runAll(
      tasks,
      {
        answers: {
          ...standings.answers,
          claim: (index, variants) => this.inTurn(index, variants),
        },
        onResult: (result, task) => finish(result, indexes[task]),
        onDeath: (cause, task) =>
          finish(
            { outlines: [], facts: [], probes: [], failure: `not analysed: its thread died: ${cause}` },
            indexes[task],
          ),
      },
      control.signal,
    );
    if (tasks.length > MANY_COMMANDS) await pool.close();
  }

  /** Tasks go out in order, so those before this one are all under way. It waits only if one might have its headers. */
  private inTurn(index: number, variants: Float64Array): Claim | Promise<Claim> {
    const [first] = this.waiting.keys();
    const isSettled = (id: VariantId, i: number): boolean => i === 0 || (this.firsts.get(id) ?? Infinity) < index;
    if (first === index || variants.every(isSettled)) return this.claim(index, variants);
    return new Promise((resolve) => this.waiting.set(index, () => resolve(this.claim(index, variants))));
  }

  private pass(index: number): void {
    if (!this.waiting.delete(index)) return;
    const [resume] = this.waiting.values();
    resume?.();
  }

  private claim(index: number, variants: Float64Array): Claim {
    const { records } = this.parts;
    const { firsts, outlined } = this;
    const record = (this.units[index].record = unitRecordOf(variants));
    const claim: Claim = { outlines: [], facts: [] };
    for (const id of variants) {
      if ((firsts.get(id) ?? Infinity) < index) continue;
      firsts.set(id, index);
      if (!records.hasOutline(id) && !outlined.has(id)) claim.outlines.push(id);
      outlined.add(id);
      if (!records.hasFacts(record, id)) claim.facts.push(id);
    }
    this.pass(index);
    return claim;
  }
}
