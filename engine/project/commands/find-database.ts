import { readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { InputError } from '../../errors.ts';
import type { Journal } from '../journal.ts';
import { ancestorsOf, boundaryOf, isFile, isFolder, isInside, isSharedFolder, statOf } from '../paths.ts';
import { readDatabase, readFlagsFile, type Entry } from './database.ts';

export type Database =
  { kind: 'commands'; path: string; entries: Entry[] } | { kind: 'flags'; path: string; flags: string[] };

const COMMANDS = 'compile_commands.json';
const FLAGS = 'compile_flags.txt';

export function isBuildFolderName(name: string): boolean {
  return /^(?:[._]?build(?:dir|s)?(?:[-_.](?!aux|scripts?|tools?|support|system).*)?|.*[-_]build|cmake-build-.*|out|obj(?:dir)?(?:-.*)?)$/i.test(
    name,
  );
}

function open(path: string, journal: Journal): Database {
  if (basename(path).endsWith('.txt')) return { kind: 'flags', path, flags: readFlagsFile(path, journal) };
  return { kind: 'commands', path, entries: readDatabase(path, journal) };
}

/** The database in a folder that the user named, or the file itself. */
export function databaseIn(place: string, journal: Journal): Database | undefined {
  const path = isFile(place) ? place : [join(place, COMMANDS), join(place, FLAGS)].find((path) => journal.has(path));
  return path === undefined ? undefined : open(path, journal);
}

export function requireDatabaseIn(place: string, journal: Journal): Database {
  const database = databaseIn(place, journal);
  if (database) return database;
  if (!isFolder(place)) throw new InputError(`${place}: no such build folder`);
  throw new InputError(
    `${place}: no ${COMMANDS} or ${FLAGS} here. CMake writes one with -DCMAKE_EXPORT_COMPILE_COMMANDS=ON, and Bear with \`bear -- make\``,
  );
}

function subfolders(folder: string): string[] {
  try {
    const entries = readdirSync(folder, { withFileTypes: true }).filter((entry) => !entry.isFile());
    return entries.map((entry) => join(folder, entry.name)).sort();
  } catch {
    return [];
  }
}

/** Finds `cmake-build-debug`, `build/release`, `out/build/x64` and the like, the newest first. */
function otherBuildDatabases(folder: string): string[] {
  const builds = subfolders(folder).filter((path) => isBuildFolderName(basename(path)));
  const inner = builds.flatMap(subfolders);
  const innermost = inner.filter((path) => isBuildFolderName(basename(path))).flatMap(subfolders);
  for (const level of [builds, inner, innermost]) {
    const found = level.map((path) => join(path, COMMANDS)).filter(isFile);
    if (found.length) return found.sort((a, b) => (statOf(b)?.mtimeMs ?? 0) - (statOf(a)?.mtimeMs ?? 0));
  }
  return [];
}

function* candidatesIn(folder: string, journal: Journal): Generator<string> {
  for (const name of [COMMANDS, join('build', COMMANDS), FLAGS]) {
    if (journal.has(join(folder, name))) yield join(folder, name);
  }
  if (!isSharedFolder(folder)) yield* otherBuildDatabases(folder);
}

function describes(database: Database, folder: string): boolean {
  if (database.kind === 'flags')
    return isInside(folder, dirname(database.path)) && !isSharedFolder(dirname(database.path));
  return database.entries.some(
    ({ file, words }) => isInside(file, folder) || words.some((word) => word.includes(`${folder}/`)),
  );
}

/**
 * Looks in `start` and above it, then in `cwd`, which may be an out-of-tree build. A database beyond the project's
 * boundary may be a stranger's: it counts only if it is sound and speaks of the project. `surroundings` is the project
 * around `start`, as far as the source tree alone shows it.
 */
export function findDatabase(start: string, surroundings: string, cwd: string, journal: Journal): Database | undefined {
  const boundary = boundaryOf(start);
  for (const folder of new Set([...ancestorsOf(start), cwd])) {
    const isOwn = isInside(start, folder) && isInside(folder, boundary);
    for (const path of candidatesIn(folder, journal)) {
      if (isOwn) return open(path, journal);
      try {
        const database = open(path, journal);
        if (describes(database, isInside(start, folder) ? boundary : surroundings)) return database;
      } catch (error) {
        if (!(error instanceof InputError) || folder === cwd) throw error;
      }
    }
  }
  return undefined;
}
