// Joins a command's flags with what its compiler knows.
import { delimiter } from 'node:path';
import type { Flags } from '../commands/flags.ts';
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
function foldersIn(variable: string): string[] {
  const value = process.env[variable];
  return value ? value.split(delimiter).map((folder) => folder || '.') : [];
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
      commandLineMacros: flags.macros.map((line) => `${line}\n`).join(''),
      forcedIncludes: [...flags.macroFiles, ...flags.forcedIncludes].map((name) => {
        const path = this.locate(directory, name);
        return isFile(path) ? path : name;
      }),
      ...(flags.precompiledHeader ? { precompiledHeader: flags.precompiledHeader } : {}),
    };
    const key = hashOf([builtins.key, own]);
    const environment = obtain(this.shared, key, () => ({ key, builtinMacros: builtins.macros, ...own }));
    return { environment, compiler: builtins.choice };
  }

  private searchPaths(
    { directory, language, flags }: Invocation,
    builtins: Builtins,
    sysroot = '',
  ): Pick<Environment, 'quotePath' | 'searchPath'> {
    const locateAll = (folders: string[]): string[] =>
      folders.map((folder) =>
        this.locate(
          directory,
          folder.replace(/^(?:=|\$SYSROOT)\/?/, () => `${sysroot}/`),
        ),
      );
    const system = new Set([
      ...locateAll([...flags.systemFolders, ...foldersIn(SYSTEM_PATH_VARIABLES[language])]),
      ...builtins.toolkitFolders.filter((folder) => !builtins.folders.includes(folder)),
      ...builtins.folders,
      ...locateAll(flags.afterFolders),
    ]);
    // A system folder that `-I` or `-iquote` names too stays a system one, in its system place.
    const ownOnly = (folders: string[]): string[] =>
      [...new Set(locateAll(folders))].filter((path) => !system.has(path));
    const searchPath: SearchDirectory[] = ownOnly([...flags.userFolders, ...foldersIn('CPATH')]).map((path) => ({
      path,
      kind: 'user',
    }));
    for (const path of system) searchPath.push({ path, kind: builtins.folders.includes(path) ? 'builtin' : 'system' });
    const quotePath = ownOnly(flags.quoteFolders);
    if (quotePath.at(-1) === searchPath[0]?.path) quotePath.pop();
    return { quotePath, searchPath };
  }

  private locate(directory: string, written: string): string {
    const path = commandPath(directory, written);
    return obtain(this.realPaths, path, () => realPath(path));
  }
}
