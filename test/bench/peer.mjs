// clang-include-cleaner, on a database written for gcc.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CLEANER, mapParallel, measure, withFolder } from './tools.mjs';

/** clang stops early at a flag that only gcc knows, which would flatter its time. */
const GCC_ONLY = /^-(W(?!p,-[DU])|f(?!PIC|no-rtti|no-exceptions|short-wchar|unsigned-char|freestanding)|m(?!32|64))/;

/** One process for each entry, on all cores. */
export function runPeer(entries, ...args) {
  return withFolder((folder) => {
    const database = entries.map(({ directory, file, flags }) => ({
      directory,
      file,
      arguments: [...flags.filter((flag) => !GCC_ONLY.test(flag)), '-w', '-c', file],
    }));
    writeFileSync(join(folder, 'compile_commands.json'), JSON.stringify(database));
    return mapParallel(entries, async ({ file }) => {
      const result = await measure([CLEANER, '-p', folder, ...args, file]);
      return { ...result, isSkipped: result.status !== 0 || result.stderr.includes('Skipping file') };
    });
  });
}
