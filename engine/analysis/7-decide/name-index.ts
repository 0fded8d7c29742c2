import type { NameHash } from '../6-facts/model.ts';

const NONE: never[] = [];

/** A multimap from hashes, on typed arrays: a project has millions of names, and nearly every lookup misses. */
export class NameIndex<Value> {
  private heads = new Int32Array(1 << 12);
  /** Two numbers an entry: its name, and the entry before it in its bucket. Entry 0 ends a bucket. */
  private entries = new Int32Array(1 << 13);
  private readonly values: (Value | undefined)[] = [undefined];

  addAll(names: Int32Array, value: Value): void {
    while (this.values.length + names.length > this.heads.length / 2) this.grow();
    const { heads, entries, values } = this;
    for (const name of names) {
      const bucket = name & (heads.length - 1);
      const head = heads[bucket];
      if (values[head] === value && entries[2 * head] === name) continue;
      const entry = (heads[bucket] = values.push(value) - 1);
      entries[2 * entry] = name;
      entries[2 * entry + 1] = head;
    }
  }

  has(name: NameHash): boolean {
    const { heads, entries } = this;
    for (let entry = heads[name & (heads.length - 1)]; entry !== 0; entry = entries[2 * entry + 1])
      if (entries[2 * entry] === name) return true;
    return false;
  }

  /** The latest first. */
  get(name: NameHash): Value[] {
    const { heads, entries, values } = this;
    let found: Value[] | undefined;
    for (let entry = heads[name & (heads.length - 1)]; entry !== 0; entry = entries[2 * entry + 1]) {
      const value = values[entry];
      if (entries[2 * entry] === name && value !== undefined && found?.at(-1) !== value) (found ??= []).push(value);
    }
    return found ?? NONE;
  }

  private grow(): void {
    const heads = (this.heads = new Int32Array(4 * this.heads.length));
    const old = this.entries;
    const entries = (this.entries = new Int32Array(heads.length + 2));
    for (let entry = 1; entry < this.values.length; entry++) {
      const bucket = (entries[2 * entry] = old[2 * entry]) & (heads.length - 1);
      entries[2 * entry + 1] = heads[bucket];
      heads[bucket] = entry;
    }
  }
}
