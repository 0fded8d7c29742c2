import { existsSync, realpathSync, statSync, type Stats } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { basename, dirname, join, resolve, sep } from 'node:path';

export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export function isFile(path: string): boolean {
  return statOf(path)?.isFile() ?? false;
}

export function isFolder(path: string): boolean {
  return statOf(path)?.isDirectory() ?? false;
}

/** Resolves symbolic links in as much of the path as exists. */
export function realPath(path: string): string {
  const absent: string[] = [];
  for (let part = path; ; part = dirname(part)) {
    try {
      return join(realpathSync.native(part), absent.join(sep));
    } catch {
      if (dirname(part) === part) return resolve(path);
      absent.unshift(basename(part));
    }
  }
}

/**
 * The absolute form of a path in a command, which a Windows tool may have written. `..` is left for `realPath`,
 * since after a symbolic link it does not lead where the text suggests.
 */
export function commandPath(folder: string, written: string): string {
  if (sep === '\\') return resolve(folder, written);
  const path = written.includes('\\') ? written.replaceAll('\\', '/') : written;
  // This is where WSL mounts Windows drives.
  if (/^[A-Za-z]:\//.test(path)) return `/mnt/${path[0].toLowerCase()}${path.slice(2)}`;
  return path.startsWith('/') ? path : `${folder}/${path}`;
}

export function withForwardSlashes(path: string): string {
  return sep === '/' ? path : path.replaceAll(sep, '/');
}

/** True for the folder itself too. */
export function isInside(path: string, folder: string): boolean {
  if (!path.startsWith(folder)) return false;
  return path.length === folder.length || path[folder.length] === sep || folder.endsWith(sep);
}

/** The folder itself, then each one above it. */
export function ancestorsOf(folder: string): string[] {
  const folders = [folder];
  for (let at = folder; dirname(at) !== at; at = dirname(at)) folders.push(dirname(at));
  return folders;
}

export function commonAncestor(folder: string, paths: Iterable<string>): string {
  let common = folder;
  for (const path of paths) {
    while (!isInside(path, common) && dirname(common) !== common) common = dirname(common);
  }
  return common;
}

const SHARED_FOLDERS =
  /^(?:\/private)?\/(?:usr(?:\/local)?(?:\/(?:src|include|lib|share))?|opt|var(?:\/tmp)?|tmp|srv|media|mnt(?:\/[a-z])?|(?:home|Users)(?:\/[^/]+)?|Volumes|nix(?:\/store)?)$/;

/** A folder that holds many unrelated things, and so is not to be taken for a project. */
export function isSharedFolder(folder: string): boolean {
  if (dirname(folder) === folder || SHARED_FOLDERS.test(folder)) return true;
  return isInside(realPath(homedir()), folder) || folder === realPath(tmpdir());
}

/** The folder and those above it, as far as they can belong to one project. */
export function ownAncestorsOf(folder: string): string[] {
  const folders = ancestorsOf(folder);
  return folders.slice(0, folders.findIndex(isSharedFolder));
}

export function checkoutOf(folder: string): string | undefined {
  return ownAncestorsOf(folder).find((at) => ['.git', '.hg', '.svn', '.jj'].some((name) => existsSync(join(at, name))));
}

/** The widest folder that a project around this one can have. */
export function boundaryOf(folder: string): string {
  return checkoutOf(folder) ?? ownAncestorsOf(folder).at(-1) ?? folder;
}
