// Finds the builds that a run takes its commands from, and where the files of each lie.
import { dirname, resolve } from 'node:path';
import { InputError } from '../errors.ts';
import type { Entry } from './commands/database.ts';
import { databaseIn, findDatabase, requireDatabaseIn, type Database } from './commands/find-database.ts';
import { expandUnityBuilds } from './commands/unity.ts';
import type { Configuration } from './config/configuration.ts';
import type { ProjectSettings } from './config/layer.ts';
import { firstAndCount, type Journal } from './journal.ts';
import { copyHolding, layoutOfBuild, rootWithoutDatabase, type Layout } from './layout.ts';
import { checkoutOf, commonAncestor, isFile, isFolder, isInside, isSharedFolder, realPath } from './paths.ts';
import type { ProjectOptions } from './types.ts';

/** One database, or the lack of one, and where its files lie. */
export interface Build {
  database?: Database;
  entries: Entry[];
  /** The unity file of each member of one. */
  unityFiles: Map<string, string>;
  layout: Layout;
  /** For a database that `.clangd` names under an `If`: the files that it is meant for. */
  appliesTo?: (path: string) => boolean;
}

/** Where the user is, and what they named, with symbolic links resolved. */
export interface Place {
  cwd: string;
  paths: string[];
  /** The folder from which the database and the project's settings are looked for. */
  start: string;
}

export function placeOf(options: ProjectOptions): Place {
  const cwd = realPath(resolve(options.cwd));
  const paths = options.paths.map((path) => realPath(resolve(cwd, path)));
  const folders = paths.map((path) => (isFolder(path) ? path : dirname(path)));
  return { cwd, paths, start: folders[0] ?? cwd };
}

/** The configuration is shared, and this user may build elsewhere or not have built yet. */
function configuredDatabaseIn(folder: string, journal: Journal): Database | undefined {
  const database = databaseIn(folder, journal);
  if (!database)
    journal.note(`The configuration names ${folder} as the build folder, but it has no compilation database.`);
  return database;
}

function chooseDatabases(
  options: ProjectOptions,
  settings: ProjectSettings,
  { cwd, start }: Place,
  journal: Journal,
): Database[] {
  const named = [options.buildDirectory ?? [], options.moreBuildDirectories ?? []].flat();
  if (named.length)
    return [...new Set(named.map((path) => resolve(cwd, path)))].map((path) => requireDatabaseIn(path, journal));
  if (options.compilerFlags?.length || settings.buildDirectory === false) return [];
  const configured = [settings.buildDirectory ?? [], settings.moreBuildDirectories ?? []]
    .flat()
    .flatMap((folder) => configuredDatabaseIn(folder, journal) ?? []);
  return configured.length
    ? configured
    : [findDatabase(start, rootWithoutDatabase(start, start), cwd, journal) ?? []].flat();
}

function liveEntries(path: string, entries: Entry[], journal: Journal): Entry[] {
  const gone = new Set<string>();
  // Bear also records the `-cc1` process that clang starts for a command.
  const live = entries.filter(({ file, words }) => (isFile(file) || !gone.add(file)) && words[1] !== '-cc1');
  if (gone.size && live.length === 0) {
    throw new InputError(
      `${path}: none of its files exists (${firstAndCount([...gone])}). If the project was moved or built on another machine, generate the database again`,
    );
  }
  if (gone.size) journal.note(`${path} lists files that do not exist: ${firstAndCount([...gone])}.`);
  return live;
}

function layoutOf(database: Database | undefined, entries: Entry[], { cwd, paths, start }: Place): Layout {
  if (database && entries.length) return layoutOfBuild(database.path, entries);
  const home = database?.kind === 'flags' ? realPath(dirname(database.path)) : undefined;
  if (home && isInside(start, home)) return { root: home };
  const common = commonAncestor(start, paths);
  return { root: rootWithoutDatabase(isSharedFolder(common) ? start : common, cwd) };
}

function buildOf(database: Database | undefined, place: Place, journal: Journal): Build {
  const { entries: listed, unityFiles } = expandUnityBuilds(database?.kind === 'commands' ? database.entries : []);
  for (const path of unityFiles.values()) journal.inputs.add(path);
  const entries = database ? liveEntries(database.path, listed, journal) : [];
  if (database?.kind === 'commands' && entries.length === 0) journal.note(`${database.path} lists no files.`);
  return { database, entries, unityFiles, layout: layoutOf(database, entries, place) };
}

/** There is always one, if only a build without a database. */
export function findBuilds(
  options: ProjectOptions,
  configuration: Configuration,
  place: Place,
  journal: Journal,
): Build[] {
  const settings = configuration.projectSettingsAt(place.start);
  const databases = chooseDatabases(options, settings, place, journal);
  const builds = databases.map((database) => buildOf(database, place, journal));
  const isChosenByUser = options.buildDirectory !== undefined || Boolean(options.compilerFlags?.length);
  for (const { folder, appliesTo } of isChosenByUser ? [] : configuration.conditionalDatabasesAt(place.start)) {
    const database = configuredDatabaseIn(folder, journal);
    if (!database || databases.some(({ path }) => path === database.path)) continue;
    builds.push({ ...buildOf(database, place, journal), appliesTo });
  }
  return builds.length ? builds : [buildOf(undefined, place, journal)];
}

/** The first build's root, widened to those of the others within its checkout. */
export function rootOfAll([first, ...others]: Build[]): string {
  return others.reduce((root, { layout }) => {
    const common = commonAncestor(root, [layout.root]);
    return common === layout.root || isInside(common, checkoutOf(root) ?? root) ? common : root;
  }, first.layout.root);
}

export function refuseCopy({ database, entries, layout }: Build): void {
  const twins = database && copyHolding(database.path, entries, layout);
  if (!twins) return;
  throw new InputError(
    `${database.path}: it lists the files of ${twins.original}, and ${twins.copy} looks like a copy of that. Generate the database again, or set "root" in .inclean.yaml`,
  );
}
