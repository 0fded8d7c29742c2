import { parentPort, workerData } from 'node:worker_threads';
import { loadParser } from '../analysis/2-parse/tree-sitter.ts';
import { digestOf, ResultCache } from '../cache/result-cache.ts';
import { Analyser } from './analyser.ts';
import { FileStore } from './file-store.ts';
import type { WorkerReply, WorkerRequest, WorkerSettings } from './pool.ts';
import { runTask } from './run-task.ts';

const settings = workerData as WorkerSettings;
const cache = settings.cache && new ResultCache(settings.cache.directory, settings.cache.build);
const analyser = new Analyser(new FileStore());
await loadParser();

parentPort!.on('message', ({ task, refresh }: WorkerRequest) => {
  analyser.refresh(refresh);
  const { result, inputs, isSound } = runTask(analyser, task);
  const isKept = isSound && task.kind !== 'settle' && !inputs.files.some(([path]) => analyser.files.isOverlaid(path));
  if (isKept) cache?.write(task, { result, inputs });
  const reply: WorkerReply = { result, digest: digestOf(inputs) };
  parentPort!.postMessage(reply);
});
