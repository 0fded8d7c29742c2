// Decides which programs may be run. A database is part of someone's repository, so what it names is not trusted.
import { accessSync, constants, readdirSync } from 'node:fs';
import { basename, delimiter, dirname, isAbsolute, join, sep } from 'node:path';
import { isWrapper, programName } from '../commands/arguments.ts';
import { picomatch } from '../libraries.ts';
import { commandPath, isFile, isInside, realPath, withForwardSlashes } from '../paths.ts';

const WELL_KNOWN = /^(?:\w[\w.]*-)*(?:gcc|g\+\+|cc|c\+\+|clang|clang\+\+|icx|icpx)(?:-?\d[\d.]*)?(?:-posix|-win32)?$/;

export type Permission = { program: string } | { whyNot: string };

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return isFile(path);
  } catch {
    return false;
  }
}

export class Trust {
  /** The folders of PATH that the project cannot have filled. */
  readonly safeFolders: string[];
  private readonly allFolders: string[];

  constructor(
    private readonly projectFolders: string[],
    private readonly queryDrivers: string[],
  ) {
    this.allFolders = [...new Set((process.env.PATH ?? '').split(delimiter).filter(isAbsolute).map(realPath))];
    // `npx` puts the `node_modules/.bin` of every enclosing folder on PATH.
    this.safeFolders = this.allFolders.filter(
      (folder) => !this.isInProject(folder) && !folder.split(sep).includes('node_modules'),
    );
  }

  permit(compiler: string, directory: string): Permission {
    const places = this.placesOf(compiler, directory);
    if (places.length === 0) return { whyNot: 'it is not installed' };
    let whyNot: string | undefined;
    for (const program of places) {
      const objection = this.objectionTo(program);
      if (!objection || this.isAllowed(program)) return { program };
      whyNot ??= `${objection} (--query-driver allows it)`;
    }
    return { whyNot: whyNot! };
  }

  /** An installed compiler to ask instead, of the same family where there is one. */
  standIn(compiler: string): string | undefined {
    const clangs = (): string[] => ['clang', ...this.versionedClangs()];
    const first = (names: string[]): string | undefined =>
      names.flatMap((name) => this.placesOf(name, '')).find((program) => !this.objectionTo(program));
    if (programName(compiler).includes('clang')) return first(clangs()) ?? first(['cc', 'gcc']);
    return first(['gcc', 'cc']) ?? first(clangs());
  }

  /** Where a program is installed, whether or not it may be run. */
  placesOf(compiler: string, directory: string): string[] {
    const written = /[\\/]/.test(compiler) ? commandPath(directory, compiler) : undefined;
    // The last link is kept: `clang++` and `clang` are one file that behaves by its name.
    const paths = written
      ? [join(realPath(dirname(written)), basename(written))]
      : this.allFolders.map((folder) => join(folder, compiler));
    const programs = paths
      .map((path) => (process.platform === 'win32' && !/\.exe$/i.test(path) ? `${path}.exe` : path))
      .filter(isProgram);
    // ccache and its kin also pose as the compiler, and pass on to the next one on PATH.
    const genuine = programs.filter((program) => !isWrapper(realPath(program)));
    return written && programs.length > genuine.length ? this.placesOf(basename(written), directory) : genuine;
  }

  private objectionTo(program: string): string | undefined {
    if (this.isInProject(program) || this.isInProject(realPath(program))) return 'it is inside the project';
    if (!WELL_KNOWN.test(programName(program))) return 'it is not a well-known compiler';
    return this.safeFolders.includes(dirname(program)) ? undefined : 'it is not on PATH';
  }

  private isAllowed(program: string): boolean {
    if (this.queryDrivers.length === 0) return false;
    const matches = picomatch()(this.queryDrivers.map(withForwardSlashes), { dot: true });
    return matches(withForwardSlashes(program)) || matches(withForwardSlashes(realPath(program)));
  }

  private isInProject(path: string): boolean {
    return this.projectFolders.some((folder) => isInside(path, folder));
  }

  /** Debian installs `clang-19` without a plain `clang`. The newest is first. */
  private versionedClangs(): string[] {
    const names = this.safeFolders.flatMap((folder) => {
      try {
        return readdirSync(folder).filter((name) => /^clang-\d+$/.test(name));
      } catch {
        return [];
      }
    });
    return names.sort((a, b) => b.localeCompare(a, 'en', { numeric: true }));
  }
}
