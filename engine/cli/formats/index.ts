import type { Workspace } from '../../workspace/types.ts';
import type { CheckResult } from '../findings.ts';

interface Format {
  format(result: CheckResult, workspace: Workspace): string | Promise<string>;
}

export type FormatName = 'text' | 'json' | 'sarif' | 'github';

export const FORMATS: Record<FormatName, () => Promise<Format>> = {
  text: () => import('./text.ts'),
  json: () => import('./json.ts'),
  sarif: () => import('./sarif.ts'),
  github: () => import('./github.ts'),
};
