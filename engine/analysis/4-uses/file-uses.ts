// Everything that one file uses: in its code, its macros, and the branches that are not compiled.
import { lastAtOrBefore } from '../../collections.ts';
import { isCommandLine } from '../1-preprocess/preprocessor.ts';
import type { Macro } from '../1-preprocess/macro.ts';
import { isInclude, type SourceFile } from '../1-preprocess/source-file.ts';
import { spellings } from '../1-preprocess/spellings.ts';
import { Flag, IntList, Kind, Punct } from '../1-preprocess/tokens.ts';
import type { Inclusion } from '../1-preprocess/translation-unit.ts';
import type { Chunk } from '../3-symbols/model.ts';
import type { Placement } from '../3-symbols/program.ts';
import { newChunk } from '../3-symbols/symbol-index.ts';
import { Role } from '../2-parse/roles.ts';
import { TokenStream } from '../2-parse/token-stream.ts';
import { walkChunk } from './declarations.ts';
import { hasBodies, type EditMemory } from './edit-memory.ts';
import { noteOtherConfigurations } from './other-configurations.ts';
import { Site, type Knowledge } from './site.ts';
import { UseLog, type Certainty } from './use-log.ts';
import { noteWords } from './words.ts';

const SEPARATOR = Punct.Semicolon << Flag.Bits;

export function findUses(
  knowledge: Knowledge,
  placement: Placement,
  { onSpelled, memory }: { onSpelled?: UseLog['onSpelled']; memory?: EditMemory } = {},
): UseLog {
  const log = new UseLog(knowledge.program, placement);
  log.onSpelled = onSpelled;
  noteMacroUses(log, placement.inclusion);
  memory?.open(knowledge.program, placement.summary);
  walkChunks(knowledge, log, placement.summary.chunks, memory);
  noteUncompiled(knowledge, log);
  noteOtherConfigurations(knowledge.program, log);
  return log;
}

/** The uses in just those declarations and function bodies that `mentions` picks by their tokens. */
export function findSomeUses(
  knowledge: Knowledge,
  placement: Placement,
  mentions: (from: number, to: number) => boolean,
): UseLog {
  const log = new UseLog(knowledge.program, placement);
  log.onlyWhereNamed = mentions;
  walkChunks(
    knowledge,
    log,
    placement.summary.chunks.filter(({ start, end }) => mentions(start, end)),
  );
  return log;
}

function walkChunks(knowledge: Knowledge, log: UseLog, chunks: Chunk[], memory?: EditMemory): void {
  const { summary, inclusion, times } = log.placement;
  for (const chunk of chunks) {
    const time = times[summary.partAt(chunk.start)];
    log.slot = lastAtOrBefore(inclusion.times, time);
    const walk = (into: UseLog): UseLog => {
      walkChunk(Site.at(knowledge, chunk, into), chunk);
      return into;
    };
    if (!memory || !hasBodies(chunk)) walk(log);
    else {
      const { findings, start } = memory.recall(chunk, () =>
        walk(new UseLog(knowledge.program, log.placement)).findings(),
      );
      log.absorb(findings, chunk.start - start);
    }
  }
}

function noteMacroUses(log: UseLog, inclusion: Inclusion): void {
  const { source } = inclusion;
  const visit = ({ segments, edges }: Inclusion, includeOffset?: number): void => {
    segments.forEach(({ macroUses }, slot) => {
      if (includeOffset === undefined) log.slot = slot;
      for (const { macro, offset, spelled } of macroUses) {
        if (!isCommandLine(macro.source) && macro.source !== source)
          log.noteMacro(macro, spelled ? 'spelled' : 'expanded', includeOffset ?? offset);
      }
    });
    for (const { entered, directive } of edges) {
      if (!entered?.inlined || directive < 0) continue;
      if (includeOffset === undefined) log.slot = segments.findIndex(({ include }) => include?.directive === directive);
      visit(entered, includeOffset ?? source.offsets[source.directives[directive].hash]);
    }
  };
  visit(inclusion);
}

/** Inactive branches, macro arguments that were dropped, and the bodies of macros that the file never expands. */
function noteUncompiled(knowledge: Knowledge, log: UseLog): void {
  const { source, segments } = log.placement.inclusion;
  const expanded = new Set(segments.flatMap(({ ownMacrosUsed }) => ownMacrosUsed));
  const bodies = new IntList();
  const batches: { tokens: IntList; slot: number; certainty: Certainty }[] = [];
  segments.forEach(({ skipped, droppedNames, writes }, slot) => {
    for (const macro of writes)
      if (typeof macro !== 'number' && macro.source === source && !expanded.has(macro)) copyBody(macro, bodies);
    if (skipped.length + droppedNames.length === 0) return;
    const tokens = new IntList();
    for (let i = 0; i < skipped.length; i += 2) copyBranch(source, skipped[i], skipped[i + 1], tokens);
    for (let i = 0; i < droppedNames.length; i += 2) tokens.pushPair(droppedNames[i] << Flag.Bits, droppedNames[i + 1]);
    batches.push({ tokens, slot, certainty: 'inactive' });
  });
  if (bodies.length > 0) batches.push({ tokens: bodies, slot: segments.length - 1, certainty: 'spelled' });
  const { program } = knowledge;
  const { summary, inclusion } = log.placement;

  for (const { tokens, slot, certainty } of batches) {
    const stream = (log.stream = new TokenStream(tokens.toArray(), summary.stream.cplusplus));
    log.slot = slot;
    for (let at = 0; at < stream.length; at++) {
      const definition =
        stream.roles[at] < Role.Identifier ? undefined : program.macroAt(stream.idAt(at), inclusion.endTime);
      if (
        !definition ||
        (definition.functionLike && stream.roles[at + 1] !== Punct.OpenParen && certainty === 'spelled')
      )
        continue;
      if (definition.source !== source) log.noteMacro(definition, certainty, stream.offsetAt(at));
      if (stream.roles[at] === Role.Identifier && !definition.functionLike) stream.roles[at] = Role.Literal;
    }
    const { length } = summary.stream;
    for (const scope of summary.namespaces.size > 0 ? summary.namespaces : [program.index.global]) {
      const end = newChunk({ start: length, head: length, headEnd: length, body: -1, end: length }, summary, scope);
      const site = new Site(knowledge, end, inclusion.endTime, stream, scope, [], undefined, log, undefined);
      noteWords(site, 0, stream.length, certainty === 'spelled' ? undefined : certainty);
    }
  }
  log.stream = summary.stream;
}

/** Its parameters, and the words that it pastes or turns into strings, name nothing. */
function copyBody(macro: Macro, tokens: IntList): void {
  const { source, bodyStart, end } = macro;
  const slots = macro.parameterSlots();
  for (let at = bodyStart; at < end; at++) {
    const isOperand =
      slots[at - bodyStart] >= 0 ||
      source.idAt(at - 1) === Punct.HashHash ||
      (at + 1 < end && source.idAt(at + 1) === Punct.HashHash);
    tokens.pushPair(isOperand ? spellings.idOf('0', Kind.Number) << Flag.Bits : source.tokens[at], source.offsets[at]);
  }
  tokens.pushPair(SEPARATOR, 0);
}

function copyBranch(source: SourceFile, first: number, last: number, tokens: IntList): void {
  const { directives } = source;
  const copy = (from: number, to: number): void => {
    for (let at = from; at < to; at++) tokens.pushPair(source.tokens[at], source.offsets[at]);
  };
  for (let index = first; index < last; index++) {
    const directive = directives[index];
    const { kind, start, end } = directive;
    if (kind === 'define') copy(start + 1, end);
    else if (
      kind !== 'error' &&
      kind !== 'other' &&
      kind !== 'pragma' &&
      !(isInclude(directive) && end === start + 1 && spellings.kinds[source.idAt(start)] === Kind.String)
    )
      copy(start, end);
    tokens.pushPair(SEPARATOR, 0);
    copy(end, directives[index + 1]?.hash ?? source.tokens.length);
  }
}
