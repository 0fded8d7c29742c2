// The plan of a fix, laid on the files' text.
import type { DeclinedEdit, FixRequest } from '../../protocol/fix.ts';
import { Draft } from '../analysis/9-edits/draft.ts';
import { compareText, distinctBy, obtain } from '../collections.ts';
import { InputError } from '../errors.ts';
import { realPath } from '../project/paths.ts';
import { hashOf } from './file-store.ts';
import { Planner } from './planner.ts';
import { ProjectRun, type RunParts } from './project-run.ts';
import { Scope } from './scope.ts';
import type { Overrides } from './tasks.ts';
import type { FixPlan, RunControl } from './types.ts';

/** Real projects take two or three. */
const MAX_PASSES = 6;

export async function planFix(parts: RunParts, request: FixRequest, control: RunControl): Promise<FixPlan> {
  const { project } = parts;
  const chosen =
    request.remove || request.add
      ? [...(request.remove ?? []), ...(request.add ?? [])].map(({ path }) => path)
      : undefined;
  if (chosen?.length === 0) return { files: [], declined: [] };
  const scope = new Scope(project, chosen ?? request.paths);
  const concerned = chosen ?? project.commands.map(({ file }) => file);
  const lacks = (option: 'missing' | 'forwardDeclare'): boolean =>
    concerned.length === 0 || concerned.some((path) => !project.optionsFor(realPath(path))[option]);
  const overrides: Overrides = {};
  if ((request.missing || request.add?.length) && lacks('missing')) overrides.missing = true;
  if (request.forwardDeclare && lacks('forwardDeclare')) overrides.forwardDeclare = true;
  const { files, pool } = parts;
  const drafts = new Map<string, Draft>();
  const declined: DeclinedEdit[] = [];
  const plan: Omit<FixPlan, 'files' | 'declined'> = {};
  // A header that gains its missing includes leans on less, which can free others. So the edited text is read again.
  for (let pass = 1, hasAdded = false; ; pass++) {
    const run = await ProjectRun.start(parts, scope, overrides, control);
    const facts = await run.facts();
    const settled = await new Planner(run, facts, request, control).settle();
    const hashes = new Map(facts.variants.map(({ outline }) => [outline.path, outline.hash]));
    for (const [path, edits] of settled.edits) {
      const bytes = files.read(path);
      if (hashes.get(path) !== hashOf(bytes))
        throw new InputError(`${path} changed while the fix was planned; nothing was written`);
      obtain(drafts, path, () => new Draft(path, bytes)).apply(edits);
    }
    declined.push(...settled.declined);
    plan.failures = run.survey.failures;
    if (settled.gain) plan.gain = { before: plan.gain?.before ?? settled.gain.before, after: settled.gain.after };
    hasAdded ||= settled.hasAdded && !chosen;
    const mayFindMore = hasAdded && settled.edits.size > 0;
    plan.isUnfinished = settled.isUnfinished || (mayFindMore && pass === MAX_PASSES);
    if (!mayFindMore || plan.isUnfinished) break;
    const overlay = new Map([...files.overlay, ...[...drafts].map(([path, { bytes }]) => [path, bytes] as const)]);
    files.setOverlay(overlay);
    pool.refresh({ overlay });
  }
  return {
    ...plan,
    files: [...drafts.values()].flatMap((draft) => draft.finish() ?? []).sort((a, b) => compareText(a.path, b.path)),
    declined: distinctBy(declined, ({ path, spelling }) => `${path} ${spelling}`),
  };
}
