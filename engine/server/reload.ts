// Tells which changes on disk call for loading the project again. Any other costs only the files that it touches.
import { dirname } from 'node:path';
import { guessIncludeFlags, scanTree } from '../project/commands/guess.ts';
import { Journal } from '../project/journal.ts';
import { isHeaderName, sourceLanguageOf } from '../project/languages.ts';
import { isFile, isInside, isSharedFolder, statOf } from '../project/paths.ts';
import type { Project } from '../project/types.ts';
import { CLOCK_TICK_MILLISECONDS } from './watcher.ts';

/**
 * The databases and configurations of a project, most of them absent. The watcher names them all when their folder
 * comes or goes. Content is not compared: a database written anew tells that the install rules may have changed too.
 */
export class ProjectInputs {
  private readonly since = Date.now() - CLOCK_TICK_MILLISECONDS;
  /** Undefined where the project may have read another file than is there now. */
  private readonly stamps = new Map<string, string | undefined>();

  has(path: string): boolean {
    return this.stamps.has(path);
  }

  add(path: string): void {
    if (this.has(path)) return;
    const stamp = stampOf(path);
    // A file that vanishes, or a link that moves, leaves its mark on the folder.
    const isAsRead = [path, dirname(path)].every((name) => (statOf(name)?.ctimeMs ?? 0) < this.since);
    this.stamps.set(path, isAsRead ? stamp : undefined);
  }

  hasChanged(path: string): boolean {
    return this.has(path) && this.stamps.get(path) !== stampOf(path);
  }
}

function stampOf(path: string): string {
  const stats = statOf(path);
  return stats ? `${stats.ino} ${stats.ctimeMs} ${stats.size}` : 'absent';
}

/** With no database, the sources are those that were in the tree when the project was loaded. */
export function listsItsOwnSources({ root, commands }: Project): boolean {
  return commands.at(0)?.origin !== 'database' && !isSharedFolder(root);
}

/** The commands of a project that lists its own sources, and may guess its include folders from its headers. */
export class TreeCommands {
  private readonly sources: Set<string>;
  /** Files that are there and known to change no command, so that saving one again costs no search of the tree. */
  private readonly harmless = new Set<string>();
  private readonly guessedArguments: string[] | undefined;

  constructor(private readonly project: Project) {
    this.sources = new Set(project.commands.map(({ file }) => file));
    const first = project.commands.at(0);
    if (first?.origin === 'guessed') this.guessedArguments = first.buildArguments ?? first.arguments;
  }

  /** Those of the changed files that add a command, take one away, or need another include folder. */
  outdatedBy(paths: string[]): string[] {
    const { root } = this.project;
    const gone = new Set(paths.filter((path) => !isFile(path)));
    for (const path of gone) this.harmless.delete(path);
    const lost = [...gone].filter((path) => this.sources.has(path));
    if (lost.length > 0) return lost;

    const unseen = paths.filter(
      (path) => !gone.has(path) && !this.sources.has(path) && !this.harmless.has(path) && isInside(path, root),
    );
    const sources = unseen.filter((path) => sourceLanguageOf(path));
    const headers = this.guessedArguments ? unseen.filter(isHeaderName) : [];
    if (sources.length + headers.length === 0) return [];
    const tree = scanTree([root], new Journal());
    const listed = new Set(tree.sources);
    const added = sources.filter((path) => listed.has(path));
    if (added.length > 0) return added;
    const isKnown = (flag: string): boolean => this.guessedArguments?.includes(flag) === true;
    if (headers.length > 0 && !guessIncludeFlags(root, tree).every(isKnown)) return headers;
    for (const path of [...sources, ...headers]) this.harmless.add(path);
    return [];
  }
}
