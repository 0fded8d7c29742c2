import { append, obtain } from '../../collections.ts';
import type { SourceFile } from '../1-preprocess/source-file.ts';
import type { Edge, Inclusion, TranslationUnit } from '../1-preprocess/translation-unit.ts';
import { isStandardHeader, type StandardLanguage } from '../../stdlib/table.ts';

/** Which file includes which in one translation unit, also where a guard made the include a no-op. */
export class IncludeGraph {
  private readonly closures = new Map<SourceFile, Set<SourceFile>>();
  private readonly mergedEdges = new Map<SourceFile, Edge[]>();
  private incoming: Map<SourceFile, Edge[]> | undefined;
  private byPath: Map<string, SourceFile> | undefined;
  private standardFiles: Map<string, SourceFile[]> | undefined;

  constructor(
    private readonly unit: TranslationUnit,
    private readonly language: StandardLanguage,
  ) {}

  /** The first entry into a file; undefined when the translation unit does not reach it. */
  entryOf(file: SourceFile): Inclusion | undefined {
    return this.unit.entries.get(file)?.[0];
  }

  fileAt(path: string): SourceFile | undefined {
    if (!this.byPath) {
      const byPath = (this.byPath = new Map<string, SourceFile>());
      this.unit.entries.forEach((_, file) => byPath.set(file.path, file));
    }
    return this.byPath.get(path);
  }

  isSystem(file: SourceFile): boolean {
    return this.entryOf(file)?.system ?? false;
  }

  edgesFrom(file: SourceFile): Edge[] {
    const entries = this.unit.entries.get(file);
    if (entries?.length === 1) return entries[0].edges;
    return obtain(this.mergedEdges, file, () => entries?.flatMap(({ edges }) => edges) ?? []);
  }

  /** In order of time. */
  edgesTo(file: SourceFile): Edge[] {
    if (!this.incoming) {
      const incoming = (this.incoming = new Map<SourceFile, Edge[]>());
      for (const { edges } of this.unit.inclusions)
        for (const edge of edges) if (edge.target) append(incoming, edge.target, edge);
      for (const edges of incoming.values()) if (edges.length > 1) edges.sort((a, b) => a.time - b.time);
    }
    return this.incoming.get(file) ?? [];
  }

  /** The file, and all that it includes, however indirectly. */
  closureOf(file: SourceFile): ReadonlySet<SourceFile> {
    let closure = this.closures.get(file);
    if (!closure) this.closures.set(file, (closure = this.reach([file])));
    return closure;
  }

  reach(starts: SourceFile[], follows?: (edge: Edge) => boolean): Set<SourceFile> {
    const reached = new Set(starts);
    reached.forEach((file) => {
      const edges = this.edgesFrom(file);
      for (let i = 0; i < edges.length; i++) {
        const { target } = edges[i];
        if (target && !reached.has(target) && (!follows || follows(edges[i]))) reached.add(target);
      }
    });
    return reached;
  }

  /** The files at these paths, and all that include them, however indirectly. */
  includersOf(paths: string[]): Set<SourceFile> {
    const named = new Set(paths);
    const includers = new Set([...this.unit.entries.keys()].filter(({ path }) => named.has(path)));
    for (const file of includers)
      if (file !== this.unit.main.source) for (const { from } of this.edgesTo(file)) includers.add(from.source);
    return includers;
  }

  /** The shortest run of includes from one file to another; empty when there is none. */
  chain(from: SourceFile, to: SourceFile): Edge[] {
    const arrivals = new Map<SourceFile, Edge>();
    this.reach([from], (edge) => Boolean(arrivals.set(edge.target!, edge)));
    const chain: Edge[] = [];
    for (let edge = arrivals.get(to); edge; edge = arrivals.get(edge.from.source)) chain.unshift(edge);
    return chain;
  }

  /** The name of the standard header that an include brings in, if it does. */
  standardNameOf({ header, target }: Edge): string | undefined {
    const isLibrary = target ? this.isSystem(target) : header?.angled;
    return header && isLibrary && isStandardHeader(header.name, this.language) ? header.name : undefined;
  }

  filesOfStandardHeader(name: string): SourceFile[] {
    if (!this.standardFiles) {
      const files = (this.standardFiles = new Map<string, SourceFile[]>());
      for (const { via, source } of this.unit.inclusions) {
        const standardName = via && this.standardNameOf(via);
        if (standardName && !files.get(standardName)?.includes(source)) append(files, standardName, source);
      }
    }
    return this.standardFiles.get(name) ?? [];
  }
}
