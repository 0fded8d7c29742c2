// Gives a file that the database lacks the command of the file most like it.
import { basename, sep } from 'node:path';
import { isCxx, languageOfName } from '../languages.ts';
import type { CompileCommand, Dialect, Language } from '../types.ts';
import { dialectOf } from './arguments.ts';
import { beforeLinkerFlags, withoutFlags } from './edit-flags.ts';

function stemOf(path: string): string {
  return basename(path).replace(/(?:[-_](?:inl|test|unittest|p|impl))?\.[^.]*$/, '');
}

function sharedLength(a: string[], b: string[]): number {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return length;
}

/** The same language counts most, then the same name, then the nearest folder. Ties go to the first. */
export function mostSimilar(path: string, commands: CompileCommand[]): CompileCommand | undefined {
  const language = languageOfName(path);
  const stem = stemOf(path);
  const folders = path.split(sep).slice(0, -1);
  let best: CompileCommand | undefined;
  let bestScore = -Infinity;
  for (const command of commands) {
    const theirs = command.file.split(sep).slice(0, -1);
    const shared = sharedLength(folders, theirs);
    // `include/net/a.h` belongs with `src/net/b.cc`.
    const parallel = theirs.slice(shared).filter((name) => folders.includes(name, shared)).length;
    const score =
      (language === undefined || language === command.environment.language ? 1000 : 0) +
      (stem === stemOf(command.file) ? 25 : 0) +
      10 * shared +
      3 * parallel -
      0.1 * (theirs.length - shared);
    if (score > bestScore) [best, bestScore] = [command, score];
  }
  return best;
}

const OUTPUT_FLAGS: Record<Dialect, string[]> = {
  gcc: ['-o', '-MF', '-MT', '-MQ', '-MJ', '-MD', '-MMD', '-MP', '-x'],
  nvcc: ['-o', '-MF', '-MT', '-MD', '-MMD', '-MP', '-x'],
  msvc: ['Fo*', 'Tp*', 'Tc*', 'TP', 'TC', 'Yc*'].flatMap((name) => [`/${name}`, `-${name}`]),
};

/** Drops a `-std` that belongs to the other language, which a compiler would refuse. */
export function withoutForeignStandard(flags: string[], language: Language): string[] {
  return flags.filter((flag) => !/^(?:--?std=|[-/]std:)/.test(flag) || flag.includes('++') === isCxx(language));
}

/** `words` are the lender's, without its source file. */
export function borrowedWords(path: string, words: string[], lenderLanguage: Language): string[] {
  const dialect = dialectOf(words);
  const language = languageOfName(path) ?? lenderLanguage;
  const flags = withoutFlags(beforeLinkerFlags(words.slice(1), dialect), OUTPUT_FLAGS[dialect], dialect);
  const languageFlags = dialect === 'msvc' ? [isCxx(language) ? '/TP' : '/TC'] : ['-x', language];
  return [words[0], ...withoutForeignStandard(flags, language), ...(path.endsWith('.cu') ? [] : languageFlags), path];
}
