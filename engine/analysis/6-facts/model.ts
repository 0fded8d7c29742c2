// What is known of a file variant once it has been read. It is plain data: threads pass it on, and the cache keeps it.
import type { IncludeReport, KeepReason, MissingInclude, Problem, SymbolUse } from '../../../protocol/report.ts';
import type { ForwardDeclaration } from '../1-preprocess/translation-unit.ts';
import type { Certainty } from '../4-uses/use-log.ts';

/** A digest of all that a variant's outline depends on, the same in every thread and run. */
export type VariantId = number;

/** The hash of an identifier. Two names that share one keep more, never less. */
export type NameHash = number;

/** One `#include`, active or not. */
export interface Directive {
  /** Its index among the file's directives; `FORCED` for one that the command line adds. */
  index: number;
  line: number;
  endLine?: number;
  spelling: string;
  /** Absent when the header was not found. */
  target?: string;
  /** Why a file that exists was not read. */
  failure?: string;
  isInactive?: true;
  /** The name of the standard header that it includes. */
  standard?: string;
  /** The directives that open and end the `#if` branch that it stands in. */
  branch?: [number, number];
  /** The `Surrounding` bits that this file has set around it. */
  surroundings?: number;
  /** What it includes is part of this file's code. */
  isTextual?: true;
  isInsideDeclaration?: true;
  /** It asks for some of the header only: `#define __need_size_t`, then `#include <stddef.h>`. */
  isPartial?: true;
  /** The same for includes with no code, macro or pragma between them. */
  block: number;
}

export const FORCED = -2;

/** What a variant is, whoever includes it. */
export interface Outline {
  path: string;
  /** Of its bytes. */
  hash: string;
  /** Where its quoted includes are looked for first. */
  directory: string;
  lines: number;
  /** It is read as a system header, or belongs to a foreign library. */
  isLibrary: boolean;
  /** Its code is part of its includer's. */
  isTextual: boolean;
  /** Users are not meant to include it. */
  isPrivate: boolean;
  /** It declares nothing. */
  hasOnlyDirectives: boolean;
  /** It declares a function or a variable that an `extern "C"` around it would change. */
  dependsOnLinkage: boolean;
  /** The headers that `__has_include` asks about. */
  probes?: string[];
  /** The classes that it declares ahead, if that is its purpose. */
  forwards?: string[];
  includes: Directive[];
}

/** The names of a variant, for what can be judged by names alone. */
export interface NameTables {
  /** Every identifier that is written in it or that it expands to, in any branch. Empty for a library. */
  words: Int32Array;
  /** The identifiers that were no macros where it read them. */
  nonMacros: Int32Array;
  /** The macros that it leaves defined, and a digest of each one's meaning. */
  macros: Int32Array;
  meanings: Int32Array;
  /** The macros that it defines between two of its includes. */
  earlyMacros: Int32Array;
  /** The identifiers in the bodies of its macros. Empty for a library. */
  macroWords: Int32Array;
  /** What it declares, where another file's declaration of the name may not do instead. */
  declared: Int32Array;
  /** What it declares, where any other declaration does as well: `struct Foo;` */
  redeclarable: Int32Array;
  /** The members of the classes that it defines. Empty for a library. */
  members: Int32Array;
  /** What it declares, defines or undefines only in another configuration. */
  alternatives: Int32Array;
}

/** The header to include for a need, where that is not the file that holds the declaration. */
export interface Hint {
  spelling: string;
  path?: string;
  /** It may be included whatever `#if` it arrives under today. */
  isPortable?: true;
}

/** One of `providers` must be included before `position`. */
export interface Need {
  name: string;
  certainty: Certainty;
  /** Paths, and standard headers as `<name>`. */
  providers: string[];
  /** Between the indexes of two directives. */
  position: number;
  /**
   * Set when it is the file's includer that supplies it: before the file, or anywhere, as for a template that needs it
   * only where it is instantiated.
   */
  leans?: 'before' | 'anywhere';
  /** For a need that an includer supplies: another includer may do so by another header that has this name. */
  nameHash?: NameHash;
  hint?: Hint;
  /** Set when only the name of a class is needed, and this declaration would do. */
  declaration?: ForwardDeclaration;
}

export interface Keep extends Pick<IncludeReport, 'pragma'> {
  reason: KeepReason;
  detail: string;
}

/** What the file itself says of one active include. */
export interface IncludeFacts {
  index: number;
  exported?: Pick<IncludeReport, 'detail' | 'pragma'>;
  /** The line of an earlier include of the same header. */
  repeats?: number;
  isUsed?: true;
  /** All that the file takes from it are the names of classes. */
  isDeclarable?: true;
  /** It only declares ahead what these standard headers define, so it is not used once they are included too. */
  supersededBy?: string[];
  isSystem?: true;
  /** The header belongs to this file, and is never included elsewhere. */
  isPart?: true;
  /** An include that is added must come after it. */
  isLeading?: true;
  /** It stands between two pragmas that mark every include there. */
  isInMarkedBlock?: true;
  /** This holds even for a repeated include. */
  keptByPragma?: Keep;
  keep?: Keep;
}

/** Where a missing include is first needed, and the file through which it arrives today. */
export interface MissingFacts extends Hint {
  origin?: string;
  position: number;
}

/** What a variant needs and does, in the first translation unit that has it. */
export interface Facts {
  needs: Need[];
  /** Names that lookup did not find, and macros that it tests and that are not defined. */
  openNames: NameHash[];
  /** Where each of them is first needed. */
  openPositions: number[];
  /** A fix may declare its classes elsewhere. */
  mayBeDeclaredAhead?: true;
  /** Those of them that code in an inactive branch must take from some header. */
  foreignNames: NameHash[];
  /** A phrase such as `defines registry`. */
  sideEffect?: string;
  /** It leaks a using-directive, which can make names in later headers ambiguous. */
  hasUsingDirective?: true;
  /** The rest is for the project's own files. */
  includes: IncludeFacts[];
  missing: MissingFacts[];
  problems: Problem[];
}

/** What is shown for a variant. No decision reads it. */
export interface Evidence {
  /** By the line of the include. */
  symbols: Record<number, SymbolUse[]>;
  missing: MissingInclude[];
}
