// Stands in for the worker threads, in a suite of hundreds of tiny projects: each new thread starts unoptimised, and
// that costs more than the project does. Every other suite runs the real threads.
import { Analyser } from '../../engine/workspace/analyser.ts';
import { FileStore } from '../../engine/workspace/file-store.ts';
import { runTask } from '../../engine/workspace/run-task.ts';

export const workerPath = () => import.meta.filename;

export class Pool {
  private readonly host = {};
  private readonly analyser = new Analyser(new FileStore(), this.host);

  refresh(refresh) {
    this.analyser.refresh(structuredClone(refresh));
  }

  /** With one task at a time, no answer has to wait for another task. */
  async runAll(tasks, { answers, onResult }) {
    Object.assign(this.host, answers);
    tasks.forEach((task, index) => onResult(structuredClone(runTask(this.analyser, structuredClone(task))), index));
  }

  async close() {}
}
