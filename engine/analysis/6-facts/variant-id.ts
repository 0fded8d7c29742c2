// Tells the ways in which a file is read apart, by a digest that no thread or run changes.
import { obtain } from '../../collections.ts';
import type { Segment } from '../1-preprocess/segment.ts';
import type { SourceFile } from '../1-preprocess/source-file.ts';
import { HASH_PRIME, spellings } from '../1-preprocess/spellings.ts';
import { Flag, Kind } from '../1-preprocess/tokens.ts';
import type { Inclusion, TranslationUnit } from '../1-preprocess/translation-unit.ts';
import type { VariantId } from './model.ts';

/** Two independent 32-bit hashes. */
class Digest {
  high = 1;
  low = 1;

  add(value: number): void {
    this.high = Math.imul(this.high ^ value, HASH_PRIME);
    this.low = (Math.imul((this.low << 13) | (this.low >>> 19), 0x5bd1e995) + value) | 0;
  }

  merge({ high, low }: Digest): void {
    this.add(high);
    this.add(low);
  }

  /** As much as a number holds exactly. */
  get value(): number {
    return (this.high >>> 11) * 2 ** 32 + (this.low >>> 0);
  }
}

function digestOfText(text: string): Digest {
  const digest = new Digest();
  for (let at = 0; at < text.length; at++) digest.add(text.charCodeAt(at));
  return digest;
}

const pathDigests = new WeakMap<SourceFile, Digest>();
/** By the last segment, which stands for those before it. */
const readingDigests = new WeakMap<Segment, Digest>();
const codeDigests = new WeakMap<Segment, Digest>();
const segmentDigests = new WeakMap<Segment, Digest>();

const digestOfPath = (file: SourceFile): Digest =>
  pathDigests.get(file) ?? obtain(pathDigests, file, () => digestOfText(file.path));

/** No name depends on what a string says, and `-DMODULE="disk"` differs for every source file. */
function digestOfCode(segment: Segment): Digest {
  return obtain(codeDigests, segment, () => {
    const { output } = segment;
    const { hashes, kinds } = spellings;
    const digest = new Digest();
    for (let at = 0; at < output.length; at += 2) {
      const id = output[at] >> Flag.Bits;
      digest.add(kinds[id] === Kind.String ? 0 : hashes[id]);
    }
    return digest;
  });
}

function digestOfSegment(segment: Segment): Digest {
  const digest = new Digest();
  digest.merge(digestOfCode(segment));
  for (const index of segment.skipped) digest.add(index);
  for (const { macro } of segment.macroUses) digest.add(digestOfPath(macro.source).low);
  segmentDigests.set(segment, digest);
  return digest;
}

function digestOfReading(source: SourceFile, segments: Segment[], version: string): Digest {
  const digest = digestOfText(version);
  digest.merge(digestOfPath(source));
  for (const segment of segments) digest.merge(segmentDigests.get(segment) ?? digestOfSegment(segment));
  readingDigests.set(segments[segments.length - 1], digest);
  return digest;
}

/** Equal for two entries into a file that give the compiler the same tokens. */
export function codeIdOf({ segments }: Inclusion): string {
  return segments.flatMap((segment) => (segment.output.length > 0 ? digestOfCode(segment).value : [])).join();
}

/** One for each inclusion of the unit. `versionOf` gives all that counts of a file beside its code, and `salt` all that counts of the run. */
export function variantIdsOf(
  unit: TranslationUnit,
  versionOf: (file: SourceFile) => string,
  salt: string,
): VariantId[] {
  const language = digestOfText(unit.environment.language + salt);
  const digestOf = (inclusion: Inclusion): Digest => {
    const { source, segments, edges, system, inlined, found } = inclusion;
    const digest = new Digest();
    digest.merge(language);
    digest.merge(
      readingDigests.get(segments[segments.length - 1]) ?? digestOfReading(source, segments, versionOf(source)),
    );
    digest.add(+system + 2 * +inlined + 4 * found.directory.length);
    for (let i = 0; i < edges.length; i++) {
      const { target, entered } = edges[i];
      if (entered?.inlined) digest.merge(digestOf(entered));
      else if (target) digest.merge(digestOfPath(target));
      else digest.add(0);
    }
    // What a source file takes from its headers may differ where its own tokens do not.
    if (inclusion === unit.main) digest.merge(digestOfText(unit.environment.key));
    return digest;
  };
  return unit.inclusions.map((inclusion) => digestOf(inclusion).value);
}
