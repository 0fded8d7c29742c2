// Puts a project together: its database, root, configuration and compile commands.
import { availableParallelism } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { obtain } from '../collections.ts';
import { InputError } from '../errors.ts';
import { mostSimilar, withoutForeignStandard } from './commands/borrow.ts';
import { CommandBuilder } from './commands/builder.ts';
import type { Entry } from './commands/database.ts';
import { databaseIn, findDatabase, requireDatabaseIn, type Database } from './commands/find-database.ts';
import { guessIncludeFlags, scanTree } from './commands/guess.ts';
import { expandUnityBuilds } from './commands/unity.ts';
import { Compilers } from './compiler/compilers.ts';
import { Trust } from './compiler/trust.ts';
import { Configuration, userFolder } from './config/configuration.ts';
import type { ProjectSettings } from './config/layer.ts';
import { firstAndCount, Journal } from './journal.ts';
import { isCxx, languageOfName, sourceLanguageOf } from './languages.ts';
import { copyHolding, layoutOfBuild, rootWithoutDatabase, type Layout } from './layout.ts';
import { Owners } from './ownership/owners.ts';
import { filesInTree } from './ownership/tree.ts';
import { checkoutOf, commonAncestor, isFile, isFolder, isInside, isSharedFolder, realPath } from './paths.ts';
import type { CompileCommand, Language, Project, ProjectOptions } from './types.ts';

/** The entries of a project, and how to make one for a file that they lack. */
interface Sources {
  origin: CompileCommand['origin'];
  entries: Entry[];
  unityFiles?: Map<string, string>;
  entryFor(file: string): Entry;
}

/** One database, or the lack of one, and where its files lie. */
interface Build {
  database?: Database;
  entries: Entry[];
  /** The unity file of each member of one. */
  unityFiles: Map<string, string>;
  layout: Layout;
}

/** Where the user is, and what they named, with symbolic links resolved. */
interface Place {
  cwd: string;
  paths: string[];
  /** The folder from which the database and the project's settings are looked for. */
  start: string;
}

function placeOf(options: ProjectOptions): Place {
  const cwd = realPath(resolve(options.cwd));
  const paths = options.paths.map((path) => realPath(resolve(cwd, path)));
  const folders = paths.map((path) => (isFolder(path) ? path : dirname(path)));
  return { cwd, paths, start: folders[0] ?? cwd };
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
  const configured = [settings.buildDirectory ?? [], settings.moreBuildDirectories ?? []].flat().flatMap((folder) => {
    const database = databaseIn(folder, journal);
    // The configuration is shared, and this user may build elsewhere or not have built yet.
    if (!database)
      journal.note(`The configuration names ${folder} as the build folder, but it has no compilation database.`);
    return database ?? [];
  });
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

function layoutOf(database: Database | undefined, entries: Entry[], { cwd, paths, start }: Place): Layout {
  if (database && entries.length) return layoutOfBuild(database.path, entries);
  const home = database?.kind === 'flags' ? realPath(dirname(database.path)) : undefined;
  if (home && isInside(start, home)) return { root: home };
  const common = commonAncestor(start, paths);
  return { root: rootWithoutDatabase(isSharedFolder(common) ? start : common, cwd) };
}

function buildOf(database: Database | undefined, place: Place, journal: Journal): Build {
  const { entries: listed, unityFiles } = expandUnityBuilds(database?.kind === 'commands' ? database.entries : []);
  const entries = database ? liveEntries(database.path, listed, journal) : [];
  if (database?.kind === 'commands' && entries.length === 0) journal.note(`${database.path} lists no files.`);
  return { database, entries, unityFiles, layout: layoutOf(database, entries, place) };
}

/** The first build's root, widened to those of the others within its checkout. */
function rootOfAll([first, ...others]: Build[]): string {
  return others.reduce((root, { layout }) => {
    const common = commonAncestor(root, [layout.root]);
    return common === layout.root || isInside(common, checkoutOf(root) ?? root) ? common : root;
  }, first.layout.root);
}

function refuseCopy({ database, entries, layout }: Build): void {
  const twins = database && copyHolding(database.path, entries, layout);
  if (!twins) return;
  throw new InputError(
    `${database.path}: it lists the files of ${twins.original}, and ${twins.copy} looks like a copy of that. Generate the database again, or set "root" in .inclean.yaml`,
  );
}

async function commandsOf(all: Sources[], builder: CommandBuilder): Promise<CompileCommand[]> {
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

/** Every folder whose content the project's author may control. No program in them is run. */
function foldersOfProject(folders: string[]): string[] {
  const own = folders.filter((folder) => !isSharedFolder(folder));
  return [...new Set(own.map((folder) => checkoutOf(folder) ?? folder))];
}

export async function loadProject(options: ProjectOptions): Promise<Project> {
  const journal = new Journal();
  const place = placeOf(options);
  const configuration = new Configuration(options, journal);
  const nearby = configuration.projectSettingsAt(place.start);
  const databases = chooseDatabases(options, nearby, place, journal);
  const builds = (databases.length ? databases : [undefined]).map((database) => buildOf(database, place, journal));

  const foundRoot = rootOfAll(builds);
  const settings = { ...configuration.projectSettingsAt(foundRoot), ...nearby };
  const root = settings.root ?? foundRoot;
  if (settings.root === undefined) builds.forEach(refuseCopy);
  const generatedDirectories = [...new Set(builds.flatMap(({ layout }) => layout.generatedDirectory ?? []))];
  const databaseFolders = databases.map(({ path }) => realPath(dirname(path)));
  const cacheDirectory = (options.cache ?? settings.cache ?? true) ? userFolder('XDG_CACHE_HOME', '.cache') : undefined;
  const trust = new Trust(
    foldersOfProject([
      root,
      ...builds.map(({ layout }) => layout.root),
      ...generatedDirectories,
      place.start,
      ...databaseFolders,
    ]),
    [...(settings.queryDrivers ?? []), ...(options.queryDrivers ?? [])].filter(Boolean),
  );
  const compilers = new Compilers(trust, cacheDirectory && join(cacheDirectory, 'compilers'), journal);

  // The flags after `--` are added to a database's commands, and otherwise make the commands.
  const hasEntries = builds.some(({ entries }) => entries.length > 0);
  const sources = builds.flatMap(({ database, entries, unityFiles }): Sources[] => {
    const entryFor = (file: string): Entry => entryWith(file, root, ['-std=gnu++20'], 'c++');
    if (entries.length) return [{ origin: 'database', entries, unityFiles, entryFor }];
    if (hasEntries && database?.kind !== 'flags') return [];
    return [sourcesInTree(root, database, hasEntries ? [] : (options.compilerFlags ?? []), place, journal)];
  });
  const builder = new CommandBuilder(
    configuration,
    compilers,
    journal,
    hasEntries ? (options.compilerFlags ?? []) : [],
  );
  const commands = await commandsOf(sources, builder);

  // A broken mapping file should stop the run now, not at the first file that it applies to.
  configuration.optionsFor(join(root, '-'));
  for (const { file } of commands) configuration.optionsFor(file);
  const outside = [
    ...new Set([...place.paths.filter((path) => !isInside(root, path)), ...commands.map(({ file }) => file)]),
  ].filter((file) => !isInside(file, root) && !generatedDirectories.some((folder) => isInside(file, folder)));
  if (outside.length)
    journal.note(
      `Files outside the project root, ${root}, are left alone: ${firstAndCount(outside)}. The key "root" in .inclean.yaml moves it.`,
    );

  // A database in the root may be a link to the one in the build folder.
  const linkedFolders = databases.map(({ path }) => dirname(realPath(path)));
  const recordFolders = [...new Set([...generatedDirectories, ...linkedFolders, root])];
  const owners = new Owners(
    { root, buildDirectories: generatedDirectories, recordFolders },
    commands.map(({ file }) => file),
    configuration,
    trust.safeFolders,
  );

  return {
    root,
    generatedDirectory: generatedDirectories.at(0),
    generatedDirectories,
    databasePath: databases.at(0)?.path,
    databasePaths: databases.map(({ path }) => path),
    commands,
    jobs: options.jobs ?? settings.jobs ?? availableParallelism(),
    cacheDirectory,
    // Compilers answer in any order.
    notes: journal.notes.sort(),
    inputs: () => [...journal.inputs],
    optionsFor: (path) => configuration.optionsFor(path),
    ownershipOf: (path) => owners.of(path),
    filesInTree: () => filesInTree(root, generatedDirectories),
    configurationFilesFor: (path) => configuration.filesFor(path),
    async inferCommand(path) {
      const file = realPath(path);
      const lender = hasEntries ? mostSimilar(file, commands) : undefined;
      const origin = hasEntries ? 'guessed' : sources[0].origin;
      const command = await (lender ? builder.borrow(file, lender) : builder.build(sources[0].entryFor(file), origin));
      if (!command) throw new InputError(`${file}: its flags name a language other than C or C++`);
      return command;
    },
  };
}
