import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { setTimeout as delay } from 'node:timers/promises';

/** Chromium's helpers can outlive it and hold its pipes open, so its last words are not waited for longer. */
const LAST_WORDS_MS = 1000;
/** Time for the window to stop its engine, before it is killed. */
const STOP_GRACE_MS = 15_000;

export interface ProgramRun {
  env: NodeJS.ProcessEnv;
  /** Stops the program. */
  signal: AbortSignal;
  /** Hears both of its outputs. */
  onLine(line: string): void;
}

/** Returns the exit code, or the name of the signal that ended it. */
export async function runProgram(
  program: string,
  parameters: string[],
  { env, signal, onLine }: ProgramRun,
): Promise<number | string> {
  signal.throwIfAborted();
  const child = spawn(program, parameters, { env, stdio: ['ignore', 'pipe', 'pipe'] });
  const closed = new Promise((resolve) => child.once('close', resolve));
  for (const input of [child.stdout, child.stderr]) createInterface({ input }).on('line', onLine);
  const stop = (): void => {
    child.kill();
    setTimeout(() => child.kill('SIGKILL'), STOP_GRACE_MS).unref();
  };
  signal.addEventListener('abort', stop);
  try {
    await once(child, 'exit');
    await Promise.race([closed, delay(LAST_WORDS_MS, undefined, { ref: false })]);
  } finally {
    signal.removeEventListener('abort', stop);
    for (const stream of [child.stdout, child.stderr]) stream.destroy();
  }
  return child.exitCode ?? child.signalCode ?? 'unknown';
}
