import { obtain } from '../../collections.ts';
import type { Macro } from '../1-preprocess/macro.ts';
import type { Segment } from '../1-preprocess/segment.ts';
import { spellings } from '../1-preprocess/spellings.ts';
import type { Inclusion, TranslationUnit } from '../1-preprocess/translation-unit.ts';
import { isStandardHeader, standardHeadersFor, type StandardLanguage } from '../../stdlib/table.ts';
import { NO_PIECE, parseDecl } from './parse-decl.ts';
import { IncludeGraph } from './include-graph.ts';
import { NamedDecl, type LazyDecl, type Namespace } from './model.ts';
import type { FileVariant } from './file-variant.ts';
import type { SymbolIndex } from './symbol-index.ts';

/** Where a variant stands in one translation unit. */
export interface EnteredVariant {
  variant: FileVariant;
  inclusion: Inclusion;
  /** One for each part. */
  times: number[];
  /** A standard header, or a file that one brought in. */
  inStandardLibrary: boolean;
}

/** A name of the standard library's namespace. Its declarations are found, but never parsed. */
export class StandardName extends NamedDecl {
  constructor(
    name: number,
    readonly qualifiedName: string,
    readonly headers: readonly string[],
    readonly namespace: Namespace,
    readonly decls: LazyDecl[],
  ) {
    super('standard', name, decls[0].head, decls[0], NO_PIECE, namespace);
  }
}

const NONE: never[] = [];
export const STD = spellings.idOf('std');

/** The declarations of one translation unit. */
export class SymbolTable {
  readonly language: StandardLanguage;
  readonly graph: IncludeGraph;
  readonly enteredVariants = new Map<FileVariant, EnteredVariant>();
  readonly enteredVariantOf = new Map<Inclusion, EnteredVariant>();
  readonly namespaces = new Set<Namespace>();
  /** `enteredVariants` by id, for the hot loops. */
  private readonly entered: (EnteredVariant | undefined)[];
  private readonly standard: Namespace | undefined;
  private readonly inlineChildren = new Map<Namespace, Namespace[]>();
  private directives: LazyDecl[] | undefined;
  private firstTimes: Map<Segment, number> | undefined;
  private readonly found = new Map<Namespace, Map<number, NamedDecl[]>>();

  constructor(
    readonly unit: TranslationUnit,
    readonly index: SymbolIndex,
  ) {
    this.language = index.cplusplus ? 'c++' : 'c';
    this.graph = new IncludeGraph(unit, this.language);
    this.entered = new Array<undefined>(index.variantCount + unit.inclusions.length).fill(undefined);
    for (const inclusion of unit.inclusions) if (ownerOf(inclusion) === inclusion) this.place(inclusion);
    this.standard = this.childOf(index.global, STD);
  }

  /** Undefined when the decl is not part of this translation unit. */
  timeOf({ variant, part }: LazyDecl): number | undefined {
    return this.entered[variant.id]?.times[part];
  }

  isSystem({ variant }: LazyDecl): boolean {
    return this.entered[variant.id]?.inclusion.system ?? false;
  }

  /** Those of the decls that are part of this translation unit, in its order. */
  included(decls: LazyDecl[] | undefined, withStandardLibrary = true): LazyDecl[] {
    if (!decls) return NONE;
    const included: LazyDecl[] = [];
    let isSorted = true;
    let lastTime = 0;
    let lastStart = 0;
    for (let i = 0; i < decls.length; i++) {
      const decl = decls[i];
      const entered = this.entered[decl.variant.id];
      if (!entered || (entered.inStandardLibrary && !withStandardLibrary)) continue;
      const time = entered.times[decl.part];
      isSorted &&= time > lastTime || (time === lastTime && decl.start >= lastStart);
      lastTime = time;
      lastStart = decl.start;
      included.push(decl);
    }
    return isSorted
      ? included
      : included.sort((a, b) => (this.timeOf(a) ?? 0) - (this.timeOf(b) ?? 0) || a.start - b.start);
  }

  includesAny(decls: LazyDecl[] | undefined): boolean {
    return decls?.some(({ variant }) => this.entered[variant.id]) ?? false;
  }

  /** The decls that may declare a name in a namespace or its inline namespaces. */
  declsIn(namespace: Namespace, name: number): LazyDecl[] {
    return this.included(this.filedIn(namespace, name));
  }

  /** Every declaration of a name in a namespace, early or late. */
  membersOf(namespace: Namespace, name: number): NamedDecl[] {
    const { standardNames, filedNames } = this.index;
    if (!(namespace.isStandard ? standardNames : filedNames).has(name)) return NONE;
    let names = this.found.get(namespace);
    if (!names) this.found.set(namespace, (names = new Map()));
    let members = names.get(name);
    if (!members) names.set(name, (members = this.readMembers(namespace, name)));
    return members;
  }

  /** What namespace `std` declares under a name. */
  standardMembers(name: number): NamedDecl[] {
    return this.standard ? this.membersOf(this.standard, name) : NONE;
  }

  childOf(namespace: Namespace, name: number): Namespace | undefined {
    const child = namespace.children.get(name);
    if (child && this.namespaces.has(child)) return child;
    for (const inner of this.inlineChildren.get(namespace) ?? NONE) {
      const nested = this.childOf(inner, name);
      if (nested) return nested;
    }
    return undefined;
  }

  /** The namespace that an inline one adds its members to; else itself. */
  outsideInline(namespace: Namespace): Namespace {
    const { parent } = namespace;
    return parent && this.inlineChildren.get(parent)?.includes(namespace) ? this.outsideInline(parent) : namespace;
  }

  declaredIn(decls: LazyDecl[] | undefined, name: number): NamedDecl[] {
    if (!decls) return NONE;
    const found: NamedDecl[] = [];
    for (const decl of this.included(decls))
      for (const declared of parseDecl(decl).declared) if (declared.name === name) found.push(declared);
    return found;
  }

  /** The last definition of a macro up to a time, even if it was undefined since. */
  macroAt(name: number, time: number): Macro | undefined {
    const definitions = this.index.macroDefinitions.get(name);
    if (!definitions) return undefined;
    const { segmentTimes } = this;
    let latest: Macro | undefined;
    let latestTime = 0;
    for (const { macro, segment } of definitions) {
      const defined = segmentTimes.get(segment) ?? Infinity;
      if (defined > time || defined < latestTime) continue;
      latest = macro;
      latestTime = defined;
    }
    return latest;
  }

  /** In order. */
  get usingDirectives(): LazyDecl[] {
    return (this.directives ??= this.included(
      [...this.enteredVariants.keys()].flatMap(({ directives }) => directives),
    ));
  }

  /** When each segment first comes. */
  get segmentTimes(): Map<Segment, number> {
    if (this.firstTimes) return this.firstTimes;
    const firstTimes = (this.firstTimes = new Map<Segment, number>());
    for (const { segments, times } of this.unit.inclusions)
      for (let i = 0; i < segments.length; i++) if (!firstTimes.has(segments[i])) firstTimes.set(segments[i], times[i]);
    return firstTimes;
  }

  private filedIn(namespace: Namespace, name: number): LazyDecl[] | undefined {
    let decls = namespace.decls.get(name);
    const children = this.inlineChildren.get(namespace) ?? NONE;
    for (let i = 0; i < children.length; i++) {
      const more = this.filedIn(children[i], name);
      if (more) decls = decls ? decls.concat(more) : more;
    }
    return decls;
  }

  private readMembers(namespace: Namespace, name: number): NamedDecl[] {
    let decls = this.declsIn(namespace, name);
    if (decls.length === 0) return NONE;
    if (namespace.isStandard) {
      const text = spellings.textOf(name);
      const qualifiedName = this.outsideInline(namespace).prefix.replace('::ranges::views::', '::views::') + text;
      const headers =
        this.childOf(namespace, name) || text === 'views' ? undefined : standardHeadersFor(qualifiedName, 'c++');
      if (headers) return [new StandardName(name, qualifiedName, headers, namespace, decls)];
      // The library's own operators come with the types that they take.
      if (/^operator\W/.test(text)) decls = decls.filter((decl) => !this.isSystem(decl));
    }
    return this.declaredIn(decls, name).filter(
      ({ isQualified, isSpecialisation }) => !isQualified && !isSpecialisation,
    );
  }

  private place(inclusion: Inclusion): void {
    let { segments: parts, times } = inclusion;
    if (inclusion.edges.some(({ entered }) => entered?.inlined)) {
      const all = withInlined(inclusion).sort((a, b) => a.time - b.time);
      parts = all.map(({ segment }) => segment);
      times = all.map(({ time }) => time);
    }
    const variant = this.index.variantOf(inclusion.source, parts);
    const { via, system } = inclusion;
    const inStandardLibrary =
      system &&
      via !== undefined &&
      (isStandardHeader(via.header?.name ?? '', this.language) ||
        this.enteredVariantOf.get(ownerOf(via.from))?.inStandardLibrary === true);
    const enteredVariant: EnteredVariant = { variant, inclusion, times, inStandardLibrary };
    this.enteredVariantOf.set(inclusion, enteredVariant);
    if (this.enteredVariants.has(variant)) return;
    this.enteredVariants.set(variant, (this.entered[variant.id] = enteredVariant));
    for (const namespace of variant.namespaces) this.namespaces.add(namespace);
    for (const namespace of variant.inlineNamespaces) {
      const siblings = obtain(this.inlineChildren, namespace.parent!, () => []);
      if (!siblings.includes(namespace)) siblings.push(namespace);
    }
  }
}

/** The inclusion whose variant holds this one's code. */
export function ownerOf(inclusion: Inclusion): Inclusion {
  return inclusion.inlined && inclusion.via!.from.via ? ownerOf(inclusion.via!.from) : inclusion;
}

function withInlined({ segments, times, edges }: Inclusion): { segment: Segment; time: number }[] {
  const own = segments.map((segment, i) => ({ segment, time: times[i] }));
  return own.concat(edges.flatMap(({ entered }) => (entered?.inlined ? withInlined(entered) : [])));
}
