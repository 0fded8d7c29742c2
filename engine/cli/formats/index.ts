import type { Workspace } from '../../workspace/types.ts';
import type { CheckResult } from '../findings.ts';
import type { ProgressBar } from '../progress.ts';

interface Format {
  format(result: CheckResult, workspace: Workspace, progress: ProgressBar): string | Promise<string>;
}

export type FormatName = 'text' | 'json' | 'sarif' | 'github';

export const FORMATS: Record<FormatName, () => Promise<Format>> = {
  text: () => import('./text.ts'),
  json: () => import('./json.ts'),
  sarif: () => import('./sarif.ts'),
  github: () => import('./github.ts'),
};
