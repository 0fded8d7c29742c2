import { dirname } from 'node:path';
import { InputError } from '../../errors.ts';
import { LimitError, MAX_INCLUDE_DEPTH, MAX_INCLUSIONS, MAX_UNIT_TOKENS } from '../../limits.ts';
import type { Environment } from '../../project/types.ts';
import { BuiltinMacros } from './features.ts';
import type { FoundHeader, HeaderSearch } from './header-search.ts';
import { COMMAND_LINE } from './macro.ts';
import { MacroTable } from './macro-table.ts';
import { isPastedText, markRepeatedText } from './pasted-text.ts';
import { headerNameOf, type HeaderName, type Segment } from './segment.ts';
import { SegmentBuilder } from './segment-builder.ts';
import { SourceFile } from './source-file.ts';
import type { Edge, EditSet, Inclusion, IncludeEdits, Insertion, TranslationUnit } from './translation-unit.ts';

/** An X-macro table is read differently each time; past this many ways, the oldest is forgotten. */
const MAX_VARIANTS = 24;

export interface SourceProvider {
  /** Throws an InputError or a LimitError when the file cannot be read as source text. */
  open(path: string): SourceFile;
  tryOpen(path: string): SourceFile | undefined;
  searchFor(environment: Environment): HeaderSearch;
  /** A foreign library is a system library, whichever flag finds it. */
  isLibrary(path: string): boolean;
}

export const isCommandLine = (source: SourceFile): boolean => source.path === COMMAND_LINE;

/** Walks the includes of a source file, and builds only the segments that no earlier walk has. */
export class Preprocessor {
  private readonly table = new MacroTable();
  private readonly builder = new SegmentBuilder(this.table);
  private readonly commandLine = new SourceFile(COMMAND_LINE, Buffer.alloc(0));
  /** By their text: the compiler's macros as a block, and each `-D` alone, so that commands share them. */
  private readonly definitions = new Map<string, SourceFile>();
  private readonly builtins = new BuiltinMacros(this.commandLine);
  private unit!: TranslationUnit;
  private edits: EditSet | undefined;
  private once = new Set<SourceFile>();
  /** For each open brace, whether it is a mere `extern "C" {`. */
  private braces: boolean[] = [];
  private unfinished = false;
  private clock = 0;
  private tokenCount = 0;

  constructor(private readonly sources: SourceProvider) {}

  run(path: string, environment: Environment, edits?: EditSet): TranslationUnit {
    const source = this.sources.open(path);
    const found: FoundHeader = { path, directory: dirname(path), searchIndex: -1 };
    const root = newInclusion(this.commandLine, found, undefined, false);
    const search = this.sources.searchFor(environment);
    this.unit = { environment, search, root, main: root, inclusions: [], entries: new Map() };
    this.edits = edits;
    this.once = new Set();
    this.braces = [];
    this.unfinished = false;
    this.clock = this.tokenCount = 0;
    this.predefine(environment);
    for (const name of environment.forcedIncludes) this.include(root, -1, { name, angled: false, next: false }, 0);
    const edge = this.newEdge(root, -1, undefined);
    edge.target = source;
    this.enter((this.unit.main = edge.entered = newInclusion(source, found, edge, false)), 0);
    return this.unit;
  }

  private predefine({ builtinMacros, featureAnswers, commandLineMacros }: Environment): void {
    const { table } = this;
    table.clear();
    for (const macro of this.builtins.macrosFor(featureAnswers)) table.apply(macro);
    for (const text of [builtinMacros, ...commandLineMacros.split('\n')]) {
      let source = this.definitions.get(text);
      if (!source) this.definitions.set(text, (source = new SourceFile(COMMAND_LINE, Buffer.from(text))));
      this.nextSegment(source, undefined, () => false);
    }
  }

  private nextSegment(
    source: SourceFile,
    previous: Segment | undefined,
    exists: (header: HeaderName) => boolean,
  ): Segment {
    const { variants } = previous ?? source;
    for (let i = variants.length - 1; i >= 0; i--) {
      const known = variants[i];
      if (
        this.table.agreesWith(known) &&
        (known.probes.length === 0 || known.probes.every(({ header, found }) => exists(header) === found))
      ) {
        this.table.replay(known);
        // The variant that fitted last is the likeliest to fit next.
        if (i < variants.length - 1) variants.push(...variants.splice(i, 1));
        return known;
      }
    }
    const built = this.builder.build(source, previous, exists);
    for (const macro of built.macrosRead) macro.source.readers.add(source.path);
    if (variants.push(built) > MAX_VARIANTS) variants.shift();
    return built;
  }

  private enter(inclusion: Inclusion, depth: number): void {
    const { unit } = this;
    const { source, found } = inclusion;
    if (depth > MAX_INCLUDE_DEPTH)
      throw new LimitError(`includes nest over ${MAX_INCLUDE_DEPTH} deep at ${source.path}`);
    if (unit.inclusions.push(inclusion) > MAX_INCLUSIONS)
      throw new LimitError(`it includes files over ${MAX_INCLUSIONS} times`);
    const entries = unit.entries.get(source);
    if (entries) entries.push(inclusion);
    else unit.entries.set(source, [inclusion]);
    const edits = this.edits?.get(source.path);
    const exists = (header: HeaderName): boolean => unit.search.find(header, found) !== undefined;
    if (edits && !entries) {
      // The guard is not defined yet, as it would be where the text has these includes.
      const wasOnce = this.once.has(source);
      this.once.add(source);
      this.insert(inclusion, edits, -1, 'after', depth);
      if (!wasOnce) this.once.delete(source);
    }
    for (let segment: Segment | undefined; !segment || segment.include;) {
      segment = this.nextSegment(source, segment, exists);
      this.append(inclusion, segment);
      if (!segment.include) break;
      const { directive, header } = segment.include;
      if (edits) this.insert(inclusion, edits, directive, 'before', depth);
      if (!edits?.removed.includes(directive)) this.include(inclusion, directive, header, depth);
      if (edits) this.insert(inclusion, edits, directive, 'after', depth);
    }
    inclusion.endTime = this.clock;
  }

  private append(inclusion: Inclusion, segment: Segment): void {
    inclusion.segments.push(segment);
    inclusion.times.push(++this.clock);
    if (segment.once) this.once.add(inclusion.source);
    const { closed, opened, unfinished } = segment.braces;
    if (unfinished === undefined) return;
    if ((this.tokenCount += segment.output.length / 2) > MAX_UNIT_TOKENS)
      throw new LimitError(`it expands to over ${MAX_UNIT_TOKENS} tokens`);
    if (closed > 0 || opened.length > 0)
      this.braces = this.braces.slice(0, Math.max(0, this.braces.length - closed)).concat(opened);
    this.unfinished = unfinished;
  }

  private insert(
    from: Inclusion,
    edits: IncludeEdits,
    directive: number,
    side: Insertion['side'],
    depth: number,
  ): void {
    for (const insertion of edits.inserted) {
      if (insertion.directive === directive && insertion.side === side)
        this.include(from, -1, headerNameOf(insertion.spelling), depth);
    }
  }

  private newEdge(from: Inclusion, directive: number, header: HeaderName | undefined): Edge {
    const insideDeclaration = this.unfinished || this.braces.includes(false);
    const edge: Edge = {
      from,
      directive,
      header,
      target: undefined,
      entered: undefined,
      failure: undefined,
      time: this.clock,
      insideDeclaration,
    };
    from.edges.push(edge);
    return edge;
  }

  private include(from: Inclusion, directive: number, header: HeaderName | undefined, depth: number): void {
    const { search } = this.unit;
    const edge = this.newEdge(from, directive, header);
    const found = header && search.find(header, from.found);
    if (!found) return;
    let source: SourceFile;
    try {
      source = edge.target = this.sources.open(found.path);
    } catch (error) {
      if (!(error instanceof InputError || error instanceof LimitError)) throw error;
      edge.failure = error.message;
      return;
    }
    const imported = from.source.directives[directive]?.kind === 'import';
    if (this.once.has(source) || (imported && this.unit.entries.has(source))) return;
    if (source.guard?.whole && this.table.peek(source.guard.name)) return;
    if (imported) this.once.add(source);
    const isOnSystemPath = found.searchIndex < 0 ? from.system : search.directories[found.searchIndex].kind !== 'user';
    const system = isOnSystemPath || this.sources.isLibrary(found.path);
    const inclusion = (edge.entered = newInclusion(source, found, edge, system));
    const { braces, unfinished } = this;
    this.enter(inclusion, depth + 1);
    const guarded = source.guard !== undefined || this.once.has(source);
    const isOpen = this.braces.length !== braces.length;
    inclusion.inlined =
      edge.insideDeclaration ||
      (!guarded && (isOpen || (!system && !isForwarding(source) && (this.unfinished || isPastedText(inclusion)))));
    if (!guarded && !system && !isForwarding(source)) markRepeatedText(this.unit.entries.get(source)!);
    // A stray brace in one header must not swallow the rest of the translation unit.
    if (!inclusion.inlined) {
      this.braces = braces;
      this.unfinished = unfinished;
    }
  }
}

/** A file with includes and nothing else needs no guard. */
export function isForwarding({ directives, tokens }: SourceFile): boolean {
  return (
    directives.some(({ kind }) => kind === 'include' || kind === 'include_next') &&
    directives.every(
      ({ kind, end }, i) => kind !== 'define' && kind !== 'undef' && end === (directives[i + 1]?.hash ?? tokens.length),
    ) &&
    directives[0].hash === 0
  );
}

function newInclusion(source: SourceFile, found: FoundHeader, via: Edge | undefined, system: boolean): Inclusion {
  // V8 copies a literal that holds other literals by a slow path.
  const segments: Segment[] = [];
  const times: number[] = [];
  const edges: Edge[] = [];
  return { source, found, via, system, inlined: false, segments, times, endTime: 0, edges };
}
