// The include graph of a project, with what each file needs.
import type { KeepReason } from '../../../protocol/report.ts';
import type { HeaderSearch } from '../1-preprocess/header-search.ts';
import type { ForwardDeclaration } from '../1-preprocess/translation-unit.ts';
import type { Certainty } from '../4-uses/use-log.ts';
import type { Directive, Facts, Hint, NameHash, NameTables, Outline, VariantId } from '../6-facts/model.ts';

export interface Variant {
  id: VariantId;
  outline: Outline;
  names: NameTables;
  /** Absent where no decision can depend on them. */
  facts: Facts | undefined;
}

/** One compile command. */
export interface Unit {
  path: string;
  variants: Float64Array | VariantId[];
  search: HeaderSearch;
  /** The file that the build compiles in its place, with others. */
  unityFile?: string;
}

/** A file that no command reaches. An include may have several targets, since its search path is not known. */
export interface UnreachedFile {
  path: string;
  includes: Directive[];
  names: NameTables;
}

/** A need, with its providers as nodes. */
export interface FileNeed {
  owner: FileNode;
  /** A hash, for one that names alone have found. */
  name: string | NameHash;
  certainty: Certainty;
  providers: FileNode[];
  position: number;
  /** The includer may supply it after the file. */
  isLate?: boolean;
  hint?: Hint;
  declaration?: ForwardDeclaration;
}

/** The removal of an include, or its replacement by declarations, with the insertions that it takes. */
export interface Change {
  file: FileNode;
  /** Of the directive; -1 for the insertion of a missing include. */
  index: number;
  insertions: IncludeEdge[];
  declarations: ForwardDeclaration[];
  saving?: Saving;
}

export interface Saving {
  lines: number;
  rebuilds: number;
}

export interface Refusal {
  reason: KeepReason;
  detail: string;
  need?: FileNeed;
  /** The header that another leans on. */
  leanedOn?: { provider: FileNode; isLate: boolean };
}

export class IncludeEdge {
  /** In every configuration, the target is read wherever the includer is. */
  isFirm = false;
  /** Some known configuration follows it. */
  isActive = false;
  isPart = false;
  isRemoved = false;
  /** The attempts that added and removed it. */
  addedIn = 0;
  removedIn = 0;
  /** For an include that a fix adds. */
  insertion: { spelling: string; hasCLinkage: boolean; cause: Change } | undefined = undefined;

  constructor(
    readonly from: FileNode,
    readonly target: FileNode,
    /** For an insertion, the directive beside which it stands. */
    readonly directive: Directive,
    /** The directive's index; a quarter more or less for an insertion. */
    readonly position: number,
  ) {}
}

const NO_FILES = new Uint32Array(0);

/** A file in all its variants, or a standard header that no command reaches, as `<name>`. */
export class FileNode {
  readonly variants: Variant[] = [];
  unreached: UnreachedFile | undefined = undefined;
  /** In order of position. */
  includes: IncludeEdge[] = [];
  readonly includers: IncludeEdge[] = [];
  /** What its own includes give it. */
  readonly needs: FileNeed[] = [];
  /** What its includers give it, and what it gives to such files. */
  readonly leanings: FileNeed[] = [];
  readonly leanedOnBy: FileNeed[] = [];
  /** The files that must stay on their side of it: one defines a macro where the other has a plain name. */
  readonly conflicts: { other: FileNode; macro: NameHash; definer: FileNode }[] = [];
  /** The classes that a fix declares in it, each with its position. */
  readonly declaredAhead = new Map<string, number>();
  /** Its place among the nodes, in order of path. */
  index = 0;
  /** Its bit in `reach`; 0, which is never set, for a file that nothing includes. */
  bit = 0;
  /** It comes after all that it includes, cycles aside. */
  rank = -1;
  /** The same, and not 0, for headers that include each other and care which comes first. */
  cycle = 0;
  isLibrary = false;
  /** Some include of it, or of a header that leads to it, stands in `extern "C"` or under a pragma. */
  isWrapped = false;
  /** Why it is a convention of the project. */
  convention: string | undefined = undefined;
  sideEffect: string | undefined = undefined;
  /** The files that it includes in every configuration, and those that it may in some; both with itself. */
  reach = NO_FILES;
  mayReach = NO_FILES;

  constructor(readonly path: string) {}

  reaches({ bit }: FileNode): boolean {
    return (this.reach[bit >> 5] & (1 << bit)) !== 0;
  }

  mayInclude({ bit }: FileNode): boolean {
    return (this.mayReach[bit >> 5] & (1 << bit)) !== 0;
  }
}

/** Whether the edge is followed wherever `other` is: it is firm, or stands in the same branch of the same file. */
export function isImpliedBy(edge: IncludeEdge, other: IncludeEdge | undefined): boolean {
  if (edge.isFirm) return true;
  const { branch } = edge.directive;
  if (!other || !branch || !edge.isActive || edge.directive.isPartial) return false;
  return branch[0] < other.directive.index && other.directive.index < branch[1];
}
