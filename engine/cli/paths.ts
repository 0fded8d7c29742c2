import { existsSync, realpathSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, sep } from 'node:path';
import { InputError, messageOf } from '../errors.ts';

/** Whether `path` is `directory` or lies below it. */
export function isWithin(directory: string, path: string): boolean {
  const route = relative(directory, path);
  return route !== '..' && !route.startsWith(`..${sep}`) && !isAbsolute(route);
}

/** The same on every system, for stored files and reports. */
export function portablePath(root: string, path: string): string {
  return relative(root, path).replaceAll(sep, '/');
}

/** A path that the user typed, as the engine names it: absolute, with symbolic links resolved. */
export function existingPath(path: string): string {
  try {
    return realpathSync.native(path);
  } catch (error) {
    const absent = (error as NodeJS.ErrnoException).code === 'ENOENT';
    throw new InputError(`${path}: ${absent ? 'no such file or folder' : messageOf(error)}`);
  }
}

/** Code hosts name files from the top of the repository, which may lie above the project. */
export function checkoutRoot(projectRoot: string): string {
  for (let directory = projectRoot; ; directory = dirname(directory)) {
    if (existsSync(join(directory, '.git'))) return directory;
    if (dirname(directory) === directory) return projectRoot;
  }
}

export function requireFile(path: string): string {
  if (statSync(path).isDirectory()) throw new InputError(`${path}: is a folder; name one file`);
  return path;
}
