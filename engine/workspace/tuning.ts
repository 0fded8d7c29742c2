// V8's defaults suit programs that run for long. Here each thread compiles the engine for itself, and about 40% of the
// processor time would go to optimising code that is barely used again.
import { setFlagsFromString } from 'node:v8';

/** Leaves only tiny functions to be inlined. V8 aborts if its limit for one function changes while it is compiling. */
export function inlineLess(): void {
  setFlagsFromString('--max-inlined-bytecode-size-cumulative=0');
}

export function tuneForShortRuns(): void {
  inlineLess();
  // Left alone, the heap grows to several times what is live.
  setFlagsFromString('--heap-growing-percent=40');
  if (!process.versions.node.startsWith('20.')) return;
  setFlagsFromString('--interrupt-budget=500000');
  setFlagsFromString('--always-sparkplug');
}
