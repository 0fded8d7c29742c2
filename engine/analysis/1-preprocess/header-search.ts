import { dirname, isAbsolute } from 'node:path';
import { obtain } from '../../collections.ts';
import type { Environment, SearchDirectory } from '../../project/types.ts';
import type { HeaderName } from './segment.ts';

/** All that the analysis knows of the disk. */
export interface FileLocator {
  /** The file at a path with symbolic links resolved, and the real folder that the path names it in. */
  locate(path: string): { path: string; directory: string } | undefined;
}

export interface FoundHeader {
  path: string;
  /** Where its own quoted includes are looked for first. */
  directory: string;
  /** Its place in `directories`; -1 when it was found beside an includer, in a subframework or by an absolute path. */
  searchIndex: number;
  /** Under MSVC's rules, the folders of the files that are open around it, the innermost first. */
  outerDirectories?: string[];
}

type Includer = Omit<FoundHeader, 'path'>;

/** Between the folders in a value of `firstDirectory`. At its start, it says that they are not to be tried. */
const SEPARATOR = '\x1f';
const FRAMEWORK = /^.*?\.framework(?=[\\/])/;

/** Environments with the same key find the same headers. */
export function searchKeyOf({ quotePath, searchPath, quotedSearch }: Environment): string {
  return JSON.stringify([quotePath, searchPath, quotedSearch]);
}

/** Finds headers as the compilers do, and remembers the answers, the failed ones too. */
export class HeaderSearch {
  readonly directories: SearchDirectory[];
  private readonly firstAngled: number;
  private readonly quotedSearch: Environment['quotedSearch'];
  private readonly hasFrameworks: boolean;
  private readonly onPath = new Map<string, (FoundHeader | null | undefined)[]>();
  private readonly pathsByName = new Map<string, Map<string, string>>();
  private readonly beside = new Map<string, Map<string, FoundHeader | null>>();

  constructor(
    private readonly files: FileLocator,
    { quotePath, searchPath, quotedSearch }: Environment,
  ) {
    this.directories = [...quotePath.map((path): SearchDirectory => ({ path, kind: 'user' })), ...searchPath];
    this.firstAngled = quotePath.length;
    this.quotedSearch = quotedSearch;
    this.hasFrameworks = searchPath.some(({ isFramework }) => isFramework);
  }

  find(header: HeaderName, from: Includer): FoundHeader | undefined {
    return this.findFrom(header.name, this.firstDirectory(header, from), this.firstIndex(header, from));
  }

  /**
   * All that the includer's place means to the search, for `findFrom` and `pathsTried`. As a rule that is the folder
   * that is tried before the search path; empty for none.
   */
  firstDirectory({ angled, next }: HeaderName, { directory, outerDirectories }: Includer): string {
    const isOpenToAll = this.quotedSearch === 'beside-includers';
    const folders = isOpenToAll ? [...new Set([directory, ...(outerDirectories ?? [])])].join(SEPARATOR) : directory;
    if (!angled && !next && this.quotedSearch !== 'path-only') return folders;
    return isOpenToAll || (this.hasFrameworks && FRAMEWORK.test(directory)) ? SEPARATOR + folders : '';
  }

  firstIndex({ angled, next }: HeaderName, from: Includer): number {
    return next && from.searchIndex >= 0 ? from.searchIndex + 1 : angled ? this.firstAngled : 0;
  }

  findFrom(name: string, directory: string, index: number): FoundHeader | undefined {
    if (!this.quotedSearch && !this.hasFrameworks)
      return (directory && this.findBeside(name, directory)) || this.findOnPath(name, index);
    const { includers, tried } = foldersIn(directory);
    let found: FoundHeader | undefined;
    for (const folder of tried) found ??= this.findBeside(name, folder);
    found ??= this.findOnPath(name, index) ?? this.firstOf(this.subframeworkPaths(name, includers), -1) ?? undefined;
    return found && this.quotedSearch === 'beside-includers' ? { ...found, outerDirectories: includers } : found;
  }

  /** The paths that `findFrom` tries, up to the one that exists. */
  pathsTried(name: string, directory: string, index: number): string[] {
    // An editor asks after every keystroke, and a path that was built before need not be hashed again.
    const known = obtain(this.pathsByName, name, () => new Map<string, string>());
    const within = (folder: string): string => obtain(known, folder, () => pathIn(folder, name));
    const { includers, tried } = foldersIn(directory);
    const paths: string[] = [];
    for (const folder of tried) {
      paths.push(within(folder));
      if (this.findBeside(name, folder)) return paths;
    }
    if (isAbsolute(name)) return [name];
    const found = this.findOnPath(name, index);
    for (const { path, isFramework } of this.directories.slice(index, found && found.searchIndex + 1))
      paths.push(...(isFramework ? frameworkPaths(path, name) : [within(path)]));
    return found ? paths : [...paths, ...this.subframeworkPaths(name, includers)];
  }

  private findBeside(name: string, directory: string): FoundHeader | undefined {
    let known = this.beside.get(directory);
    if (!known) this.beside.set(directory, (known = new Map()));
    let found = known.get(name);
    if (found === undefined) known.set(name, (found = this.firstOf([pathIn(directory, name)], -1)));
    return found ?? undefined;
  }

  private findOnPath(name: string, first: number): FoundHeader | undefined {
    let known = this.onPath.get(name);
    if (!known && isAbsolute(name)) return this.findBeside(name, dirname(name));
    if (!known) this.onPath.set(name, (known = []));
    for (let index = first; index < this.directories.length; index++) {
      if (known[index] === undefined) {
        const { path, isFramework } = this.directories[index];
        known[index] = this.firstOf(isFramework ? frameworkPaths(path, name) : [pathIn(path, name)], index);
      }
      const found = known[index];
      if (found) return found;
    }
    return undefined;
  }

  /** The headers of an umbrella framework, and no others, can name the frameworks within it. */
  private subframeworkPaths(name: string, [includer = '']: string[]): string[] {
    const umbrella = this.hasFrameworks ? FRAMEWORK.exec(includer)?.[0] : undefined;
    return umbrella ? frameworkPaths(`${umbrella}/Frameworks`, name) : [];
  }

  private firstOf(paths: string[], searchIndex: number): FoundHeader | null {
    for (const path of paths) {
      const found = this.files.locate(path);
      if (found) return { path: found.path, directory: found.directory, searchIndex };
    }
    return null;
  }
}

function foldersIn(firstDirectory: string): { includers: string[]; tried: string[] } {
  const includers = firstDirectory.split(SEPARATOR).filter(Boolean);
  return { includers, tried: firstDirectory.startsWith(SEPARATOR) ? [] : includers };
}

/** Not normalised, since `..` after a symbolic link is the file system's to resolve. */
function pathIn(directory: string, name: string): string {
  return isAbsolute(name) ? name : `${directory}/${name.replaceAll('\\', '/')}`;
}

/** `<Kit/a.h>` is `Kit.framework/Headers/a.h`. */
function frameworkPaths(directory: string, name: string): string[] {
  const slash = name.indexOf('/');
  if (slash <= 0) return [];
  const framework = `${directory}/${name.slice(0, slash)}.framework`;
  return ['Headers', 'PrivateHeaders'].map((folder) => `${framework}/${folder}${name.slice(slash)}`);
}
