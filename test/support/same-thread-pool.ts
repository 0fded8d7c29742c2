// Stands in for the worker threads, in a suite of hundreds of tiny projects: each new thread starts unoptimised, and
// that costs more than the project does. Every other suite runs the real threads.
import { digestOf } from '../../engine/cache/result-cache.ts';
import { Analyser } from '../../engine/workspace/analyser.ts';
import { FileStore } from '../../engine/workspace/file-store.ts';
import { runTask } from '../../engine/workspace/run-task.ts';

export class Pool {
  private readonly analyser = new Analyser(new FileStore());

  refresh(refresh) {
    this.analyser.refresh(structuredClone(refresh));
  }

  async runAll(tasks, onReply) {
    tasks.forEach((task, index) => {
      const { result, inputs } = runTask(this.analyser, structuredClone(task));
      onReply(structuredClone({ result, digest: digestOf(inputs) }), index);
    });
  }

  async close() {}
}
