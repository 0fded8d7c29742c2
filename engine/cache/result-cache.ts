import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { threadId } from 'node:worker_threads';
import { statOf } from '../project/paths.ts';
import { hashOf, type FileStore } from '../workspace/file-store.ts';
import {
  FOUND_UNREAD,
  NOT_FOUND,
  type CheckTask,
  type Inputs,
  type ReachTask,
  type ResultOf,
} from '../workspace/tasks.ts';

const MAX_CACHE_BYTES = 512 * 1024 * 1024;
const PRUNE_EVERY_MILLISECONDS = 3600_000;
/** Few entries are larger than 100 kB, so this many cannot take the cache far past its bound. */
const PRUNE_EVERY_WRITES = 500;

export type CachedTask = CheckTask | ReachTask;

export interface Entry<Result> {
  result: Result;
  inputs: Inputs;
}

/** Equal for two results that rest on the same content. */
export const digestOf = ({ files }: Inputs): string => hashOf(files.map(([path, hash]) => path + hash).join());

/**
 * Results on disk, one file each. A key holds the engine's build, the source file, its flags and compiler, and the
 * options of the files judged. An entry holds the hash of every file read and the outcome of every header search.
 * Files are renamed into place and carry a checksum, so a concurrent run or a kill leaves nothing half-written
 * that could be believed. Every failure here is a miss.
 */
export class ResultCache {
  constructor(
    readonly directory: string,
    readonly build: string,
  ) {}

  read<Kind extends CachedTask>(task: Kind, files: FileStore): Entry<ResultOf<Kind>> | undefined {
    const entry = this.readValue(this.keyOf(task)) as Entry<ResultOf<Kind>> | undefined;
    if (!entry?.inputs.files.every(([path, hash, stamp]) => files.matches(path, { hash, stamp }))) return undefined;
    const search = files.searchFor(task.environment);
    const holds = entry.inputs.lookups.every(([name, directory, index, found]) => {
      const path = search.findFrom(name, directory, index)?.path;
      return found === FOUND_UNREAD
        ? path !== undefined
        : path === (found === NOT_FOUND ? undefined : entry.inputs.files[found][0]);
    });
    return holds ? entry : undefined;
  }

  write(task: CachedTask, { result, inputs }: Entry<unknown>): void {
    this.writeValue(this.keyOf(task), { result, inputs });
  }

  /** For a value whose key holds all that it depends on. */
  readValue(key: string): unknown {
    try {
      const bytes = readFileSync(this.pathOf(key));
      const body = bytes.subarray(bytes.indexOf(10) + 1);
      return bytes.toString('latin1', 0, bytes.indexOf(10)) === hashOf(body) ? JSON.parse(body.toString()) : undefined;
    } catch {
      return undefined;
    }
  }

  writeValue(key: string, value: unknown): void {
    const path = this.pathOf(key);
    const temporary = `${path}.${process.pid}-${threadId}`;
    try {
      const body = JSON.stringify(value);
      mkdirSync(this.directory, { recursive: true });
      writeFileSync(temporary, `${hashOf(body)}\n${body}`);
      renameSync(temporary, path);
    } catch {
      // A full or read-only disk only costs speed.
    }
  }

  /** Removes the oldest entries when there are too many bytes. `writes` is how many this run has added. */
  prune(writes: number, limit = MAX_CACHE_BYTES): void {
    const marker = join(this.directory, 'pruned');
    if (
      writes === 0 ||
      (writes < PRUNE_EVERY_WRITES && Date.now() - (statOf(marker)?.mtimeMs ?? 0) < PRUNE_EVERY_MILLISECONDS)
    )
      return;
    try {
      writeFileSync(marker, '');
      const entries = readdirSync(this.directory).map((name) => ({
        path: join(this.directory, name),
        stats: statOf(join(this.directory, name)),
      }));
      let size = 0;
      for (const { path, stats } of entries.sort((a, b) => (b.stats?.mtimeMs ?? 0) - (a.stats?.mtimeMs ?? 0))) {
        if ((size += stats?.size ?? 0) > limit) rmSync(path, { force: true });
      }
    } catch {
      // Another run may be pruning too.
    }
  }

  private keyOf(task: CachedTask): string {
    const targets = task.kind === 'check' ? task.targets.map(({ path, options }) => [path, options.key]) : [];
    return JSON.stringify([task.kind, task.file, task.environment.key, targets]);
  }

  /** In hexadecimal, for file systems that ignore case. */
  private pathOf(key: string): string {
    return join(this.directory, Buffer.from(hashOf(`${this.build} ${key}`), 'base64url').toString('hex'));
  }
}
