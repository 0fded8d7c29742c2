// Watches folders, never single files: an open file reads a thousand headers from a few dozen folders, looks in vain
// for as many again, and is often saved by renaming. chokidar would hold a watch and a stat for each of them.
import { watch, type FSWatcher } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { messageOf } from '../errors.ts';
import { isInside, statOf } from '../project/paths.ts';

/** A save or a checkout is a burst of events, and a file may be half written at the first. */
const BURST_MILLISECONDS = 50;
/** File times come from a coarser clock than `Date.now()`. */
export const CLOCK_TICK_MILLISECONDS = 10;
/** The system's watches are few, and shared with the user's other programs. */
const MAX_TREE_FOLDERS = 5000;

export interface WatcherEvents {
  /** Files that changed, appeared or vanished in a watched folder, tracked or not. */
  onChange(paths: string[]): void;
  onFailure(message: string): void;
}

interface WatchedFolder {
  watcher: FSWatcher;
  since: number;
  /** It gained or lost an entry before the watch began. */
  wasAltered: boolean;
}

export class Watcher {
  private readonly since = Date.now() - CLOCK_TICK_MILLISECONDS;
  private readonly tracked = new Set<string>();
  /** Undefined for a folder that does not exist; its parent is watched for its arrival. */
  private readonly folders = new Map<string, WatchedFolder | undefined>();
  private readonly changed = new Set<string>();
  private tree: { root: string; skipped: string[] } | undefined;
  private timer: NodeJS.Timeout | undefined;
  private closed = false;

  /** Make it before reading any file. */
  constructor(private readonly events: WatcherEvents) {}

  isTracked(path: string): boolean {
    return this.tracked.has(path);
  }

  /**
   * A file is read before its folder is watched, so one that has changed in between is reported now. Whether an absent
   * file was there before cannot be known: with `mayHaveVanished`, it is reported if its folder was altered.
   */
  track(paths: Iterable<string>, { mayHaveVanished }: { mayHaveVanished: boolean }): void {
    for (const path of paths) {
      if (this.tracked.has(path)) continue;
      this.tracked.add(path);
      this.watchFolder(dirname(path));
      const isSuspect = mayHaveVanished && this.folders.get(dirname(path))?.wasAltered && !statOf(path);
      if (isSuspect || this.changedUnseen(path)) this.note(path);
    }
  }

  /** Also watches for new files anywhere under `root`, except in hidden folders and in `skipped`. */
  async trackTree(root: string, skipped: string[]): Promise<void> {
    if (this.tree) return;
    this.tree = { root, skipped };
    await this.walk(root, (file) => this.folders.get(dirname(file))?.wasAltered === true && this.changedUnseen(file));
  }

  /** Reports now what would have been reported at the end of the burst. */
  flush(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    const paths = [...this.changed];
    this.changed.clear();
    if (paths.length > 0 && !this.closed) this.events.onChange(paths);
  }

  close(): void {
    this.closed = true;
    clearTimeout(this.timer);
    for (const folder of this.folders.values()) folder?.watcher.close();
    this.folders.clear();
  }

  private async walk(root: string, isNew: (file: string) => boolean): Promise<void> {
    const queue = [root];
    for (const folder of queue) {
      if (this.closed || this.folders.size >= MAX_TREE_FOLDERS) return;
      this.watchFolder(folder);
      for (const entry of await readdir(folder, { withFileTypes: true }).catch(() => [])) {
        const path = join(folder, entry.name);
        if (entry.isDirectory() && this.isInTree(path)) queue.push(path);
        if (!entry.isDirectory() && isNew(path)) this.note(path);
      }
    }
  }

  private changedUnseen(path: string): boolean {
    const folder = this.folders.get(dirname(path));
    const stats = folder && statOf(path);
    return stats?.isFile() === true && stats.ctimeMs >= this.since && stats.ctimeMs <= (folder?.since ?? 0) + 1;
  }

  private isInTree(path: string): boolean {
    if (!this.tree || !isInside(path, this.tree.root)) return false;
    if (this.tree.skipped.some((folder) => isInside(path, folder))) return false;
    return !/(?:^|[\\/])(?:\.|node_modules(?:$|[\\/]))/.test(path.slice(this.tree.root.length));
  }

  private watchFolder(folder: string): void {
    if (this.closed || this.folders.has(folder)) return;
    this.folders.set(folder, undefined);
    try {
      const watcher = watch(folder, { persistent: false }, (event, name) => this.onEvent(folder, event, name));
      watcher.on('error', () => this.rewatch(folder));
      this.folders.set(folder, {
        watcher,
        since: Date.now(),
        wasAltered: (statOf(folder)?.ctimeMs ?? 0) >= this.since,
      });
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === 'ENOENT' || code === 'ENOTDIR') this.watchFolder(dirname(folder));
      else if (code !== 'EACCES' && code !== 'EPERM') this.events.onFailure(messageOf(error));
    }
  }

  private onEvent(folder: string, event: string, name: string | null): void {
    if (name === null) return this.rewatch(folder);
    const path = join(folder, name);
    this.note(path);
    if (event !== 'rename') return;
    if (this.folders.has(path)) this.rewatch(path);
    // A folder that is removed or moved tells of it under its own name.
    else if (join(dirname(folder), name) === folder) this.rewatch(folder);
    if (this.isInTree(path) && statOf(path)?.isDirectory()) void this.walk(path, () => true);
  }

  /** After a folder appeared, vanished or was replaced, as by `rm -rf build`: anything in it may have changed. */
  private rewatch(root: string): void {
    const folders = [...this.folders.keys()].filter((folder) => isInside(folder, root));
    for (const folder of folders) {
      this.folders.get(folder)?.watcher.close();
      this.folders.delete(folder);
    }
    for (const folder of folders) this.watchFolder(folder);
    for (const path of this.tracked) if (isInside(path, root)) this.note(path);
  }

  private note(path: string): void {
    this.changed.add(path);
    this.timer ??= setTimeout(() => this.flush(), BURST_MILLISECONDS).unref();
  }
}
