// Finds the headers that lean on what was included before them, without reading every header in full: only code
// that names something which the edits take away or delay is looked at.
import { append } from '../collections.ts';
import type { Segment } from '../preprocess/segment.ts';
import type { SourceFile } from '../preprocess/source-file.ts';
import { Punct } from '../preprocess/tokens.ts';
import { readChunk } from '../symbols/chunk-reader.ts';
import { classScopeOf } from '../symbols/class-scope.ts';
import type { Chunk } from '../symbols/model.ts';
import type { Placement, Program } from '../symbols/program.ts';
import { Role } from '../syntax/roles.ts';
import { findSomeUses } from '../uses/file-uses.ts';
import type { Knowledge } from '../uses/site.ts';
import type { UseLog } from '../uses/use-log.ts';
import { isForwardDeclared } from './extensions.ts';

function timesOfSegments({ unit }: Program): Map<Segment, number> {
  const times = new Map<Segment, number>();
  for (const inclusion of unit.inclusions)
    inclusion.segments.forEach((segment, i) => times.has(segment) || times.set(segment, inclusion.times[i]));
  return times;
}

/** The parts that are gone, or that now come after code that used to follow them. */
function displacedParts(before: Program, newTimes: Map<Segment, number>): Set<Segment> {
  const parts = [...before.placements.values()].flatMap(({ summary, times, inStandardLibrary }) =>
    summary.parts.flatMap((segment, i) =>
      segment.output.length > 0 ? [{ segment, time: times[i], inStandardLibrary }] : [],
    ),
  );
  const displaced = new Set<Segment>();
  let earliestFollower = Infinity;
  for (const { segment, inStandardLibrary } of parts.sort((a, b) => b.time - a.time)) {
    const time = newTimes.get(segment);
    if (time === undefined || time > earliestFollower) displaced.add(segment);
    else if (!inStandardLibrary) earliestFollower = time;
  }
  return displaced;
}

/** Yields the uses of each header that may be affected. They still have to be checked. */
export function* usesAtRisk(
  knowledge: Knowledge,
  after: Program,
  concerns: (file: SourceFile) => boolean,
): Generator<UseLog> {
  const before = knowledge.program;
  const { index } = before;
  const newTimes = timesOfSegments(after);
  const displaced = displacedParts(before, newTimes);
  const byName = new Map<number, Chunk[]>();
  const byMember = new Map<number, Chunk[]>();
  const directives: Chunk[] = [];
  const isDisplaced = ({ summary, part }: Chunk): boolean => displaced.has(summary.parts[part]);
  for (const { summary, inStandardLibrary } of before.placements.values()) {
    if (!summary.parts.some((part) => displaced.has(part))) continue;
    if (!inStandardLibrary) directives.push(...summary.directives.filter(isDisplaced));
    for (const { chunk, name, table } of summary.listings) {
      if (!isDisplaced(chunk) || (table === index.qualified && inStandardLibrary) || table === index.specialisations)
        continue;
      if (table !== index.classDefinitions)
        append(table === index.qualified && chunk.body >= 0 ? byMember : byName, name, chunk);
      else if (!inStandardLibrary && isForwardDeclared({ chunk, name }, after)) {
        const [declared] = readChunk(chunk).declared;
        for (const member of declared?.kind === 'class' ? classScopeOf(declared).chunks.keys() : [])
          append(byMember, member, chunk);
      }
    }
  }
  if (byName.size + byMember.size + directives.length === 0) return;
  const opensStandard = [...before.placements.values()].some(
    ({ summary, inStandardLibrary }) =>
      !inStandardLibrary && summary.directives.some(({ head }) => summary.stream.textAt(head + 2) === 'std'),
  );

  for (const placement of before.placements.values()) {
    const { summary, inStandardLibrary, inclusion } = placement;
    if (
      inStandardLibrary ||
      summary.chunks.length === 0 ||
      !after.graph.entryOf(summary.source) ||
      !concerns(summary.source)
    )
      continue;
    const codeTime =
      newTimes.get(summary.parts[summary.partAt(summary.chunks[0].start)]) ??
      after.graph.entryOf(summary.source)!.times[0];
    const isAtRisk = (chunk: Chunk): boolean => {
      if (chunk.summary === summary) return false;
      const time = newTimes.get(chunk.summary.parts[chunk.part]);
      const wasEarly = before.timeOf(chunk)! <= inclusion.endTime;
      // A system library does not lean on the project.
      if (inclusion.system && !before.isSystem(chunk) && !wasEarly) return false;
      return time === undefined ? true : wasEarly && time > codeTime;
    };
    const mentions = directives.some(isAtRisk)
      ? (): boolean => true
      : mentionTest(placement, byName, byMember, isAtRisk, opensStandard);
    if (mentions) yield findSomeUses(knowledge, placement, mentions);
  }
}

function mentionTest(
  { summary }: Placement,
  byName: Map<number, Chunk[]>,
  byMember: Map<number, Chunk[]>,
  isAtRisk: (chunk: Chunk) => boolean,
  opensStandard: boolean,
): ((from: number, to: number) => boolean) | undefined {
  /** Whether the name counts even without a qualifier. */
  const names = new Map<number, boolean>();
  for (const name of summary.names) {
    const chunks = byName.get(name)?.filter(isAtRisk);
    if (chunks?.length)
      names.set(name, opensStandard || chunks.some(({ scope }) => scope.kind !== 'namespace' || !scope.isStandard));
  }
  const members = new Set(summary.members.filter((name) => byMember.get(name)?.some(isAtRisk)));
  if (names.size + members.size === 0) return undefined;
  const { stream } = summary;
  const { roles } = stream;
  return (from, to) => {
    for (let at = from; at < to; at++) {
      if (roles[at] !== Role.Identifier) continue;
      const previous = roles[at - 1];
      if ((previous === Punct.Dot || previous === Punct.Arrow) && members.has(stream.idAt(at))) return true;
      const countsAlone = previous === Punct.Dot ? undefined : names.get(stream.idAt(at));
      if (countsAlone || (countsAlone === false && previous === Punct.Scope)) return true;
    }
    return false;
  };
}
