// Turns uses into needs: sets of files, one of which must be included before a position.
import type { Macro } from '../1-preprocess/macro.ts';
import { continuesConditional, opensConditional, type SourceFile } from '../1-preprocess/source-file.ts';
import { spellings } from '../1-preprocess/spellings.ts';
import type { ForwardDeclaration, Inclusion } from '../1-preprocess/translation-unit.ts';
import type { SymbolTable } from '../3-symbols/symbol-table.ts';
import { isCertain, RANK, type Use } from '../4-uses/use-log.ts';
import type { Suggester, Suggestion } from '../5-providers/suggestions.ts';
import type { Hint, Need } from './model.ts';
import { Requirements, type Requirement } from './requirements.ts';
import type { NetUse } from './unaccounted.ts';

/** What only a file that may be edited needs to know. */
export interface Repairs {
  suggester: Suggester;
  /** Whether a directive includes a library that the options leave alone, so that what it brings is never lost. */
  staysAnyway(directive: number): boolean;
  declarationFor(use: Use): ForwardDeclaration | undefined;
}

/** For each file that an inclusion leads to, the first of its directives that does. */
export function arrivalsIn({ graph }: SymbolTable, { edges, source }: Inclusion): Map<SourceFile, number> {
  const arrivals = new Map<SourceFile, number>();
  for (const { target, directive } of edges) {
    const pending = target ? [target] : [];
    for (let file = pending.pop(); file; file = pending.pop()) {
      if (file === source || arrivals.has(file)) continue;
      arrivals.set(file, directive);
      for (const next of graph.edgesFrom(file))
        if (next.target && !arrivals.has(next.target)) pending.push(next.target);
    }
  }
  return arrivals;
}

/** The place of a segment, between the include that ends the one before it and the next directive. */
export function positionOf({ segments }: Inclusion, segmentIndex: number): number {
  return (segments[Math.min(segmentIndex, segments.length - 1) - 1]?.include?.directive ?? -1) + 0.5;
}

function isUnderCondition(file: SourceFile, offset: number): boolean {
  const index = file.directiveBefore(offset);
  const directive = file.directives[index];
  if (!directive) return false;
  return opensConditional(directive) || continuesConditional(directive)
    ? index !== file.guard?.test
    : file.isConditional(index);
}

/** `<optional>` may be there only for the code under `#if __cplusplus >= 201703L`. */
export function hintOf({ spelling, path, kind }: Suggestion, file: SourceFile, { offset }: Use): Hint {
  const isPortable = kind === 'standard' && (spelling.endsWith('.h>') || !isUnderCondition(file, offset));
  return { spelling, path, isPortable: isPortable || undefined };
}

export class NeedList {
  private readonly byKey = new Map<string, Need>();
  /** The definitions that happened to come before a header, and that it only may need. */
  private readonly incidental: Need[] = [];
  private leansOnDeclarations = false;
  private readonly requirements: Requirements;
  private readonly isSource: boolean;

  constructor(
    private readonly symbols: SymbolTable,
    private readonly inclusion: Inclusion,
    readonly arrivals: Map<SourceFile, number>,
    private readonly repairs?: Repairs,
  ) {
    this.isSource = inclusion === symbols.unit.main;
    this.requirements = new Requirements(symbols, inclusion.source, (file) => arrivals.has(file));
  }

  /** One for each set of providers, named after its surest use. */
  get needs(): Need[] {
    // A header that does not compile alone takes whatever its includers give it.
    return [...this.byKey.values(), ...(this.leansOnDeclarations ? this.incidental : [])];
  }

  add(use: NetUse): void {
    if (use.macro && this.definesLikewise(use.macro)) return;
    for (const requirement of this.requirements.of(use)) this.addRequirement(use, requirement);
  }

  /** `#ifndef MIN`, `#define MIN ...`: it does not matter who comes first. */
  private definesLikewise(macro: Macro): boolean {
    const { source } = this.inclusion;
    if (this.arrivals.has(macro.source)) return false;
    const textOf = (file: SourceFile, start: number, end: number): string =>
      Array.from({ length: end - start }, (_, i) => file.idAt(start + i)).join();
    return source.directives.some(
      ({ kind, start, end }) =>
        kind === 'define' &&
        source.idAt(start) === macro.name &&
        textOf(source, start, end) === textOf(macro.source, macro.start, macro.end),
    );
  }

  private addRequirement(use: NetUse, requirement: Requirement): void {
    const { inclusion, arrivals } = this;
    const { files, standardHeaders } = requirement;
    const position = positionOf(inclusion, use.segmentIndex);
    const deadline = inclusion.times[use.segmentIndex] ?? inclusion.endTime;
    let arrival = Infinity;
    let isEarly = false;
    const providers: string[] = [];
    files.forEach((time, file) => {
      arrival = Math.min(arrival, arrivals.get(file) ?? Infinity);
      isEarly ||= time <= deadline;
      providers.push(file.path);
    });
    for (const header of standardHeaders) providers.push(`<${header}>`);
    const { name, certainty } = use;
    if (arrival < Infinity || (files.size === 0 && standardHeaders.length > 0)) {
      const need: Need = {
        name,
        certainty,
        providers,
        position: arrival < Infinity ? Math.max(position, arrival + 0.5) : position,
      };
      need.declaration = this.repairs?.declarationFor(use);
      if (this.keep(need) && !this.repairs?.staysAnyway(arrival)) need.hint = this.hintFor(use, requirement);
    }
    if (arrival < position || files.size === 0 || this.isSource || use.isDependent) return;
    // What a macro's body names, and only an includer declares, is needed where the macro is expanded.
    if (use.token === undefined && certainty === 'spelled' && !use.macro) return;
    // What a template only may need of later headers is the concern of the file that instantiates it.
    if (!isEarly && (arrival < Infinity || !isCertain(certainty))) return;
    const need: Need = { name, certainty, providers, position, leans: isEarly ? 'before' : 'anywhere' };
    const word = use.macro?.name ?? requirement.declarations.at(0)?.name;
    if (word && !use.macro && isEarly) need.nameHash = spellings.hashes[word];
    if (!isCertain(certainty) && (use.reference === 'definition' || (certainty === 'possible' && !use.reference)))
      this.incidental.push(need);
    else this.keep(need);
    const isOfProject = [...files.keys()].some((file) => !this.symbols.graph.isSystem(file));
    this.leansOnDeclarations ||= isCertain(certainty) && !use.macro && isOfProject && isEarly;
  }

  /** Returns whether the need is the one that is kept. */
  private keep(need: Need): boolean {
    const { providers, leans, nameHash, declaration } = need;
    // A path has been hashed before, and a new string has not.
    const isPlain = providers.length === 1 && !leans && !declaration;
    const key = isPlain ? providers[0] : `${providers.join()} ${leans} ${nameHash} ${declaration?.name}`;
    const known = this.byKey.get(key);
    if (known) need.position = known.position = Math.min(known.position, need.position);
    if (known && RANK[known.certainty] <= RANK[need.certainty]) return false;
    this.byKey.set(key, need);
    return true;
  }

  /** Which header a library, a pragma or a mapping file wants included for the symbol. */
  private hintFor(use: Use, { files, declarations, standardHeaders }: Requirement): Hint | undefined {
    const { repairs, symbols, inclusion } = this;
    // What a file only may need of a library, it gets by the header through which that comes today.
    if (!repairs || (use.header && !isCertain(use.certainty))) return undefined;
    const isDirect = (file: SourceFile): boolean => inclusion.edges.some(({ target }) => target === file);
    const isPlain = (file: SourceFile): boolean =>
      !symbols.graph.isSystem(file) && !repairs.suggester.isRedirected(file, use);
    if (standardHeaders.length === 0 && [...files.keys()].every((file) => isPlain(file) || isDirect(file)))
      return undefined;
    const suggestion = repairs.suggester.suggest(use, declarations.length > 0 ? declarations : use.preferred);
    return suggestion && hintOf(suggestion, inclusion.source, use);
  }
}
