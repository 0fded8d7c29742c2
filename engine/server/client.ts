// The other end of the connection: what it can do, and what the server sends to it.
import { ResponseError, type CancellationToken, type MessageConnection } from 'vscode-jsonrpc/node';
import { ErrorCode, type ProgressParams, type ProgressToken } from '../../protocol/methods.ts';
import type { Progress, RunControl } from '../workspace/types.ts';
import type { InitializeParams } from './params.ts';
import { RisingPercentage } from './percentage.ts';
import { pathOfUri } from './uris.ts';
import { chooseEncoding, type PositionEncoding } from './positions.ts';

const MESSAGE_TYPES = { error: 1, warning: 2, info: 3 };
/** More reports than this would only keep the client busy. */
const REPORT_INTERVAL_MILLISECONDS = 100;
const PHASES: Record<Progress['phase'], string> = { reading: 'Reading', checking: 'Checking', planning: 'Planning' };

/**
 * How a code action gets its edit: by `codeAction/resolve`, by a command that ends in `workspace/applyEdit`, or at
 * once for a client that has neither. A client that knows no code action literals gets the bare command.
 */
export type EditDelivery = 'resolve' | 'command' | 'eager' | 'bare-command';

export interface LongRequest {
  title: string;
  workDoneToken: ProgressToken | undefined;
  cancellation: CancellationToken;
}

function editDeliveryFor(capabilities: InitializeParams['capabilities']): EditDelivery {
  const codeAction = capabilities?.textDocument?.codeAction;
  // Only a literal can be resolved, so a client that resolves knows them.
  if (codeAction?.dataSupport && codeAction.resolveSupport?.properties?.includes('edit')) return 'resolve';
  if (!codeAction?.codeActionLiteralSupport) return 'bare-command';
  return capabilities?.workspace?.applyEdit ? 'command' : 'eager';
}

export class Client {
  readonly root: string | undefined;
  readonly encoding: PositionEncoding;
  readonly editDelivery: EditDelivery;
  readonly takesVersionedEdits: boolean;
  readonly takesMarkdown: boolean;
  private readonly showsProgress: boolean;
  private readonly running = new Map<AbortController, ProgressToken>();
  private tokens = 0;

  constructor(
    private readonly connection: MessageConnection,
    { rootUri, rootPath, workspaceFolders, capabilities }: InitializeParams,
  ) {
    const uri = rootUri ?? workspaceFolders?.[0]?.uri;
    this.root = uri === undefined ? rootPath : pathOfUri(uri);
    this.editDelivery = editDeliveryFor(capabilities);
    this.encoding = chooseEncoding(capabilities?.general?.positionEncodings);
    this.takesVersionedEdits = capabilities?.workspace?.workspaceEdit?.documentChanges ?? false;
    this.takesMarkdown = capabilities?.textDocument?.hover?.contentFormat?.[0] === 'markdown';
    this.showsProgress = capabilities?.window?.workDoneProgress ?? false;
  }

  /** Never rejects: a client that has gone needs no news. */
  async notify(method: string, params: object): Promise<void> {
    try {
      await this.connection.sendNotification(method, params);
    } catch {
      // The server stops by itself when its input closes.
    }
  }

  request(method: string, params: object): Promise<unknown> {
    return this.connection.sendRequest(method, params);
  }

  show(type: keyof typeof MESSAGE_TYPES, message: string): void {
    void this.notify('window/showMessage', { type: MESSAGE_TYPES[type], message: `inclean: ${message}` });
  }

  log(type: keyof typeof MESSAGE_TYPES, message: string): void {
    void this.notify('window/logMessage', { type: MESSAGE_TYPES[type], message });
  }

  /** Cancels the work with this progress token, or all work. */
  cancel(token?: ProgressToken): void {
    for (const [controller, own] of this.running) if (token === undefined || token === own) controller.abort();
  }

  /** Runs work that the client can watch and cancel. */
  async watch<Result>(request: LongRequest, work: (control: RunControl) => Promise<Result>): Promise<Result> {
    const controller = new AbortController();
    const token = request.workDoneToken ?? `inclean-${++this.tokens}`;
    const subscription = request.cancellation.onCancellationRequested(() => controller.abort());
    if (request.cancellation.isCancellationRequested) controller.abort();
    this.running.set(controller, token);
    const bar = this.progressBar(request, token);
    try {
      controller.signal.throwIfAborted();
      const result = await work({ signal: controller.signal, onProgress: bar.report });
      controller.signal.throwIfAborted();
      return result;
    } catch (error) {
      throw controller.signal.aborted ? new ResponseError(ErrorCode.requestCancelled, 'Cancelled.') : error;
    } finally {
      subscription.dispose();
      this.running.delete(controller);
      bar.end();
    }
  }

  /** Without the client's token, the bar appears only if the work lasts. */
  private progressBar(request: LongRequest, token: ProgressToken): { report(progress: Progress): void; end(): void } {
    const send = (value: ProgressParams['value']): void => void this.notify('$/progress', { token, value });
    let state: 'hidden' | 'asked' | 'shown' | 'ended' = 'hidden';
    const begin = (): void => {
      if (state === 'ended') return;
      state = 'shown';
      send({ kind: 'begin', title: request.title, cancellable: true, percentage: 0 });
    };
    if (request.workDoneToken !== undefined) begin();
    let lastReport = request.workDoneToken === undefined ? performance.now() : -Infinity;
    const rising = new RisingPercentage();
    return {
      report: (progress) => {
        const { phase, done, total } = progress;
        const percentage = rising.after(progress);
        if (performance.now() - lastReport < REPORT_INTERVAL_MILLISECONDS) return;
        lastReport = performance.now();
        if (state === 'shown') {
          send({
            kind: 'report',
            message: `${PHASES[phase]} ${done} of ${total}`,
            percentage,
            step: { phase, done, total },
          });
        } else if (state === 'hidden' && this.showsProgress) {
          state = 'asked';
          this.request('window/workDoneProgress/create', { token }).then(begin, () => {});
        }
      },
      end: () => {
        if (state === 'shown') send({ kind: 'end' });
        state = 'ended';
      },
    };
  }
}
