import { createRequire } from 'node:module';
import { MessageChannel, Worker, type MessagePort } from 'node:worker_threads';
import { InputError, messageOf, withItsClass } from '../errors.ts';
import type { Answers, Host, Refresh, ResultOf, Task } from './tasks.ts';
import { limitHeapGrowth, oldGenerationBytes, tuneForShortRuns } from './tuning.ts';

export interface WorkerSettings {
  questions: MessagePort;
  /** Set to 1 when the answer to a question has been posted. */
  answered: Int32Array;
}

export interface WorkerRequest {
  task: Task;
  refresh: Refresh;
}

export interface WorkerReply {
  result: unknown;
  heapBytes: number;
}

export interface Question {
  name: keyof Host;
  question: unknown[];
}

/** How the results of a run are taken in. */
export interface Receiver<Kind extends Task> {
  answers: Answers;
  onResult(result: ResultOf<Kind>, index: number): void;
  /** The thread died, as it does when it runs out of memory. The run goes on without that task. */
  onDeath(cause: string, index: number): void;
}

export const workerPath = (): string => createRequire(import.meta.url).resolve('#worker');

class ThreadDeath extends Error {}

class Thread {
  refresh: Refresh = {};
  isDead = false;
  hasStarted = false;
  heapBytes = 0;
  private pending: { answers: Answers; resolve(result: unknown): void; reject(error: unknown): void } | undefined;
  private readonly worker: Worker;

  constructor(onStart: () => void) {
    const { port1, port2 } = new MessageChannel();
    const answered = new Int32Array(new SharedArrayBuffer(4));
    this.worker = new Worker(workerPath(), {
      workerData: { questions: port2, answered } satisfies WorkerSettings,
      transferList: [port2],
      // Most of what a task allocates dies with it; a roomy young generation spares copying that.
      resourceLimits: { maxYoungGenerationSizeMb: 96, maxOldGenerationSizeMb: 3072, stackSizeMb: 16 },
    });
    const answer = async ({ name, question }: Question): Promise<void> => {
      if (!this.hasStarted) {
        this.hasStarted = true;
        onStart();
      }
      const respond = this.pending?.answers[name] as ((...question: unknown[]) => unknown) | undefined;
      port1.postMessage(await respond?.(...question));
      Atomics.store(answered, 0, 1);
      Atomics.notify(answered, 0);
    };
    port1.on('message', (question: Question) => void answer(question).catch((error: unknown) => this.die(error)));
    port1.unref();
    this.worker.on('message', ({ result, heapBytes }: WorkerReply) => {
      this.heapBytes = heapBytes;
      this.worker.unref();
      this.pending?.resolve(result);
    });
    this.worker.on('error', (error) => {
      const known = withItsClass(error);
      this.die(known instanceof InputError ? known : new ThreadDeath(messageOf(error)));
    });
    this.worker.on('exit', () => this.die(new ThreadDeath('it exited')));
    this.worker.unref();
  }

  run(task: Task, answers: Answers): Promise<unknown> {
    this.worker.ref();
    this.worker.postMessage({ task, refresh: this.refresh } satisfies WorkerRequest);
    this.refresh = {};
    return new Promise((resolve, reject) => (this.pending = { answers, resolve, reject }));
  }

  async stop(): Promise<void> {
    await this.worker.terminate();
  }

  private die(error: unknown): void {
    this.isDead = true;
    this.pending?.reject(error);
    void this.worker.terminate();
  }
}

/** Worker threads, started as they are needed. */
export class Pool {
  private readonly threads: Thread[] = [];
  private isTuned = false;
  private overlay: ReadonlyMap<string, Uint8Array> = new Map();

  constructor(private readonly size: number) {}

  refresh({ changedOnDisk, overlay }: Refresh): void {
    if (overlay) this.overlay = new Map(overlay);
    for (const { refresh } of this.threads) {
      if (overlay) refresh.overlay = this.overlay;
      if (changedOnDisk) refresh.changedOnDisk = [...new Set([...(refresh.changedOnDisk ?? []), ...changedOnDisk])];
    }
  }

  /** Hands out the tasks in order, each to a thread that is free. Only one call may be under way at a time. */
  async runAll<Kind extends Task>(
    tasks: Kind[],
    { answers, onResult, onDeath }: Receiver<Kind>,
    signal?: AbortSignal,
  ): Promise<void> {
    let next = 0;
    const feed = async (lane: number): Promise<void> => {
      while (next < tasks.length && !signal?.aborted) {
        const index = next++;
        try {
          onResult((await this.threadFor(lane, tasks.length).run(tasks[index], answers)) as ResultOf<Kind>, index);
          this.limitHeaps();
        } catch (error) {
          // Other threads may be waiting for this task.
          onDeath(messageOf(error), index);
          if (error instanceof ThreadDeath) continue;
          next = tasks.length;
          throw error;
        }
      }
    };
    const lanes = await Promise.allSettled(
      Array.from({ length: Math.min(this.size, tasks.length) }, (_, lane) => feed(lane)),
    );
    const failed = lanes.find((lane) => lane.status === 'rejected');
    if (failed) throw failed.reason;
    signal?.throwIfAborted();
  }

  async close(): Promise<void> {
    await Promise.all(this.threads.splice(0).map((thread) => thread.stop()));
  }

  /** V8 takes saved bytecode only under the flags with which it was made, so they wait for the last thread's start. */
  private tune(): void {
    if (!this.threads.every(({ hasStarted }) => hasStarted)) return;
    this.isTuned = true;
    tuneForShortRuns();
    this.limitHeaps();
  }

  private limitHeaps(): void {
    if (this.isTuned)
      limitHeapGrowth(Math.max(oldGenerationBytes(), ...this.threads.map(({ heapBytes }) => heapBytes)));
  }

  private threadFor(lane: number, taskCount: number): Thread {
    if (this.threads[lane]?.isDead !== false) {
      this.threads[lane] = new Thread(() => taskCount > 1 && this.tune());
      this.threads[lane].refresh.overlay = this.overlay;
    }
    return this.threads[lane];
  }
}
