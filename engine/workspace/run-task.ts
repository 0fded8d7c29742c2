import type { Analyser } from './analyser.ts';
import { confirm } from './confirm.ts';
import { readUnit } from './read-unit.ts';
import type { ConfirmResult, ReadResult, Task } from './tasks.ts';

/** In the calling thread. */
export function runTask(analyser: Analyser, task: Task): ReadResult | ConfirmResult {
  return task.kind === 'read' ? readUnit(analyser, task) : confirm(analyser, task);
}
