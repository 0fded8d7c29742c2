// What the page may ask of the host. The host passes each request on to `inclean serve`.
import type { FixRequest } from '../../protocol/fix.ts';
import type { ExplainRequest } from '../../protocol/graph.ts';
import type { ApplyFixParams, ChangedParams, ResultOf } from '../../protocol/methods.ts';

/** Beside the page, below the token. */
export const SOCKET_NAME = 'rpc';

export interface PageRequests {
  'inclean/graph': Record<string, never>;
  'inclean/explain': ExplainRequest;
  'inclean/planFix': FixRequest;
  'inclean/applyFix': ApplyFixParams;
}

export type PageResult<Method extends keyof PageRequests> = ResultOf<Method>;

export interface AnalysisProgress {
  message: string;
  percentage: number;
  /** Of the step that the message names, once its pace is known. */
  secondsLeft?: number;
}

export interface PageNotifications {
  'inclean/changed': ChangedParams;
  /** Of the graph, to every page. */
  'dashboard/progress': AnalysisProgress;
  /** Of a fix, to the page that asked for it. */
  'dashboard/planning': AnalysisProgress;
}
