// The parameters of each method that the server reads.
import { isAbsolute } from 'node:path';
import type { ApplyFixParams, ExplainParams, GraphParams, PlanFixParams } from '../../protocol/methods.ts';
import type { ProgressToken, VerdictsParams } from '../../protocol/methods.ts';
import { arrayOf, boolean, integer, integerFrom, object, oneOf, optional, satisfying, string } from './shapes.ts';
import type { Shape } from './shapes.ts';

const path = satisfying(
  'an absolute path',
  (value): value is string => typeof value === 'string' && isAbsolute(value) && !value.includes('\0'),
);
const token = satisfying(
  'a string or a number',
  (value): value is ProgressToken => typeof value === 'string' || typeof value === 'number',
);
const workDoneToken = optional(token);
const line = integerFrom(1);
const flag = optional(boolean);
const names = optional(arrayOf(string));
const position = object({ line: integerFrom(0), character: integerFrom(0) });
const range = object({ start: position, end: position });
const textDocument = object({ uri: string });

const capabilities = object({
  general: optional(object({ positionEncodings: names })),
  window: optional(object({ workDoneProgress: flag })),
  workspace: optional(object({ applyEdit: flag, workspaceEdit: optional(object({ documentChanges: flag })) })),
  textDocument: optional(
    object({
      hover: optional(object({ contentFormat: names })),
      codeAction: optional(
        object({
          codeActionLiteralSupport: optional(object({})),
          dataSupport: flag,
          resolveSupport: optional(object({ properties: names })),
        }),
      ),
    }),
  ),
});

export const initialize = object({
  processId: optional(integer),
  rootUri: optional(string),
  rootPath: optional(string),
  workspaceFolders: optional(arrayOf(object({ uri: string }))),
  capabilities: optional(capabilities),
});
export type InitializeParams = ReturnType<typeof initialize>;

export const didOpen = object({
  textDocument: object({ uri: string, languageId: string, version: integer, text: string }),
});
export const didChange = object({
  textDocument: object({ uri: string, version: integer }),
  contentChanges: arrayOf(object({ range: optional(range), text: string })),
});
export type ContentChange = ReturnType<typeof didChange>['contentChanges'][number];

export const ofDocument = object({ textDocument });
export const hover = object({ textDocument, position });
export const codeAction = object({ textDocument, range, context: optional(object({ only: names })) });

/** What a code action carries until the user picks it. */
export interface FixChoice {
  uri: string;
  version: number;
  remove: number[];
  add: string[];
  /** Some of `remove` are to be replaced by declarations. */
  forwardDeclare?: boolean;
  /** The line of an include to mark with a pragma, where `remove` and `add` are empty. */
  keep?: number;
}

const fixChoice: Shape<FixChoice> = object({
  uri: string,
  version: integer,
  remove: arrayOf(line),
  add: arrayOf(string),
  forwardDeclare: flag,
  keep: optional(line),
});

export const resolveCodeAction = object({ title: string, data: optional(fixChoice), workDoneToken });
export const APPLY_COMMAND = 'inclean.applyAction';
export const executeCommand = object({ command: oneOf(APPLY_COMMAND), arguments: arrayOf(fixChoice), workDoneToken });
export const cancelProgress = object({ token });

export const verdicts: Shape<VerdictsParams> = object({ path, workDoneToken });
export const graph: Shape<GraphParams> = object({ paths: optional(arrayOf(path)), workDoneToken });
export const explain: Shape<ExplainParams> = object({ path, line, spelling: optional(string), workDoneToken });
export const planFix: Shape<PlanFixParams> = object({
  paths: arrayOf(path),
  missing: flag,
  noHeaders: flag,
  forwardDeclare: flag,
  top: optional(integerFrom(1)),
  remove: optional(arrayOf(object({ path, line }))),
  add: optional(arrayOf(object({ path, spelling: string }))),
  workDoneToken,
});
export const applyFix: Shape<ApplyFixParams> = object({ id: string });
