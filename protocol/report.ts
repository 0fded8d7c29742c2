// What inclean says about a file. `check --format json` and the `inclean/*` methods share these shapes.
// Paths are absolute. Lines and columns count from 1; a column counts UTF-16 code units.

export type IncludeStatus = 'used' | 'exported' | 'kept' | 'unused' | 'unresolved';

export type KeepReason =
  | 'pragma'
  | 'associated'
  | 'textual'
  | 'prerequisite'
  | 'side-effect'
  | 'other-config'
  | 'convention'
  | 'public'
  | 'relied-on'
  | 'stdlib'
  | 'system'
  | 'ignored'
  | 'uncertain';

export type UseKind = 'spelled' | 'expanded' | 'implicit';

export interface SourceLine {
  path: string;
  line: number;
}

/** The first use of one symbol, of the strongest kind that the file has. */
export interface SymbolUse {
  name: string;
  use: UseKind;
  line: number;
  column: number;
  /** How many columns the use covers. */
  length: number;
  declaration?: SourceLine;
}

/** What can stand in for an include of which a header takes only the names of classes. */
export interface ForwardDeclarationAdvice {
  /** Each on one line, such as `namespace car { struct Engine; }`. */
  declarations: string[];
  /** The spellings that the change inserts in this file: a forwarding header, or what came through the include. */
  replacements: string[];
  /** Over all compile commands: the lines no longer read, and the times that a source file no longer reads a header. */
  savedLines: number;
  savedRebuilds: number;
}

export interface IncludeReport {
  line: number;
  /** The directive's last line, when it is continued over several. */
  endLine?: number;
  /** With its quotes or angle brackets. */
  spelling: string;
  /** Null when the header was not found. */
  resolved: string | null;
  status: IncludeStatus;
  reason?: KeepReason;
  /** A phrase that explains the status, such as `frame.h needs octet from it`. */
  detail?: string;
  /** The pragma that kept or exported it. */
  pragma?: SourceLine;
  /** For an unused include: the spellings that its removal inserts in this file. */
  replacements?: string[];
  /** With `--forward-declare`, for a used include that declarations can replace. */
  forwardDeclaration?: ForwardDeclarationAdvice;
  symbols: SymbolUse[];
}

export interface MissingInclude {
  spelling: string;
  resolved: string | null;
  symbols: SymbolUse[];
  /** The files through which the symbols arrive today, from a direct include onwards. */
  chain: string[];
}

/** Something that limited the analysis: an unreadable file, a header not found, a limit passed. */
export interface Problem {
  path: string;
  line?: number;
  message: string;
}

export interface FileReport {
  path: string;
  includes: IncludeReport[];
  missing: MissingInclude[];
  problems: Problem[];
}
