// What folders hold, and what that says about them.
import { closeSync, openSync, readdirSync, readFileSync, readSync } from 'node:fs';
import { obtain } from '../../collections.ts';
import { statOf } from '../paths.ts';

/** Far above any real build script or record. */
const MAX_RECORD_BYTES = 2 ** 26;

/** Lists each folder once, which is cheaper than asking for each name that matters. */
export class Listings {
  private readonly names = new Map<string, Set<string>>();

  of(folder: string): Set<string> {
    return obtain(this.names, folder, () => {
      try {
        return new Set(readdirSync(folder));
      } catch {
        return new Set<string>();
      }
    });
  }
}

/** Whether a build system fills this folder. One that also has the build's script is a build among the sources. */
export function holdsBuild(names: Set<string>): boolean {
  if (names.has('CMakeCache.txt')) return !names.has('CMakeLists.txt');
  return names.has('meson-info') || (names.has('config.status') && !names.has('configure'));
}

/** The end of a file that may be large. Empty like `readRecord`. */
export function readRecordEnd(path: string, bytes: number): string {
  const stats = statOf(path);
  if (!stats?.isFile() || stats.size <= bytes) return readRecord(path);
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, 'r');
    const buffer = Buffer.allocUnsafe(bytes);
    return buffer.toString('utf8', 0, readSync(descriptor, buffer, 0, bytes, stats.size - bytes));
  } catch {
    return '';
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** Empty for a file that is absent or cannot be read: that is no sign either way. */
export function readRecord(path: string): string {
  const stats = statOf(path);
  try {
    return stats?.isFile() && stats.size <= MAX_RECORD_BYTES ? readFileSync(path, 'utf8') : '';
  } catch {
    return '';
  }
}
