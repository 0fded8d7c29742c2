// `--verify-code`: remembers what each command compiles to before the fix, and compares it afterwards.
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { isHeaderName } from '../../project/languages.ts';
import type { CompileCommand } from '../../project/types.ts';
import { buildArgumentsOf, runCompiler, withoutOutputs } from '../compiler.ts';
import { parseAssembly } from './assembly.ts';
import { differenceBetween, digestOf, type CodeDigest } from './digest.ts';

/** Options that put something else than the file's own code into the output. */
const NOT_CODE = /^-(flto|emit-llvm|fwhole-program-vtables|fembed-bitcode|fsanitize|fprofile-|fcoverage-|Wa,)/;
const SAME_EACH_TIME = [
  '-D__DATE__="Jan  1 2000"',
  '-D__TIME__="00:00:00"',
  '-D__TIMESTAMP__="Sat Jan  1 00:00:00 2000"',
];

/** Unoptimised code depends least on what else the file holds. Some code, such as a kernel's, compiles only optimised. */
const LEVELS = [['-O0'], []];

export class CodeComparison {
  private readonly remembered = new Map<CompileCommand, { level: string[]; path: string }>();

  /** The digests of a large project do not fit in memory, so they wait in `folder`. */
  constructor(
    private readonly folder: string,
    private readonly signal?: AbortSignal,
  ) {}

  /** Call it while the files are unedited. Returns why this command's code cannot be compared, if it cannot. */
  async remember(command: CompileCommand): Promise<string | undefined> {
    if (isHeaderName(command.file)) return undefined;
    if (command.dialect !== 'gcc') return 'only the output of GCC and Clang is compared';
    if (await writesModule(command)) return 'compiling it would write its module into the build folder';
    let error: string | undefined;
    for (const level of LEVELS) {
      const result = await this.compile(command, level);
      if (result.error === undefined) {
        const path = join(this.folder, String(this.remembered.size));
        this.remembered.set(command, { level, path });
        return void (await writeFile(path, serialize(result.output)));
      }
      error = result.error;
    }
    return error;
  }

  has(command: CompileCommand): boolean {
    return this.remembered.has(command);
  }

  /** Undefined when the code is the same, or was not remembered. */
  async differenceIn(command: CompileCommand): Promise<string | undefined> {
    const before = this.remembered.get(command);
    if (!before) return undefined;
    const result = await this.compile(command, before.level);
    if (result.error !== undefined) return result.error;
    return differenceBetween(deserialize(await readFile(before.path)) as CodeDigest, result.output);
  }

  private compile(command: CompileCommand, level: string[]): ReturnType<typeof runCompiler<CodeDigest>> {
    const own = withoutOutputs(buildArgumentsOf(command)).filter((argument) => !NOT_CODE.test(argument));
    // The later option wins, and after `--` there are only files.
    const at = own.includes('--') ? own.indexOf('--') : own.length;
    const added = ['-S', '-w', '-g0', '-fno-verbose-asm', ...level, ...SAME_EACH_TIME];
    return runCompiler(
      command,
      (scratch) => own.toSpliced(at, 0, ...added, '-o', join(scratch, 'out.s')),
      async (scratch) => digestOf(parseAssembly(await readFile(join(scratch, 'out.s'), 'latin1'))),
      this.signal,
    );
  }
}

/** GCC writes the compiled interface of a module unit to a place that the command does not name. */
async function writesModule(command: CompileCommand): Promise<boolean> {
  if (!buildArgumentsOf(command).some((argument) => /^-fmodules(-ts)?$/.test(argument))) return false;
  return /^\s*(export\s+module\b|module\s+[\w.]+\s*:)/m.test(await readFile(command.file, 'latin1'));
}
