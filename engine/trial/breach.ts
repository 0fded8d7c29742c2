import type { KeepReason } from '../../protocol/report.ts';
import type { SourceFile } from '../analysis/1-preprocess/source-file.ts';
import type { Declared } from '../analysis/3-symbols/model.ts';
import type { Use } from '../analysis/4-uses/use-log.ts';

/** Something that edits would break. */
export interface Breach {
  /** The file that would no longer compile, or would mean something else. */
  file: SourceFile;
  /** What it would lack; absent when no include could make up for the change. */
  use: Use | undefined;
  /** The declarations that it would lack, where the use has others that stay. */
  declarations?: Declared[];
  /** What it lacks came after it, so it is not for this file to include. */
  isLate?: boolean;
  reason: KeepReason;
  detail: string;
}
