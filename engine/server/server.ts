// The server between `initialize` and `shutdown`: it routes each method, and each change to those whom it concerns.
import type { CancellationToken } from 'vscode-jsonrpc/node';
import type { ServerCapabilities } from 'vscode-languageserver-protocol';
import { PROTOCOL_VERSION, type IncleanCapabilities } from '../../protocol/methods.ts';
import type { ProjectOptions } from '../project/types.ts';
import { ACTION_KINDS } from './actions.ts';
import { Checker } from './checker.ts';
import type { Client } from './client.ts';
import { DocumentRequests } from './document-requests.ts';
import { Document } from './document.ts';
import * as params from './params.ts';
import { pathOfUri } from './uris.ts';
import { ProjectRequests } from './project-requests.ts';
import { Projects } from './projects.ts';

const INCREMENTAL_SYNC = 2;

type RequestHandler = (params: unknown, cancellation: CancellationToken) => unknown;

export class Server {
  readonly requests: ReadonlyMap<string, RequestHandler>;
  readonly notifications: ReadonlyMap<string, (params: unknown) => void>;
  private readonly projects: Projects;
  private readonly checker: Checker;
  private readonly project: ProjectRequests;
  private hasWarnedOfWatching = false;

  constructor(
    readonly client: Client,
    options: ProjectOptions,
    inboxDrained: () => Promise<void>,
  ) {
    this.projects = new Projects(options, client.root, {
      isNeeded: (session) => this.checker.isInUse(session) || this.project.isInUse(session),
      onFilesChanged: (session, paths) => {
        this.checker.changed(paths, session);
        this.project.changed(session, paths);
      },
      onOutdated: (session, paths) => {
        this.checker.leave(session);
        this.project.outdated(session, paths);
      },
      onNote: (message) => client.log('info', message),
      onWatchFailure: (message) => {
        if (!this.hasWarnedOfWatching) client.show('warning', `changes on disk may go unnoticed: ${message}`);
        this.hasWarnedOfWatching = true;
      },
    });
    this.checker = new Checker(client, { sessionFor: ({ path }) => this.projects.sessionFor(path), inboxDrained });
    this.project = new ProjectRequests(client, this.checker, this.projects);
    const documents = new DocumentRequests(client, this.checker);

    this.requests = new Map<string, RequestHandler>([
      ['textDocument/hover', (raw) => documents.hover(raw)],
      ['textDocument/documentLink', (raw) => documents.documentLinks(raw)],
      ['textDocument/codeAction', (raw, cancellation) => documents.codeActions(raw, cancellation)],
      ['codeAction/resolve', (raw, cancellation) => documents.resolveCodeAction(raw, cancellation)],
      ['workspace/executeCommand', (raw, cancellation) => documents.executeCommand(raw, cancellation)],
      ['inclean/verdicts', (raw, cancellation) => this.project.verdicts(raw, cancellation)],
      ['inclean/graph', (raw, cancellation) => this.project.graph(raw, cancellation)],
      ['inclean/explain', (raw, cancellation) => this.project.explain(raw, cancellation)],
      ['inclean/planFix', (raw, cancellation) => this.project.planFix(raw, cancellation)],
      ['inclean/applyFix', (raw) => this.project.applyFix(raw)],
    ]);
    this.notifications = new Map<string, (raw: unknown) => void>([
      ['textDocument/didOpen', (raw) => this.didOpen(raw)],
      ['textDocument/didChange', (raw) => this.didChange(raw)],
      ['textDocument/didSave', (raw) => this.didSave(raw)],
      ['textDocument/didClose', (raw) => this.didClose(raw)],
      ['window/workDoneProgress/cancel', (raw) => client.cancel(params.cancelProgress(raw, 'params').token)],
    ]);
  }

  get capabilities(): ServerCapabilities<{ inclean: IncleanCapabilities }> {
    return {
      positionEncoding: this.client.encoding,
      textDocumentSync: { openClose: true, change: INCREMENTAL_SYNC, save: { includeText: false } },
      hoverProvider: true,
      documentLinkProvider: { resolveProvider: false },
      // LSP allows the options only towards a client that knows literals.
      codeActionProvider: this.client.editDelivery === 'bare-command' || {
        codeActionKinds: Object.values(ACTION_KINDS),
        resolveProvider: true,
      },
      executeCommandProvider: { commands: [params.APPLY_COMMAND] },
      experimental: { inclean: { protocolVersion: PROTOCOL_VERSION } },
    };
  }

  /** Resolves when the open files have their diagnostics. */
  settled(): Promise<void> {
    return this.checker.settled();
  }

  /** Cancels all work, and finishes writing the cache. */
  async stop(): Promise<void> {
    this.checker.stop();
    this.client.cancel();
    await this.projects.close();
  }

  private didOpen(raw: unknown): void {
    const { uri, ...opened } = params.didOpen(raw, 'params').textDocument;
    const path = pathOfUri(uri);
    if (path === undefined) return;
    const document = new Document(uri, path, opened, this.client.encoding);
    this.setBuffer(document.path, document.text);
    this.checker.open(document);
  }

  private didChange(raw: unknown): void {
    const { textDocument, contentChanges } = params.didChange(raw, 'params');
    const document = this.checker.documentAt(textDocument.uri);
    if (!document) return;
    document.update(contentChanges, textDocument.version);
    this.setBuffer(document.path, document.text);
    this.checker.edited(document);
  }

  private didSave(raw: unknown): void {
    const document = this.checker.documentAt(params.ofDocument(raw, 'params').textDocument.uri);
    if (!document) return;
    // What was held back as half-typed may show now.
    document.savedText = document.text;
    this.checker.edited(document);
  }

  private didClose(raw: unknown): void {
    const document = this.checker.documentAt(params.ofDocument(raw, 'params').textDocument.uri);
    if (!document) return;
    this.checker.close(document);
    this.setBuffer(document.path, this.checker.documents.find(({ path }) => path === document.path)?.text);
    this.projects.closeIdle();
  }

  private setBuffer(path: string, text: string | undefined): void {
    for (const session of this.projects.setBuffer(path, text)) this.project.changed(session, [path]);
  }
}
