import type { PlannedFile } from '../workspace/types.ts';
import { applyPlan, putBack, VerificationStopped, type Rewrite } from './apply.ts';
import { fileWith, stepsOf, type Step } from './steps.ts';

/** The project on disk while a plan is tried: it knows which steps are written. */
export class TrialTree {
  private readonly applied = new Set<Step>();
  private readonly steps: Map<PlannedFile, Step[]>;
  private readonly onDisk = new Map<PlannedFile, Uint8Array>();

  /** `bytesOf` gives what an edited file holds during the trial. */
  constructor(
    files: PlannedFile[],
    private readonly bytesOf: (file: PlannedFile) => Uint8Array,
    private readonly signal?: AbortSignal,
  ) {
    this.steps = new Map(files.map((file) => [file, stepsOf(file)]));
  }

  stepsOf(files: PlannedFile[]): Step[] {
    return files.flatMap((file) => this.steps.get(file) ?? []);
  }

  isApplied(step: Step): boolean {
    return this.applied.has(step);
  }

  apply(steps: Step[]): Promise<void> {
    for (const step of steps) this.applied.add(step);
    return this.write(new Set(steps.map(({ file }) => file)), this.bytesOf);
  }

  undo(steps: Step[]): Promise<void> {
    for (const step of steps) this.applied.delete(step);
    return this.write(new Set(steps.map(({ file }) => file)), this.bytesOf);
  }

  /** Leaves each file in its final form, and returns those that differ from what was read. */
  async finish(): Promise<PlannedFile[]> {
    await this.write(this.steps.keys(), ({ after }) => after);
    return [...this.steps.keys()].flatMap((file) => this.editedFormOf(file) ?? []);
  }

  /** Returns the files that could not be put back. */
  abandon(): Promise<string[]> {
    const written = [...this.onDisk].filter(([{ before }, bytes]) => bytes !== before);
    return putBack(written.map(([{ path, before }, after]) => ({ path, before, after })));
  }

  private editedFormOf(file: PlannedFile): PlannedFile | undefined {
    const all = this.stepsOf([file]);
    const applied = all.filter((step) => this.applied.has(step));
    return applied.length === all.length ? file : applied.length > 0 ? fileWith(file, applied) : undefined;
  }

  private async write(files: Iterable<PlannedFile>, bytesOf: (file: PlannedFile) => Uint8Array): Promise<void> {
    const rewrites = new Map<PlannedFile, Rewrite>();
    for (const file of files) {
      const edited = this.editedFormOf(file);
      const [before, after] = [this.onDisk.get(file) ?? file.before, edited ? bytesOf(edited) : file.before];
      if (Buffer.compare(before, after) !== 0) rewrites.set(file, { path: file.path, before, after });
    }
    const result = await applyPlan([...rewrites.values()], this.signal);
    const written = new Set(result.written);
    for (const [file, { after }] of rewrites) if (written.has(file.path)) this.onDisk.set(file, after);
    if (result.failed.length > 0) throw new VerificationStopped('the fix could not be written', result);
  }
}
