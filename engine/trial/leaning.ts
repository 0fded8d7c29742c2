// Finds the headers that lean on what was included before them, without reading every header in full: only code
// that names something which the edits take away or delay, or that may need it unnamed, is looked at.
import { append } from '../collections.ts';
import type { Segment } from '../analysis/1-preprocess/segment.ts';
import type { SourceFile } from '../analysis/1-preprocess/source-file.ts';
import { Punct } from '../analysis/1-preprocess/tokens.ts';
import { readChunk } from '../analysis/3-symbols/chunk-reader.ts';
import { classScopeOf } from '../analysis/3-symbols/class-scope.ts';
import type { Chunk } from '../analysis/3-symbols/model.ts';
import type { Placement, Program } from '../analysis/3-symbols/program.ts';
import type { Summary } from '../analysis/3-symbols/summary.ts';
import { Role } from '../analysis/2-parse/roles.ts';
import { concernsOnly, isForwardDeclared, typesDefinedIn } from './extensions.ts';
import { wordsOfHead } from './template-text.ts';
import { carriersIn, tokensInCode, triggersOf } from './unnamed-needs.ts';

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

interface Moved {
  chunk: Chunk;
  was: number;
  /** Infinity when it is gone. */
  now: number;
}

/** The declarations that are displaced, by the words through which code can come to need them. */
interface Displaced {
  byName: Map<number, Moved[]>;
  /** After `.` or `->`: members of classes that are also forward-declared, and members defined apart. */
  byMember: Map<number, Moved[]>;
  /** By the role of a token that may need them unnamed. */
  byRole: Map<number, Moved[]>;
  /** Classes that are also forward-declared, by their own name and by the names that are declared with them. */
  byCarrier: Map<number, Moved[]>;
  directives: Moved[];
}

function indexDisplaced(before: Program, after: Program, newTimes: Map<Segment, number>): Displaced {
  const { index } = before;
  const parts = displacedParts(before, newTimes);
  // Its file may now be read in another variant, or another system header may declare it in its place.
  const moved = (chunk: Chunk, rivals: Chunk[] = []): Moved => {
    const standsIn = (other: Chunk): boolean =>
      after.placements.has(other.summary) &&
      !before.placements.has(other.summary) &&
      other.end - other.start === chunk.end - chunk.start &&
      (other.summary.source === chunk.summary.source || (before.isSystem(chunk) && after.isSystem(other)));
    const now =
      newTimes.get(chunk.summary.parts[chunk.part]) ??
      Math.min(...rivals.filter(standsIn).map((other) => after.timeOf(other)!));
    return { chunk, was: before.timeOf(chunk)!, now };
  };
  const displaced: Displaced = {
    byName: new Map(),
    byMember: new Map(),
    byRole: new Map(),
    byCarrier: new Map(),
    directives: [],
  };
  const classes = new Map<number, Moved>();
  const isDisplaced = ({ summary, part }: Chunk): boolean => parts.has(summary.parts[part]);
  for (const { summary, inStandardLibrary } of before.placements.values()) {
    if (!summary.parts.some((part) => parts.has(part))) continue;
    if (!inStandardLibrary)
      displaced.directives.push(...summary.directives.filter(isDisplaced).map((chunk) => moved(chunk)));
    let ownTypes: Set<number> | undefined;
    for (const { chunk, name, table } of summary.listings) {
      if (!isDisplaced(chunk) || (table === index.qualified && inStandardLibrary) || table === index.specialisations)
        continue;
      const triggers = index.cplusplus && table !== index.qualified ? triggersOf(name, inStandardLibrary) : undefined;
      // An operator for a type that goes with it cannot be missed.
      if (triggers && (inStandardLibrary || !concernsOnly(chunk, (ownTypes ??= typesDefinedIn([summary], after)))))
        for (const role of triggers) append(displaced.byRole, role, moved(chunk, table.get(name)));
      if (table !== index.classDefinitions) {
        append(
          table === index.qualified && chunk.body >= 0 ? displaced.byMember : displaced.byName,
          name,
          moved(chunk, table.get(name)),
        );
      } else if (!inStandardLibrary && isForwardDeclared({ chunk, name }, after)) {
        const [declared] = readChunk(chunk).declared;
        const definition = moved(chunk, table.get(name));
        classes.set(name, definition);
        if (declared?.kind === 'class')
          for (const member of classScopeOf(declared).chunks.keys()) append(displaced.byMember, member, definition);
      }
    }
  }
  for (const [name, definition] of classes) append(displaced.byCarrier, name, definition);
  for (const { summary, inclusion } of classes.size > 0 ? before.placements.values() : []) {
    if (inclusion.system) continue;
    const byClass = carriersIn(summary);
    for (const [name, definition] of classes) {
      if (summary === definition.chunk.summary) continue;
      for (const carrier of byClass.get(name) ?? []) append(displaced.byCarrier, carrier, definition);
    }
  }
  return displaced;
}

/** Yields each header that may be affected, with the tokens to look at; without them where a using-directive moves. */
export function* wordsAtRisk(
  before: Program,
  after: Program,
  concerns: (file: SourceFile) => boolean,
): Generator<{ placement: Placement; tokens?: number[] }> {
  const newTimes = after.segmentTimes;
  const displaced = indexDisplaced(before, after, newTimes);
  if (displaced.byName.size + displaced.byMember.size + displaced.directives.length === 0) return;
  const opensStandard = [...before.placements.values()].some(
    ({ summary, inStandardLibrary }) =>
      !inStandardLibrary && summary.directives.some(({ head }) => summary.stream.textAt(head + 2) === 'std'),
  );

  for (const placement of before.placements.values()) {
    const { summary, inStandardLibrary, inclusion } = placement;
    const entry = after.graph.entryOf(summary.source);
    if (inStandardLibrary || summary.chunks.length === 0 || !entry || !concerns(summary.source)) continue;
    const firstPart = summary.partAt(summary.chunks[0].start);
    const codeTime =
      newTimes.get(summary.parts[firstPart]) ?? after.placementOf.get(entry)?.times[firstPart] ?? entry.times[0];
    const riskOf = ({ chunk, was, now }: Moved): Risk => {
      if (now <= codeTime || chunk.summary === summary) return Risk.None;
      if (was <= inclusion.endTime) return Risk.Any;
      // What came only later can matter to a template, and a system library does not lean on the project for it.
      return now === Infinity && (!inclusion.system || before.isSystem(chunk)) ? Risk.InTemplate : Risk.None;
    };
    const staysDeclared = (name: number, { scope }: Chunk): boolean =>
      scope.kind === 'namespace' &&
      (scope.chunks.get(name)?.some((other) => other.summary === summary || after.timeOf(other)! <= codeTime) ?? false);
    const tokens = displaced.directives.some((chunk) => riskOf(chunk) === Risk.Any)
      ? undefined
      : suspectTokens(summary, displaced, riskOf, staysDeclared, opensStandard);
    if (tokens && !inclusion.system)
      for (const token of unnamedSuspects(summary, displaced, riskOf)) tokens.push(token);
    if (tokens?.length !== 0) yield { placement, tokens: tokens?.sort((a, b) => a - b) };
  }
}

function unnamedSuspects(summary: Summary, { byRole, byCarrier }: Displaced, riskOf: (moved: Moved) => Risk): number[] {
  const triggers = new Set([...byRole.keys()].filter((role) => worstRisk(byRole.get(role), riskOf) === Risk.Any));
  const words = new Map<number, boolean>();
  for (const list of byCarrier.size > 0 ? [summary.names, summary.members] : []) {
    for (const word of list) {
      const risk = worstRisk(byCarrier.get(word), riskOf);
      if (risk !== Risk.None) words.set(word, risk === Risk.Any);
    }
  }
  return triggers.size + words.size > 0 ? tokensInCode(summary, triggers, words) : [];
}

const worstRisk = (moved: Moved[] | undefined, riskOf: (moved: Moved) => Risk): Risk =>
  moved?.reduce((worst, one) => Math.max(worst, riskOf(one)), Risk.None) ?? Risk.None;

const enum Risk {
  None,
  InTemplate,
  Any,
}

interface Suspect {
  risk: Risk;
  /** It is in the standard namespace, which the code has not opened. */
  needsQualifier: boolean;
  /** Another declaration stays, which is enough for a pointer or a reference. */
  staysDeclared: boolean;
}

function suspectTokens(
  summary: Summary,
  { byName, byMember }: Displaced,
  riskOf: (moved: Moved) => Risk,
  staysDeclared: (name: number, chunk: Chunk) => boolean,
  opensStandard: boolean,
): number[] {
  const names = new Map<number, Suspect>();
  const members = new Map<number, Risk>();
  for (const name of summary.names) {
    const chunks = byName.get(name)?.filter((chunk) => riskOf(chunk) !== Risk.None);
    if (!chunks?.length) continue;
    names.set(name, {
      risk: Math.max(...chunks.map(riskOf)),
      needsQualifier:
        !opensStandard && chunks.every(({ chunk: { scope } }) => scope.kind === 'namespace' && scope.isStandard),
      staysDeclared: chunks.every(({ chunk }) => staysDeclared(name, chunk)),
    });
  }
  for (const name of summary.members) {
    const risk = worstRisk(byMember.get(name), riskOf);
    if (risk) members.set(name, risk);
  }
  if (names.size + members.size === 0) return [];
  const { stream } = summary;
  const { roles } = stream;
  const hits: number[] = [];
  for (const chunk of summary.chunks) {
    const { start, head, end } = chunk;
    // A specialisation for a class is instantiated only by code that has the class.
    const isSpecialisedFor = (name: number): boolean =>
      roles[head] === Role.Class && roles[head + 2] === Punct.Less && wordsOfHead(chunk).includes(name);
    let inTemplate = false;
    for (let at = start; at < end; at++) {
      inTemplate ||= roles[at] === Role.Template;
      if (roles[at] !== Role.Identifier) continue;
      const [previous, next] = [roles[at - 1], roles[at + 1]];
      let risk = previous === Punct.Dot || previous === Punct.Arrow ? members.get(stream.idAt(at)) : undefined;
      const suspect = risk || previous === Punct.Dot ? undefined : names.get(stream.idAt(at));
      const isMereMention =
        next === Punct.Star || next === Punct.Amp || (previous === Role.Class && next === Punct.Semicolon);
      // A call finds a standard function through its arguments.
      const mayBeStandard = previous === Punct.Scope || next === Punct.OpenParen;
      if (suspect && (mayBeStandard || !suspect.needsQualifier) && !(suspect.staysDeclared && isMereMention))
        risk = suspect.risk;
      if (risk === Risk.Any || (risk === Risk.InTemplate && inTemplate && !isSpecialisedFor(stream.idAt(at))))
        hits.push(at);
    }
  }
  return hits;
}
