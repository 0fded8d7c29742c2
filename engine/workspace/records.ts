// What has been worked out for a project, and whether it still holds.
//
// A variant's id covers its file's bytes and standing, its code and the targets of its includes. A command's record
// lists its variants, and holds while each of them does and no header search would end elsewhere. Facts are kept under
// the digest of the command in which they were worked out.
import { join } from 'node:path';
import type { Evidence, Facts, NameTables, Outline, VariantId } from '../analysis/6-facts/model.ts';
import { decodeNames, decodeValue, encodeValue } from '../cache/codec.ts';
import { DamagedCache, RecordStore } from '../cache/record-store.ts';
import { obtain } from '../collections.ts';
import { hashOf as hashOfValue } from '../project/hash.ts';
import { statOf } from '../project/paths.ts';
import type { CompileCommand, Project } from '../project/types.ts';
import { hashOf, type FileStore } from './file-store.ts';
import { workerPath } from './pool.ts';
import type { Standings } from './standings.ts';
import { versionOf, type Overrides, type ReadResult } from './tasks.ts';

/** The variants of one command, its source file's first. */
export interface UnitRecord {
  variants: Float64Array;
  digest: string;
}

interface Catalogue {
  /** By path: the hash of its bytes, and the stamp that spares reading them again. */
  files: Map<string, [hash: string, stamp: string]>;
  /** By id: the file, its version, and the command that last worked out the variant's facts. */
  variants: Map<VariantId, [path: string, version: string, unit: string]>;
  /** The paths that header searches have tried and that do not name a file that was read, with what they found. */
  probes: Map<string, string>;
}

const CATALOGUE = 'catalogue';

export const unitKeyOf = ({ file, environment }: CompileCommand, overrides: Overrides): string =>
  `unit ${file} ${environment.key} ${JSON.stringify(overrides)}`;

export const unitRecordOf = (variants: Float64Array): UnitRecord => ({
  variants,
  digest: hashOf(new Uint8Array(variants.buffer, variants.byteOffset, variants.byteLength)),
});

export class Records {
  readonly store: RecordStore;
  private catalogue: Catalogue;
  private isCatalogueChanged = false;

  constructor(
    { cacheDirectory, root, databasePaths }: Project,
    private readonly standings: Standings,
  ) {
    const { size, ctimeMs } = (cacheDirectory && statOf(workerPath())) || {};
    this.store = new RecordStore(
      cacheDirectory && join(cacheDirectory, 'projects', hashOfValue([root, databasePaths])),
      `${size} ${ctimeMs}`,
    );
    this.catalogue = this.readCatalogue();
  }

  /** Runs work that reads records, and once more from nothing if one of them proves damaged. */
  async guarded<Result>(work: () => Promise<Result>): Promise<Result> {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof DamagedCache)) throw error;
      this.clear();
      return work();
    }
  }

  /** A view of the records that hold for these files. It remembers its answers, so it is for one run. */
  validFor(files: FileStore): ValidRecords {
    const { probes, files: read } = this.catalogue;
    for (const [path, found] of probes) {
      const now = files.locate(path)?.path ?? '';
      if (now === found) continue;
      // A command that read a file which is gone fails by that file alone.
      if (now === '' && read.has(found)) probes.delete(path);
      else this.clear();
    }
    return new ValidRecords(this, files);
  }

  /** Undefined when the file cannot be read. */
  hashOf(path: string, files: FileStore): string | undefined {
    const known = this.catalogue.files.get(path);
    const version = files.currentVersionOf(path, known && { hash: known[0], stamp: known[1] });
    if (version && (version.hash !== known?.[0] || version.stamp !== known[1])) {
      this.catalogue.files.set(path, [version.hash, version.stamp]);
      this.isCatalogueChanged = true;
    }
    return version?.hash;
  }

  pathOf(id: VariantId): string | undefined {
    return this.catalogue.variants.get(id)?.[0];
  }

  holds(id: VariantId, files: FileStore): boolean {
    const [path, version] = this.catalogue.variants.get(id) ?? [];
    const hash = path && this.hashOf(path, files);
    return !!path && !!hash && versionOf(hash, this.standings.of(path)) === version && this.hasOutline(id);
  }

  lastUnitOf(id: VariantId): string | undefined {
    return this.catalogue.variants.get(id)?.[2];
  }

  hasOutline(id: VariantId): boolean {
    return this.catalogue.variants.has(id) && this.store.has(`outline ${id}`);
  }

  hasFacts({ digest }: UnitRecord, id: VariantId): boolean {
    return this.store.has(`facts ${digest} ${id}`);
  }

  outlineOf(id: VariantId): Outline {
    return decodeValue(this.required(`outline ${id}`));
  }

  namesOf(id: VariantId): NameTables {
    return decodeNames(this.required(`names ${id}`));
  }

  factsOf({ digest }: UnitRecord, id: VariantId): Facts | undefined {
    return this.value(`facts ${digest} ${id}`);
  }

  factBytesOf({ digest }: Pick<UnitRecord, 'digest'>, id: VariantId): Uint8Array | undefined {
    return this.store.get(`facts ${digest} ${id}`);
  }

  evidenceOf({ digest }: Pick<UnitRecord, 'digest'>, id: VariantId): Evidence | undefined {
    return this.value(`evidence ${digest} ${id}`);
  }

  value<Value>(key: string): Value | undefined {
    const bytes = this.store.get(key);
    return bytes && decodeValue<Value>(bytes);
  }

  add(key: string, unit: UnitRecord | undefined, { outlines, facts, probes, failure, isTransient }: ReadResult): void {
    const { store, catalogue } = this;
    for (const { id, path, hash, stamp, outline, names } of outlines) {
      store.put(`outline ${id}`, outline);
      store.put(`names ${id}`, names);
      catalogue.files.set(path, [hash, stamp]);
      catalogue.variants.set(id, [path, versionOf(hash, this.standings.of(path)), '']);
    }
    for (const [path, found] of probes)
      if (path !== found || !catalogue.files.has(path)) catalogue.probes.set(path, found);
    this.isCatalogueChanged = true;
    if (!unit || failure) return;
    for (const record of facts) {
      store.put(`facts ${unit.digest} ${record.id}`, record.facts);
      if (record.evidence) store.put(`evidence ${unit.digest} ${record.id}`, record.evidence);
      const entry = catalogue.variants.get(record.id);
      if (entry) entry[2] = key;
    }
    if (!isTransient) store.put(key, new Uint8Array(unit.variants.slice().buffer));
  }

  /** After a run on the whole project, which has met all that is worth keeping. */
  retain(keys: string[], owners: ReadonlyMap<VariantId, UnitRecord>): void {
    const live = new Set([CATALOGUE, ...keys]);
    for (const [id, { digest }] of owners)
      for (const key of [`outline ${id}`, `names ${id}`, `facts ${digest} ${id}`, `evidence ${digest} ${id}`])
        live.add(key);
    this.store.retain(live);
    for (const id of this.catalogue.variants.keys()) if (!this.hasOutline(id)) this.catalogue.variants.delete(id);
  }

  save(): void {
    const { files, variants, probes } = this.catalogue;
    const tried = [...probes].filter(([path, found]) => path !== found || !files.has(path));
    if (this.isCatalogueChanged) this.store.put(CATALOGUE, encodeValue([[...files], [...variants], tried]));
    this.isCatalogueChanged = false;
    this.store.save();
  }

  private required(key: string): Uint8Array {
    const bytes = this.store.get(key);
    if (!bytes) throw new DamagedCache();
    return bytes;
  }

  private clear(): void {
    this.store.clear();
    for (const table of Object.values(this.catalogue) as Map<unknown, unknown>[]) table.clear();
  }

  private readCatalogue(): Catalogue {
    type Entries<Table> = Table extends Map<infer Key, infer Value> ? [Key, Value][] : never;
    let stored: [Entries<Catalogue['files']>, Entries<Catalogue['variants']>, Entries<Catalogue['probes']>] | undefined;
    try {
      stored = this.value(CATALOGUE);
    } catch (error) {
      if (!(error instanceof DamagedCache)) throw error;
    }
    return { files: new Map(stored?.[0]), variants: new Map(stored?.[1]), probes: new Map(stored?.[2]) };
  }
}

export class ValidRecords {
  private readonly variants = new Map<VariantId, boolean>();
  private readonly contexts = new Map<string, UnitRecord | undefined>();

  constructor(
    private readonly records: Records,
    private readonly files: FileStore,
  ) {}

  unit(key: string): UnitRecord | undefined {
    return this.read(key, 0);
  }

  /** A command that has the facts of a header's variant, and whose headers are as they were. */
  contextOf(id: VariantId): UnitRecord | undefined {
    const key = this.records.lastUnitOf(id);
    const unit = key ? obtain(this.contexts, key, () => this.read(key, 1)) : undefined;
    return unit && this.records.hasFacts(unit, id) ? unit : undefined;
  }

  private read(key: string, firstChecked: number): UnitRecord | undefined {
    const bytes = this.records.store.get(key);
    if (!bytes) return undefined;
    const variants = new Float64Array(bytes.buffer, bytes.byteOffset, bytes.length / 8);
    for (let i = firstChecked; i < variants.length; i++) {
      let holds = this.variants.get(variants[i]);
      if (holds === undefined) this.variants.set(variants[i], (holds = this.records.holds(variants[i], this.files)));
      if (!holds) return undefined;
    }
    return unitRecordOf(variants);
  }
}
