import type { Analyser } from './analyser.ts';
import { confirm } from './confirm.ts';
import { readUnit } from './read-unit.ts';
import { scan } from './scan.ts';
import type { ResultOf, Task } from './tasks.ts';

/** In the calling thread. */
export function runTask(analyser: Analyser, task: Task): ResultOf<Task> {
  if (task.kind === 'scan') return scan(analyser.files, task.paths);
  return task.kind === 'read' ? readUnit(analyser, task) : confirm(analyser, task);
}
