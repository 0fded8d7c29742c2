// Answers the pages from one engine. A page may name only files of the graph, so it cannot have others read.
import {
  createMessageConnection,
  ResponseError,
  type CancellationToken,
  type MessageConnection,
} from 'vscode-jsonrpc/node';
import { z } from 'zod';
import type { ProjectGraph } from '../../protocol/graph.ts';
import { ErrorCode, type ProgressParams, type ProgressToken } from '../../protocol/methods.ts';
import type { AnalysisProgress, PageNotifications, PageRequests, PageResult } from '../bridge/methods.ts';
import { SocketReader, SocketWriter, type Socket } from '../bridge/socket.ts';
import { Engine, type EngineOptions } from './engine.ts';
import { TimeLeft } from './time-left.ts';

const line = z.int().positive();
const schemas: { [Method in keyof PageRequests]: z.ZodType<PageRequests[Method]> } = {
  'inclean/graph': z.strictObject({}),
  'inclean/explain': z.strictObject({ path: z.string(), line, spelling: z.string().optional() }),
  'inclean/planFix': z.strictObject({
    paths: z.array(z.string()),
    missing: z.boolean().optional(),
    noHeaders: z.boolean().optional(),
    forwardDeclare: z.boolean().optional(),
    remove: z.array(z.strictObject({ path: z.string(), line })).optional(),
    add: z.array(z.strictObject({ path: z.string(), spelling: z.string() })).optional(),
  }),
  'inclean/applyFix': z.strictObject({ id: z.string() }),
};

export class Relay {
  private readonly pages = new Set<MessageConnection>();
  private running?: Engine;
  /** Shared by all pages until a file changes. */
  private graph?: Promise<ProjectGraph>;
  private graphPaths = new Set<string>();
  private requestCount = 0;
  private readonly watchers = new Map<ProgressToken, (progress: ProgressParams['value']) => void>();

  constructor(private readonly options: EngineOptions) {}

  attach(socket: Socket): void {
    const page = createMessageConnection(new SocketReader(socket), new SocketWriter(socket));
    answer(page, 'inclean/graph', () => this.currentGraph());
    answer(page, 'inclean/explain', (params) => {
      this.demandInGraph([params.path]);
      return this.engine().request('inclean/explain', params);
    });
    answer(page, 'inclean/planFix', (params, cancellation) => {
      const edits = [...(params.remove ?? []), ...(params.add ?? [])];
      this.demandInGraph([...params.paths, ...edits.map((edit) => edit.path)]);
      return this.watch(
        (workDoneToken) => this.engine().request('inclean/planFix', { ...params, workDoneToken }, cancellation),
        (progress) => notify(page, 'dashboard/planning', progress),
      );
    });
    answer(page, 'inclean/applyFix', async (params) => {
      const result = await this.engine().request('inclean/applyFix', params);
      this.changed(result.written);
      return result;
    });
    page.onClose(() => {
      this.pages.delete(page);
      page.dispose();
    });
    this.pages.add(page);
    page.listen();
  }

  async close(): Promise<void> {
    await this.running?.close();
  }

  /** Starts the engine when it is first needed, and again after it has stopped. */
  private engine(): Engine {
    this.running ??= new Engine(this.options, {
      onChanged: ({ paths }) => this.changed(paths),
      onProgress: ({ token, value }) => this.watchers.get(token)?.(value),
      onStopped: () => {
        this.running = undefined;
        this.graph = undefined;
      },
    });
    return this.running;
  }

  private currentGraph(): Promise<ProjectGraph> {
    if (this.graph) return this.graph;
    const pending = this.watch(
      (workDoneToken) => this.engine().request('inclean/graph', { workDoneToken }),
      (progress) => this.broadcast('dashboard/progress', progress),
    );
    pending.then(
      ({ files }) => (this.graphPaths = new Set(files.map((file) => file.path))),
      () => this.graph === pending && (this.graph = undefined),
    );
    return (this.graph = pending);
  }

  private demandInGraph(paths: string[]): void {
    const stranger = paths.find((path) => !this.graphPaths.has(path));
    if (stranger !== undefined) throw new ResponseError(ErrorCode.invalidParams, `${stranger}: not in the graph`);
  }

  private changed(paths: string[]): void {
    this.graph = undefined;
    this.broadcast('inclean/changed', { paths });
  }

  /** Makes a request, and tells of its progress until it is answered. */
  private async watch<Result>(
    request: (workDoneToken: ProgressToken) => Promise<Result>,
    tell: (progress: AnalysisProgress) => void,
  ): Promise<Result> {
    const token = `dashboard ${++this.requestCount}`;
    const timeLeft = new TimeLeft();
    this.watchers.set(token, (value) => {
      if (value.kind === 'begin') tell({ message: value.title, percentage: value.percentage });
      if (value.kind !== 'report') return;
      const { message, percentage, step } = value;
      tell({ message, percentage, secondsLeft: timeLeft.after(step, performance.now()) });
    });
    try {
      return await request(token);
    } finally {
      this.watchers.delete(token);
    }
  }

  private broadcast<Method extends keyof PageNotifications>(method: Method, params: PageNotifications[Method]): void {
    for (const page of this.pages) notify(page, method, params);
  }
}

async function notify<Method extends keyof PageNotifications>(
  page: MessageConnection,
  method: Method,
  params: PageNotifications[Method],
): Promise<void> {
  try {
    await page.sendNotification(method, params);
  } catch {
    // A page that is closing misses nothing that it could use.
  }
}

function answer<Method extends keyof PageRequests>(
  page: MessageConnection,
  method: Method,
  handle: (params: PageRequests[Method], cancellation: CancellationToken) => Promise<PageResult<Method>>,
): void {
  page.onRequest(method, (params: unknown, cancellation: CancellationToken) => {
    const parsed = schemas[method].safeParse(params);
    if (!parsed.success) throw new ResponseError(ErrorCode.invalidParams, z.prettifyError(parsed.error));
    return handle(parsed.data, cancellation);
  });
}
