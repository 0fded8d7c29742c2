// The engine as the command line and the server see it.
import type { BuildCost, DeclinedEdit, FixRequest } from '../../protocol/fix.ts';
import type { FileReport, Problem } from '../../protocol/report.ts';
import type { PlannedFile } from '../analysis/9-edits/draft.ts';
import type { CompileCommand, Project } from '../project/types.ts';
import type { SymbolInfo } from '../analysis/6-facts/symbol-at.ts';

export type { PlannedFile, SymbolInfo };

export interface Progress {
  phase: 'reading' | 'checking' | 'planning';
  done: number;
  total: number;
}

export interface RunControl {
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

export interface FixPlan {
  files: PlannedFile[];
  declined: DeclinedEdit[];
  /** Over the compile commands that the plan looked at. */
  gain?: { before: BuildCost; after: BuildCost };
  /** The source files that could not be analysed. They keep their includes, and count by their names. */
  failures?: Problem[];
  /** It stopped at a limit, so a second fix may find more. */
  isUnfinished?: boolean;
}

export interface ReachedFile {
  path: string;
  lines: number;
  system: boolean;
  /** The active includes that were found; `target` is an index into the same list of files. */
  includes: { line: number; spelling: string; target: number }[];
}

/** What one compile command reads. The source file is first. */
export interface Reach {
  command: CompileCommand;
  files: ReachedFile[];
}

export interface Workspace {
  readonly project: Project;
  /** Reports on the named files and folders, or on the whole project, in order of path. Runs in worker threads. */
  check(paths: string[], control?: RunControl): Promise<FileReport[]>;
  /**
   * Reports on one file for an editor, without waiting for project-wide work. For a header it does not ask whether
   * every includer can be repaired; `planFix` does.
   */
  checkOpenFile(path: string, control?: RunControl): Promise<FileReport>;
  /** Settles every edit, and writes nothing. */
  planFix(request: FixRequest, control?: RunControl): Promise<FixPlan>;
  /** What each compile command reads; with paths, only the commands that reach one of them. */
  reach(paths: string[], control?: RunControl): Promise<Reach[]>;
  symbolAt(path: string, line: number, column: number): Promise<SymbolInfo | undefined>;
  /** An unsaved buffer wins over the disk until it is set to undefined. */
  setBuffer(path: string, text: string | undefined): void;
  /** Tells of files that changed, appeared or vanished on disk. */
  invalidate(paths: string[]): void;
  /** The files that the last `checkOpenFile` of this file read, and the places where it looked in vain. */
  dependenciesOf(path: string): string[];
  /** Stops the worker threads and finishes writing the cache. */
  close(): Promise<void>;
}
