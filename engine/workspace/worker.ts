import { parentPort, receiveMessageOnPort, workerData } from 'node:worker_threads';
import { loadParser } from '../analysis/2-parse/tree-sitter.ts';
import { Analyser } from './analyser.ts';
import { FileStore } from './file-store.ts';
import type { Question, WorkerReply, WorkerRequest, WorkerSettings } from './pool.ts';
import { runTask } from './run-task.ts';
import type { Host } from './tasks.ts';
import { oldGenerationBytes } from './tuning.ts';

const { questions, answered } = workerData as WorkerSettings;

/** The preprocessor cannot await, so the thread sleeps until the answer is there. */
function ask<Name extends keyof Host>(name: Name, ...question: Parameters<Host[Name]>): ReturnType<Host[Name]> {
  Atomics.store(answered, 0, 0);
  questions.postMessage({ name, question } satisfies Question);
  // The wake-up for the last answer may come only now, if that answer was there before this thread had to wait.
  while (Atomics.load(answered, 0) === 0) Atomics.wait(answered, 0, 0);
  return receiveMessageOnPort(questions)?.message as ReturnType<Host[Name]>;
}

const analyser = new Analyser(new FileStore(), {
  projectFolders: () => ask('projectFolders'),
  standingOf: (path) => ask('standingOf', path),
  optionsFor: (path) => ask('optionsFor', path),
  claim: (index, variants) => ask('claim', index, variants),
});
await loadParser();

parentPort?.on('message', ({ task, refresh }: WorkerRequest) => {
  analyser.refresh(refresh);
  const result = runTask(analyser, task);
  parentPort?.postMessage({ result, heapBytes: oldGenerationBytes() } satisfies WorkerReply);
});
