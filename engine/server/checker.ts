// Keeps the diagnostics of the open files up to date. There is no delay before a check: edits that arrive during one
// cancel it, and the next works on the newest text.
import type { Diagnostic } from 'vscode-languageserver-protocol';
import type { FileReport } from '../../protocol/report.ts';
import { InputError, messageOf } from '../errors.ts';
import type { Workspace } from '../workspace/types.ts';
import type { Client } from './client.ts';
import { diagnosticsOf, problemDiagnostic } from './diagnostics.ts';
import type { Document } from './document.ts';
import { isReportable } from './scope.ts';
import type { Session } from './session.ts';
import { SteadyReport } from './steady-report.ts';

export interface CheckerHost {
  sessionFor(document: Document): Session;
  /** Resolves once the messages that have already arrived are handled. */
  inboxDrained(): Promise<void>;
}

interface OpenFile {
  document: Document;
  session: Session;
  steady: SteadyReport;
  /** Zero when the report is current. Of the stale files, the highest goes first. */
  urgency: number;
  running?: { controller: AbortController; changedMeanwhile: Set<string> };
  /** Absent for a file that is not reported on, or could not be checked. */
  report?: FileReport;
  dependencies: Set<string>;
  /** The last publication, as JSON. */
  published?: string;
  waiting: (() => void)[];
}

/** A file whose header changed waits for every file that is itself being edited. */
const BACKGROUND = 1;

export class Checker {
  private readonly files = new Map<string, OpenFile>();
  private readonly working = new Set<Session>();
  private readonly shownFailures = new WeakMap<Session, string>();
  private edits = BACKGROUND;

  constructor(
    private readonly client: Client,
    private readonly host: CheckerHost,
  ) {}

  get documents(): Document[] {
    return [...this.files.values()].map(({ document }) => document);
  }

  documentAt(uri: string): Document | undefined {
    return this.files.get(uri)?.document;
  }

  sessionOf(document: Document): Session {
    return this.files.get(document.uri)?.session ?? this.host.sessionFor(document);
  }

  isInUse(session: Session): boolean {
    return [...this.files.values()].some((file) => file.session === session);
  }

  open(document: Document): void {
    this.forget(document.uri);
    const session = this.host.sessionFor(document);
    const steady = new SteadyReport(document);
    this.files.set(document.uri, { document, session, steady, urgency: 0, dependencies: new Set(), waiting: [] });
    this.edited(document);
  }

  edited(document: Document): void {
    this.changed([document.path]);
    const file = this.files.get(document.uri);
    if (!file) return;
    file.running?.controller.abort();
    this.schedule(file, ++this.edits);
  }

  close(document: Document): void {
    this.forget(document.uri);
    void this.client.notify('textDocument/publishDiagnostics', { uri: document.uri, diagnostics: [] });
    this.changed([document.path]);
  }

  /** Refreshes the open files that depend on these. */
  changed(paths: string[], session?: Session): void {
    for (const file of this.files.values()) {
      if (session && file.session !== session) continue;
      for (const path of paths) file.running?.changedMeanwhile.add(path);
      if (paths.some((path) => file.dependencies.has(path))) this.schedule(file, BACKGROUND);
    }
  }

  /** Finds the project again for each file of an outdated session. */
  leave(session: Session): void {
    for (const file of this.files.values()) {
      if (file.session !== session) continue;
      file.running?.controller.abort();
      file.session = this.host.sessionFor(file.document);
      this.schedule(file, BACKGROUND);
    }
  }

  /** The report on the document's text as it is now. Undefined if the text changes first, or there is no report. */
  async reportOn(document: Document): Promise<FileReport | undefined> {
    const { uri, version } = document;
    const file = this.files.get(uri);
    if (file && (file.urgency > 0 || file.running)) await new Promise<void>((wake) => file.waiting.push(wake));
    return this.files.get(uri) === file && document.version === version ? file?.report : undefined;
  }

  async settled(): Promise<void> {
    await Promise.all(this.documents.map((document) => this.reportOn(document)));
  }

  stop(): void {
    for (const uri of this.files.keys()) this.forget(uri);
  }

  private forget(uri: string): void {
    const file = this.files.get(uri);
    this.files.delete(uri);
    file?.running?.controller.abort();
    for (const wake of file?.waiting.splice(0) ?? []) wake();
  }

  private schedule(file: OpenFile, urgency: number): void {
    file.urgency = Math.max(file.urgency, urgency);
    if (!this.working.has(file.session)) void this.work(file.session);
  }

  /** One loop a project, so that loading a large one does not hold up another. */
  private async work(session: Session): Promise<void> {
    this.working.add(session);
    for (;;) {
      await this.host.inboxDrained();
      const stale = [...this.files.values()].filter((file) => file.session === session && file.urgency > 0);
      if (stale.length === 0) break;
      await this.refresh(stale.reduce((first, other) => (other.urgency > first.urgency ? other : first)));
    }
    this.working.delete(session);
  }

  private async refresh(file: OpenFile): Promise<void> {
    const { document, session } = file;
    const running = { controller: new AbortController(), changedMeanwhile: new Set<string>() };
    const { signal } = running.controller;
    file.running = running;
    file.urgency = 0;
    try {
      const report = await session.use((workspace) => this.check(file, workspace, signal));
      signal.throwIfAborted();
      file.report = report;
      await this.publish(file, report ? diagnosticsOf(document, report) : []);
    } catch (error) {
      if (!signal.aborted) await this.fail(file, error);
    }
    if (!signal.aborted) session.track(file.dependencies);
    if (file.running !== running) return;
    if (isOvertaken(file)) this.schedule(file, BACKGROUND);
    file.running = undefined;
    if (file.urgency === 0) for (const wake of file.waiting.splice(0)) wake();
  }

  private async check(file: OpenFile, workspace: Workspace, signal: AbortSignal): Promise<FileReport | undefined> {
    const { document } = file;
    if (!(await isReportable(workspace.project, document.path))) return undefined;
    signal.throwIfAborted();
    // The same file may be open twice, through a link.
    file.session.setBuffer(document.path, document.text);
    const report = await workspace.checkOpenFile(document.path, { signal });
    signal.throwIfAborted();
    file.dependencies = new Set(workspace.dependenciesOf(document.path));
    file.dependencies.delete(document.path);
    // A header changed during the check, which may have seen either text.
    if (isOvertaken(file)) file.running?.controller.abort();
    signal.throwIfAborted();
    const headers = this.documents.filter(({ path }) => file.dependencies.has(path));
    return file.steady.steady(report, headers, workspace, signal);
  }

  private async fail(file: OpenFile, error: unknown): Promise<void> {
    const { document, session } = file;
    const isUsersFault = error instanceof InputError;
    const message = isUsersFault ? error.message : `internal error: ${messageOf(error)}`;
    if (this.shownFailures.get(session) !== message) {
      this.shownFailures.set(session, message);
      this.client.show('error', message);
      if (!isUsersFault) console.error(`inclean: while checking ${document.path}:`, error);
    }
    file.report = undefined;
    const problem = { path: document.path, message: `Includes are not checked: ${message}` };
    await this.publish(file, [problemDiagnostic(document, problem)]);
  }

  private async publish(file: OpenFile, diagnostics: Diagnostic[]): Promise<void> {
    const params = { uri: file.document.uri, version: file.document.version, diagnostics };
    const json = JSON.stringify(params);
    if (json === file.published) return;
    file.published = json;
    await this.client.notify('textDocument/publishDiagnostics', params);
  }
}

function isOvertaken({ running, dependencies }: OpenFile): boolean {
  return [...(running?.changedMeanwhile ?? [])].some((path) => dependencies.has(path));
}
