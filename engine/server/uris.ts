// The engine resolves symbolic links, while an editor knows a file only by the name under which it opened it.
import { dirname, join, relative } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { isInside, realPath } from '../project/paths.ts';

/** Undefined for what is not a local file, such as an unnamed buffer. */
export function pathOfUri(uri: string): string | undefined {
  try {
    const path = fileURLToPath(uri);
    return path.includes('\0') ? undefined : path;
  } catch {
    return undefined;
  }
}

/** The URI of a resolved path, through the same links by which the client reached `neighbour`. */
export function uriBeside(neighbour: string, path: string): string {
  for (let folder = dirname(neighbour); folder !== dirname(folder); folder = dirname(folder)) {
    const resolved = realPath(folder);
    if (isInside(path, resolved)) return pathToFileURL(join(folder, relative(resolved, path))).href;
  }
  return pathToFileURL(path).href;
}
