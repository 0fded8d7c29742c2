// Runs a file's own compile command so that it only checks, and writes nothing.
import { spawn } from 'node:child_process';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { InputError } from '../errors.ts';
import type { CompileCommand } from '../project/types.ts';

/** Enough for the first error; a broken template can print megabytes. */
const OUTPUT_LIMIT = 64 * 1024;

const MSVC_OUTPUT = /^[-/](c$|F[AadeimopRr]|Y[cu]|Z[iI]$|showIncludes|sourceDependencies\S|doc)/;

/** A precompiled header goes with the outputs: it holds the headers as they were before the fix. */
const OUTPUT_WITH_VALUE =
  /^(-o|--output|-M[FTQJ]|--?serialize-diagnostics|-aux-info|-dump(dir|base|base-ext)|-include-pch|-dependency-file)$/;
const OUTPUT = new RegExp(
  '^(-[cSE]$|-o(?!bjc|penmp|ptf$|dir$)|--?keep$|--output=|-M(M?D?|[PG])$|-M[FTQJ]|-Wp,-M|--?save-(temps|stats)|--coverage$|-gsplit-dwarf|' +
    '-f(test-coverage|stack-usage|callgraph-info|time-trace|dump-|opt-info|deps-|module-output|save-optimization-record|' +
    'diagnostics-format))',
);

/** Undefined when the file compiles, else the compiler's first error. */
export async function syntaxError(command: CompileCommand, signal?: AbortSignal): Promise<string | undefined> {
  if (command.dialect !== 'nvcc') return run(syntaxOnlyArguments(command), command, signal);
  // nvcc cannot only check, so it compiles into a folder of ours.
  const folder = await mkdtemp(join(tmpdir(), 'inclean-'));
  try {
    return await run([...withoutOutputs(command.arguments), '-c', '-o', join(folder, 'out.o')], command, signal);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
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

export function syntaxOnlyArguments(command: CompileCommand): string[] {
  const [compiler, ...args] = command.arguments;
  if (command.dialect === 'msvc') {
    return [compiler, '/Zs', ...args.filter((argument) => !MSVC_OUTPUT.test(argument))];
  }
  // Older C compilers only warn of a call whose declaration has gone, and then compile it to something else.
  const strict = command.environment.language === 'c' ? ['-Werror=implicit-function-declaration'] : [];
  return [compiler, '-fsyntax-only', ...strict, ...withoutOutputs(args)];
}

function withoutOutputs(args: string[]): string[] {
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

function firstError(output: string): string | undefined {
  // eslint-disable-next-line no-control-regex -- a command may force coloured diagnostics
  const lines = output.replace(/\x1b\[[\d;]*[mK]/g, '').split(/\r?\n/);
  return lines.find((line) => /\berror( \w+)?:/.test(line)) ?? lines.find((line) => line.trim() !== '');
}
