// The facts of one variant, in the context of one translation unit.
import type { FileOptions } from '../../project/types.ts';
import type { SourceProvider } from '../1-preprocess/preprocessor.ts';
import type { SourceFile } from '../1-preprocess/source-file.ts';
import { spellings } from '../1-preprocess/spellings.ts';
import type { ForwardDeclaration, Inclusion } from '../1-preprocess/translation-unit.ts';
import type { EnteredVariant, SymbolTable } from '../3-symbols/symbol-table.ts';
import { ACTIONS } from '../4-uses/actions.ts';
import type { EditMemory } from '../4-uses/edit-memory.ts';
import { findUses } from '../4-uses/file-uses.ts';
import { Sema } from '../4-uses/lookup-context.ts';
import type { Use, UseLog } from '../4-uses/use-log.ts';
import { isDeclaredAt } from '../4-uses/words.ts';
import { isAssociated } from '../5-providers/leading-includes.ts';
import type { Providers } from '../5-providers/providers.ts';
import { Suggester } from '../5-providers/suggestions.ts';
import { forwardDeclarationFor } from './declarable.ts';
import { Doubts } from './doubts.ts';
import { IncludeReader } from './include-facts.ts';
import { macroUsesOfLibrary, nameUsesOfLibrary } from './library-uses.ts';
import { findMissing } from './missing.ts';
import type { Evidence, Facts } from './model.ts';
import { arrivalsIn, NeedList, positionOf } from './needs.ts';
import { sideEffectOf } from './side-effects.ts';
import { NameNet } from './unaccounted.ts';

/** The options that facts depend on. */
export type FactOptions = Pick<
  FileOptions,
  'mappings' | 'quotedHeaders' | 'angledHeaders' | 'ignoreHeaders' | 'missing' | 'stdlib' | 'system' | 'forwardDeclare'
> & { /** Switches the type resolver off. */ byNamesAlone?: boolean };

/** What the step needs to know of the world around a translation unit. */
export interface FactContext {
  symbols: SymbolTable;
  sources: SourceProvider;
  isOwn(path: string): boolean;
  optionsFor(path: string): FactOptions;
  providersFor(options: FactOptions): Providers;
  /** For a file that is being edited. */
  memoryOf(path: string): EditMemory | undefined;
}

const NO_INCLUDES = { includes: [], missing: [], problems: [] };

export function factsOf(context: FactContext, inclusion: Inclusion): { facts: Facts; evidence?: Evidence } {
  const { symbols } = context;
  const entered = symbols.enteredVariantOf.get(inclusion);
  const arrivals =
    entered && !entered.inStandardLibrary ? arrivalsIn(symbols, inclusion) : new Map<SourceFile, number>();
  const isOwn = context.isOwn(inclusion.source.path);
  const leadsToOwnFile = (): boolean => [...arrivals.keys()].some(({ path }) => context.isOwn(path));
  if (entered && (isOwn || !inclusion.system || leadsToOwnFile())) return readInFull(context, entered, arrivals, isOwn);
  const needs = new NeedList(symbols, inclusion, arrivals);
  const providers = context.providersFor(context.optionsFor(symbols.unit.main.source.path));
  // The headers of the C library settle among themselves which of them declares a type.
  const reaches = (file: SourceFile): boolean =>
    arrivals.has(file) || (providers.isInCLibrary(file) && providers.isInCLibrary(inclusion.source));
  const uses = inclusion.system ? macroUsesOfLibrary(symbols, inclusion, reaches) : [];
  const sema =
    entered && !entered.inStandardLibrary && !providers.isInCLibrary(inclusion.source)
      ? new Sema(symbols, ACTIONS)
      : undefined;
  if (entered && sema) uses.push(...nameUsesOfLibrary(sema, entered, reaches));
  for (const use of uses) needs.add(use);
  const sideEffect = entered && sema && sideEffectOf(sema, entered);
  return {
    facts: {
      needs: needs.needs.filter(({ leans }) => leans),
      openNames: [],
      openPositions: [],
      foreignNames: [],
      sideEffect,
      ...NO_INCLUDES,
    },
  };
}

function readInFull(
  context: FactContext,
  entered: EnteredVariant,
  arrivals: Map<SourceFile, number>,
  isOwn: boolean,
): { facts: Facts; evidence?: Evidence } {
  const { symbols } = context;
  const { inclusion, variant } = entered;
  const { path } = inclusion.source;
  const options = context.optionsFor(path);
  const sema = new Sema(symbols, ACTIONS);
  const log = findUses(sema, entered, { memory: context.memoryOf(path), byNamesAlone: options.byNamesAlone });
  const { limitReached } = sema;
  if (limitReached) log.distrustAll();
  const providers = context.providersFor(options);
  let provided: Set<SourceFile> | undefined;
  const isProvided = (header: SourceFile): boolean =>
    (provided ??= new Set(inclusion.edges.flatMap((edge) => [...providers.filesProvidedBy(edge)]))).has(header);
  const net = new NameNet(
    symbols,
    log,
    limitReached !== undefined || options.byNamesAlone === true,
    options.forwardDeclare,
    isProvided,
  );
  const uses = [...log.uses.values(), ...net.uses];
  const suggester = new Suggester(providers, context.sources, inclusion, options);
  const declarationFor = (use: Use): ForwardDeclaration | undefined =>
    options.forwardDeclare ? forwardDeclarationFor(symbols, use, context.isOwn) : undefined;
  const libraries = inclusion.edges
    .filter(({ target }) => target && symbols.graph.isSystem(target) && !options.system && !options.stdlib)
    .map(({ directive }) => directive);
  const staysAnyway = (index: number): boolean => libraries.includes(index);
  const needs = new NeedList(
    symbols,
    inclusion,
    arrivals,
    isOwn ? { suggester, declarationFor, staysAnyway } : undefined,
  );
  for (const use of uses) needs.add(use);
  const isSource = inclusion === symbols.unit.main;
  const open = openNamesOf(log, net);
  const facts: Facts = {
    needs: needs.needs,
    openNames: [...open.keys()].map((name) => spellings.hashes[name]),
    openPositions: [...open.values()].map((segmentIndex) => positionOf(inclusion, segmentIndex)),
    mayBeDeclaredAhead: options.forwardDeclare || undefined,
    foreignNames: foreignNamesOf(symbols, log).map((name) => spellings.hashes[name]),
    sideEffect: isSource ? undefined : sideEffectOf(sema, entered),
    hasUsingDirective: variant.directives.some(({ scope }) => scope === symbols.index.global) || undefined,
    ...NO_INCLUDES,
  };
  if (!isOwn) return { facts };
  const doubts = new Doubts(symbols, entered, log.unknownNames.size > 0);
  const reader = new IncludeReader(providers, uses, doubts, (use) => declarationFor(use) !== undefined, limitReached);
  const missing = options.missing ? findMissing(providers, suggester, log, options) : [];
  return {
    facts: {
      ...facts,
      includes: reader.factsOf(inclusion.edges),
      missing: missing.map(({ facts }) => facts),
      problems: doubts.problems,
    },
    evidence: { symbols: reader.symbols, missing: missing.map(({ report }) => report) },
  };
}

/** Each with the first segment that has it. */
function openNamesOf(log: UseLog, net: NameNet): Map<number, number> {
  const { variant, inclusion } = log.enteredVariant;
  const names = new Map<number, number>();
  const note = (name: number, segmentIndex: number): unknown =>
    names.set(name, Math.min(names.get(name) ?? Infinity, segmentIndex));
  let segmentIndex = -1;
  for (const { testedUndefined, source } of variant.parts) {
    if (source === inclusion.source) segmentIndex++;
    for (let i = 0; i < testedUndefined.length; i += 2) note(testedUndefined[i], segmentIndex);
  }
  for (const [name, position] of [...log.inactiveNames, ...net.openNames]) note(name, position.segmentIndex);
  names.delete(inclusion.source.guard?.name ?? 0);
  return names;
}

/** The unknown names in inactive code that are no options, locals or members, and so must come from some header. */
function foreignNamesOf(
  symbols: SymbolTable,
  { enteredVariant: { inclusion }, inactiveNames, inactiveCode }: UseLog,
): number[] {
  const { source } = inclusion;
  const { directives } = source;
  const names = new Set<number>();
  for (const [name, { offset }] of inactiveNames) {
    const next = directives.at(source.directiveBefore(offset) + 1);
    const isInDirective = next !== undefined && source.offsets[next.hash] <= offset;
    if (!isInDirective || next.kind === 'define') names.add(name);
  }
  for (const { stream } of names.size > 0 ? inactiveCode : [])
    for (let at = 1; at < stream.length; at++) if (isDeclaredAt(stream, at)) names.delete(stream.idAt(at));
  // A member of the file's class, which a lookup from outside the class does not find.
  for (const entry of names.size > 0
    ? [
        inclusion,
        ...inclusion.edges.flatMap(
          (edge) => (edge.target && isAssociated(edge) && symbols.graph.entryOf(edge.target)) || [],
        ),
      ]
    : [])
    for (const name of names) if (symbols.enteredVariantOf.get(entry)?.variant.names.includes(name)) names.delete(name);
  return [...names];
}
