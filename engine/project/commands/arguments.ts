// Turns the words of a command into a plain compiler invocation.
import { InputError } from '../../errors.ts';
import type { Journal } from '../journal.ts';
import { obtain } from '../../collections.ts';
import { commandPath, realPath } from '../paths.ts';
import type { Dialect } from '../types.ts';
import { readWords } from './code-pages.ts';
import { isWindowsCommand, splitPosix, splitWindows } from './split.ts';

const WRAPPERS = /^(?:s?ccache|distcc|icecc|icerun|pump|gomacc|buildcache|cachepot|rewrapper|env|time|nice|xcrun)$/;

/** Response files that name each other could otherwise grow without end. */
const MAX_RESPONSE_DEPTH = 16;
const MAX_RESPONSE_WORDS = 200_000;

export function programName(path: string): string {
  const name = path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1);
  return name.toLowerCase().replace(/\.(?:exe|bat|cmd)$/, '');
}

export function isWrapper(path: string): boolean {
  return WRAPPERS.test(programName(path));
}

export function dialectOf(words: string[]): Dialect {
  const name = programName(words[0]);
  if (/^(?:cl|icl|(?:clang|icx)-cl(?:-[\d.]+)?)$/.test(name) || words.includes('--driver-mode=cl')) return 'msvc';
  return name === 'nvcc' ? 'nvcc' : 'gcc';
}

/** Drops `ccache`, `env CCACHE_DIR=x` and their kin. `distcc -c a.c` means `cc`. */
export function withoutWrappers(words: string[]): string[] {
  let start = 0;
  while (start < words.length) {
    if (isWrapper(words[start]) || /^\w+=/.test(words[start])) start++;
    else if (programName(words[start]) === 'cmake' && words[start + 1] === '-E' && words[start + 2] === 'env')
      start += 3;
    else break;
  }
  if (start === 0) return words;
  const rest = words.slice(start);
  return rest.length === 0 || rest[0].startsWith('-') ? ['cc', ...rest] : rest;
}

export class ResponseFiles {
  readonly missing: string[] = [];
  private readonly contents = new Map<string, string[]>();

  constructor(private readonly journal: Journal) {}

  expand(words: string[], directory: string): string[] {
    const dialect = dialectOf(words);
    if (dialect !== 'nvcc' && !words.some((word) => word[0] === '@')) return words;
    const windows = dialect === 'msvc' || isWindowsCommand(words[0]);
    const expanded = [words[0]];
    let budget = MAX_RESPONSE_WORDS;

    const append = (list: string[], depth: number): void => {
      for (let i = 0; i < list.length; i++) {
        const word = list[i];
        let name = word[0] === '@' ? word.slice(1) : undefined;
        if (dialect === 'nvcc')
          name ??= /^(?:--options-file|-optf)$/.test(word) ? list[++i] : /^--options-file=(.*)/.exec(word)?.[1];
        // `@rpath/...` and its kin are arguments for Apple's linker.
        if (!name || /^(?:rpath|loader_path|executable_path)\b/.test(name)) {
          expanded.push(word);
          continue;
        }
        const path = realPath(commandPath(directory, name));
        const content = this.wordsOf(path, directory, windows);
        budget -= content.length;
        if (depth === MAX_RESPONSE_DEPTH || budget < 0) {
          throw new InputError(`${path}: response files nest too deeply or hold too many arguments`);
        }
        append(content, depth + 1);
      }
    };
    append(words.slice(1), 0);
    return expanded;
  }

  private wordsOf(path: string, directory: string, windows: boolean): string[] {
    // CMake writes one module map for each object during the build. It holds nothing that bears on includes.
    if (path.endsWith('.modmap')) return [];
    return obtain(this.contents, path, () => {
      if (this.journal.has(path)) return readWords(path, directory, windows ? splitWindows : splitPosix, this.journal);
      this.missing.push(path);
      return [];
    });
  }
}
