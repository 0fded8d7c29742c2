// Puts a project together: its database, root, configuration and compile commands.
import { availableParallelism } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { InputError } from '../errors.ts';
import { mostSimilar, withoutForeignStandard } from './commands/borrow.ts';
import { CommandBuilder } from './commands/builder.ts';
import type { Entry } from './commands/database.ts';
import { databaseIn, findDatabase, requireDatabaseIn, type Database } from './commands/find-database.ts';
import { guessIncludeFlags, scanTree } from './commands/guess.ts';
import { Compilers } from './compiler/compilers.ts';
import { Trust } from './compiler/trust.ts';
import { Configuration, userFolder } from './config/configuration.ts';
import type { ProjectSettings } from './config/layer.ts';
import { firstAndCount, Journal } from './journal.ts';
import { isCxx, languageOfName, sourceLanguageOf } from './languages.ts';
import { copyHolding, layoutOfBuild, rootWithoutDatabase, type Layout } from './layout.ts';
import { checkoutOf, commonAncestor, isFile, isFolder, isInside, isSharedFolder, realPath } from './paths.ts';
import type { CompileCommand, Language, Project, ProjectOptions } from './types.ts';

/** The entries of a project, and how to make one for a file that they lack. */
interface Sources {
  origin: CompileCommand['origin'];
  entries: Entry[];
  entryFor(file: string): Entry;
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

function chooseDatabase(
  options: ProjectOptions,
  settings: ProjectSettings,
  { cwd, start }: Place,
  journal: Journal,
): Database | undefined {
  if (options.buildDirectory !== undefined) return requireDatabaseIn(resolve(cwd, options.buildDirectory), journal);
  if (options.compilerFlags?.length || settings.buildDirectory === false) return undefined;
  if (settings.buildDirectory !== undefined) {
    const database = databaseIn(settings.buildDirectory, journal);
    if (database) return database;
    // The configuration is shared, and this user may build elsewhere or not have built yet.
    journal.note(
      `The configuration names ${settings.buildDirectory} as the build folder, but it has no compilation database.`,
    );
  }
  return findDatabase(start, rootWithoutDatabase(start, start), cwd, journal);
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
  options: ProjectOptions,
  { cwd, paths }: Place,
  journal: Journal,
): Sources {
  const tree = scanTree([root, ...paths.filter(isFolder)], journal);
  const named = paths.filter((path) => sourceLanguageOf(path) && isFile(path));
  // A header's includers may be anywhere in the project, and a fix has to find them all.
  const files =
    paths.length > 0 && named.length === paths.length ? named : [...new Set([...tree.sources, ...named])].sort();

  const given = options.compilerFlags ?? [];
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

/** Every folder whose content the project's author may control. No program in them is run. */
function foldersOfProject(folders: (string | undefined)[]): string[] {
  const own = folders.filter((folder) => folder !== undefined).filter((folder) => !isSharedFolder(folder));
  return [...new Set(own.map((folder) => checkoutOf(folder) ?? folder))];
}

export async function loadProject(options: ProjectOptions): Promise<Project> {
  const journal = new Journal();
  const place = placeOf(options);
  const configuration = new Configuration(options, journal);
  const nearby = configuration.projectSettingsAt(place.start);
  const database = chooseDatabase(options, nearby, place, journal);
  const entries = database?.kind === 'commands' ? liveEntries(database.path, database.entries, journal) : [];
  if (database?.kind === 'commands' && entries.length === 0) journal.note(`${database.path} lists no files.`);

  const layout = layoutOf(database, entries, place);
  const settings = { ...configuration.projectSettingsAt(layout.root), ...nearby };
  const root = settings.root ?? layout.root;
  const twins = database && settings.root === undefined && copyHolding(database.path, entries, layout);
  if (twins) {
    throw new InputError(
      `${database.path}: it lists the files of ${twins.original}, and ${twins.copy} looks like a copy of that. Generate the database again, or set "root" in .inclean.yaml`,
    );
  }
  const cacheDirectory = (options.cache ?? settings.cache ?? true) ? userFolder('XDG_CACHE_HOME', '.cache') : undefined;
  const trust = new Trust(
    foldersOfProject([
      root,
      layout.root,
      layout.generatedDirectory,
      place.start,
      database && realPath(dirname(database.path)),
    ]),
    [...(settings.queryDrivers ?? []), ...(options.queryDrivers ?? [])].filter(Boolean),
  );
  const compilers = new Compilers(trust, cacheDirectory && join(cacheDirectory, 'compilers'), journal);

  const sources: Sources = entries.length
    ? { origin: 'database', entries, entryFor: (file) => entryWith(file, root, ['-std=gnu++20'], 'c++') }
    : sourcesInTree(root, database, options, place, journal);
  const builder = new CommandBuilder(
    configuration,
    compilers,
    journal,
    entries.length ? (options.compilerFlags ?? []) : [],
  );
  const commands = await builder.buildAll(sources.entries, sources.origin);

  // A broken mapping file should stop the run now, not at the first file that it applies to.
  configuration.optionsFor(join(root, '-'));
  for (const { file } of commands) configuration.optionsFor(file);
  const outside = [
    ...new Set([...place.paths.filter((path) => !isInside(root, path)), ...commands.map(({ file }) => file)]),
  ].filter(
    (file) => !isInside(file, root) && !(layout.generatedDirectory && isInside(file, layout.generatedDirectory)),
  );
  if (outside.length)
    journal.note(
      `Files outside the project root, ${root}, are left alone: ${firstAndCount(outside)}. The key "root" in .inclean.yaml moves it.`,
    );

  return {
    root,
    generatedDirectory: layout.generatedDirectory,
    databasePath: database?.path,
    commands,
    jobs: options.jobs ?? settings.jobs ?? availableParallelism(),
    cacheDirectory,
    // Compilers answer in any order.
    notes: journal.notes.sort(),
    inputs: () => [...journal.inputs],
    optionsFor: (path) => configuration.optionsFor(path),
    ownershipOf(path) {
      const isGenerated = layout.generatedDirectory !== undefined && isInside(path, layout.generatedDirectory);
      const owner = isGenerated ? 'generated' : isInside(path, root) ? 'own' : 'outside';
      return { owner, isPublic: false, isConfigurationHeader: false, why: '' };
    },
    filesInTree: () => scanTree([root], journal).sources,
    configurationFilesFor: (path) => configuration.filesFor(path),
    async inferCommand(path) {
      const file = realPath(path);
      const lender = sources.origin === 'database' ? mostSimilar(file, commands) : undefined;
      const origin = sources.origin === 'database' ? 'guessed' : sources.origin;
      const command = await (lender ? builder.borrow(file, lender) : builder.build(sources.entryFor(file), origin));
      if (!command) throw new InputError(`${file}: its flags name a language other than C or C++`);
      return command;
    },
  };
}
