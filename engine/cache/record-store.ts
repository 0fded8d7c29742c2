// One project's cache: records in a single file, which is replaced whole, so that no run sees another's half-written.
import {
  closeSync,
  futimesSync,
  mkdirSync,
  openSync,
  readdirSync,
  readSync,
  renameSync,
  rmSync,
  statSync,
  writevSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { crc32 } from 'node:zlib';

const MAX_CACHE_BYTES = 512 * 1024 * 1024;
/** The length of the index, and its checksum. */
const HEADER_BYTES = 8;
/** Below the system's limit on the buffers of one write. */
const RECORDS_PER_WRITE = 512;
const BYTES_PER_COPY = 1 << 23;

/** A record failed its checksum. The store is empty from then on, and the work can be done again. */
export class DamagedCache extends Error {}

interface Stored {
  offset: number;
  size: number;
  checksum: number;
}

export class RecordStore {
  private readonly stored = new Map<string, Stored>();
  private readonly added = new Map<string, Uint8Array>();
  private descriptor: number | undefined;
  /** Since it was read or saved. */
  isChanged = false;

  /** Without a path, nothing outlives the process. Records of another `build` of the engine are not read. */
  constructor(
    private readonly path: string | undefined,
    private readonly build: string,
  ) {
    this.open();
  }

  has(key: string): boolean {
    return this.added.has(key) || this.stored.has(key);
  }

  get(key: string): Uint8Array | undefined {
    const stored = this.added.has(key) ? undefined : this.stored.get(key);
    if (!stored) return this.added.get(key);
    const bytes = this.read(stored.offset, stored.size);
    if (bytes && crc32(bytes) === stored.checksum) return bytes;
    this.clear();
    throw new DamagedCache();
  }

  put(key: string, bytes: Uint8Array): void {
    this.added.set(key, bytes);
    this.isChanged = true;
  }

  clear(): void {
    this.stored.clear();
    this.added.clear();
    this.isChanged = true;
  }

  /** Drops the other records once they outweigh these. Until then they serve another branch, or other options. */
  retain(live: ReadonlySet<string>): void {
    const sizes = [
      ...[...this.stored].map(([key, { size }]) => ({ key, size })),
      ...[...this.added].map(([key, { length }]) => ({ key, size: length })),
    ];
    const dead = sizes.filter(({ key }) => !live.has(key));
    const [all, unused] = [sizes, dead].map((list) => list.reduce((sum, { size }) => sum + size, 0));
    if (2 * unused <= all && all <= MAX_CACHE_BYTES) return;
    for (const { key } of dead) for (const records of [this.stored, this.added]) records.delete(key);
  }

  /** A full or read-only disk only costs speed. */
  save(): void {
    const { path } = this;
    if (!path || !this.isChanged) return;
    const temporary = `${path}.${process.pid}`;
    try {
      mkdirSync(dirname(path), { recursive: true });
      const descriptor = openSync(temporary, 'w+');
      try {
        this.write(descriptor);
        renameSync(temporary, path);
      } catch (error) {
        closeSync(descriptor);
        rmSync(temporary, { force: true });
        throw error;
      }
      // Another run may replace the file at once; this one goes on reading what it wrote.
      this.close();
      this.added.clear();
      this.isChanged = false;
      this.open(descriptor);
      prune(path);
    } catch {
      // The records stay in memory.
    }
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
    this.stored.clear();
  }

  private write(descriptor: number): void {
    const kept = [...this.stored].filter(([key]) => !this.added.has(key));
    const entries = [
      ...kept.map(([key, { size, checksum }]) => [key, size, checksum]),
      ...[...this.added].map(([key, bytes]) => [key, bytes.length, crc32(bytes)]),
    ];
    const index = Buffer.from(JSON.stringify([this.build, ...entries.flat()]));
    const writeAll = (parts: Uint8Array[]): void => {
      if (writevSync(descriptor, parts) !== parts.reduce((sum, { length }) => sum + length, 0))
        throw new Error('the disk is full');
    };
    writeAll([Buffer.from(Uint32Array.of(index.length, crc32(index)).buffer), index]);
    // Records that lie side by side are copied in one piece.
    for (let from = 0, to = 0; from < kept.length; from = to) {
      const { offset } = kept[from][1];
      let end = offset;
      while (to < kept.length && kept[to][1].offset === end && end - offset < BYTES_PER_COPY) end += kept[to++][1].size;
      writeAll([this.read(offset, end - offset) ?? Buffer.alloc(end - offset)]);
    }
    const added = [...this.added.values()];
    for (let from = 0; from < added.length; from += RECORDS_PER_WRITE)
      writeAll(added.slice(from, from + RECORDS_PER_WRITE));
  }

  private open(descriptor?: number): void {
    try {
      if (!this.path) return;
      this.descriptor = descriptor ?? openSync(this.path, 'r');
      const [size, checksum] = new Uint32Array(this.read(0, HEADER_BYTES)?.buffer ?? new ArrayBuffer(0));
      const index = size < MAX_CACHE_BYTES ? this.read(HEADER_BYTES, size) : undefined;
      if (!index || crc32(index) !== checksum) return;
      const entries = JSON.parse(index.toString()) as (string | number)[];
      for (
        let i = 1, offset = HEADER_BYTES + size;
        entries[0] === this.build && i < entries.length;
        offset += Number(entries[i + 1]), i += 3
      )
        this.stored.set(String(entries[i]), { offset, size: Number(entries[i + 1]), checksum: Number(entries[i + 2]) });
      // The time of last use decides which project's cache goes first.
      futimesSync(this.descriptor, new Date(), new Date());
    } catch {
      // There is no cache yet, or none that can be read.
    }
  }

  private read(offset: number, size: number): Buffer | undefined {
    // Not from the shared pool, so that typed arrays can be laid over it.
    const bytes = Buffer.allocUnsafeSlow(size);
    try {
      return this.descriptor !== undefined && readSync(this.descriptor, bytes, 0, size, offset) === size
        ? bytes
        : undefined;
    } catch {
      return undefined;
    }
  }
}

/** Removes the caches of the projects that were used longest ago, until all fit. */
export function prune(newest: string, limit: number = MAX_CACHE_BYTES): void {
  const folder = dirname(newest);
  const files = readdirSync(folder).map((name) => ({ path: join(folder, name), stats: statSync(join(folder, name)) }));
  let size = 0;
  for (const { path, stats } of files.sort(
    (a, b) => +(b.path === newest) - +(a.path === newest) || b.stats.mtimeMs - a.stats.mtimeMs,
  ))
    if ((size += stats.size) > limit && path !== newest) rmSync(path, { force: true, recursive: true });
}
