// Which symbols an include provides: its header's own, and those of the headers that it stands for.
import { obtain } from '../../collections.ts';
import { headerNameOf, spellingOf } from '../1-preprocess/segment.ts';
import type { SourceFile } from '../1-preprocess/source-file.ts';
import type { Edge, Inclusion } from '../1-preprocess/translation-unit.ts';
import type { Mapping } from '../../project/types.ts';
import { headersIncludedBy } from '../../stdlib/table.ts';
import type { Declared } from '../3-symbols/model.ts';
import { StandardName, type Program } from '../3-symbols/program.ts';
import type { Use } from '../4-uses/use-log.ts';
import { isSameLibrary, membershipOf, type Membership } from './libraries.ts';
import { headersOfSymbol, mappedHeaderOf } from './mapped-header.ts';
import { POSIX_HEADERS } from './posix.ts';

interface Provision {
  files: Set<SourceFile>;
  standardHeaders: Set<string>;
}

export const fileOf = ({ chunk }: Declared): SourceFile => chunk.summary.source;

/** Whether a spelling, with its quotes or brackets, can be that of a file. */
export const spells = (spelling: string, { path }: SourceFile): boolean =>
  path.replaceAll('\\', '/').endsWith(`/${spelling.slice(1, -1)}`);

const memberships = new WeakMap<object, Map<string, Membership>>();

export class Providers {
  private readonly provisions = new Map<Edge, Provision>();
  private readonly publicNames = new Map<SourceFile, string[]>();
  private readonly faces = new Map<SourceFile, SourceFile[]>();
  private readonly umbrellas = new Map<SourceFile, boolean>();

  constructor(
    readonly program: Program,
    private readonly mappings: Mapping[],
  ) {}

  /**
   * `declarations` narrows the use to some of its own. With `byLayout`, a standard symbol also counts as provided by a
   * header such as `<unistd.h>` that happens to declare it: enough not to be missing, too little to be a use.
   */
  provides(edge: Edge, use: Use, declarations: Declared[] = use.declarations, byLayout = false): boolean {
    const { files, standardHeaders } = this.provisions.get(edge) ?? this.provisionOf(edge);
    if (
      (this.mappings.length > 0 || POSIX_HEADERS.has(use.name)) &&
      this.mappedHeadersOf(use).some((spelling) => edge.header?.name === spelling.slice(1, -1))
    )
      return true;
    if (use.standardHeaders) {
      if (use.standardHeaders.some((header) => standardHeaders.has(header))) return true;
      if (declarations[0] instanceof StandardName || this.program.graph.standardNameOf(edge) || !byLayout) return false;
    }

    const single = use.macro?.source ?? use.header;
    if (single) return this.isAmong(single, files);
    if (use.namespace)
      return [...files].some((file) =>
        this.program.placementOf.get(this.program.graph.entryOf(file)!)?.summary.namespaces.has(use.namespace!),
      );
    for (const declared of declarations) if (this.isAmong(fileOf(declared), files)) return true;
    return false;
  }

  private isAmong(file: SourceFile, files: Set<SourceFile>): boolean {
    if (files.has(file)) return true;
    return (
      (file.pragmas.private !== undefined || this.mappings.length > 0) &&
      this.facesOf(file).some((face) => files.has(face))
    );
  }

  filesProvidedBy(edge: Edge): ReadonlySet<SourceFile> {
    return this.provisionOf(edge).files;
  }

  /** The spellings that a mapping file, or POSIX, gives for the symbol. */
  mappedHeadersOf({ name, declarations, needsDefinition }: Use): string[] {
    const mapped = headersOfSymbol(this.mappings, name, needsDefinition);
    const isSystems = declarations.some(({ kind, chunk }) => kind !== 'function' && this.program.isSystem(chunk));
    const documented = isSystems ? POSIX_HEADERS.get(name) : undefined;
    const { search, root } = this.program.unit;
    return [...mapped, ...(documented?.filter((spelling) => search.find(headerNameOf(spelling), root.found)) ?? [])];
  }

  /** The spellings of the headers that a pragma or a mapping names in this one's place. */
  publicNamesOf(file: SourceFile): string[] {
    return obtain(this.publicNames, file, () => {
      const named = file.pragmas.private?.publicHeader;
      return [...(named ? [named] : []), ...this.mappingsFrom(file).map(({ header }) => header)];
    });
  }

  /** Users are not meant to include it. */
  isPrivate(file: SourceFile): boolean {
    const entry = this.program.graph.entryOf(file);
    return (
      file.pragmas.private !== undefined ||
      this.mappingsFrom(file).some(({ fromIsPrivate }) => fromIsPrivate) ||
      (entry !== undefined && ((entry.system && this.membershipOf(file).isInternal) || refusesDirectInclusion(entry)))
    );
  }

  /** It has includes, and no declaration or lasting macro of its own beyond its guard. */
  isUmbrella(file: SourceFile): boolean {
    return obtain(this.umbrellas, file, () => {
      const entry = this.program.graph.entryOf(file);
      if (!entry || entry.edges.length === 0 || this.program.placementOf.get(entry)?.summary.chunks.length !== 0)
        return false;
      const defined = new Set<number>();
      for (const { writes } of entry.segments) {
        for (const change of writes) {
          if (typeof change === 'number') defined.delete(change);
          else if (change.name !== file.guard?.name) defined.add(change.name);
        }
      }
      return defined.size === 0;
    });
  }

  /** Whether the includer passes on the symbols of what this edge includes. */
  passesOn(edge: Edge): boolean {
    const { from, directive, header, target, entered } = edge;
    if (from.source.pragmas.marks.get(directive)?.export || header?.next || entered?.inlined) return true;
    const { graph } = this.program;
    const included = target && graph.entryOf(target);
    if (from.system && included?.system) {
      const isCName = from.via?.header?.name === `c${header?.name.replace(/\.h$/, '')}`;
      if (!isCName && header && !header.name.endsWith('.h') && graph.standardNameOf(edge))
        return this.isUmbrella(from.source) && !this.program.placementOf.get(from)?.inStandardLibrary;
      if (isCName || isSameLibrary(this.membershipOf(from.source), this.membershipOf(included.source))) return true;
    }
    if (this.isUmbrella(from.source) && !this.program.placementOf.get(from)?.inStandardLibrary) return true;
    return (
      included !== undefined &&
      this.publicNamesOf(included.source).length === 0 &&
      !included.system &&
      this.isPrivate(included.source)
    );
  }

  private membershipOf({ path }: SourceFile): Membership {
    const { search } = this.program.unit;
    let known = memberships.get(search);
    if (!known) memberships.set(search, (known = new Map()));
    return obtain(known, path, () => membershipOf(path, search.directories));
  }

  private mappingsFrom(file: SourceFile): Extract<Mapping, { kind: 'include' }>[] {
    if (this.mappings.length === 0) return [];
    const written = this.program.graph.edgesTo(file).flatMap(({ header }) => (header ? [spellingOf(header)] : []));
    return this.mappings
      .filter((mapping) => mapping.kind === 'include')
      .flatMap((mapping) => {
        if (!mapping.fromIsPattern) return spells(mapping.from, file) ? [mapping] : [];
        const headers = new Set(written.flatMap((spelling) => mappedHeaderOf(mapping, spelling) ?? []));
        return [...headers].map((header) => ({ ...mapping, header }));
      });
  }

  /** The files of this translation unit that stand for a private one, and for those in turn. */
  facesOf(file: SourceFile): SourceFile[] {
    return obtain(this.faces, file, () => {
      const faces = new Set([file]);
      for (const face of faces) {
        for (const name of this.publicNamesOf(face))
          for (const other of this.program.unit.entries.keys()) if (spells(name, other)) faces.add(other);
      }
      return [...faces].slice(1);
    });
  }

  private provisionOf(edge: Edge): Provision {
    return obtain(this.provisions, edge, () => {
      const { graph, language, placementOf } = this.program;
      const standardHeaders = new Set<string>();
      const noteStandard = (through: Edge): void => {
        const name = graph.standardNameOf(through);
        if (name) for (const header of [name, ...headersIncludedBy(name, language)]) standardHeaders.add(header);
      };
      noteStandard(edge);
      const files = graph.reach(edge.target ? [edge.target] : [], (next) => this.passesOn(next));
      for (const file of files) {
        const entry = graph.entryOf(file);
        if (!entry || placementOf.get(entry)?.inStandardLibrary || (entry.system && !this.isUmbrella(file))) continue;
        for (const next of entry.edges) if (this.passesOn(next)) noteStandard(next);
      }
      return { files, standardHeaders };
    });
  }
}

/** It has an `#error` that only a macro of one of its includers holds off. */
function refusesDirectInclusion(entry: Inclusion): boolean {
  const { source, segments } = entry;
  const includers = new Set<SourceFile>();
  for (let edge = entry.via; edge?.from.via; edge = edge.from.via) includers.add(edge.from.source);
  return source.directives.some(({ kind, branch }) => {
    const test = kind === 'error' ? source.directives[branch] : undefined;
    if (!test || (test.kind !== 'ifndef' && !/!\s*\(?\s*defined/.test(source.operandText(test)))) return false;
    const isTested = (offset: number): boolean => offset > source.offsets[test.hash] && offset < test.endOffset;
    return segments.some(({ macroUses }) =>
      macroUses.some(({ macro, offset }) => isTested(offset) && includers.has(macro.source)),
    );
  });
}
