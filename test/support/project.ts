// Temporary projects, and the built executable run inside them. All are removed when the test file ends.
import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll } from 'vitest';

export const REPOSITORY = fileURLToPath(new URL('../..', import.meta.url));
export const EXECUTABLE = join(REPOSITORY, 'dist', 'inclean.cjs');

/** Contents by path, relative to the project's root. */
export type Files = Record<string, string | Uint8Array>;

export interface ProjectSettings {
  /** Added to each command, after `-std` and `-I.`. */
  flags?: string[];
  /** Replaces `gcc` and `g++` in each command. */
  compiler?: string;
  /** False writes no compile_commands.json. One among the files is always left as it is. */
  database?: boolean;
}

export interface RunSettings {
  /** Absolute, or relative to the project's root. */
  cwd?: string;
  env?: NodeJS.ProcessEnv;
}

export interface RunResult {
  status: number | null;
  stdout: string;
  stderr: string;
  stdoutBytes: Buffer;
}

export interface TestProject {
  root: string;
  /** The environment for the executable: a private cache and configuration folder, and no forced colour. */
  env: NodeJS.ProcessEnv;
  path(name: string): string;
  read(name: string): string;
  write(files: Files): void;
  /** Starts `inclean` with these arguments. */
  start(args: string[], settings?: RunSettings): ChildProcessWithoutNullStreams;
  /** Runs `inclean` with these arguments to its end. */
  run(args: string[], settings?: RunSettings): Promise<RunResult>;
}

const directories: string[] = [];
const children: ChildProcessWithoutNullStreams[] = [];

afterAll(() => {
  for (const child of children.splice(0)) child.kill('SIGKILL');
  for (const directory of directories.splice(0)) rmSync(directory, { recursive: true, force: true, maxRetries: 3 });
});

export function temporaryDirectory(): string {
  const directory = realpathSync(mkdtempSync(join(tmpdir(), 'inclean-test-')));
  directories.push(directory);
  return directory;
}

/** Writes the files, and a compile_commands.json with an entry for each source file among them. */
export function writeProject(files: Files, settings: ProjectSettings = {}): TestProject {
  const home = temporaryDirectory();
  const root = join(home, 'project');
  mkdirSync(root);
  const env: NodeJS.ProcessEnv = {
    ...process.env,
    XDG_CACHE_HOME: join(home, 'cache'),
    XDG_CONFIG_HOME: join(home, 'config'),
    FORCE_COLOR: undefined,
    NO_COLOR: undefined,
  };
  const project: TestProject = {
    root,
    env,
    path: (name) => join(root, name),
    read: (name) => readFileSync(join(root, name), 'utf8'),
    write(contents) {
      for (const [name, content] of Object.entries(contents)) {
        mkdirSync(dirname(join(root, name)), { recursive: true });
        writeFileSync(join(root, name), content);
      }
    },
    start(args, run = {}) {
      const cwd = resolve(root, run.cwd ?? '.');
      const child = spawn(process.execPath, [EXECUTABLE, ...args], { cwd, env: { ...env, ...run.env } });
      children.push(child);
      return child;
    },
    run(args, run) {
      const child = project.start(args, run);
      child.stdin.end();
      return finished(child);
    },
  };
  if (settings.database !== false) project.write({ 'compile_commands.json': database(root, files, settings) });
  project.write(files);
  return project;
}

/** Collects a process's output until it ends. */
export function finished(child: ChildProcessWithoutNullStreams): Promise<RunResult> {
  const stdout: Buffer[] = [];
  const stderr: Buffer[] = [];
  child.stdout.on('data', (chunk: Buffer) => stdout.push(chunk));
  child.stderr.on('data', (chunk: Buffer) => stderr.push(chunk));
  return new Promise((done, fail) => {
    child.on('error', fail);
    child.on('close', (status) => {
      const stdoutBytes = Buffer.concat(stdout);
      done({ status, stdout: stdoutBytes.toString(), stderr: Buffer.concat(stderr).toString(), stdoutBytes });
    });
  });
}

function database(root: string, files: Files, { flags = [], compiler }: ProjectSettings): string {
  const entries = Object.keys(files)
    .filter((file) => /\.(c|cc|cpp|cxx|C)$/.test(file))
    .map((file) => {
      const [driver, standard] = file.endsWith('.c') ? ['gcc', '-std=gnu11'] : ['g++', '-std=c++20'];
      return { directory: root, file, arguments: [compiler ?? driver, standard, '-I.', ...flags, '-c', file] };
    });
  return JSON.stringify(entries, null, 2);
}
