// Finds Electron and runs the shell in it. Nothing here imports the package: that would start its download.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { SHELL_OPTIONS_VARIABLE, SHELL_READY_LINE } from '../bridge/shell-start.ts';
import type { HostOptions } from './host.ts';

/** The oldest Node.js on which Electron's package installs and fetches its binary. */
const DOWNLOAD_NODE = { major: 22, minor: 12 };
const KEPT_OUTPUT_CHARACTERS = 4000;

/** Runs until the window is closed. Returns why, if no window could be opened. */
export async function runWindow(options: HostOptions, signal: AbortSignal): Promise<string | undefined> {
  try {
    const program = process.env.INCLEAN_ELECTRON || (await packagedElectron(signal));
    const env: NodeJS.ProcessEnv = { ...process.env, [SHELL_OPTIONS_VARIABLE]: JSON.stringify(options) };
    // Editors built on Electron set this for their children, and it would make ours a plain Node.js.
    delete env.ELECTRON_RUN_AS_NODE;
    let opened = false;
    const { code, ending } = await run(program, [join(options.dist, 'shell.js')], env, signal, (output) => {
      opened ||= output.includes(SHELL_READY_LINE);
    });
    if (opened && (code === 0 || signal.aborted)) return undefined;
    return `Electron stopped${opened ? '' : ' before its window opened'} (${ending})`;
  } catch (error) {
    return error instanceof Error ? error.message : String(error);
  }
}

async function packagedElectron(signal: AbortSignal): Promise<string> {
  const hasOwnDisplay = process.platform === 'darwin' || process.platform === 'win32';
  if (!hasOwnDisplay && !process.env.DISPLAY && !process.env.WAYLAND_DISPLAY) throw new Error('there is no display');

  const folder = packageFolder();
  const present = folder && binaryIn(folder);
  if (present) return present;

  const [major, minor] = process.versions.node.split('.').map(Number);
  if (major < DOWNLOAD_NODE.major || (major === DOWNLOAD_NODE.major && minor < DOWNLOAD_NODE.minor)) {
    const wanted = `${DOWNLOAD_NODE.major}.${DOWNLOAD_NODE.minor}`;
    throw new Error(`installing Electron needs Node.js ${wanted} or later, and this is ${process.versions.node}`);
  }
  if (!folder) throw new Error('the optional package "electron" is not installed');

  console.error('inclean: downloading Electron for the first window. `--browser` needs no download.');
  const { ending } = await run(process.execPath, [join(folder, 'install.js')], process.env, signal);
  const downloaded = binaryIn(folder);
  if (!downloaded) throw new Error(`Electron could not be downloaded (${ending})`);
  return downloaded;
}

function packageFolder(): string | undefined {
  try {
    return dirname(createRequire(import.meta.url).resolve('electron'));
  } catch {
    return undefined;
  }
}

/** The package notes the binary's name in path.txt once it has it. */
function binaryIn(folder: string): string | undefined {
  const note = join(folder, 'path.txt');
  const binary = existsSync(note) ? join(folder, 'dist', readFileSync(note, 'utf8').trim()) : undefined;
  return binary && existsSync(binary) ? binary : undefined;
}

/** `ending` is the line of the output that best says how the program ended. */
async function run(
  program: string,
  parameters: string[],
  env: NodeJS.ProcessEnv,
  signal: AbortSignal,
  onOutput?: (recent: string) => void,
): Promise<{ code: number | null; ending: string }> {
  const child = spawn(program, parameters, { env, stdio: ['ignore', 'pipe', 'pipe'] });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text: string) => {
      onOutput?.(output + text);
      output = (output + text).slice(-KEPT_OUTPUT_CHARACTERS);
    });
  }
  const stop = (): boolean => child.kill();
  signal.addEventListener('abort', stop);
  try {
    await once(child, 'close');
  } finally {
    signal.removeEventListener('abort', stop);
  }
  const lines = output.split('\n').filter((line) => line.trim() !== '' && !line.includes(SHELL_READY_LINE));
  const lastWords = lines.findLast((line) => /error|fatal/i.test(line)) ?? lines.at(-1);
  return { code: child.exitCode, ending: lastWords?.trim() ?? child.signalCode ?? `exit code ${child.exitCode}` };
}
