// Which symbols an include provides: its header's own, and those of the headers that it stands for.
import { dirname } from 'node:path';
import { sourceLanguageOf } from '../../project/languages.ts';
import type { Macro } from '../1-preprocess/macro.ts';
import { spellings } from '../1-preprocess/spellings.ts';
import { Kind } from '../1-preprocess/tokens.ts';
import { givesLinkage, isOneOfSeveral, needsItsIncluder } from './parts.ts';
import { obtain } from '../../collections.ts';
import { headerNameOf, spellingOf } from '../1-preprocess/segment.ts';
import type { SourceFile } from '../1-preprocess/source-file.ts';
import type { Edge, Inclusion } from '../1-preprocess/translation-unit.ts';
import type { Mapping } from '../../project/types.ts';
import { headersIncludedBy } from '../../stdlib/table.ts';
import type { NamedDecl } from '../3-symbols/model.ts';
import { StandardName, type SymbolTable } from '../3-symbols/symbol-table.ts';
import type { Use } from '../4-uses/use-log.ts';
import { C_LIBRARY, isSameLibrary, membershipOf, type Membership } from './libraries.ts';
import { headersOfSymbol, mappedHeaderOf } from './mapped-header.ts';
import { POSIX_HEADERS } from './posix.ts';

interface Provision {
  files: Set<SourceFile>;
  standardHeaders: Set<string>;
}

export const fileOf = ({ decl }: NamedDecl): SourceFile => decl.variant.source;

/** Whether a spelling, with its quotes or brackets, can be that of a file. */
export const spells = (spelling: string, file: SourceFile): boolean => spelledBy(spelling)(file);

function spelledBy(spelling: string): (file: SourceFile) => boolean {
  const ending = `/${spelling.slice(1, -1)}`;
  const name = ending.slice(ending.lastIndexOf('/') + 1);
  return ({ path }) => path.endsWith(name) && path.replaceAll('\\', '/').endsWith(ending);
}

const memberships = new WeakMap<object, Map<string, Membership>>();

export class Providers {
  private readonly provisions = new Map<Edge, Provision>();
  private readonly publicNames = new Map<SourceFile, string[]>();
  private readonly faces = new Map<SourceFile, SourceFile[]>();
  private readonly spelled = new Map<string, SourceFile[]>();
  private readonly passings = new Map<Edge, boolean>();
  private readonly umbrellas = new Map<SourceFile, boolean>();

  constructor(
    readonly symbols: SymbolTable,
    private readonly mappings: Mapping[],
    private readonly isConfigurationHeader: (path: string) => boolean,
  ) {}

  /**
   * `declarations` narrows the use to some of its own. With `byLayout`, a standard symbol also counts as provided by a
   * header such as `<unistd.h>` that happens to declare it: enough not to be missing, too little to be a use.
   */
  provides(edge: Edge, use: Use, declarations: NamedDecl[] = use.declarations, byLayout = false): boolean {
    const { files, standardHeaders } = this.provisions.get(edge) ?? this.provisionOf(edge);
    if (
      (this.mappings.length > 0 || POSIX_HEADERS.has(use.name)) &&
      this.mappedHeadersOf(use).some((spelling) => edge.header?.name === spelling.slice(1, -1))
    )
      return true;
    if (use.standardHeaders) {
      if (use.standardHeaders.some((header) => standardHeaders.has(header))) return true;
      if (declarations[0] instanceof StandardName || this.symbols.graph.standardNameOf(edge) || !byLayout) return false;
    }

    const single = use.macro?.source ?? use.header;
    if (single) return this.isAmong(single, files);
    if (use.namespace)
      return [...files].some((file) =>
        this.symbols.enteredVariantOf.get(this.symbols.graph.entryOf(file)!)?.variant.namespaces.has(use.namespace!),
      );
    for (const declared of declarations) if (this.isAmong(fileOf(declared), files)) return true;
    return false;
  }

  /** The files of which an include must provide one to provide the use; undefined where more than files decide. */
  filesDeciding(use: Use): SourceFile[] | undefined {
    if (this.mappings.length > 0 || use.standardHeaders || use.namespace || POSIX_HEADERS.has(use.name))
      return undefined;
    const single = use.macro?.source ?? use.header;
    const files = single ? [single] : use.declarations.concat(use.forwardDeclarations).map(fileOf);
    return files.some(({ pragmas }) => pragmas.private) ? undefined : files;
  }

  /** Only an include that stands for one of its standard headers provides it. */
  needsStandardHeader({ standardHeaders, name }: Use): boolean {
    return standardHeaders !== undefined && this.mappings.length === 0 && !POSIX_HEADERS.has(name);
  }

  providesStandardHeaders(edge: Edge): boolean {
    return this.provisionOf(edge).standardHeaders.size > 0;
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
    if (this.mappings.length === 0 && !POSIX_HEADERS.has(name)) return [];
    const mapped = headersOfSymbol(this.mappings, name, needsDefinition);
    const isSystems = declarations.some(({ kind, decl }) => kind !== 'function' && this.symbols.isSystem(decl));
    const documented = isSystems ? POSIX_HEADERS.get(name) : undefined;
    const { search, root } = this.symbols.unit;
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
    const entry = this.symbols.graph.entryOf(file);
    return (
      file.pragmas.private !== undefined ||
      this.mappingsFrom(file).some(({ fromIsPrivate }) => fromIsPrivate) ||
      (entry !== undefined && ((entry.system && this.membershipOf(file).isInternal) || refusesDirectInclusion(entry)))
    );
  }

  /** It has includes and no declarations, and no lasting macro beyond its guard, or only such as its library's version. */
  isUmbrella(file: SourceFile): boolean {
    return obtain(this.umbrellas, file, () => {
      const entry = this.symbols.graph.entryOf(file);
      if (!entry || entry.edges.length === 0 || this.symbols.enteredVariantOf.get(entry)?.variant.decls.length !== 0)
        return false;
      const defined = new Map<number, Macro>();
      for (const { writes } of entry.segments) {
        for (const change of writes) {
          if (typeof change === 'number') defined.delete(change);
          else if (change.name !== file.guard?.name) defined.set(change.name, change);
        }
      }
      if (defined.size === 0) return true;
      const isConstant = ({ functionLike, bodyStart, end }: Macro): boolean =>
        !functionLike &&
        bodyStart < end &&
        [...file.tokens.subarray(bodyStart, end).keys()].every((i) => {
          const id = file.idAt(bodyStart + i);
          return spellings.kinds[id] !== Kind.Identifier || defined.has(id);
        });
      const parts = entry.edges.filter((edge) => !this.symbols.graph.standardNameOf(edge));
      const isOfItsLibrary = ({ target }: Edge): boolean => target?.path.startsWith(dirname(file.path)) ?? false;
      return parts.length > 1 && parts.every(isOfItsLibrary) && [...defined.values()].every(isConstant);
    });
  }

  /** It is the configuration header, or has no declarations and includes that first. */
  passesOnConfiguration(file: SourceFile, depth = 0): boolean {
    if (this.isConfigurationHeader(file.path)) return true;
    const entry = this.symbols.graph.entryOf(file);
    const first = entry?.edges[0]?.target;
    if (!first || entry.system || depth > 2 || sourceLanguageOf(file.path)) return false;
    return (
      this.symbols.enteredVariantOf.get(entry)?.variant.decls.length === 0 &&
      this.passesOnConfiguration(first, depth + 1)
    );
  }

  /** Whether the header that this edge includes belongs to its includer. */
  isPart(edge: Edge): boolean {
    if (!edge.target || edge.from.system || sourceLanguageOf(edge.from.source.path)) return false;
    return !this.symbols.graph.isSystem(edge.target) && (isOneOfSeveral(edge) || needsItsIncluder(this.symbols, edge));
  }

  /** Whether the includer passes on the symbols of what this edge includes. */
  passesOn(edge: Edge): boolean {
    return this.passings.get(edge) ?? obtain(this.passings, edge, () => this.isPassedOn(edge));
  }

  private isPassedOn(edge: Edge): boolean {
    const { from, directive, header, target, entered } = edge;
    if (from.source.pragmas.marks.get(directive)?.export || header?.next || entered?.inlined) return true;
    const { graph } = this.symbols;
    const included = target && graph.entryOf(target);
    if (from.system && included?.system) {
      const outer = from.via?.header?.name;
      if (outer?.startsWith('c') && outer === `c${header?.name.replace(/\.h$/, '')}`) return true;
      const isOtherStandardHeader = header && !header.name.endsWith('.h') && graph.standardNameOf(edge);
      if (!isOtherStandardHeader && isSameLibrary(this.membershipOf(from.source), this.membershipOf(included.source)))
        return true;
    }
    if (
      givesLinkage(this.symbols, edge) ||
      this.isPart(edge) ||
      (target && this.passesOnConfiguration(from.source) && this.passesOnConfiguration(target))
    )
      return true;
    if (!this.symbols.enteredVariantOf.get(from)?.inStandardLibrary && this.isUmbrella(from.source)) return true;
    return (
      included !== undefined &&
      !included.system &&
      this.publicNamesOf(included.source).length === 0 &&
      this.isPrivate(included.source)
    );
  }

  isInCLibrary(file: SourceFile): boolean {
    return this.symbols.graph.isSystem(file) && this.membershipOf(file).library === C_LIBRARY;
  }

  private membershipOf({ path }: SourceFile): Membership {
    const { search } = this.symbols.unit;
    let known = memberships.get(search);
    if (!known) memberships.set(search, (known = new Map()));
    return known.get(path) ?? obtain(known, path, () => membershipOf(path, search.directories));
  }

  private mappingsFrom(file: SourceFile): Extract<Mapping, { kind: 'include' }>[] {
    if (this.mappings.length === 0) return [];
    const written = this.symbols.graph.edgesTo(file).flatMap(({ header }) => (header ? [spellingOf(header)] : []));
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
          for (const other of obtain(this.spelled, name, () =>
            [...this.symbols.unit.entries.keys()].filter(spelledBy(name)),
          ))
            faces.add(other);
      }
      return [...faces].slice(1);
    });
  }

  private provisionOf(edge: Edge): Provision {
    return obtain(this.provisions, edge, () => {
      const { graph, language, enteredVariantOf } = this.symbols;
      const standardHeaders = new Set<string>();
      const noteStandard = (through: Edge): void => {
        const name = graph.standardNameOf(through);
        if (name) for (const header of [name, ...headersIncludedBy(name, language)]) standardHeaders.add(header);
      };
      noteStandard(edge);
      const files = graph.reach(edge.target ? [edge.target] : [], (next) => this.passesOn(next));
      for (const file of files) {
        const entry = graph.entryOf(file);
        if (!entry || enteredVariantOf.get(entry)?.inStandardLibrary || (entry.system && !this.isUmbrella(file)))
          continue;
        for (const next of entry.edges) if (this.passesOn(next)) noteStandard(next);
      }
      return { files, standardHeaders };
    });
  }
}

/** It has an `#error` that only a macro of one of its includers holds off. */
function refusesDirectInclusion(entry: Inclusion): boolean {
  const { source, segments } = entry;
  if (!source.hasErrorDirective) return false;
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
