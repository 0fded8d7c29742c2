// Applies a plan and has the compiler confirm it. When this returns, every affected command that compiled before has
// compiled the very bytes that are on disk. When it throws, the files are back as they were.
import { messageOf } from '../errors.ts';
import type { CompileCommand } from '../project/types.ts';
import type { PlannedFile, Reach } from '../workspace/types.ts';
import { applyPlan, putBack, reversed, type ApplyResult } from './apply.ts';
import { syntaxError } from './syntax-check.ts';

export interface VerifySettings {
  jobs: number;
  signal?: AbortSignal;
  onProgress?: (done: number, total: number) => void;
}

export interface CompileFailure {
  source: string;
  error: string;
}

export interface Verification {
  applied: PlannedFile[];
  undone: { file: PlannedFile; failure: CompileFailure }[];
  /** The sources that did not compile before the fix, and so say nothing about it. */
  alreadyBroken: CompileFailure[];
  /** How many commands compile with the edits that stay. */
  confirmed: number;
}

/** Verification could not finish. The result says what stopped it, and which files could not be put back. */
export class VerificationStopped extends Error {
  constructor(
    message: string,
    readonly result: ApplyResult,
  ) {
    super(message);
  }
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
  const tree = new TrialTree(settings.signal);
  try {
    return await verify(tree, files, unitsOf(files, reaches), settings);
  } catch (error) {
    const failed = error instanceof VerificationStopped ? error.result.failed : [];
    throw new VerificationStopped(messageOf(error), { written: await putBack([...tree.applied]), failed });
  }
}

async function verify(
  tree: TrialTree,
  files: PlannedFile[],
  allUnits: Unit[],
  settings: VerifySettings,
): Promise<Verification> {
  await tree.apply(files);
  let failures = await compileAll(allUnits, settings);

  // Most fixes compile, so the old code is compiled only for the commands that failed.
  const suspects = [...new Set([...failures.keys()].flatMap((unit) => unit.files))];
  await tree.undo(suspects);
  const brokenBefore = await compileAll([...failures.keys()], settings);
  await tree.apply(suspects);
  const units = allUnits.filter((unit) => !brokenBefore.has(unit));
  for (const unit of brokenBefore.keys()) failures.delete(unit);

  // Undoing a file also undoes its repairs, which may break another command. Each round undoes more, so this ends.
  const undone: Verification['undone'] = [];
  while (failures.size > 0) {
    const undoneNow = new Set<PlannedFile>();
    for (const [unit, failure] of failures) {
      // An earlier undo may have cured this one; the next round tells.
      if (unit.files.some((file) => undoneNow.has(file))) continue;
      const culprits = await undoCulprits(tree, unit, settings.signal);
      for (const file of culprits) undoneNow.add(file);
      undone.push(...culprits.map((file) => ({ file, failure })));
    }
    // An include that was inserted in a header may lead a command to files that it did not read before.
    const mayNotice = ({ command, files }: Unit): boolean =>
      files.some((file) => undoneNow.has(file) || (file.inserted.length > 0 && file.path !== command.file));
    failures = await compileAll(units.filter(mayNotice), settings);
  }
  return {
    applied: files.filter((file) => tree.applied.has(file)),
    undone,
    alreadyBroken: [...brokenBefore.values()],
    confirmed: units.length,
  };
}

/** Undoes all that a failing command reads, then brings back by halves whatever it can bear. */
async function undoCulprits(tree: TrialTree, unit: Unit, signal?: AbortSignal): Promise<PlannedFile[]> {
  const narrow = async (failing: PlannedFile[]): Promise<PlannedFile[]> => {
    if (failing.length <= 1) return failing;
    const middle = Math.ceil(failing.length / 2);
    const culprits: PlannedFile[] = [];
    for (const half of [failing.slice(0, middle), failing.slice(middle)]) {
      await tree.apply(half);
      if ((await syntaxError(unit.command, signal)) === undefined) continue;
      await tree.undo(half);
      culprits.push(...(await narrow(half)));
    }
    return culprits;
  };
  const candidates = unit.files.filter((file) => tree.applied.has(file));
  // It compiled with none of them at first, so an edit outside its known reach is to blame.
  if (candidates.length === 0) throw new Error(`${unit.command.file} fails, and no single edit explains it`);
  await tree.undo(candidates);
  return narrow(candidates);
}

/** The commands that fail, in the order given. */
async function compileAll(units: Unit[], settings: VerifySettings): Promise<Map<Unit, CompileFailure>> {
  const errors = new Map<Unit, string | undefined>();
  const waiting = units.toReversed();
  const work = async (): Promise<void> => {
    for (let unit = waiting.pop(); unit; unit = waiting.pop()) {
      errors.set(unit, await syntaxError(unit.command, settings.signal));
      settings.onProgress?.(errors.size, units.length);
    }
  };
  try {
    await Promise.all(Array.from({ length: Math.min(settings.jobs, units.length) }, work));
  } finally {
    waiting.length = 0;
  }
  const failures = new Map<Unit, CompileFailure>();
  for (const unit of units) {
    const error = errors.get(unit);
    if (error !== undefined) failures.set(unit, { source: unit.command.file, error });
  }
  return failures;
}

function unitsOf(files: PlannedFile[], reaches: Reach[]): Unit[] {
  const planned = new Map(files.map((file) => [file.path, file]));
  return reaches
    .map(({ command, files: reached }) => ({ command, files: reached.flatMap(({ path }) => planned.get(path) ?? []) }))
    .filter((unit) => unit.files.length > 0);
}

/** Knows which planned files are on disk in their new form. */
class TrialTree {
  readonly applied = new Set<PlannedFile>();

  constructor(private readonly signal?: AbortSignal) {}

  async apply(files: PlannedFile[]): Promise<void> {
    this.record(files, await applyPlan(files, this.signal));
  }

  async undo(files: PlannedFile[]): Promise<void> {
    this.record(files, await applyPlan(files.map(reversed), this.signal));
  }

  private record(files: PlannedFile[], result: ApplyResult): void {
    const written = new Set(result.written);
    for (const file of files) {
      if (written.has(file.path) && !this.applied.delete(file)) this.applied.add(file);
    }
    if (result.failed.length > 0) throw new VerificationStopped('the fix could not be written', result);
  }
}
