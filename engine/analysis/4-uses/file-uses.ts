// Everything that one file uses: in its code, its macros, and the branches that are not compiled.
import { lastAtOrBefore } from '../../collections.ts';
import { isCommandLine } from '../1-preprocess/preprocessor.ts';
import type { Macro } from '../1-preprocess/macro.ts';
import { isInclude, type SourceFile } from '../1-preprocess/source-file.ts';
import { spellings } from '../1-preprocess/spellings.ts';
import { Flag, IntList, Kind, Punct } from '../1-preprocess/tokens.ts';
import type { Inclusion } from '../1-preprocess/translation-unit.ts';
import type { LazyDecl } from '../3-symbols/model.ts';
import type { EnteredVariant } from '../3-symbols/symbol-table.ts';
import { newLazyDecl } from '../3-symbols/symbol-index.ts';
import { Role } from '../2-parse/roles.ts';
import { TokenStream } from '../2-parse/token-stream.ts';
import { walkDecl } from './declarations.ts';
import { hasBodies, type EditMemory } from './edit-memory.ts';
import { LookupContext, type Sema } from './lookup-context.ts';
import { UseLog, type Certainty } from './use-log.ts';
import { noteWords } from './words.ts';

const SEPARATOR = Punct.Semicolon << Flag.Bits;
const bodies = new IntList();
const branches = new IntList();

export interface UseSearch {
  onSpelled?: UseLog['onSpelled'];
  /** For a file that is being edited. */
  memory?: EditMemory;
  /** Leaves every identifier unvisited, which is safe but keeps more. */
  byNamesAlone?: boolean;
}

export function findUses(
  sema: Sema,
  enteredVariant: EnteredVariant,
  { onSpelled, memory, byNamesAlone }: UseSearch = {},
): UseLog {
  const log = new UseLog(sema.symbols, enteredVariant);
  log.onSpelled = onSpelled;
  noteMacroUses(log, enteredVariant.inclusion);
  memory?.open(sema.symbols, enteredVariant.variant);
  if (byNamesAlone) log.distrustAll();
  else walkDecls(sema, log, enteredVariant.variant.decls, memory);
  noteUncompiled(sema, log);
  return log;
}

/** The uses in just those declarations and function bodies that `mentions` picks by their tokens. */
export function findSomeUses(
  sema: Sema,
  enteredVariant: EnteredVariant,
  mentions: (from: number, to: number) => boolean,
): UseLog {
  const log = new UseLog(sema.symbols, enteredVariant);
  log.onlyWhereNamed = mentions;
  walkDecls(
    sema,
    log,
    enteredVariant.variant.decls.filter(({ start, end }) => mentions(start, end)),
  );
  return log;
}

function walkDecls(sema: Sema, log: UseLog, decls: LazyDecl[], memory?: EditMemory): void {
  const { variant, inclusion, times } = log.enteredVariant;
  for (const decl of decls) {
    const time = times[variant.partAt(decl.start)];
    log.segmentIndex = lastAtOrBefore(inclusion.times, time);
    const walk = (into: UseLog): UseLog => {
      walkDecl(LookupContext.at(sema, decl, into), decl);
      if (!log.onlyWhereNamed) into.noteUnvisited(decl.start, decl.end);
      return into;
    };
    if (!memory || !hasBodies(decl)) walk(log);
    else {
      const { findings, start } = memory.recall(decl, () =>
        walk(new UseLog(sema.symbols, log.enteredVariant, log)).findings(),
      );
      log.absorb(findings, decl.start - start);
      if (sema.limitReached) memory.forget();
    }
  }
}

function noteMacroUses(log: UseLog, inclusion: Inclusion): void {
  const { source } = inclusion;
  const visit = ({ segments, edges }: Inclusion, includeOffset?: number): void => {
    segments.forEach(({ macroUses }, segmentIndex) => {
      if (includeOffset === undefined) log.segmentIndex = segmentIndex;
      for (const { macro, offset, spelled } of macroUses) {
        if (!isCommandLine(macro.source) && macro.source !== source)
          log.noteMacro(macro, spelled ? 'spelled' : 'expanded', includeOffset ?? offset);
      }
    });
    for (const { entered, directive } of edges) {
      if (!entered?.inlined || directive < 0) continue;
      if (includeOffset === undefined)
        log.segmentIndex = segments.findIndex(({ include }) => include?.directive === directive);
      visit(entered, includeOffset ?? source.offsets[source.directives[directive].hash]);
    }
  };
  visit(inclusion);
}

/** Inactive branches, macro arguments that were dropped, and the bodies of macros that the file never expands. */
function noteUncompiled(sema: Sema, log: UseLog): void {
  const { source, segments } = log.enteredVariant.inclusion;
  const expanded = new Set(segments.flatMap(({ ownMacrosUsed }) => ownMacrosUsed));
  bodies.length = 0;
  const batches: { tokens: Int32Array; segmentIndex: number; certainty: Certainty }[] = [];
  segments.forEach(({ skipped, droppedNames, writes }, segmentIndex) => {
    for (const macro of writes)
      if (typeof macro !== 'number' && macro.source === source && !expanded.has(macro)) copyBody(macro, bodies);
    if (skipped.length + droppedNames.length === 0) return;
    branches.length = 0;
    for (let i = 0; i < skipped.length; i += 2) copyBranch(source, skipped[i], skipped[i + 1], branches);
    for (let i = 0; i < droppedNames.length; i += 2)
      branches.pushPair(droppedNames[i] << Flag.Bits, droppedNames[i + 1]);
    batches.push({ tokens: branches.toArray(), segmentIndex, certainty: 'inactive' });
  });
  if (bodies.length > 0)
    batches.push({ tokens: bodies.toArray(), segmentIndex: segments.length - 1, certainty: 'spelled' });
  const { symbols } = sema;
  const { variant, inclusion } = log.enteredVariant;

  for (const { tokens, segmentIndex, certainty } of batches) {
    const stream = (log.stream = new TokenStream(tokens, variant.stream.cplusplus));
    log.segmentIndex = segmentIndex;
    for (let at = 0; at < stream.length; at++) {
      const definition =
        stream.roles[at] < Role.Identifier ? undefined : symbols.macroAt(stream.idAt(at), inclusion.endTime);
      if (
        !definition ||
        (definition.functionLike && stream.roles[at + 1] !== Punct.OpenParen && certainty === 'spelled')
      )
        continue;
      if (definition.source !== source) log.noteMacro(definition, certainty, stream.offsetAt(at));
      if (stream.roles[at] === Role.Identifier && !definition.functionLike) stream.roles[at] = Role.Literal;
    }
    if (certainty === 'inactive') log.inactiveCode.push({ stream, segmentIndex });
    const { length } = variant.stream;
    for (const scope of variant.namespaces.size > 0 ? variant.namespaces : [symbols.index.global]) {
      const end = newLazyDecl({ start: length, head: length, headEnd: length, body: -1, end: length }, variant, scope);
      const context = new LookupContext(sema, end, inclusion.endTime, stream, scope, [], undefined, log, undefined);
      noteWords(context, 0, stream.length, certainty === 'spelled' ? undefined : certainty);
    }
  }
  log.stream = variant.stream;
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
