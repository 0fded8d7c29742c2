// What inclean assumes where no compiler can say.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { isCxx } from '../languages.ts';
import { isFolder, realPath } from '../paths.ts';
import type { Language } from '../types.ts';

/** A null value takes a macro away. */
export type MacroChanges = Record<string, string | number | null>;

export function changeMacros(macros: string, changes: MacroChanges): string {
  const kept = macros
    .split('\n')
    .filter((line) => line && !Object.hasOwn(changes, /^#define (\w*)/.exec(line)?.[1] ?? ''));
  const added = Object.entries(changes).flatMap(([name, value]) =>
    value === null ? [] : `#define ${name} ${value}`.trimEnd(),
  );
  return `${[...kept, ...added].join('\n')}\n`;
}

const CXX_VERSIONS: [RegExp, string][] = [
  [/(?:98|03)$/, '199711L'],
  [/(?:11|0x)$/, '201103L'],
  [/(?:14|1y)$/, '201402L'],
  [/(?:20|2a)$/, '202002L'],
  [/(?:23|2b)$/, '202302L'],
  [/(?:26|2c)$/, '202400L'],
];

const C_VERSIONS: [RegExp, string | null][] = [
  [/(?:89|90)$/, null],
  [/(?:99|9x)$/, '199901L'],
  [/(?:11|1x)$/, '201112L'],
  [/(?:23|2x|2y)$/, '202311L'],
];

export function standardMacros(language: Language, standard = ''): MacroChanges {
  const match = (isCxx(language) ? CXX_VERSIONS : C_VERSIONS).find(([pattern]) => pattern.test(standard));
  return isCxx(language)
    ? { __cplusplus: match?.[1] ?? '201703L' }
    : { __STDC_VERSION__: match ? match[1] : '201710L' };
}

function integerMacros(): MacroChanges {
  const long = process.platform === 'win32' ? 'long long' : 'long';
  const suffix = process.platform === 'win32' ? 'LL' : 'L';
  const macros: MacroChanges = {
    __CHAR_BIT__: 8,
    __SCHAR_MAX__: '0x7f',
    __SHRT_MAX__: '0x7fff',
    __INT_MAX__: '0x7fffffff',
    __LONG_MAX__: suffix === 'L' ? '0x7fffffffffffffffL' : '0x7fffffffL',
    __LONG_LONG_MAX__: '0x7fffffffffffffffLL',
    __SIZE_MAX__: `0xffffffffffffffffU${suffix}`,
    __WCHAR_MAX__: '0x7fffffff',
    __SIZEOF_SHORT__: 2,
    __SIZEOF_INT__: 4,
    __SIZEOF_LONG__: suffix === 'L' ? 8 : 4,
    __SIZEOF_LONG_LONG__: 8,
    __SIZEOF_POINTER__: 8,
    __SIZEOF_SIZE_T__: 8,
    __SIZE_TYPE__: `${long} unsigned int`,
    __WCHAR_TYPE__: 'int',
    __WINT_TYPE__: 'unsigned int',
    __ORDER_LITTLE_ENDIAN__: 1234,
    __ORDER_BIG_ENDIAN__: 4321,
    __BYTE_ORDER__: '__ORDER_LITTLE_ENDIAN__',
  };
  const types = { INT8: 'char', INT16: 'short', INT32: 'int', INT64: long, INTPTR: long, INTMAX: long };
  for (const [name, type] of Object.entries(types)) {
    macros[`__${name}_TYPE__`] = `signed ${type}`;
    macros[`__U${name}_TYPE__`] = `unsigned ${type}`;
  }
  return { ...macros, __PTRDIFF_TYPE__: `${long} int` };
}

const UNIX_MACROS = ['__unix__', '__unix', '__ELF__', '__LP64__', '_LP64'];
const PLATFORM_MACROS: Partial<Record<NodeJS.Platform, string[]>> = {
  linux: ['__linux__', '__linux', '__gnu_linux__', ...UNIX_MACROS],
  darwin: ['__APPLE__', '__MACH__', '__LP64__', '_LP64'],
  win32: ['_WIN32', '_WIN64'],
};

function allAs(names: string[], value: string | number | null): MacroChanges {
  return Object.fromEntries(names.map((name) => [name, value]));
}

/** Those of a recent gcc for a 64-bit machine like this one. */
export function defaultMacros(language: Language, standard: string | undefined): MacroChanges {
  const cxx: MacroChanges = {
    __GNUG__: 12,
    _GNU_SOURCE: 1,
    __EXCEPTIONS: 1,
    __GXX_RTTI: 1,
    __cpp_exceptions: '199711L',
    __cpp_rtti: '199711L',
  };
  return {
    __STDC__: 1,
    __STDC_HOSTED__: 1,
    __GNUC__: 12,
    __GNUC_MINOR__: 0,
    __GNUC_PATCHLEVEL__: 0,
    __USER_LABEL_PREFIX__: '',
    __STRICT_ANSI__: standard && !standard.startsWith('gnu') ? 1 : null,
    __OBJC__: language.startsWith('objective') ? 1 : null,
    [process.arch === 'arm64' ? '__aarch64__' : '__x86_64__']: 1,
    ...allAs(PLATFORM_MACROS[process.platform] ?? UNIX_MACROS, 1),
    ...integerMacros(),
    ...(isCxx(language) ? cxx : {}),
    ...standardMacros(language, standard),
  };
}

/** MSVC cannot be asked for its macros. These are Visual Studio 2022's, for x64. */
export function msvcMacros(language: Language, standard: string | undefined, switches: string[]): MacroChanges {
  const when = (pattern: RegExp): 1 | null => (switches.some((name) => pattern.test(name)) ? 1 : null);
  const cxx = isCxx(language);
  return {
    ...allAs(
      [
        '__linux__',
        '__linux',
        'linux',
        '__gnu_linux__',
        '__unix__',
        '__unix',
        'unix',
        '__ELF__',
        '__APPLE__',
        '__MACH__',
      ],
      null,
    ),
    ...allAs(['_WIN32', '_WIN64', '_MT', '_MSC_EXTENSIONS'], 1),
    _MSC_VER: 1940,
    _MSC_FULL_VER: 194033811,
    _M_X64: 100,
    _M_AMD64: 100,
    _INTEGRAL_MAX_BITS: 64,
    _MSVC_LANG: cxx ? standardMacros(language, standard ?? 'c++14').__cplusplus : null,
    _NATIVE_WCHAR_T_DEFINED: cxx ? 1 : null,
    _WCHAR_T_DEFINED: cxx ? 1 : null,
    _CPPRTTI: cxx && !when(/^GR-$/) ? 1 : null,
    _CPPUNWIND: cxx ? when(/^EH[a-z]+$/) : null,
    _DEBUG: when(/^M[DT]d$/),
    _DLL: when(/^MD/),
    _CHAR_UNSIGNED: when(/^J$/),
    __AVX__: when(/^arch:AVX/),
    __AVX2__: when(/^arch:AVX(?:2|512)/),
    _OPENMP: when(/^openmp$/) && 200203,
  };
}

/** CUDA's own keywords mean nothing to includes, and would trip a C++ parser. */
export const CUDA_MACROS: MacroChanges = {
  __CUDACC__: 1,
  ...allAs(
    ['__host__', '__device__', '__global__', '__shared__', '__constant__', '__managed__', '__launch_bounds__(...)'],
    '',
  ),
  __forceinline__: 'inline',
};

function newestIn(folder: string): string[] {
  try {
    const versions = readdirSync(folder).filter((name) => /^\d/.test(name));
    return versions.sort((a, b) => b.localeCompare(a, 'en', { numeric: true })).slice(0, 1);
  } catch {
    return [];
  }
}

/** The usual places of system headers, as far as they exist. */
export function defaultFolders(language: Language, sysroot = ''): string[] {
  const triple = `${process.arch === 'arm64' ? 'aarch64' : 'x86_64'}-linux-gnu`;
  const sdk = process.env.SDKROOT ?? '/Library/Developer/CommandLineTools/SDKs/MacOSX.sdk';
  const usr = join(sysroot || (process.platform === 'darwin' ? sdk : '/'), 'usr');
  const libstdcxx = newestIn(join(usr, 'include/c++')).flatMap((version) => [
    `include/c++/${version}`,
    `include/${triple}/c++/${version}`,
  ]);
  const folders = [
    ...(isCxx(language) ? (libstdcxx.length ? libstdcxx : ['include/c++/v1']) : []),
    ...newestIn(join(usr, 'lib/gcc', triple)).map((version) => `lib/gcc/${triple}/${version}/include`),
    'local/include',
    `include/${triple}`,
    'include',
  ];
  return folders
    .map((folder) => join(usr, folder))
    .filter(isFolder)
    .map(realPath);
}
