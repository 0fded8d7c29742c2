// Reads what bears on preprocessing out of a compiler's arguments. Paths stay as they were written.
import { isHarmless } from '../compiler/harmless-flags.ts';
import type { Dialect, SearchDirectory } from '../types.ts';

export type Folder = Pick<SearchDirectory, 'path' | 'isFramework'>;

export interface Flags {
  quoteFolders: Folder[];
  userFolders: Folder[];
  systemFolders: Folder[];
  afterFolders: Folder[];
  /** `-I-` was given, so no quoted include is looked for beside its includer. */
  isSearchSplit: boolean;
  /** `#define` and `#undef` lines. */
  macros: string[];
  /** `-imacros` files, which are read before any `-include`. */
  macroFiles: string[];
  forcedIncludes: string[];
  precompiledHeader?: string;
  /** The `-x` in force at the source file. */
  language?: string;
  standard?: string;
  sysroot?: string;
  /** Flags that change the predefined macros or the built-in search path, and are safe to ask a compiler about. */
  forCompiler: string[];
  /** MSVC's switches that change its predefined macros, without their `/`. */
  msvcSwitches: string[];
}

/** Stands for the source file among the arguments, so that commands for different files can compare equal. */
export const SOURCE = '\0';

type Handler = (flags: Flags, value: string, state: State) => void;

interface State {
  language?: string;
  prefix: string;
  /** They come after every `-I`. */
  lateUserFolders: Folder[];
}

function define(flags: Flags, value: string): void {
  // gcc ends a definition at a line break, and a final backslash must not join the next line to it.
  const [, name, body = '1'] = /^([^=\r\n]*)(?:=([^\r\n]*))?/.exec(value)!;
  if (/^[A-Za-z_$\u0080-\uffff]/.test(name)) flags.macros.push(`#define ${name} ${body}`.replace(/[\s\\]+$/, ''));
}

function undefine(flags: Flags, value: string): void {
  const name = /^[\w$\u0080-\uffff]+/.exec(value);
  if (name) flags.macros.push(`#undef ${name[0]}`);
}

function addUserFolder(flags: Flags, path: string): void {
  if (path !== '-') {
    flags.userFolders.push({ path });
    return;
  }
  // The obsolete `-I-` leaves the folders before it to quoted includes, ahead of any `-iquote`.
  flags.quoteFolders = flags.userFolders.splice(0).concat(flags.quoteFolders);
  flags.isSearchSplit = true;
}

function forward(flags: Flags, ...words: string[]): void {
  if (isHarmless(words.join(' '))) flags.forCompiler.push(...words);
}

const addSystemFolder: Handler = (flags, path) => flags.systemFolders.push({ path });
const addAfterFolder: Handler = (flags, path) => flags.afterFolders.push({ path });
const addForcedInclude: Handler = (flags, value) => flags.forcedIncludes.push(value);
const addMacroFile: Handler = (flags, value) => flags.macroFiles.push(value);
const setLanguage: Handler = (_, value, state) => (state.language = value === 'none' ? undefined : value);
const setStandard: Handler = (flags, value) => (flags.standard = value);
const setSysroot: Handler = (flags, value) => (flags.sysroot = value);
const setTarget: Handler = (flags, value) => forward(flags, `--target=${value}`);
const skip: Handler = () => {};

/** Options whose value is joined to them or is the next word. */
const GCC_OPTIONS: Record<string, Handler> = {
  '-I': addUserFolder,
  '--include-directory': addUserFolder,
  '-iquote': (flags, path) => flags.quoteFolders.push({ path }),
  '-isystem': addSystemFolder,
  '-cxx-isystem': addSystemFolder,
  '-internal-isystem': addSystemFolder,
  '-internal-externc-isystem': addSystemFolder,
  '-iwithsysroot': (flags, value) => flags.systemFolders.push({ path: `=${value}` }),
  '-F': (flags, path) => flags.userFolders.push({ path, isFramework: true }),
  '-iframework': (flags, path) => flags.systemFolders.push({ path, isFramework: true }),
  '-iframeworkwithsysroot': (flags, value) => flags.systemFolders.push({ path: `=${value}`, isFramework: true }),
  '-idirafter': addAfterFolder,
  '-isystem-after': addAfterFolder,
  '--include-directory-after': addAfterFolder,
  '-iprefix': (_, value, state) => (state.prefix = value),
  '-iwithprefix': (flags, value, state) => flags.afterFolders.push({ path: state.prefix + value }),
  '-iwithprefixbefore': (_, value, state) => state.lateUserFolders.push({ path: state.prefix + value }),
  '-D': define,
  '--define-macro': define,
  '-U': undefine,
  '--undefine-macro': undefine,
  '-include': addForcedInclude,
  '--include': addForcedInclude,
  '-imacros': addMacroFile,
  '--imacros': addMacroFile,
  '-x': setLanguage,
  '--language': setLanguage,
  '-std=': setStandard,
  '--std': setStandard,
  '--stdlib': (flags, value) => forward(flags, `-stdlib=${value}`),
  '--sysroot': setSysroot,
  '-isysroot': setSysroot,
  '--target': setTarget,
  '-include-pch': skip,
};

/** Options whose value can only be the next word. It must not be taken for a flag itself. */
const SEPARATE_OPTIONS = new Map<string, Handler>([
  ['-target', setTarget],
  ['-std', setStandard],
  ['-arch', (flags, value) => flags.forCompiler.includes('-arch') || forward(flags, '-arch', value)],
  ...'-o -MF -MT -MQ -MJ -Xlinker -Xassembler -Xanalyzer -Xptxas -Xcudafe -mllvm --param -framework -ccbin'
    .split(' ')
    .map((option): [string, Handler] => [option, skip]),
]);

const eachOfList =
  (handler: Handler): Handler =>
  (flags, value, state) =>
    value.split(',').forEach((item) => handler(flags, item, state));

const NVCC_OPTIONS: Record<string, Handler> = {
  ...GCC_OPTIONS,
  '-I': eachOfList(addUserFolder),
  '--include-path': eachOfList(addUserFolder),
  '--system-include': eachOfList(addSystemFolder),
  '-isystem=': eachOfList(addSystemFolder),
  '--pre-include': eachOfList(addForcedInclude),
  '--x': setLanguage,
  '-x=': setLanguage,
};

const MSVC_OPTIONS: Record<string, Handler> = {
  '-I': addUserFolder,
  '-external:I': addSystemFolder,
  '-imsvc': addSystemFolder,
  '-D': (flags, value) => define(flags, value.replace(/^(\w+)#/, '$1=')),
  '-U': undefine,
  '-FI': addForcedInclude,
  '-std:': (flags, value) => (flags.standard = value.replace(/latest|23preview/, '23')),
};

type Option = [name: string, handler: Handler];

/** The longest name first, so that `-include-pch` is not read as `-include`. */
function byLength(options: Record<string, Handler>): Option[] {
  return Object.entries(options).sort(([a], [b]) => b.length - a.length);
}

const OPTIONS: Record<Dialect, Option[]> = {
  gcc: byLength(GCC_OPTIONS),
  nvcc: byLength(NVCC_OPTIONS),
  msvc: byLength(MSVC_OPTIONS),
};

function optionOf(word: string, dialect: Dialect): Option | undefined {
  return OPTIONS[dialect].find(
    ([name]) => word.startsWith(name) && (name[1] !== '-' || word.length === name.length || word[name.length] === '='),
  );
}

/** Whether this word is an option that takes the next word as its value. */
export function takesValue(word: string, dialect: Dialect): boolean {
  if (dialect !== 'msvc' && SEPARATE_OPTIONS.has(word)) return true;
  const option = dialect === 'msvc' ? word.replace(/^\//, '-') : word;
  return optionOf(option, dialect)?.[0] === option && !/[=:]$/.test(option);
}

/** Unwraps the flags that a driver passes on to its preprocessor or host compiler. */
function unwrap(word: string, next: string | undefined): { words: string[]; usesNext: boolean } | undefined {
  if (word === '-Xclang' || word === '-Xpreprocessor') return { words: [next ?? ''], usesNext: true };
  if (word === '-Xcompiler' || word === '--compiler-options')
    return { words: (next ?? '').split(/[, ]/), usesNext: true };
  if (word.startsWith('-Xcompiler=')) return { words: word.slice('-Xcompiler='.length).split(/[, ]/), usesNext: false };
  if (word.startsWith('-Wp,')) return { words: word.split(',').slice(1), usesNext: false };
  if (/^[-/]clang:/.test(word)) return { words: [word.slice('/clang:'.length)], usesNext: false };
  return undefined;
}

function readMsvcSwitch(flags: Flags, name: string, state: State): void {
  if (name.startsWith('Yu') && name.length > 2) flags.precompiledHeader = name.slice(2);
  else if (/^T[Pp]/.test(name)) flags.language = state.language = 'c++';
  else if (/^T[Cc]/.test(name)) flags.language = state.language = 'c';
  else if (name === 'X') flags.forCompiler.push('-nostdinc');
  else if (/^(?:M[DT]d?|EH[a-z]+-?|GR-?|J|openmp|Zc:__cplusplus|arch:\w+)$/.test(name)) flags.msvcSwitches.push(name);
}

/** Returns the words that were wrapped for a later stage. */
function readWords(flags: Flags, words: string[], dialect: Dialect): string[] {
  const state: State = { prefix: '', lateUserFolders: [] };
  const wrapped: string[] = [];
  let sawSource = false;
  for (let i = 0; i < words.length; i++) {
    const word = dialect === 'msvc' && words[i][0] === '/' ? `-${words[i].slice(1)}` : words[i];
    if (word === SOURCE && !sawSource) {
      sawSource = true;
      flags.language = state.language;
    }
    if (word[0] !== '-') continue;
    if (word === '--' || (word === '-link' && dialect === 'msvc')) break;

    const inner = unwrap(word, words[i + 1]);
    const separate = dialect === 'msvc' ? undefined : SEPARATE_OPTIONS.get(word);
    const option = optionOf(word, dialect);
    if (inner) {
      for (const innerWord of inner.words) wrapped.push(innerWord);
      if (inner.usesNext) i++;
    } else if (separate) {
      separate(flags, words[++i] ?? '', state);
    } else if (option) {
      const [name, handler] = option;
      const value = word === name ? words[++i] : word.slice(name.length + (name[1] === '-' ? 1 : 0));
      if (value && !value.includes('\0')) handler(flags, value, state);
    } else if (dialect === 'msvc') {
      readMsvcSwitch(flags, word.slice(1), state);
    } else {
      forward(flags, word);
    }
  }
  if (!sawSource) flags.language ??= state.language;
  flags.userFolders = flags.userFolders.concat(state.lateUserFolders);
  return wrapped;
}

/** `words` are the arguments after the compiler, with `SOURCE` for the source file. */
export function parseFlags(words: string[], dialect: Dialect): Flags {
  const flags: Flags = {
    quoteFolders: [],
    userFolders: [],
    systemFolders: [],
    afterFolders: [],
    isSearchSplit: false,
    macros: [],
    macroFiles: [],
    forcedIncludes: [],
    forCompiler: [],
    msvcSwitches: [],
  };
  readWords(flags, readWords(flags, words, dialect), 'gcc');
  return flags;
}
