import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import { withItsClass } from '../errors.ts';
import type { Refresh, ResultOf, Task } from './tasks.ts';
import { tuneForShortRuns } from './tuning.ts';

export interface WorkerSettings {
  cache: { directory: string; build: string } | undefined;
}

export interface WorkerRequest {
  task: Task;
  refresh: Refresh;
}

export interface WorkerReply<Result = unknown> {
  result: Result;
  digest: string;
}

export const workerPath = (): string => createRequire(import.meta.url).resolve('#worker');

/** A thread is sent its next task before it has finished the last, so that it never waits for this one. */
const TASKS_IN_FLIGHT = 2;

class Thread {
  refresh: Refresh = {};
  isDead = false;
  readonly waiting: { resolve(reply: WorkerReply): void; reject(error: Error): void }[] = [];
  private readonly worker: Worker;

  constructor(settings: WorkerSettings) {
    // Most of what a task allocates dies with it; a roomy young generation spares copying that.
    this.worker = new Worker(workerPath(), {
      workerData: settings,
      resourceLimits: { maxYoungGenerationSizeMb: 96, maxOldGenerationSizeMb: 3072, stackSizeMb: 16 },
    });
    this.worker.on('message', (reply: WorkerReply) => {
      this.waiting.shift()!.resolve(reply);
      if (this.waiting.length === 0) this.worker.unref();
    });
    this.worker.on('error', (error) => this.die(withItsClass(error)));
    this.worker.on('exit', () => this.die(new Error('a worker thread stopped')));
  }

  run(task: Task): Promise<WorkerReply> {
    const request: WorkerRequest = { task, refresh: this.refresh };
    this.refresh = {};
    this.worker.ref();
    this.worker.postMessage(request);
    return new Promise((resolve, reject) => this.waiting.push({ resolve, reject }));
  }

  async stop(): Promise<void> {
    await this.worker.terminate();
  }

  private die(error: Error): void {
    this.isDead = true;
    for (const { reject } of this.waiting.splice(0)) reject(error);
  }
}

/** Worker threads, started as they are needed. */
export class Pool {
  private threads: Thread[] = [];
  private overlay: ReadonlyMap<string, Uint8Array> = new Map();

  constructor(
    private readonly size: number,
    private readonly settings: WorkerSettings,
  ) {}

  refresh({ changedOnDisk, overlay }: Refresh): void {
    if (overlay) this.overlay = new Map(overlay);
    for (const { refresh } of this.threads) {
      if (overlay) refresh.overlay = this.overlay;
      if (changedOnDisk) refresh.changedOnDisk = [...new Set([...(refresh.changedOnDisk ?? []), ...changedOnDisk])];
    }
  }

  /** Hands out the tasks in order. Only one call may be under way at a time. */
  async runAll<Kind extends Task>(
    tasks: Kind[],
    onReply: (reply: WorkerReply<ResultOf<Kind>>, index: number) => void,
    signal?: AbortSignal,
  ): Promise<void> {
    this.threads = this.threads.filter(({ isDead }) => !isDead);
    while (this.threads.length < Math.min(this.size, tasks.length)) {
      tuneForShortRuns();
      const thread = new Thread(this.settings);
      thread.refresh.overlay = this.overlay;
      this.threads.push(thread);
    }
    let next = 0;
    const feed = async (thread: Thread, lane: number): Promise<void> => {
      // The last tasks go only to a thread that is free.
      while (next < tasks.length - lane * 2 * this.threads.length && !signal?.aborted) {
        const index = next++;
        onReply((await thread.run(tasks[index])) as WorkerReply<ResultOf<Kind>>, index);
      }
    };
    const lanes = Array.from({ length: TASKS_IN_FLIGHT }, (_, lane) =>
      this.threads.map((thread) => feed(thread, lane)),
    ).flat();
    const failed = (await Promise.allSettled(lanes)).find((lane) => lane.status === 'rejected');
    if (failed) throw failed.reason;
    signal?.throwIfAborted();
  }

  async close(): Promise<void> {
    await Promise.all(this.threads.splice(0).map((thread) => thread.stop()));
  }
}
