// The `inclean/*` methods of `inclean serve`, beside its subset of LSP. docs/protocol.md describes both.
// Paths are absolute, and lines count from 1. In results, symbolic links are resolved.
import type { BuildCost, DeclinedEdit, FileFix, FixRequest } from './fix.ts';
import type { ExplainRequest, Explanation, ProjectGraph } from './graph.ts';
import type { FileReport } from './report.ts';

/** Goes up only when a method changes in a way that breaks its clients. */
export const PROTOCOL_VERSION = 1;

/** `capabilities.experimental.inclean` in the answer to `initialize`. */
export interface IncleanCapabilities {
  protocolVersion: number;
}

export type ProgressToken = string | number;

/** With a token, the server sends `$/progress` for it until the request is answered. */
export interface WithProgress {
  workDoneToken?: ProgressToken;
}

export interface ProgressParams {
  token: ProgressToken;
  value:
    | { kind: 'begin'; title: string; cancellable: boolean; percentage: number }
    | { kind: 'report'; message: string; percentage: number; step: { phase: string; done: number; total: number } }
    | { kind: 'end' };
}

export interface VerdictsParams extends WithProgress {
  path: string;
}

export interface GraphParams extends WithProgress {
  /** Files and folders; absent or empty for the whole project at the client's root. */
  paths?: string[];
}

export interface ExplainParams extends ExplainRequest, WithProgress {}

export interface PlanFixParams extends FixRequest, WithProgress {}

export interface PlanFixResult {
  /** Names the plan to `inclean/applyFix`. */
  id: string;
  files: FileFix[];
  declined: DeclinedEdit[];
  /** Over the compile commands that the plan looked at. */
  gain?: { before: BuildCost; after: BuildCost };
  /** Planning stopped at a limit, so a second fix may find more. */
  isUnfinished?: boolean;
  /** A unified diff, with paths relative to the project's root. */
  diff: string;
}

export interface ApplyFixParams {
  id: string;
}

export interface ApplyFixResult {
  written: string[];
  failed: { path: string; message: string }[];
}

export interface ChangedParams {
  /** The sources, headers, databases and configurations that changed, appeared or vanished. */
  paths: string[];
}

export interface Requests {
  'inclean/verdicts': { params: VerdictsParams; result: FileReport };
  'inclean/graph': { params: GraphParams; result: ProjectGraph };
  'inclean/explain': { params: ExplainParams; result: Explanation };
  'inclean/planFix': { params: PlanFixParams; result: PlanFixResult };
  'inclean/applyFix': { params: ApplyFixParams; result: ApplyFixResult };
}

/** From the server to the client. `inclean/changed` starts once the client has asked for the graph. */
export interface Notifications {
  'inclean/changed': ChangedParams;
  '$/progress': ProgressParams;
}

export type RequestMethod = keyof Requests;
export type ParamsOf<Method extends RequestMethod> = Requests[Method]['params'];
export type ResultOf<Method extends RequestMethod> = Requests[Method]['result'];

/** The codes of JSON-RPC and LSP that the server answers with. */
export const ErrorCode = {
  parseError: -32700,
  invalidRequest: -32600,
  methodNotFound: -32601,
  invalidParams: -32602,
  internalError: -32603,
  serverNotInitialized: -32002,
  requestCancelled: -32800,
  /** The project or the request is at fault, as with a broken database. The message is written for the user. */
  requestFailed: -32803,
} as const;
