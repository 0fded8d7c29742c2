// The include graph of a project. `inclean graph --format json` and `inclean/graph` share these shapes.
// Paths are absolute. A file is named elsewhere by its index in `files`.
import type { ForwardDeclarationAdvice, IncludeStatus, KeepReason, Problem, SourceLine, UseKind } from './report.ts';

/** `missing` is an include that should be written. `unchecked` is one in a file that was not reported on. */
export type EdgeStatus = IncludeStatus | 'missing' | 'unchecked';

export interface GraphFile {
  path: string;
  kind: 'source' | 'header' | 'system';
  /** Zero for a file that no compile command reads. */
  lines: number;
  /** Its includes have verdicts. */
  checked: boolean;
  /** How many source files are compiled again when it changes. */
  rebuilds: number;
  /** Whose it is. All but `own` files are foreign: they are never reported on or edited. */
  owner: 'own' | 'generated' | 'vendored' | 'outside';
  /** An own header that has users outside the project. */
  public?: true;
  /** The sign that decided whose it is, as a phrase such as `its first lines say "DO NOT EDIT"`. */
  why?: string;
}

export interface GraphEdge {
  from: number;
  /** Null when the header was not found. */
  to: number | null;
  /** The directive's line; for a missing include, the line of the first use. */
  line: number;
  spelling: string;
  status: EdgeStatus;
  reason?: KeepReason;
  /** How many symbols justify it. */
  symbols: number;
  /** The directive is in an `#if` branch that no compile command takes. */
  inactive?: true;
  /** For an unused include: the lines that the compiler stops reading, over all commands, if it alone is fixed. */
  savedLines?: number;
  /** With `--forward-declare`, for a used include that declarations can replace. */
  forwardDeclaration?: ForwardDeclarationAdvice;
}

export interface ProjectGraph {
  version: 1;
  root: string;
  /** In order of path. */
  files: GraphFile[];
  /** In order of `from`, then of line. */
  edges: GraphEdge[];
  /** Each is a largest set of project files that all include each other, directly or not. */
  cycles: number[][];
  /** The lines that the compiler reads over all commands, counting a file once in each. */
  compiledLines: number;
  /** How many of those go when every unused include is fixed. */
  savedLines: number;
  problems: Problem[];
  notes: string[];
}

/** Names an edge of the graph. */
export interface ExplainRequest {
  path: string;
  line: number;
  /** Tells apart missing includes that are first needed on the same line. */
  spelling?: string;
}

export interface Excerpt extends SourceLine {
  /** The line without its end; absent when the file cannot be read. */
  text?: string;
}

export interface ExplainedSymbol {
  name: string;
  use: UseKind;
  usedAt: Excerpt & { column: number; length: number };
  declaration?: Excerpt;
}

/** The evidence for one include's verdict, with the source lines that it rests on. */
export interface Explanation {
  path: string;
  line: number;
  spelling: string;
  resolved: string | null;
  status: IncludeStatus | 'missing';
  reason?: KeepReason;
  detail?: string;
  /** Absent for a missing include. */
  directive?: Excerpt;
  pragma?: Excerpt;
  /** For an unused include: the spellings that its removal inserts in this file. */
  replacements: string[];
  forwardDeclaration?: ForwardDeclarationAdvice;
  symbols: ExplainedSymbol[];
  /** The files through which the header arrives, from a direct include onwards. */
  chain: string[];
}
