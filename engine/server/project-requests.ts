// Answers the `inclean/*` requests.
import { randomUUID } from 'node:crypto';
import type { CancellationToken } from 'vscode-jsonrpc/node';
import type { ApplyFixResult, ResultOf, WithProgress } from '../../protocol/methods.ts';
import { InputError } from '../errors.ts';
import type { PlannedFile, RunControl, Workspace } from '../workspace/types.ts';
import type { Checker } from './checker.ts';
import type { Client } from './client.ts';
import * as params from './params.ts';
import { realPath } from '../project/paths.ts';
import type { Projects } from './projects.ts';
import type { Session } from './session.ts';
import { invalidParams } from './shapes.ts';

/** A plan holds two copies of each file that it edits. */
const MAX_KEPT_PLANS = 8;

interface KeptPlan {
  session: Session;
  /** Absent until it is settled. */
  files?: PlannedFile[];
  /** A file that it does not edit may have come to lean on an include that it removes. */
  changedSince: Set<string>;
}

export class ProjectRequests {
  private readonly plans = new Map<string, KeptPlan>();
  /** The projects whose graph the client has asked for, with the path that found each and the files in it. */
  private readonly followed = new Map<Session, { path: string | undefined; files: string[] }>();

  constructor(
    private readonly client: Client,
    private readonly checker: Checker,
    private readonly projects: Projects,
  ) {}

  isInUse(session: Session): boolean {
    return this.followed.has(session) || [...this.plans.values()].some((plan) => plan.session === session);
  }

  changed(session: Session, paths: string[]): void {
    for (const plan of this.plans.values()) {
      if (plan.session === session) for (const path of paths) plan.changedSince.add(path);
    }
    if (this.followed.has(session)) void this.client.notify('inclean/changed', { paths });
  }

  /** The client goes on hearing of changes, whether or not it asks for the graph again. */
  outdated(session: Session, paths: string[]): void {
    const graph = this.followed.get(session);
    if (graph) {
      const successor = this.projects.sessionFor(graph.path);
      this.followed.set(successor, graph);
      // If it is broken, the next request says so.
      successor.useWholeProject(async () => successor.track(graph.files)).catch(() => {});
    }
    this.changed(session, paths);
    this.followed.delete(session);
  }

  verdicts(raw: unknown, cancellation: CancellationToken): Promise<ResultOf<'inclean/verdicts'>> {
    const request = params.verdicts(raw, 'params');
    const path = realPath(request.path);
    return this.run('Checking includes', this.sessionFor([path]), request, cancellation, async (workspace, control) => {
      const report = (await workspace.check([path], control)).find((candidate) => candidate.path === path);
      if (!report) throw new InputError(`${request.path}: not a file that is checked in this project`);
      return report;
    });
  }

  graph(raw: unknown, cancellation: CancellationToken): Promise<ResultOf<'inclean/graph'>> {
    const request = params.graph(raw ?? {}, 'params');
    const paths = request.paths?.map(realPath) ?? [];
    const session = this.sessionFor(paths);
    const followed = { path: paths.at(0), files: [], ...this.followed.get(session) };
    this.followed.set(session, followed);
    return this.run('Building the include graph', session, request, cancellation, async (workspace, control) => {
      const { buildProjectGraph } = await import('../graph/project-graph.ts');
      const graph = await buildProjectGraph(workspace, paths, control);
      followed.files = graph.files.map(({ path }) => path);
      session.track(followed.files);
      return graph;
    });
  }

  explain(raw: unknown, cancellation: CancellationToken): Promise<ResultOf<'inclean/explain'>> {
    const request = params.explain(raw, 'params');
    const include = { path: realPath(request.path), line: request.line, spelling: request.spelling };
    const session = this.sessionFor([include.path]);
    return this.run('Explaining the include', session, request, cancellation, async (workspace, control) => {
      const { explainInclude } = await import('../graph/explain.ts');
      const bufferText = (path: string): string | undefined =>
        this.checker.documents.find((open) => open.path === path)?.text;
      return explainInclude(workspace, include, control, bufferText);
    });
  }

  async planFix(raw: unknown, cancellation: CancellationToken): Promise<ResultOf<'inclean/planFix'>> {
    const { workDoneToken, ...asked } = params.planFix(raw, 'params');
    const resolved = <Item extends { path: string }>(item: Item): Item => ({ ...item, path: realPath(item.path) });
    const request = {
      ...asked,
      paths: asked.paths.map(realPath),
      remove: asked.remove?.map(resolved),
      add: asked.add?.map(resolved),
    };
    const named = [...(request.remove ?? []), ...(request.add ?? [])].map(({ path }) => path);
    const session = this.sessionFor([...request.paths, ...named]);
    const id = randomUUID();
    const kept: KeptPlan = { session, changedSince: new Set() };
    this.plans.set(id, kept);
    for (const old of [...this.plans.keys()].slice(0, -MAX_KEPT_PLANS)) this.plans.delete(old);
    return this.run('Planning the fix', session, { workDoneToken }, cancellation, async (workspace, control) => {
      const { unifiedDiff } = await import('../apply/diff.ts');
      const { files, declined, gain, isUnfinished } = await workspace.planFix(request, control);
      kept.files = files;
      return {
        id,
        files: files.map(({ path, removed, inserted, declared, edits }) => ({
          path,
          removed,
          inserted,
          declared,
          edits,
        })),
        declined,
        gain,
        isUnfinished,
        diff: unifiedDiff(files, workspace.project.root).toString(),
      };
    });
  }

  /** It cannot be cancelled, since it writes all files or none in a moment. */
  async applyFix(raw: unknown): Promise<ApplyFixResult> {
    const { id } = params.applyFix(raw, 'params');
    const plan = this.plans.get(id);
    if (!plan?.files) throw invalidParams('No plan has this id: it was applied, or newer plans displaced it.');
    this.projects.catchUp();
    this.plans.delete(id);
    if (plan.changedSince.size > 0) {
      const message = 'changed since the fix was planned';
      return { written: [], failed: [...plan.changedSince].map((path) => ({ path, message })) };
    }
    const { applyPlan } = await import('../apply/apply.ts');
    const result = await applyPlan(plan.files);
    plan.session.filesChanged([...result.written, ...result.failed.map(({ path }) => path)]);
    return result;
  }

  /** A file in a graph is asked about as part of that graph, even if a nearer database lists it too. */
  private sessionFor(paths: string[]): Session {
    const path = paths.at(0);
    this.projects.catchUp();
    const shown = [...this.followed].find(([, { files }]) => path !== undefined && files.includes(path));
    return shown?.[0] ?? this.projects.sessionFor(path);
  }

  private run<Result>(
    title: string,
    session: Session,
    { workDoneToken }: WithProgress,
    cancellation: CancellationToken,
    work: (workspace: Workspace, control: RunControl) => Promise<Result>,
  ): Promise<Result> {
    return this.client.watch({ title, workDoneToken, cancellation }, (control) =>
      session.useWholeProject((workspace) => work(workspace, control)),
    );
  }
}
