// One `inclean serve` process, and the connection to it.
import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { basename } from 'node:path';
import { pathToFileURL } from 'node:url';
import { CancellationToken, createMessageConnection, ResponseError, type MessageConnection } from 'vscode-jsonrpc/node';
import {
  ErrorCode,
  type ChangedParams,
  type ParamsOf,
  type ProgressParams,
  type RequestMethod,
  type ResultOf,
} from '../../protocol/methods.ts';

/** Time for the server to finish writing a fix or its cache, before it is killed. */
const SHUTDOWN_GRACE_MS = 10_000;
/** How much of the server's standard error is kept, to say why it stopped. */
const KEPT_ERROR_CHARACTERS = 2000;

export interface EngineOptions {
  /** The program and arguments that run `inclean`. */
  command: string[];
  serveArguments: string[];
  /** What relative paths in `serveArguments` start from. */
  cwd: string;
  /** Where the search for the project starts. */
  folder: string;
}

export interface EngineListener {
  onChanged(params: ChangedParams): void;
  onProgress(params: ProgressParams): void;
  onStopped(): void;
}

export class Engine {
  private readonly child: ChildProcessWithoutNullStreams;
  private readonly connection: MessageConnection;
  private readonly initialized: Promise<void>;
  /** Settles with the reason when the process has ended. */
  private readonly stopped: Promise<string>;
  /** Fails the requests that are under way. Racing each against `stopped` would keep every answer until then. */
  private readonly waiting = new Set<(reason: string) => void>();

  constructor({ command, serveArguments, cwd, folder }: EngineOptions, listener: EngineListener) {
    const [program, ...prefix] = command;
    this.child = spawn(program, [...prefix, 'serve', ...serveArguments], { cwd, windowsHide: true });
    let errors = '';
    this.child.stderr.setEncoding('utf8').on('data', (text: string) => {
      errors = (errors + text).slice(-KEPT_ERROR_CHARACTERS);
    });
    this.child.on('error', (error) => (errors = error.message));
    this.stopped = new Promise((resolve) => {
      this.child.on('close', (code, signal) => {
        const reason = `inclean serve stopped (${signal ?? `exit code ${code}`}). ${errors}`.trim();
        resolve(reason);
        for (const fail of this.waiting) fail(reason);
        listener.onStopped();
      });
    });

    this.connection = createMessageConnection(this.child.stdout, this.child.stdin);
    this.connection.onNotification('inclean/changed', (params: ChangedParams) => listener.onChanged(params));
    this.connection.onUnhandledProgress((params) => listener.onProgress(params));
    this.connection.listen();
    this.initialized = this.initialize(folder);
    // Each request reports the failure.
    this.initialized.catch(() => undefined);
  }

  async request<Method extends RequestMethod>(
    method: Method,
    params: ParamsOf<Method>,
    cancellation?: CancellationToken,
  ): Promise<ResultOf<Method>> {
    await this.initialized;
    return this.send(method, params, cancellation);
  }

  async close(): Promise<void> {
    const deadline = setTimeout(() => this.child.kill('SIGKILL'), SHUTDOWN_GRACE_MS);
    // The server exits when its input closes.
    this.child.stdin.end();
    await this.stopped;
    clearTimeout(deadline);
    this.connection.dispose();
  }

  private async initialize(folder: string): Promise<void> {
    const uri = pathToFileURL(folder).href;
    await this.send('initialize', {
      processId: process.pid,
      clientInfo: { name: 'inclean dashboard' },
      rootUri: uri,
      workspaceFolders: [{ uri, name: basename(folder) }],
      capabilities: {},
    });
    await this.connection.sendNotification('initialized', {});
  }

  private send<Result>(method: string, params: object, cancellation = CancellationToken.None): Promise<Result> {
    return new Promise((resolve, reject) => {
      const fail = (reason: string): void => reject(new ResponseError(ErrorCode.requestFailed, reason));
      this.waiting.add(fail);
      void (async () => this.connection.sendRequest<Result>(method, params, cancellation))()
        .then(resolve, (error: unknown) => {
          // A broken pipe says less than the process's own last words.
          if (error instanceof ResponseError && this.child.stdin.writable) reject(error);
          else void this.stopped.then(fail);
        })
        .finally(() => this.waiting.delete(fail));
    });
  }
}
