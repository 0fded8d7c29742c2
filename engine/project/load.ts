// Puts a project together: its builds, root, configuration, compile commands and whose each file is.
import { availableParallelism } from 'node:os';
import { dirname, join } from 'node:path';
import { InputError } from '../errors.ts';
import { findBuilds, placeOf, refuseCopy, rootOfAll } from './builds.ts';
import { mostSimilar } from './commands/borrow.ts';
import { CommandBuilder } from './commands/builder.ts';
import { Compilers } from './compiler/compilers.ts';
import { Trust } from './compiler/trust.ts';
import { Configuration } from './config/configuration.ts';
import { firstAndCount, Journal } from './journal.ts';
import { Owners } from './ownership/owners.ts';
import { filesInTree } from './ownership/tree.ts';
import { checkoutOf, isInside, isSharedFolder, realPath } from './paths.ts';
import { commandsOf, hasEntries, sourcesOf } from './sources.ts';
import type { Project, ProjectOptions } from './types.ts';
import { userFolder } from './user-folder.ts';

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
  const builds = findBuilds(options, configuration, place, journal);
  const databases = builds.flatMap(({ database }) => database ?? []);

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

  const given = options.compilerFlags ?? [];
  const sources = sourcesOf(builds, root, given, place, journal);
  const builder = new CommandBuilder(configuration, compilers, journal, hasEntries(builds) ? given : []);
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
    filesInTree: (limit) => filesInTree(root, generatedDirectories, limit),
    configurationFilesFor: (path) => configuration.filesFor(path),
    async inferCommand(path) {
      const file = realPath(path);
      const own = sources.findLast(({ appliesTo }) => appliesTo?.(file)) ?? sources[0];
      const lender = own.origin === 'database' ? mostSimilar(file, commands) : undefined;
      const origin = own.origin === 'database' ? 'guessed' : own.origin;
      const command = await (lender ? builder.borrow(file, lender) : builder.build(own.entryFor(file), origin));
      if (!command) throw new InputError(`${file}: its flags name a language other than C or C++`);
      return command;
    },
  };
}
