// The verdicts of the last run on the whole project. Most edits to a source file change nothing that the decision
// reads, and then these still stand.
import type { FileReport } from '../../protocol/report.ts';
import type { NameHash, VariantId } from '../analysis/6-facts/model.ts';
import type { ProjectFacts } from '../analysis/8-verdicts/judge.ts';
import { encodeValue } from '../cache/codec.ts';
import { alternativesIn, includedSourcesIn, summaryOfSource } from './decision-input.ts';
import { hashOf } from './file-store.ts';
import type { Records, UnitRecord } from './records.ts';

export const ANSWER = 'answer';

/** A command as the decision saw it. */
interface Seen {
  digest: string;
  source: VariantId;
  /** A hash of its other variants. */
  headers: string;
}

interface Stored {
  /** Of all but the commands' records. */
  key: string;
  units: Seen[];
  alternatives: NameHash[];
  includedSources: string[];
  reports: FileReport[];
}

const headersOf = ({ variants: { buffer, byteOffset, byteLength } }: UnitRecord): string =>
  hashOf(new Uint8Array(buffer, byteOffset + 8, byteLength - 8));

export class Answer {
  constructor(
    private readonly records: Records,
    private readonly key: string,
    private readonly units: UnitRecord[],
    private readonly owners: ReadonlyMap<VariantId, UnitRecord>,
  ) {}

  recall(): FileReport[] | undefined {
    const stored = this.records.value<Stored>(ANSWER);
    if (stored?.key !== this.key) return undefined;
    const changed = [...this.units.entries()].filter(([i, { digest }]) => digest !== stored.units[i].digest);
    if (changed.length === 0) return stored.reports;
    const isIncluded = ({ variants }: UnitRecord): boolean =>
      stored.includedSources.includes(this.records.pathOf(variants[0]) ?? '');
    if (changed.some(([, unit]) => isIncluded(unit))) return undefined;
    const alternatives = new Set(stored.alternatives);
    if (!changed.every(([i, unit]) => this.isAlike(unit, stored.units[i], alternatives))) return undefined;
    for (const [i, { digest, variants }] of changed)
      stored.units[i] = { ...stored.units[i], digest, source: variants[0] };
    this.records.store.put(ANSWER, encodeValue(stored));
    return stored.reports;
  }

  keep(reports: FileReport[], facts: ProjectFacts): void {
    const units = this.units.map((unit): Seen => ({
      digest: unit.digest,
      source: unit.variants[0],
      headers: headersOf(unit),
    }));
    this.records.store.put(
      ANSWER,
      encodeValue({
        key: this.key,
        units,
        alternatives: [...alternativesIn(facts)],
        includedSources: includedSourcesIn(facts),
        reports,
      } satisfies Stored),
    );
  }

  private isAlike(unit: UnitRecord, seen: Seen, alternatives: ReadonlySet<NameHash>): boolean {
    const { records, owners } = this;
    const [source, ...headers] = unit.variants;
    if (headersOf(unit) !== seen.headers || !records.hasOutline(seen.source)) return false;
    const summaryOf = (id: VariantId): string =>
      summaryOfSource(records.outlineOf(id), records.namesOf(id), alternatives);
    const hasSameFacts = (now: VariantId, before: VariantId): boolean => {
      const [a, b] = [records.factBytesOf(unit, now), records.factBytesOf(seen, before)];
      return a !== undefined && b !== undefined && Buffer.compare(a, b) === 0;
    };
    return (
      summaryOf(source) === summaryOf(seen.source) &&
      hasSameFacts(source, seen.source) &&
      headers.every((id) => owners.get(id) !== unit || hasSameFacts(id, id))
    );
  }
}
