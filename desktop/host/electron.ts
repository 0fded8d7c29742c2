// Runs the shell in Electron.
import { join } from 'node:path';
import { SHELL_OPTIONS_VARIABLE, SHELL_READY_LINE, type ShellOptions } from '../bridge/shell-start.ts';
import { findElectron } from './electron-binary.ts';
import type { HostOptions } from './host.ts';
import { LastWords } from './last-words.ts';
import { stateFolder, windowCacheFolder, type Machine } from './machine.ts';
import { runProgram } from './run-program.ts';

/** An Electron that cannot load the shell shows a box and stays, where a failure would end it. */
const START_LIMIT_MS = 60_000;

/** Runs until the window is closed. Returns why, in one line, if the browser has to take over. */
export async function runWindow(
  host: HostOptions,
  machine: Machine,
  signal: AbortSignal,
  startLimitMs = START_LIMIT_MS,
): Promise<string | undefined> {
  try {
    const program = await findElectron(machine, signal);
    const profile = join(windowCacheFolder(machine), 'profile');
    const options: HostOptions & ShellOptions = { ...host, profile, state: stateFolder(machine) };
    const env: NodeJS.ProcessEnv = { ...machine.env, [SHELL_OPTIONS_VARIABLE]: JSON.stringify(options) };
    // Editors built on Electron set this for their children, and it would make ours a plain Node.js.
    delete env.ELECTRON_RUN_AS_NODE;
    // Electron reads this before any script runs, when `app.enableSandbox` is too late to undo it.
    delete env.ELECTRON_DISABLE_SANDBOX;

    const words = new LastWords();
    const overdue = new AbortController();
    const deadline = setTimeout(() => overdue.abort(), startLimitMs);
    let opened = false;
    const onLine = (line: string): void => {
      if (!line.includes(SHELL_READY_LINE)) return words.hear(line);
      opened = true;
      clearTimeout(deadline);
    };
    // As a switch, the profile's place also holds for what Chromium does before the shell is loaded.
    const parameters = [`--user-data-dir=${profile}`, join(host.dist, 'shell.js')];
    const run = { env, onLine, signal: AbortSignal.any([signal, overdue.signal]) };
    const ending = await runProgram(program, parameters, run).finally(() => clearTimeout(deadline));

    if (overdue.signal.aborted) return `Electron showed no window in ${startLimitMs / 1000} s (${words.quote(ending)})`;
    if (opened) return ending === 0 || signal.aborted ? undefined : `Electron stopped (${words.quote(ending)})`;
    return words.cause ?? `Electron stopped before its window opened (${words.quote(ending)})`;
  } catch (error) {
    return (error instanceof Error ? error.message : String(error)).replace(/\s*\n\s*/g, ' ');
  }
}
