// Runs the build's own command for a file, changed so that it writes nothing and reads nothing stale.
import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { InputError } from '../errors.ts';
import type { CompileCommand } from '../project/types.ts';

/** Enough for the first error; a broken template can print megabytes. */
const OUTPUT_LIMIT = 64 * 1024;

/** A precompiled header goes with the outputs: it holds the headers as they were before the fix. */
const OUTPUT_WITH_VALUE =
  /^(-o|--output|-M[FTQJ]|--?serialize-diagnostics|-aux-info|-dump(dir|base|base-ext)|-include-pch|-dependency-file|-index-store-path)$/;
const OUTPUT = new RegExp(
  '^(-[cSE]$|-o(?!bjc|penmp|ptf$|dir$)|--?keep$|--output=|-M(M?D?|[PG])$|-M[FTQJ]|-Wp,-M|--?save-(temps|stats)|--coverage$|-gsplit-dwarf|' +
    '-emit-pch$|-f(test-coverage|stack-usage|callgraph-info|time-trace|dump-|opt-info|deps-|module-output|save-optimization-record|' +
    'optimization-record-file|profile-note|proc-stat-report|diagnostics-(format|add-output|set-output)))',
);

/** `.clangd` may have changed `arguments` for the editor. */
export const buildArgumentsOf = (command: CompileCommand): string[] => command.buildArguments ?? command.arguments;

export function withoutOutputs(args: string[]): string[] {
  const kept: string[] = [];
  for (let index = 0; index < args.length;) {
    // `-Xclang` and its kin hand on one word each: an option and its value take two of them.
    const width = /^-X(clang|compiler|preprocessor|assembler|linker)$|^-mllvm$/.test(args[index]) ? 2 : 1;
    const option = args[index + width - 1] ?? '';
    if (OUTPUT_WITH_VALUE.test(option)) index += width;
    else if (!OUTPUT.test(option)) kept.push(...args.slice(index, index + width));
    index += width;
  }
  return kept;
}

/**
 * `argumentsFor` is given a temporary folder for what the compiler must write. Returns the first error, or what
 * `readOutput` makes of that folder after a success.
 */
export async function runCompiler<Output>(
  command: CompileCommand,
  argumentsFor: (scratch: string) => string[],
  readOutput: (scratch: string) => Output | Promise<Output>,
  signal?: AbortSignal,
): Promise<{ error: string } | { error?: undefined; output: Output }> {
  const scratch = await mkdtemp(join(tmpdir(), 'inclean-'));
  try {
    const args = argumentsFor(scratch);
    const error = await run(
      command.dialect === 'msvc' ? args : await isolated(args, command, scratch),
      command,
      signal,
    );
    return error === undefined ? { output: await readOutput(scratch) } : { error };
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}

/** Keeps the compiler from the `.gch` or `.pch` beside a header, and from the build's cache of modules. */
async function isolated(
  [compiler, ...args]: string[],
  { directory }: CompileCommand,
  scratch: string,
): Promise<string[]> {
  // GCC takes a precompiled header only in place of the very first include.
  const empty = join(scratch, 'empty.h');
  await writeFile(empty, '');
  // Clang's driver looks for one beside each `-include`, but not beside what it only hands on.
  const isForced = (index: number): boolean => args[index] === '-include' && !args[index - 1]?.startsWith('-X');
  const isPrecompiled = (header: string): boolean =>
    ['.pch', '.gch'].some((extension) => existsSync(resolve(directory, header + extension)));
  const handsOn = args.some((header, index) => isForced(index - 1) && isPrecompiled(header));
  const changed = args.flatMap((argument, index) => {
    if (handsOn && (isForced(index) || isForced(index - 1))) return ['-Xpreprocessor', argument];
    return argument.startsWith('-fmodules-cache-path=') ? `-fmodules-cache-path=${scratch}` : argument;
  });
  return [compiler, '-include', empty, ...changed];
}

function run(
  [compiler, ...args]: string[],
  command: CompileCommand,
  signal?: AbortSignal,
): Promise<string | undefined> {
  // Either variable would have GCC write a dependency file.
  const env = { ...process.env, DEPENDENCIES_OUTPUT: undefined, SUNPRO_DEPENDENCIES: undefined };
  return new Promise((resolve, reject) => {
    const child = spawn(compiler, args, { cwd: command.directory, env, signal, stdio: ['ignore', 'pipe', 'pipe'] });
    let output = '';
    for (const stream of [child.stdout, child.stderr]) {
      stream.setEncoding('utf8').on('data', (text: string) => {
        if (output.length < OUTPUT_LIMIT) output += text;
      });
    }
    child.on('error', (error) => {
      reject(new InputError(`${command.file}: cannot run ${compiler} in ${command.directory}: ${error.message}`));
    });
    child.on('close', (status, killedBy) => {
      if (killedBy) reject(new InputError(`${command.file}: ${compiler} was stopped by ${killedBy}`));
      else resolve(status === 0 ? undefined : (firstError(output) ?? `${compiler} exited with status ${status}`));
    });
  });
}

function firstError(output: string): string | undefined {
  // eslint-disable-next-line no-control-regex -- a command may force coloured diagnostics
  const lines = output.replace(/\x1b\[[\d;]*[mK]/g, '').split(/\r?\n/);
  return lines.find((line) => /\berror( \w+)?:/.test(line)) ?? lines.find((line) => line.trim() !== '');
}
