// V8's defaults suit programs that run for long. Here each thread compiles the engine for itself, and about 40% of the
// processor time would go to optimising code that is barely used again.
import { getHeapSpaceStatistics, setFlagsFromString } from 'node:v8';

/** Up to this size, collecting a thread's old generation is not worth the time. */
const ROOMY_HEAP_BYTES = 140 * 2 ** 20;
const LEAST_GROWTH_PERCENT = 40;
const MOST_GROWTH_PERCENT = 1000;
let growthPercent = 0;

/** Leaves only tiny functions to be inlined. V8 aborts if its limit for one function changes while it is compiling. */
export function inlineLess(): void {
  setFlagsFromString('--max-inlined-bytecode-size-cumulative=0');
}

export function tuneForShortRuns(): void {
  inlineLess();
  if (!process.versions.node.startsWith('20.')) return;
  setFlagsFromString('--interrupt-budget=500000');
  setFlagsFromString('--always-sparkplug');
}

export const oldGenerationBytes = (): number =>
  getHeapSpaceStatistics().find((space) => space.space_name === 'old_space')?.space_used_size ?? 0;

/** Left alone, a heap is collected often while it is small, and grows to several times what is live once it is large. */
export function limitHeapGrowth(largestHeapBytes: number): void {
  const wanted = 20 * Math.floor(5 * (ROOMY_HEAP_BYTES / largestHeapBytes - 1));
  const percent = Math.min(Math.max(wanted, LEAST_GROWTH_PERCENT), MOST_GROWTH_PERCENT);
  if (percent !== growthPercent) setFlagsFromString(`--heap-growing-percent=${(growthPercent = percent)}`);
}
