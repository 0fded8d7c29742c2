// Applies a plan and has the compiler confirm it. When this returns, every affected command that compiled before has
// compiled with the edits that are on disk. When it throws, the files are back as they were.
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { append } from '../collections.ts';
import { messageOf } from '../errors.ts';
import type { CompileCommand } from '../project/types.ts';
import type { PlannedFile, Reach } from '../workspace/types.ts';
import { VerificationStopped } from './apply.ts';
import { CodeComparison } from './code/comparison.ts';
import { withOldLineNumbers } from './code/line-numbers.ts';
import { buildArgumentsOf } from './compiler.ts';
import { fileWith, type Step } from './steps.ts';
import { syntaxError } from './syntax-check.ts';
import { TrialTree } from './trial-tree.ts';

export { VerificationStopped };

export interface VerifySettings {
  jobs: number;
  /** Also compare the code that each command compiles to. */
  comparesCode?: boolean;
  signal?: AbortSignal;
  onProgress?: (done: number, total: number) => void;
}

export interface CompileFailure {
  source: string;
  error: string;
  /** It compiles, to other code; `error` says what differs. */
  isDifference?: boolean;
}

export interface Verification {
  applied: PlannedFile[];
  /** Each `file` has only the edits that were undone for that failure. */
  undone: { file: PlannedFile; failure: CompileFailure }[];
  /** The sources that failed before the fix, and so say nothing about it. */
  alreadyBroken: CompileFailure[];
  /** The sources that compile, but whose code could not be compared. */
  notCompared: CompileFailure[];
  /** How many commands compile with the edits that stay, and how many of them are known to give the same code. */
  confirmed: number;
  compared: number;
}

/** A compile command, and the planned files that it may read, includers first. */
interface Unit {
  command: CompileCommand;
  files: PlannedFile[];
}

export async function applyVerified(
  files: PlannedFile[],
  reaches: Reach[],
  settings: VerifySettings,
): Promise<Verification> {
  const tree = new TrialTree(files, settings.comparesCode ? withOldLineNumbers : ({ after }) => after, settings.signal);
  const folder = await mkdtemp(join(tmpdir(), 'inclean-'));
  try {
    return await new Verifier(tree, new CodeComparison(folder, settings.signal), settings).run(files, reaches);
  } catch (error) {
    const failed = error instanceof VerificationStopped ? error.result.failed : [];
    throw new VerificationStopped(messageOf(error), { written: await tree.abandon(), failed });
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

class Verifier {
  constructor(
    private readonly tree: TrialTree,
    private readonly code: CodeComparison,
    private readonly settings: VerifySettings,
  ) {}

  async run(files: PlannedFile[], reaches: Reach[]): Promise<Verification> {
    const { tree, code } = this;
    const allUnits = unitsOf(files, reaches);
    const notCompared = await this.failuresOf(this.settings.comparesCode ? allUnits : [], async (command) => {
      const error = await code.remember(command);
      return error === undefined ? undefined : { source: command.file, error };
    });
    await tree.apply(tree.stepsOf(files));
    const failures = await this.failuresOf(allUnits);

    // Most fixes compile, so the old code is checked only for the commands that failed.
    const suspects = tree.stepsOf([...new Set([...failures.keys()].flatMap((unit) => unit.files))]);
    await tree.undo(suspects);
    const brokenBefore = await this.failuresOf([...failures.keys()]);
    await tree.apply(suspects);
    for (const unit of brokenBefore.keys()) {
      failures.delete(unit);
      notCompared.delete(unit);
    }

    const units = allUnits.filter((unit) => !brokenBefore.has(unit));
    const undone = await this.undoUntilAllPass(units, failures);
    return {
      applied: await tree.finish(),
      undone,
      alreadyBroken: [...brokenBefore.values()],
      notCompared: [...notCompared.values()],
      confirmed: units.length,
      compared: units.filter(({ command }) => code.has(command)).length,
    };
  }

  /** An undone repair may break another command. Each round undoes more, so this ends. */
  private async undoUntilAllPass(units: Unit[], failures: Map<Unit, CompileFailure>): Promise<Verification['undone']> {
    const undone: Verification['undone'] = [];
    while (failures.size > 0) {
      const undoneNow = new Set<PlannedFile>();
      for (const [unit, failure] of failures) {
        // An earlier undo may have cured this one; the next round tells.
        if (unit.files.some((file) => undoneNow.has(file))) continue;
        const culprits = new Map<PlannedFile, Step[]>();
        for (const step of await this.undoCulprits(unit)) append(culprits, step.file, step);
        for (const [file, steps] of culprits) {
          undoneNow.add(file);
          undone.push({
            file: fileWith(
              file,
              steps.sort((a, b) => a.edit.line - b.edit.line),
            ),
            failure,
          });
        }
      }
      // An include that was inserted in a header may lead a command to files that it did not read before.
      const mayNotice = ({ command, files }: Unit): boolean =>
        files.some((file) => undoneNow.has(file) || (file.inserted.length > 0 && file.path !== command.file));
      failures = await this.failuresOf(units.filter(mayNotice));
    }
    return undone;
  }

  /** Undoes all that a failing command reads, then brings back by halves whatever it can bear. */
  private async undoCulprits({ command, files }: Unit): Promise<Step[]> {
    const { tree } = this;
    const narrow = async (failing: Step[]): Promise<Step[]> => {
      if (failing.length <= 1) return failing;
      const middle = Math.ceil(failing.length / 2);
      const culprits: Step[] = [];
      for (const half of [failing.slice(0, middle), failing.slice(middle)]) {
        await tree.apply(half);
        if (!(await this.judge(command))) continue;
        await tree.undo(half);
        culprits.push(...(await narrow(half)));
      }
      return culprits;
    };
    // Insertions come back first: a removal may need them.
    const candidates = tree
      .stepsOf(files)
      .filter((step) => tree.isApplied(step))
      .sort((a, b) => Number(a.edit.text === '') - Number(b.edit.text === ''));
    // It compiled with none of them at first, so an edit outside its known reach is to blame.
    if (candidates.length === 0) throw new Error(`${command.file} fails, and no single edit explains it`);
    await tree.undo(candidates);
    return narrow(candidates);
  }

  private async judge(command: CompileCommand): Promise<CompileFailure | undefined> {
    const error = await syntaxError(command, this.settings.signal);
    if (error !== undefined) return { source: command.file, error };
    const difference = await this.code.differenceIn(command);
    return difference === undefined ? undefined : { source: command.file, error: difference, isDifference: true };
  }

  /** The commands that fail, in the order given. */
  private async failuresOf(
    units: Unit[],
    test = (command: CompileCommand): Promise<CompileFailure | undefined> => this.judge(command),
  ): Promise<Map<Unit, CompileFailure>> {
    const { jobs, onProgress } = this.settings;
    const results = new Map<Unit, CompileFailure | undefined>();
    const waiting = units.toReversed();
    const work = async (): Promise<void> => {
      for (let unit = waiting.pop(); unit; unit = waiting.pop()) {
        results.set(unit, await test(unit.command));
        onProgress?.(results.size, units.length);
      }
    };
    try {
      await Promise.all(Array.from({ length: Math.min(jobs, units.length) }, work));
    } finally {
      waiting.length = 0;
    }
    const failures = new Map<Unit, CompileFailure>();
    for (const unit of units) {
      const failure = results.get(unit);
      if (failure) failures.set(unit, failure);
    }
    return failures;
  }
}

/** The editor's and the build's view of one command are one unit. */
function unitsOf(files: PlannedFile[], reaches: Reach[]): Unit[] {
  const planned = new Map(files.map((file) => [file.path, file]));
  const units = new Map<string, Unit>();
  for (const { command, files: reached } of reaches) {
    const key = [command.directory, ...buildArgumentsOf(command)].join('\0');
    const read = reached.flatMap(({ path }) => planned.get(path) ?? []);
    units.set(key, { command, files: [...new Set([...(units.get(key)?.files ?? []), ...read])] });
  }
  return [...units.values()].filter((unit) => unit.files.length > 0);
}
