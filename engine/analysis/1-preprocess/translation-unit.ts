// What the preprocessor hands on: the tree of inclusions of one compile command.
import type { Environment } from '../../project/types.ts';
import type { FoundHeader, HeaderSearch } from './header-search.ts';
import type { HeaderName, Segment } from './segment.ts';
import type { SourceFile } from './source-file.ts';

/** What is in force at an include, as bits. */
export const enum Surrounding {
  CLinkage = 1,
  Packed = 2,
  /** A `#pragma` of the project on warnings or code generation. */
  Settings = 4,
}

/** One entry into a file. Times count the segments of the translation unit in order. */
export interface Inclusion {
  source: SourceFile;
  found: FoundHeader;
  via: Edge | undefined;
  system: boolean;
  /** Its tokens are part of its includer's: it is unguarded text, or stands inside a declaration. */
  inlined: boolean;
  segments: Segment[];
  /** One for each segment. */
  times: number[];
  endTime: number;
  edges: Edge[];
}

/** An active `#include`. */
export interface Edge {
  from: Inclusion;
  /** Its index among the file's directives; -1 for one that an edit or `-include` adds. */
  directive: number;
  /** Absent when the operand is malformed. */
  header: HeaderName | undefined;
  target: SourceFile | undefined;
  /** Absent when a guard or `#pragma once` skipped the file. */
  entered: Inclusion | undefined;
  /** Why a file that exists was not read. */
  failure: string | undefined;
  time: number;
  insideDeclaration: boolean;
}

export interface TranslationUnit {
  environment: Environment;
  search: HeaderSearch;
  /** Stands for the command line: its edges are the forced includes, then the source file. */
  root: Inclusion;
  main: Inclusion;
  /** In order of entry, without `root`. */
  inclusions: Inclusion[];
  entries: Map<SourceFile, Inclusion[]>;
}

/** An include to add beside an active one; with `directive` -1, at the top of the file, inside its guard. */
export interface Insertion {
  spelling: string;
  directive: number;
  side: 'before' | 'after';
  /** It is written inside an `extern "C" { }` of its own. */
  hasCLinkage?: boolean;
}

/** `namespace car { template <class T> struct Engine; }` */
export interface ForwardDeclaration {
  /** Outermost first. */
  namespaces: { name: string; isInline: boolean }[];
  /** Such as `template <class T>`. */
  templateHead?: string;
  classKey: string;
  name: string;
}

/** Changes to one file's includes, which the preprocessor can try without the text being changed. */
export interface IncludeEdits {
  removed: number[];
  inserted: Insertion[];
  /** Written at file scope, below the includes that stand with the removed `directive` and above all code after it. */
  declared?: { directive: number; declaration: ForwardDeclaration }[];
}

/** By path. */
export type EditSet = ReadonlyMap<string, IncludeEdits>;
