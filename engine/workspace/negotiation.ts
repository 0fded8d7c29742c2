// Settles a set of changes with every command that they touch.
import { append } from '../collections.ts';
import { keyOf, type Addition, type Change, type Refusal } from '../analysis/9-edits/changes.ts';
import type { Project } from '../project/types.ts';
import type { Runner } from './runner.ts';
import { isEditable, type SurveyedCommand } from './survey.ts';
import type { SettleTask } from './tasks.ts';
import type { RunControl } from './types.ts';

/** Commands are asked in batches, which start small, since the first few find most of what has to be refused. */
const FIRST_BATCH = 2;
const LARGEST_BATCH = 64;

export interface Agreement {
  /** The changes that stand, with the repairs that they call for. */
  changes: Change[];
  refusals: Refusal[];
}

export async function negotiate(
  project: Project,
  runner: Runner,
  commands: SurveyedCommand[],
  proposed: Change[],
  control: RunControl,
): Promise<Agreement> {
  if (proposed.length === 0) return { changes: [], refusals: [] };
  const readings = commands.map(({ command, digest, owned }) => [
    command.environment.key,
    project.optionsFor(command.file).key,
    digest,
    owned,
  ]);
  const key = JSON.stringify([project.root, project.generatedDirectory, proposed, readings]);
  const known = runner.cache?.readValue(key) as Agreement | undefined;
  if (known) return known;
  const agreement = await askInBatches(project, runner, commands, proposed, control);
  runner.cache?.writeValue(key, agreement);
  return agreement;
}

/** Batches do not depend on the number of threads, so neither does the outcome. */
async function askInBatches(
  project: Project,
  runner: Runner,
  commands: SurveyedCommand[],
  proposed: Change[],
  { signal, onProgress }: RunControl,
): Promise<Agreement> {
  const wanted = new Map(proposed.map((change) => [keyOf(change), change]));
  const repairs = new Map<string, Addition>();
  const refusals = new Map<string, Refusal>();
  const banned = new Set<string>();
  const readers = new Map<string, SurveyedCommand[]>();
  for (const command of commands) for (const path of command.files) append(readers, path, command);
  const unsettled = new Set<SurveyedCommand>();
  const unsettle = ({ path }: Change, except?: SurveyedCommand): void => {
    for (const reader of readers.get(path) ?? []) if (reader !== except) unsettled.add(reader);
  };
  for (const change of proposed) unsettle(change);
  let hasStaleRepairs = false;

  for (let size = FIRST_BATCH, done = 0; unsettled.size > 0; size = Math.min(2 * size, LARGEST_BATCH)) {
    const byPath = new Map<string, Change[]>();
    for (const change of [...repairs.values(), ...wanted.values()]) append(byPath, change.path, change);
    const batch: SurveyedCommand[] = [];
    for (const command of unsettled) if (batch.push(command) === size) break;
    const tasks = batch.map(({ command: { file, environment }, files, owned }): SettleTask => {
      const changes = files.flatMap((path) => byPath.get(path) ?? []);
      const editable = files.filter((path) => isEditable(project, path));
      return {
        kind: 'settle',
        file,
        environment,
        options: project.optionsFor(file),
        changes,
        owned,
        editable,
        banned: [...banned],
      };
    });
    for (const command of batch) unsettled.delete(command);
    const replies = await runner.run(tasks, 'planning', { signal });
    replies.forEach(({ result }, index) => {
      for (const key of result.anchored) {
        const changes = repairs.has(key) ? repairs : wanted;
        const change = changes.get(key);
        if (change?.kind !== 'addition' || change.anchored) continue;
        changes.set(key, { ...change, anchored: true });
        unsettle(change);
      }
      for (const refusal of result.refusals) {
        const key = keyOf(refusal.change);
        if (banned.has(key)) continue;
        banned.add(key);
        if (wanted.delete(key)) refusals.set(key, refusal);
        hasStaleRepairs ||= repairs.size > 0;
        repairs.delete(key);
        unsettle(refusal.change);
      }
      for (const repair of result.repairs) {
        const key = keyOf(repair);
        const known = repairs.get(key) ?? wanted.get(key);
        if (known || banned.has(key)) {
          if (JSON.stringify(known) !== JSON.stringify(repair)) unsettled.add(batch[index]);
          continue;
        }
        repairs.set(key, repair);
        unsettle(repair, batch[index]);
      }
    });
    onProgress?.({ phase: 'planning', done: (done += batch.length), total: done + unsettled.size });
    // Some repairs may have been made for a change that was refused later.
    if (unsettled.size === 0 && hasStaleRepairs) {
      for (const repair of repairs.values()) unsettle(repair);
      repairs.clear();
      hasStaleRepairs = false;
    }
  }
  return { changes: [...wanted.values(), ...repairs.values()], refusals: [...refusals.values()] };
}
