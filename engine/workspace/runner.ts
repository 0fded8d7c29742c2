import { join } from 'node:path';
import { digestOf, ResultCache } from '../cache/result-cache.ts';
import { statOf } from '../project/paths.ts';
import type { Project } from '../project/types.ts';
import { FileStore } from './file-store.ts';
import { Pool, workerPath, type WorkerReply } from './pool.ts';
import type { Refresh, ResultOf, Task } from './tasks.ts';
import type { Progress, RunControl } from './types.ts';

/** Reading the cache is done in this thread, which must not keep an editor waiting for longer. */
const TIME_SLICE_MILLISECONDS = 20;

/** Runs tasks from the disk cache where it can, and in worker threads where it must. */
export class Runner {
  readonly files = new FileStore();
  readonly cache: ResultCache | undefined;
  private readonly pool: Pool;
  private writes = 0;

  constructor({ jobs, cacheDirectory }: Project) {
    const { size, ctimeMs } = (cacheDirectory && statOf(workerPath())) || {};
    const cache = cacheDirectory
      ? { directory: join(cacheDirectory, 'results'), build: `${size} ${ctimeMs}` }
      : undefined;
    this.cache = cache && new ResultCache(cache.directory, cache.build);
    this.pool = new Pool(jobs, { cache });
  }

  refresh(refresh: Refresh): void {
    if (refresh.changedOnDisk) this.files.invalidate(refresh.changedOnDisk);
    if (refresh.overlay) this.files.setOverlay(refresh.overlay);
    this.pool.refresh(refresh);
  }

  async run<Kind extends Task>(
    tasks: Kind[],
    phase: Progress['phase'],
    { signal, onProgress }: RunControl,
  ): Promise<WorkerReply<ResultOf<Kind>>[]> {
    const replies = new Array<WorkerReply<ResultOf<Kind>>>(tasks.length);
    const misses: number[] = [];
    let done = 0;
    const finish = (reply: WorkerReply<ResultOf<Kind>>, index: number): void => {
      replies[index] = reply;
      onProgress?.({ phase, done: ++done, total: tasks.length });
    };
    let sliceStart = performance.now();
    for (const [index, task] of tasks.entries()) {
      const entry = task.kind === 'settle' ? undefined : this.cache?.read(task, this.files);
      if (entry) finish({ result: entry.result as ResultOf<Kind>, digest: digestOf(entry.inputs) }, index);
      else misses.push(index);
      if (performance.now() - sliceStart < TIME_SLICE_MILLISECONDS) continue;
      await new Promise(setImmediate);
      signal?.throwIfAborted();
      sliceStart = performance.now();
    }
    this.writes += misses.length;
    await this.pool.runAll(
      misses.map((index) => tasks[index]),
      (reply, miss) => finish(reply, misses[miss]),
      signal,
    );
    return replies;
  }

  noteWrite(): void {
    this.writes++;
  }

  async close(): Promise<void> {
    await this.pool.close();
    this.cache?.prune(this.writes);
  }
}
