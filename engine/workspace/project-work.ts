// What is asked of a whole project: its reports, and the plan of a fix.
import type { FixRequest } from '../../protocol/fix.ts';
import type { FileReport } from '../../protocol/report.ts';
import { compareText } from '../collections.ts';
import { InputError } from '../errors.ts';
import { editsOf, type Change, type Refusal } from '../analysis/9-edits/changes.ts';
import type { Draft } from '../analysis/9-edits/draft.ts';
import { sourceLanguageOf } from '../project/languages.ts';
import { realPath } from '../project/paths.ts';
import type { Project } from '../project/types.ts';
import type { Verdicts } from '../analysis/8-verdicts/judge.ts';
import { hashOf } from './file-store.ts';
import { negotiate } from './negotiation.ts';
import type { Runner } from './runner.ts';
import { isEditable, Survey, type Findings } from './survey.ts';
import type { FixPlan, RunControl } from './types.ts';

/** Each pass frees the includes that only those of the last one needed. Real projects take a handful. */
const MAX_PASSES = 20;

export async function checkProject(
  project: Project,
  runner: Runner,
  paths: string[],
  control: RunControl,
): Promise<FileReport[]> {
  const findings = await new Survey(project, runner, paths, control).run();
  const refusals = await refusalsOf(project, runner, findings, control);
  return findings.verdicts.map(({ report, removals }) => {
    const refused = refusals.filter(({ change }) => change.path === report.path);
    if (refused.length === 0) return report;
    const includes = report.includes.map((include) => {
      const removal = removals.find(({ line }) => line === include.line);
      const refusal = refused.find(
        ({ change }) => change.kind === 'removal' && change.directive === removal?.directive,
      );
      return refusal
        ? {
            ...include,
            status: 'kept' as const,
            reason: refusal.reason,
            detail: refusal.detail,
            replacements: undefined,
          }
        : include;
    });
    return { ...report, includes };
  });
}

/** What is reported can be fixed: an include is unused only if every file that reads it can do without. */
async function refusalsOf(
  project: Project,
  runner: Runner,
  { verdicts, commands }: Findings,
  control: RunControl,
): Promise<Refusal[]> {
  const readings = new Map<string, number>();
  for (const { files } of commands) for (const path of files) readings.set(path, (readings.get(path) ?? 0) + 1);
  const removals = verdicts.flatMap((file) => file.removals);
  const sources = new Set(commands.map(({ command }) => command.file));
  // Where only source files answer for themselves, their own verdicts have tried all that there is to try.
  if (
    commands.every(({ owned }) => owned.length === 1) &&
    removals.every(({ path }) => sources.has(path) && readings.get(path) === 1)
  )
    return [];
  return (await negotiate(project, runner, commands, removals, control)).refusals;
}

function changesAskedFor(
  project: Project,
  { removals, additions, report: { path } }: Verdicts,
  { remove, add, missing, noHeaders }: FixRequest,
): Change[] {
  if (!isEditable(project, path) || (noHeaders && !sourceLanguageOf(path))) return [];
  if (!remove && !add) return missing || project.optionsFor(path).missing ? [...removals, ...additions] : removals;
  return [
    ...removals.filter(({ line }) => remove?.some((wanted) => wanted.line === line && realPath(wanted.path) === path)),
    ...additions.filter(({ spelling }) =>
      add?.some((wanted) => wanted.spelling === spelling && realPath(wanted.path) === path),
    ),
  ];
}

/** Edits in memory and looks again, until nothing is left to do, so that a second fix finds nothing. */
export async function planFix(
  project: Project,
  runner: Runner,
  buffers: ReadonlyMap<string, Uint8Array>,
  request: FixRequest,
  control: RunControl,
): Promise<FixPlan> {
  const { Draft } = await import('../analysis/9-edits/draft.ts');
  const chosen =
    request.remove || request.add
      ? [...(request.remove ?? []), ...(request.add ?? [])].map(({ path }) => path)
      : undefined;
  if (chosen?.length === 0) return { files: [], declined: [] };
  const survey = new Survey(
    project,
    runner,
    chosen ?? request.paths,
    control,
    request.missing || request.add !== undefined,
  );
  const drafts = new Map<string, Draft>();
  const overlay = new Map(buffers);
  let refusals: Refusal[] = [];
  for (let pass = 0; pass < (chosen ? 1 : MAX_PASSES); pass++) {
    const { verdicts, commands } = await survey.run();
    const proposed = verdicts.flatMap((file) => changesAskedFor(project, file, request));
    let agreement = await negotiate(project, runner, commands, proposed, control);
    const removals = proposed.filter(({ kind }) => kind === 'removal');
    // Insertions change which command is asked first, and it may refuse a removal before another has called for the
    // repair. `check` would still report that one.
    if (agreement.changes.length === 0 && removals.length > 0 && removals.length < proposed.length) {
      const alone = await negotiate(project, runner, commands, removals, control);
      if (alone.changes.length > 0) agreement = alone;
    }
    refusals = agreement.refusals;
    const edits = editsOf(agreement.changes);
    if (edits.size === 0) break;
    for (const [path, fileEdits] of edits) {
      const bytes = runner.files.read(path);
      if (agreement.changes.some((change) => change.path === path && change.basis !== hashOf(bytes)))
        throw new InputError(`${path} changed while the fix was planned; nothing was written`);
      const draft = drafts.get(path) ?? new Draft(path, bytes);
      draft.apply(fileEdits);
      drafts.set(path, draft);
      overlay.set(path, draft.bytes);
    }
    runner.refresh({ overlay });
    survey.forget(new Set(edits.keys()));
  }
  return {
    files: [...drafts.values()].flatMap((draft) => draft.finish() ?? []).sort((a, b) => compareText(a.path, b.path)),
    declined: refusals.map(({ change: { path, spelling }, reason, detail }) => ({ path, spelling, reason, detail })),
  };
}
