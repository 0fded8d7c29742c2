// Every distinct token text has one small id for the life of the thread.
import { HASH_PRIME, HASH_SEED } from '../../text/hash.ts';
import { Kind, PUNCTUATORS } from './tokens.ts';

export { HASH_PRIME, HASH_SEED };

class Spellings {
  count = 0;
  kinds = new Uint8Array(1 << 16);
  /** Of the text, so the same in every thread. */
  hashes = new Int32Array(1 << 16);
  private starts = new Int32Array((1 << 16) + 1);
  private pool = Buffer.allocUnsafe(1 << 20);
  private slots = new Int32Array(1 << 17);
  private readonly texts: (string | undefined)[] = [];
  private readonly ids = new Map<string, number>();

  constructor() {
    for (const text of PUNCTUATORS) this.idOf(text, Kind.Punctuator);
  }

  /** `hash` is FNV-1a over the bytes, which the lexer works out as it scans. */
  intern(bytes: Uint8Array, from: number, to: number, hash: number, kind: Kind): number {
    const { slots, hashes, starts, pool } = this;
    const mask = slots.length - 1;
    const length = to - from;
    let slot = hash & mask;
    for (let id = slots[slot]; id !== 0; id = slots[(slot = (slot + 1) & mask)]) {
      if (hashes[id] !== hash || starts[id + 1] - starts[id] !== length) continue;
      const start = starts[id];
      let same = 0;
      while (same < length && pool[start + same] === bytes[from + same]) same++;
      if (same === length) return id;
    }
    return this.add(bytes, from, length, hash, kind, slot);
  }

  internBytes(bytes: Uint8Array, from: number, to: number, kind: Kind): number {
    let hash = HASH_SEED;
    for (let at = from; at < to; at++) hash = Math.imul(hash ^ bytes[at], HASH_PRIME);
    return this.intern(bytes, from, to, hash, kind);
  }

  idOf(text: string, kind: Kind = Kind.Identifier): number {
    let id = this.ids.get(text);
    if (id === undefined) {
      const bytes = Buffer.from(text);
      this.ids.set(text, (id = this.internBytes(bytes, 0, bytes.length, kind)));
    }
    return id;
  }

  textOf(id: number): string {
    return (this.texts[id] ??= this.pool.toString('utf8', this.starts[id], this.starts[id + 1]));
  }

  firstByteOf(id: number): number {
    return this.pool[this.starts[id]];
  }

  lastByteOf(id: number): number {
    return this.pool[this.starts[id + 1] - 1];
  }

  private add(bytes: Uint8Array, from: number, length: number, hash: number, kind: Kind, slot: number): number {
    const id = this.count++;
    this.texts.push(undefined);
    const start = this.starts[id];
    if (start + length > this.pool.length) this.pool = Buffer.concat([this.pool], 2 * (start + length));
    const { pool } = this;
    for (let i = 0; i < length; i++) pool[start + i] = bytes[from + i];
    this.starts[id + 1] = start + length;
    this.hashes[id] = hash;
    this.kinds[id] = kind;
    this.slots[slot] = id;
    if (this.count === this.hashes.length) this.grow();
    return id;
  }

  private grow(): void {
    const size = 2 * this.count;
    const { kinds, hashes, starts } = this;
    (this.kinds = new Uint8Array(size)).set(kinds);
    (this.hashes = new Int32Array(size)).set(hashes);
    (this.starts = new Int32Array(size + 1)).set(starts);
    const slots = (this.slots = new Int32Array(2 * size));
    for (let id = 1; id < this.count; id++) {
      let slot = hashes[id] & (slots.length - 1);
      while (slots[slot] !== 0) slot = (slot + 1) & (slots.length - 1);
      slots[slot] = id;
    }
  }
}

export const spellings = new Spellings();

/** A set of spelling ids that is emptied in constant time. */
export class IdSet {
  private marks = new Int32Array(1 << 16);
  private mark = 1;

  clear(): void {
    this.mark++;
  }

  has(id: number): boolean {
    return id < this.marks.length && this.marks[id] === this.mark;
  }

  /** Returns whether the id is new. */
  add(id: number): boolean {
    if (id >= this.marks.length) {
      const { marks } = this;
      (this.marks = new Int32Array(2 * id)).set(marks);
    }
    if (this.marks[id] === this.mark) return false;
    this.marks[id] = this.mark;
    return true;
  }
}

/** A set of spelling ids that is cheap to make: one bit for each. */
export class IdBits {
  size = 0;
  private words = new Int32Array((spellings.count >> 5) + 1);

  constructor(ids: readonly number[] = []) {
    for (const id of ids) this.add(id);
  }

  has(id: number): boolean {
    return id >> 5 < this.words.length && (this.words[id >> 5] & (1 << id)) !== 0;
  }

  /** Returns whether the id is new. */
  add(id: number): boolean {
    const at = id >> 5;
    if (at >= this.words.length) {
      const { words } = this;
      (this.words = new Int32Array(2 * at)).set(words);
    }
    if (this.words[at] & (1 << id)) return false;
    this.words[at] |= 1 << id;
    this.size++;
    return true;
  }
}
