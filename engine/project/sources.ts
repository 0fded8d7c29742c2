// The source files of each build, from its database or else from the tree, and their commands.
import { dirname } from 'node:path';
import { obtain } from '../collections.ts';
import type { Build, Place } from './builds.ts';
import { withoutForeignStandard } from './commands/borrow.ts';
import type { CommandBuilder } from './commands/builder.ts';
import type { Entry } from './commands/database.ts';
import type { Database } from './commands/find-database.ts';
import { guessIncludeFlags, scanTree } from './commands/guess.ts';
import type { Journal } from './journal.ts';
import { isCxx, languageOfName, sourceLanguageOf } from './languages.ts';
import { isFile, isFolder, realPath } from './paths.ts';
import type { CompileCommand, Language } from './types.ts';

/** The entries of a project, and how to make one for a file that they lack. */
export interface Sources {
  origin: CompileCommand['origin'];
  entries: Entry[];
  unityFiles?: Map<string, string>;
  /** For flags that are meant for some of the files only. */
  appliesTo?: (path: string) => boolean;
  entryFor(file: string): Entry;
}

function entryWith(file: string, directory: string, flags: string[], fallback: Language): Entry {
  const languageFlags = sourceLanguageOf(file) ? [] : ['-x', languageOfName(file) ?? fallback];
  const forcedCxx = /(?:^| )-x ?(?:objective-)?c\+\+/.test(flags.join(' '));
  const language = forcedCxx ? 'c++' : (languageOfName(file) ?? fallback);
  const words = [
    isCxx(language) ? 'c++' : 'cc',
    ...languageFlags,
    ...withoutForeignStandard(flags, language),
    '-c',
    file,
  ];
  return { file, directory, written: file, words };
}

function sourcesInTree(
  root: string,
  database: Database | undefined,
  given: string[],
  { cwd, paths }: Place,
  journal: Journal,
): Sources {
  const tree = scanTree([root, ...paths.filter(isFolder)], journal);
  const named = paths.filter((path) => sourceLanguageOf(path) && isFile(path));
  // A header's includers may be anywhere in the project, and a fix has to find them all.
  const files =
    paths.length > 0 && named.length === paths.length ? named : [...new Set([...tree.sources, ...named])].sort();

  const [origin, directory, flags]: [Sources['origin'], string, string[]] =
    database?.kind === 'flags'
      ? ['flags-file', realPath(dirname(database.path)), [...database.flags, ...given]]
      : given.length
        ? ['command-line', cwd, given]
        : ['guessed', root, ['-std=gnu++20', ...guessIncludeFlags(root, tree)]];
  if (origin === 'guessed')
    journal.note(
      'No compile_commands.json was found, so the flags are guessed. Name its folder with -p, or give flags after --.',
    );

  const standard = origin === 'guessed' ? undefined : flags.findLast((flag) => flag.startsWith('-std='));
  const onlyC = tree.sources.length > 0 && tree.sources.every((file) => sourceLanguageOf(file) === 'c');
  const headerLanguage = (standard ? standard.includes('++') : !onlyC) ? 'c++' : 'c';
  const entryFor = (file: string): Entry => entryWith(file, directory, flags, headerLanguage);
  return { origin, entries: files.map(entryFor), entryFor };
}

export const hasEntries = (builds: Build[]): boolean => builds.some(({ entries }) => entries.length > 0);

/** `given` are the flags after `--`. They make the commands only where no database has any. */
export function sourcesOf(builds: Build[], root: string, given: string[], place: Place, journal: Journal): Sources[] {
  const flags = hasEntries(builds) ? [] : given;
  return builds.flatMap(({ database, entries, unityFiles, appliesTo }): Sources[] => {
    const entryFor = (file: string): Entry => entryWith(file, root, ['-std=gnu++20'], 'c++');
    if (entries.length) return [{ origin: 'database', entries, unityFiles, entryFor }];
    if (database?.kind !== 'flags' && hasEntries(builds)) return [];
    const sources = sourcesInTree(root, database, flags, place, journal);
    const takes = appliesTo ?? ((file: string): boolean => !builds.some((other) => other.appliesTo?.(file)));
    return [{ ...sources, appliesTo, entries: sources.entries.filter(({ file }) => takes(file)) }];
  });
}

export async function commandsOf(all: Sources[], builder: CommandBuilder): Promise<CompileCommand[]> {
  const distinct = new Map<string, CompileCommand>();
  for (const { entries, origin, unityFiles } of all) {
    for (const command of await builder.buildAll(entries, origin)) {
      const unityFile = unityFiles?.get(command.file);
      if (unityFile !== undefined) command.unityFile = unityFile;
      obtain(distinct, command.environment.key + command.file, () => command);
    }
  }
  return [...distinct.values()];
}
