// Joins a command's flags with what its compiler knows.
import { delimiter } from 'node:path';
import type { Flags, Folder } from '../commands/flags.ts';
import { isCxx } from '../languages.ts';
import { obtain } from '../../collections.ts';
import { hashOf } from '../hash.ts';
import { commandPath, isFile, realPath } from '../paths.ts';
import type { CompilerChoice, Dialect, Environment, Language, SearchDirectory } from '../types.ts';
import type { Builtins, Compilers } from './compilers.ts';

export interface Invocation {
  compiler: string;
  dialect: Dialect;
  directory: string;
  language: Language;
  cuda: boolean;
  flags: Flags;
}

const SYSTEM_PATH_VARIABLES: Record<Language, string> = {
  c: 'C_INCLUDE_PATH',
  'c++': 'CPLUS_INCLUDE_PATH',
  'objective-c': 'OBJC_INCLUDE_PATH',
  'objective-c++': 'OBJCPLUS_INCLUDE_PATH',
};

/** An empty item means the compiler's working folder. */
function foldersIn(variable: string): Folder[] {
  const value = process.env[variable];
  return value ? value.split(delimiter).map((folder) => ({ path: folder || '.' })) : [];
}

/** One folder may be searched both for headers and for frameworks. */
const keyOf = ({ path, isFramework }: Folder): string => (isFramework ? `${path}\0` : path);

/** By key, each in its first place. */
const distinct = (folders: Folder[]): Map<string, Folder> => new Map(folders.map((folder) => [keyOf(folder), folder]));

function quotedSearchOf({ dialect, flags }: Invocation, builtins: Builtins): Pick<Environment, 'quotedSearch'> {
  if (flags.isSearchSplit) return { quotedSearch: 'path-only' };
  // clang follows MSVC under this flag, which is on by default where it poses as MSVC.
  const flag = flags.forCompiler.findLast((word) => /^-f(?:no-)?ms-compatibility$/.test(word));
  const isLikeMsvc = flag ? flag === '-fms-compatibility' : builtins.macros.includes('#define _MSC_VER ');
  return dialect === 'msvc' || isLikeMsvc ? { quotedSearch: 'beside-includers' } : {};
}

export class Environments {
  private readonly shared = new Map<string, Environment>();
  private readonly realPaths = new Map<string, string>();

  constructor(private readonly compilers: Compilers) {}

  async get(invocation: Invocation): Promise<{ environment: Environment; compiler: CompilerChoice }> {
    const { compiler, dialect, directory, language, cuda, flags } = invocation;
    const sysroot = flags.sysroot && this.locate(directory, flags.sysroot);
    const builtins = await this.compilers.builtinsFor({
      compiler: /[\\/]/.test(compiler) && !/^[A-Za-z]:/.test(compiler) ? commandPath(directory, compiler) : compiler,
      dialect,
      language,
      cuda,
      // gcc ignores the standard of the other language.
      standard: flags.standard?.includes('++') === isCxx(language) ? flags.standard : undefined,
      sysroot,
      flags: flags.forCompiler,
      msvcSwitches: flags.msvcSwitches,
    });
    const own = {
      language,
      ...this.searchPaths(invocation, builtins, sysroot),
      ...quotedSearchOf(invocation, builtins),
      commandLineMacros: flags.macros.map((line) => `${line}\n`).join(''),
      forcedIncludes: [...flags.macroFiles, ...flags.forcedIncludes].map((name) => {
        const path = this.locate(directory, name);
        return isFile(path) ? path : name;
      }),
      ...(flags.precompiledHeader ? { precompiledHeader: flags.precompiledHeader } : {}),
    };
    const key = hashOf([builtins.key, own]);
    const environment = obtain(this.shared, key, () => ({
      key,
      builtinMacros: builtins.macros,
      featureAnswers: builtins.featureAnswers,
      ...own,
    }));
    return { environment, compiler: builtins.choice };
  }

  private searchPaths(
    { directory, language, flags }: Invocation,
    builtins: Builtins,
    sysroot = '',
  ): Pick<Environment, 'quotePath' | 'searchPath'> {
    const locateAll = (folders: Folder[]): Folder[] =>
      folders.map((folder) => {
        const written = folder.path.replace(/^(?:=|\$SYSROOT)\/?/, () => `${sysroot}/`);
        return { ...folder, path: this.locate(directory, written) };
      });
    const builtin = distinct([
      ...builtins.folders.map((path) => ({ path })),
      ...builtins.frameworkFolders.map((path) => ({ path, isFramework: true })),
    ]);
    const system = distinct([
      ...locateAll([...flags.systemFolders, ...foldersIn(SYSTEM_PATH_VARIABLES[language])]),
      ...builtins.toolkitFolders.filter((path) => !builtin.has(path)).map((path) => ({ path })),
      ...builtin.values(),
      ...locateAll(flags.afterFolders),
    ]);
    // A system folder that `-I` or `-iquote` names too stays a system one, in its system place.
    const ownOnly = (folders: Folder[]): Folder[] =>
      [...distinct(locateAll(folders)).values()].filter((folder) => !system.has(keyOf(folder)));
    const searchPath = ownOnly([...flags.userFolders, ...foldersIn('CPATH')]).map((folder): SearchDirectory => ({
      ...folder,
      kind: 'user',
    }));
    for (const [key, folder] of system) {
      // The frameworks that come with a system are no part of the standard library.
      searchPath.push({ ...folder, kind: builtin.has(key) && !folder.isFramework ? 'builtin' : 'system' });
    }
    const quotePath = ownOnly(flags.quoteFolders).map(({ path }) => path);
    if (searchPath.length > 0 && quotePath.at(-1) === keyOf(searchPath[0])) quotePath.pop();
    return { quotePath, searchPath };
  }

  private locate(directory: string, written: string): string {
    const path = commandPath(directory, written);
    return obtain(this.realPaths, path, () => realPath(path));
  }
}
