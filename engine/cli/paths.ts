import { realpathSync, statSync } from 'node:fs';
import { relative } from 'node:path';
import { InputError, messageOf } from '../errors.ts';
import { withForwardSlashes } from '../project/paths.ts';

/** The same on every system, for stored files and reports. */
export function portablePath(root: string, path: string): string {
  return withForwardSlashes(relative(root, path));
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

export function requireFile(path: string): string {
  if (statSync(path).isDirectory()) throw new InputError(`${path}: is a folder; name one file`);
  return path;
}
