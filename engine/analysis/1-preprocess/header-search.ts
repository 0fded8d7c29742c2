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
  /** Its place in `directories`; -1 when it was found beside its includer, or by an absolute path. */
  searchIndex: number;
}

/** Finds headers as GCC does, and remembers the answers, the failed ones too. */
export class HeaderSearch {
  readonly directories: SearchDirectory[];
  private readonly firstAngled: number;
  private readonly onPath = new Map<string, (FoundHeader | null | undefined)[]>();
  private readonly pathsByName = new Map<string, Map<string, string>>();
  private readonly beside = new Map<string, Map<string, FoundHeader | null>>();

  constructor(
    private readonly files: FileLocator,
    { quotePath, searchPath }: Environment,
  ) {
    this.directories = [...quotePath.map((path): SearchDirectory => ({ path, kind: 'user' })), ...searchPath];
    this.firstAngled = quotePath.length;
  }

  find(header: HeaderName, from: Omit<FoundHeader, 'path'>): FoundHeader | undefined {
    return this.findFrom(header.name, this.firstDirectory(header, from), this.firstIndex(header, from));
  }

  /** The folder that is tried before the search path; empty for none. */
  firstDirectory({ angled, next }: HeaderName, from: Omit<FoundHeader, 'path'>): string {
    return angled || next ? '' : from.directory;
  }

  firstIndex({ angled, next }: HeaderName, from: Omit<FoundHeader, 'path'>): number {
    return next && from.searchIndex >= 0 ? from.searchIndex + 1 : angled ? this.firstAngled : 0;
  }

  findFrom(name: string, directory: string, index: number): FoundHeader | undefined {
    return (directory && this.findBeside(name, directory)) || this.findOnPath(name, index);
  }

  /** The paths that `findFrom` tries, up to the one that exists. */
  pathsTried(name: string, directory: string, index: number): string[] {
    const found = this.findFrom(name, directory, index);
    const searched = this.directories.slice(index, found ? found.searchIndex + 1 : undefined).map(({ path }) => path);
    // An editor asks after every keystroke, and a path that was built before need not be hashed again.
    const paths = obtain(this.pathsByName, name, () => new Map<string, string>());
    return (directory ? [directory, ...searched] : searched).map((folder) =>
      obtain(paths, folder, () => pathIn(folder, name)),
    );
  }

  private findBeside(name: string, directory: string): FoundHeader | undefined {
    let known = this.beside.get(directory);
    if (!known) this.beside.set(directory, (known = new Map()));
    let found = known.get(name);
    if (found === undefined) known.set(name, (found = this.tryPath(directory, name, -1)));
    return found ?? undefined;
  }

  private findOnPath(name: string, first: number): FoundHeader | undefined {
    if (isAbsolute(name)) return this.findBeside(name, dirname(name));
    let known = this.onPath.get(name);
    if (!known) this.onPath.set(name, (known = []));
    for (let index = first; index < this.directories.length; index++) {
      if (known[index] === undefined) known[index] = this.tryPath(this.directories[index].path, name, index);
      if (known[index]) return known[index]!;
    }
    return undefined;
  }

  private tryPath(directory: string, name: string, searchIndex: number): FoundHeader | null {
    const found = this.files.locate(pathIn(directory, name));
    return found ? { path: found.path, directory: found.directory, searchIndex } : null;
  }
}

/** Not normalised, since `..` after a symbolic link is the file system's to resolve. */
function pathIn(directory: string, name: string): string {
  return isAbsolute(name) ? name : `${directory}/${name.replaceAll('\\', '/')}`;
}
