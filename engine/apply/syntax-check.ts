// Has a file's own compile command only check it.
import { join } from 'node:path';
import type { CompileCommand } from '../project/types.ts';
import { buildArgumentsOf, runCompiler, withoutOutputs } from './compiler.ts';

const MSVC_OUTPUT = /^[-/](c$|F[AadeimopRr]|Y[cu]|Z[iI]$|showIncludes|sourceDependencies\S|doc)/;

/** Undefined when the file compiles, else the compiler's first error. */
export async function syntaxError(command: CompileCommand, signal?: AbortSignal): Promise<string | undefined> {
  // nvcc cannot only check, so it compiles into a folder of ours.
  const argumentsFor = (scratch: string): string[] =>
    command.dialect === 'nvcc'
      ? [...withoutOutputs(buildArgumentsOf(command)), '-c', '-o', join(scratch, 'out.o')]
      : syntaxOnlyArguments(command);
  return (await runCompiler(command, argumentsFor, () => undefined, signal)).error;
}

export function syntaxOnlyArguments(command: CompileCommand): string[] {
  const [compiler, ...args] = buildArgumentsOf(command);
  if (command.dialect === 'msvc') {
    return [compiler, '/Zs', ...args.filter((argument) => !MSVC_OUTPUT.test(argument))];
  }
  // Older C compilers only warn of a call whose declaration has gone, and then compile it to something else.
  const strict = command.environment.language === 'c' ? ['-Werror=implicit-function-declaration'] : [];
  return [compiler, '-fsyntax-only', ...strict, ...withoutOutputs(args)];
}
