// Tells which files share a project, without reading its database: a large one takes too long to load for each file
// that is opened. In doubt two files get different keys, which costs memory and never a wrong answer.
import { readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError } from '../errors.ts';
import { isBuildFolderName } from '../project/commands/find-database.ts';
import { Configuration } from '../project/config/configuration.ts';
import { Journal } from '../project/journal.ts';
import { rootWithoutDatabase } from '../project/layout.ts';
import { ancestorsOf, boundaryOf, isFolder, isInside, isSharedFolder } from '../project/paths.ts';
import type { ProjectOptions } from '../project/types.ts';

const DATABASES = ['compile_commands.json', join('build', 'compile_commands.json'), 'compile_flags.txt'];

export interface Location {
  key: string;
  /** Opens the project. */
  options: ProjectOptions;
  /** The files whose change may move the path to another project. */
  inputs: Iterable<string>;
}

export function locate(path: string, options: ProjectOptions): Location {
  const journal = new Journal();
  const folder = isFolder(path) ? path : dirname(path);
  // A stray file in the home folder has nothing to do with its neighbours.
  const start = isSharedFolder(folder) ? path : folder;
  const anchor = options.buildDirectory ?? (isSharedFolder(folder) ? path : anchorOf(folder, options, journal));
  return {
    key: JSON.stringify([anchor, settingsAt(folder, options, journal)]),
    options: { ...options, paths: [start] },
    inputs: journal.inputs,
  };
}

function anchorOf(folder: string, { cwd }: ProjectOptions, journal: Journal): string {
  const boundary = boundaryOf(folder);
  const mayHoldDatabase = (candidate: string): boolean =>
    DATABASES.some((name) => journal.has(join(candidate, name))) || namesIn(candidate).some(isBuildFolderName);
  const own = ancestorsOf(folder).filter((candidate) => isInside(candidate, boundary));
  return own.find(mayHoldDatabase) ?? rootWithoutDatabase(folder, cwd);
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => (entry.isFile() ? [] : entry.name));
  } catch {
    return [];
  }
}

/** A broken configuration gets a key of its own, so that it spoils no other folder. */
function settingsAt(folder: string, options: ProjectOptions, journal: Journal): unknown {
  try {
    const { buildDirectory, root } = new Configuration(options, journal).projectSettingsAt(folder);
    return [buildDirectory, root];
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
}
