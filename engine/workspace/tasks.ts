// The work that is handed to a thread, and the questions that it may ask back.
import type { BuildCost } from '../../protocol/fix.ts';
import type { EditSet } from '../analysis/1-preprocess/translation-unit.ts';
import type { FactOptions } from '../analysis/6-facts/facts.ts';
import type { VariantId } from '../analysis/6-facts/model.ts';
import type { Environment } from '../project/types.ts';

/** What a request asks for, whatever the configuration says. */
export type Overrides = Partial<Pick<FactOptions, 'missing' | 'forwardDeclare' | 'byNamesAlone'>>;

interface TaskBase {
  file: string;
  environment: Environment;
}

export interface ReadTask extends TaskBase {
  kind: 'read';
  /** Its place in the order that decides which command works out a header's facts. */
  index: number;
  overrides: Overrides;
  /** The one file that is judged: headers that cannot bear on it are left out. */
  focus?: string;
}

export interface EncodedOutline {
  id: VariantId;
  path: string;
  hash: string;
  stamp: string;
  outline: Uint8Array;
  names: Uint8Array;
}

export interface EncodedFacts {
  id: VariantId;
  facts: Uint8Array;
  evidence: Uint8Array | undefined;
}

export interface ReadResult {
  outlines: EncodedOutline[];
  facts: EncodedFacts[];
  /** Each path that a header search tried for the first time, with the file found there. */
  probes: [path: string, found: string][];
  /** Why the command could not be analysed. */
  failure?: string;
  /** A header could not be read, which may be different next time. */
  isTransient?: boolean;
}

export interface ConfirmTask extends TaskBase {
  kind: 'confirm';
  edits: EditSet;
}

export interface ConfirmResult {
  before: BuildCost;
  after: BuildCost;
  /** The edit that changes what the compiler is given: a removal by its directive, or an insertion by its spelling. */
  culprit?: { path: string; edit: number | string; detail: string };
}

/** For files that no command reaches. */
export interface ScanTask {
  kind: 'scan';
  paths: string[];
}

export interface ScannedFile {
  hash: string;
  includes: Uint8Array;
  names: Uint8Array;
}

export type Task = ReadTask | ConfirmTask | ScanTask;
export type ResultOf<Kind extends Task> = {
  read: ReadResult;
  confirm: ConfirmResult;
  scan: ScannedFile[];
}[Kind['kind']];

/** What a file is to the project, as far as facts depend on that. */
export interface Standing {
  isOwn: boolean;
  isLibrary: boolean;
  isConfigurationHeader: boolean;
  /** A hash of its `FactOptions`. */
  optionsKey: string;
}

/** The variants of which the asker is to work out the outline, and the facts. */
export interface Claim {
  outlines: VariantId[];
  facts: VariantId[];
}

/** What a thread asks of the one that has the project. It waits for the answer. */
export interface Host {
  /** The folders outside which every file is a library's. */
  projectFolders(): string[];
  standingOf(path: string): Standing;
  optionsFor(path: string): FactOptions;
  /** `variants` are those of the task's command, its source file's first. */
  claim(index: number, variants: Float64Array): Claim;
}

/** The other side, which may take its time. */
export type Answers = {
  [Name in keyof Host]: (
    ...question: Parameters<Host[Name]>
  ) => ReturnType<Host[Name]> | Promise<ReturnType<Host[Name]>>;
};

/** A change to what a thread sees, sent before its next task. */
export interface Refresh {
  changedOnDisk?: string[];
  overlay?: ReadonlyMap<string, Uint8Array>;
}

export const versionOf = (hash: string, { isOwn, isLibrary, isConfigurationHeader, optionsKey }: Standing): string =>
  `${hash} ${+isOwn}${+isLibrary}${+isConfigurationHeader} ${optionsKey}`;

export const OUTSIDE: Standing = { isOwn: false, isLibrary: true, isConfigurationHeader: false, optionsKey: '' };
