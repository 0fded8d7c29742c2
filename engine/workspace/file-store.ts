import { createHash } from 'node:crypto';
import { lstatSync, readFileSync, realpathSync, type Stats } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { obtain } from '../collections.ts';
import { InputError, messageOf } from '../errors.ts';
import { LimitError, MAX_FILE_BYTES } from '../limits.ts';
import { HeaderSearch, searchKeyOf, type FileLocator } from '../analysis/1-preprocess/header-search.ts';
import { statOf } from '../project/paths.ts';
import type { Environment } from '../project/types.ts';
import { detectEncoding } from '../text/encoding.ts';

/** A timestamp this young may be shared by an edit that is yet to come. */
const SETTLING_MILLISECONDS = 2000;

export interface FileVersion {
  hash: string;
  /** Size, times and inode, which spare reading it again; empty when they cannot be trusted. */
  stamp: string;
}

export const hashOf = (data: Uint8Array | string): string => createHash('sha1').update(data).digest('base64url');
const stampOf = ({ size, mtimeMs, ctimeMs, ino }: Stats): string => `${size} ${mtimeMs} ${ctimeMs} ${ino}`;

function linkStatOf(path: string): Stats | undefined {
  try {
    return lstatSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** The disk, with unsaved buffers and planned edits laid over it. It remembers what it finds until told of a change. */
export class FileStore implements FileLocator {
  overlay: ReadonlyMap<string, Uint8Array> = new Map();
  private readonly located = new Map<string, ReturnType<FileLocator['locate']>>();
  private readonly realDirectories = new Map<string, string>();
  private readonly searches = new Map<string, HeaderSearch>();
  private readonly searchByEnvironment = new Map<string, HeaderSearch>();
  private readonly versions = new Map<string, FileVersion>();
  private readonly untold: string[] = [];

  locate(path: string): ReturnType<FileLocator['locate']> {
    return obtain(this.located, path, () => {
      this.untold.push(path);
      const entry = linkStatOf(path);
      const stats = entry?.isSymbolicLink() ? statOf(path) : entry;
      if (!stats)
        return this.overlay.size > 0 && this.overlay.has(join(path))
          ? { path: join(path), directory: dirname(join(path)) }
          : undefined;
      if (stats.isDirectory()) return undefined;
      try {
        const folder = dirname(path);
        const directory = obtain(this.realDirectories, folder, () => realpathSync.native(folder));
        // Elsewhere the file system may spell the name in another case.
        const isPlain = entry === stats && process.platform === 'linux';
        if (!isPlain) return { path: realpathSync.native(path), directory };
        return { path: directory === folder ? path : join(directory, basename(path)), directory };
      } catch {
        return { path, directory: dirname(path) };
      }
    });
  }

  searchFor(environment: Environment): HeaderSearch {
    return obtain(this.searchByEnvironment, environment.key, () =>
      obtain(this.searches, searchKeyOf(environment), () => new HeaderSearch(this, environment)),
    );
  }

  isOverlaid(path: string): boolean {
    return this.overlay.has(path);
  }

  read(path: string): Uint8Array {
    const laid = this.overlay.get(path);
    const stats = laid ? undefined : statOf(path);
    if (stats && !stats.isFile()) throw new InputError(`${path} is not a regular file`);
    if ((laid?.length ?? stats?.size ?? 0) > MAX_FILE_BYTES)
      throw new LimitError(`${path} is larger than ${MAX_FILE_BYTES >> 20} MB`);
    let bytes = laid;
    try {
      bytes ??= readFileSync(path);
    } catch (error) {
      throw new InputError(`${path} cannot be read: ${messageOf(error)}`);
    }
    const isSettled = stats && Date.now() - Math.max(stats.mtimeMs, stats.ctimeMs) > SETTLING_MILLISECONDS;
    this.versions.set(path, { hash: hashOf(bytes), stamp: isSettled ? stampOf(stats) : '' });
    return bytes;
  }

  readSource(path: string): Uint8Array {
    const bytes = this.read(path);
    const start = bytes.subarray(0, 4096);
    if (start.includes(0) && !detectEncoding(bytes).startsWith('utf16')) {
      throw new InputError(`${basename(path)} has NUL bytes: it is binary, or UTF-16 without a byte-order mark`);
    }
    return bytes;
  }

  /** Of the content that was last read; undefined when it could not be read. */
  versionOf(path: string): FileVersion | undefined {
    return this.versions.get(path);
  }

  /** `known` spares reading the file, if its stamp still fits. Undefined when the file cannot be read. */
  currentVersionOf(path: string, known: FileVersion | undefined): FileVersion | undefined {
    if (this.versions.has(path)) return this.versions.get(path);
    const stats = known?.stamp && !this.overlay.has(path) ? statOf(path) : undefined;
    if (known && stats && stampOf(stats) === known.stamp) this.versions.set(path, known);
    else {
      try {
        this.read(path);
      } catch {
        return undefined;
      }
    }
    return this.versions.get(path);
  }

  /** The paths that were tried since the last call, each with the file found there, if any. */
  takeProbes(): [path: string, found: string][] {
    return this.untold.splice(0).map((path) => [path, this.locate(path)?.path ?? '']);
  }

  /** The paths whose content an overlay would change. */
  changesBy(overlay: ReadonlyMap<string, Uint8Array>): string[] {
    const isSame = (path: string): boolean => {
      const [old, laid] = [this.overlay.get(path), overlay.get(path)];
      return old !== undefined && laid !== undefined && Buffer.compare(old, laid) === 0;
    };
    return [...new Set([...this.overlay.keys(), ...overlay.keys()])].filter((path) => !isSame(path));
  }

  /** Returns the paths whose content this changes. */
  setOverlay(overlay: ReadonlyMap<string, Uint8Array>): string[] {
    const old = this.overlay;
    const changed = this.changesBy(overlay);
    this.overlay = new Map(overlay);
    for (const path of changed) this.versions.delete(path);
    if (changed.some((path) => old.has(path) !== overlay.has(path) && !statOf(path))) this.invalidate([]);
    return changed;
  }

  /** Any change on disk may add or hide a header, so every search starts afresh. */
  invalidate(paths: readonly string[]): void {
    for (const path of paths) this.versions.delete(path);
    this.untold.length = 0;
    for (const known of [this.located, this.realDirectories, this.searches, this.searchByEnvironment]) known.clear();
  }
}
