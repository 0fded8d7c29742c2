// `inclean serve`: the connection on standard input and output, and the server's life from `initialize` to `exit`.
import { Console } from 'node:console';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { createMessageConnection, ResponseError } from 'vscode-jsonrpc/node';
import type { CancellationToken, MessageConnection, ResponseMessage } from 'vscode-jsonrpc/node';
import type { InitializeResult } from 'vscode-languageserver-protocol';
import { version } from '../../package.json';
import { ErrorCode } from '../../protocol/methods.ts';
import { InputError, messageOf } from '../errors.ts';
import type { ProjectOptions } from '../project/types.ts';
import { takeClientArguments, type ClientFlags } from './client-arguments.ts';
import { watchClientProcess } from './client-process.ts';
import { Client } from './client.ts';
import * as params from './params.ts';
import { FrameReader } from './reader.ts';
import { Server } from './server.ts';
import { FrameWriter } from './writer.ts';

/** After the input closes: time to answer what was piped in, and little enough that no server outlives its editor. */
const GRACE_MILLISECONDS = 3000;

/** Ends the process, with the status that LSP asks for. */
export async function serve(given: ProjectOptions, flags: ClientFlags): Promise<void> {
  const { options, processId } = takeClientArguments(given, flags);
  // Standard output carries only the protocol, whatever a library may log.
  globalThis.console = new Console(process.stderr);
  const status = await new Promise<number>((finish) => new Lifecycle(options, processId, finish));
  process.exit(status);
}

class Lifecycle {
  private readonly writer = new FrameWriter(process.stdout);
  private readonly connection: MessageConnection;
  private readonly unanswered = new Set<Promise<unknown>>();
  private server: Server | undefined;
  private stopping: Promise<void> | undefined;
  private handled = 0;

  constructor(
    private readonly options: ProjectOptions,
    clientProcessId: number | undefined,
    private readonly finish: (status: number) => void,
  ) {
    const reader = new FrameReader(process.stdin, {
      onRefusal: ({ id, code, message }) => {
        const response: ResponseMessage = { jsonrpc: '2.0', id, error: { code, message } };
        void this.writer.write(response);
      },
      onEnd: () => void this.drainAndExit(),
    });
    this.connection = createMessageConnection(reader, this.writer, undefined, {
      messageStrategy: {
        handleMessage: (message, next) => {
          this.handled++;
          return next(message);
        },
      },
    });
    this.connection.onRequest((method, raw, cancellation) => {
      const answer = this.answer(method, raw, cancellation).finally(() => this.unanswered.delete(answer));
      this.unanswered.add(answer);
      return answer;
    });
    this.connection.onNotification((method, raw) => this.take(method, raw));
    this.writer.onError(() => void this.exit(0));
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, () => void this.exit(0));
    watchClientProcess(clientProcessId, () => this.exitAsAsked());
    this.connection.listen();
  }

  private async answer(method: string, raw: unknown, cancellation: CancellationToken): Promise<unknown> {
    if (this.stopping) throw new ResponseError(ErrorCode.invalidRequest, 'The server has shut down.');
    if (method === 'initialize') return this.initialize(raw);
    if (!this.server) throw new ResponseError(ErrorCode.serverNotInitialized, 'Send initialize first.');
    if (method === 'shutdown') return this.stop().then(() => null);
    const handler = this.server.requests.get(method);
    if (!handler) throw new ResponseError(ErrorCode.methodNotFound, `Unknown method: ${method}`);
    try {
      return await handler(raw, cancellation);
    } catch (error) {
      if (error instanceof ResponseError) throw error;
      if (error instanceof InputError) throw new ResponseError(ErrorCode.requestFailed, error.message);
      console.error(`inclean: while answering ${method}:`, error);
      throw new ResponseError(ErrorCode.internalError, `Internal error: ${messageOf(error)}`);
    }
  }

  private take(method: string, raw: unknown): void {
    if (method === 'exit') return this.exitAsAsked();
    if (!this.server || this.stopping) return;
    try {
      this.server.notifications.get(method)?.(raw);
    } catch (error) {
      // A notification has no answer that could carry the error.
      this.server.client.log('error', `${method}: ${messageOf(error)}`);
    }
  }

  private initialize(raw: unknown): InitializeResult {
    if (this.server) throw new ResponseError(ErrorCode.invalidRequest, 'The server is initialized already.');
    const request = params.initialize(raw, 'params');
    const client = new Client(this.connection, request);
    watchClientProcess(request.processId, () => this.exitAsAsked());
    this.server = new Server(client, this.options, () => this.inboxDrained());
    return { capabilities: this.server.capabilities, serverInfo: { name: 'inclean', version } };
  }

  /** The connection handles one message in each turn of the event loop, and a turn later for one just read. */
  private async inboxDrained(): Promise<void> {
    let seen;
    do {
      seen = this.handled;
      await setImmediate();
      await setImmediate();
    } while (seen !== this.handled);
  }

  private stop(): Promise<void> {
    this.stopping ??= (this.server?.stop() ?? Promise.resolve()).catch((error) => {
      console.error('inclean: while stopping:', error);
    });
    return this.stopping;
  }

  private async drainAndExit(): Promise<void> {
    await this.inboxDrained();
    await Promise.race([
      Promise.allSettled([...this.unanswered, this.server?.settled()]),
      setTimeout(GRACE_MILLISECONDS),
    ]);
    await this.exit(0);
  }

  /** LSP takes the death of the client's process for an `exit`. */
  private exitAsAsked(): void {
    void this.exit(this.stopping ? 0 : 1);
  }

  private async exit(status: number): Promise<void> {
    const windDown = async (): Promise<void> => {
      await this.stop();
      await Promise.allSettled(this.unanswered);
      await this.inboxDrained();
      await this.writer.drained();
    };
    await Promise.race([windDown(), setTimeout(GRACE_MILLISECONDS)]);
    this.finish(status);
  }
}
