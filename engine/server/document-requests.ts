// Answers the LSP requests about an open file.
import { readFile } from 'node:fs/promises';
import { ResponseError, type CancellationToken } from 'vscode-jsonrpc/node';
import type { CodeAction, Command, DocumentLink, Hover, TextEdit, WorkspaceEdit } from 'vscode-languageserver-protocol';
import type { FixRequest } from '../../protocol/fix.ts';
import { ErrorCode, type ProgressToken } from '../../protocol/methods.ts';
import type { FileReport } from '../../protocol/report.ts';
import { InputError } from '../errors.ts';
import { sourceLanguageOf } from '../project/languages.ts';
import type { PlannedFile } from '../workspace/types.ts';
import { keepEdit, listActions, type OfferedAction } from './actions.ts';
import type { Checker } from './checker.ts';
import type { Client } from './client.ts';
import type { Document } from './document.ts';
import { textEditsOf, workspaceEditOf } from './edits.ts';
import { includeAt, includeHover, linksOf, symbolHover } from './hover.ts';
import * as params from './params.ts';
import { uriBeside } from './uris.ts';
import { invalidParams, isRecord } from './shapes.ts';
import { refusalMessage } from './wording.ts';

const OUTDATED = 'The file has changed since this fix was offered.';

export class DocumentRequests {
  constructor(
    private readonly client: Client,
    private readonly checker: Checker,
  ) {}

  async hover(raw: unknown): Promise<Hover | null> {
    const { textDocument, position } = params.hover(raw, 'params');
    const checked = await this.checked(textDocument.uri);
    if (!checked) return null;
    const { document, report } = checked;
    const { line, column } = document.placeOf(position);
    return this.checker.sessionOf(document).use(async (workspace) => {
      const style = { markdown: this.client.takesMarkdown, root: workspace.project.root };
      const include = includeAt(report, line);
      if (include) return includeHover(document, include, style);
      const symbol = await workspace.symbolAt(document.path, line, column);
      return symbol ? symbolHover(document, line, symbol, style) : null;
    });
  }

  async documentLinks(raw: unknown): Promise<DocumentLink[]> {
    const checked = await this.checked(params.ofDocument(raw, 'params').textDocument.uri);
    if (!checked) return [];
    const { document, report } = checked;
    return linksOf(
      document,
      report,
      (path) => this.openAs(path, document)?.uri ?? uriBeside(document.clientPath, path),
    );
  }

  async codeActions(raw: unknown, cancellation: CancellationToken): Promise<(CodeAction | Command)[]> {
    const { textDocument, range, context } = params.codeAction(raw, 'params');
    const checked = await this.checked(textDocument.uri);
    if (!checked) return [];
    const { document, report } = checked;
    const actions = listActions(document, report, {
      range,
      only: context?.only,
      isHeader: sourceLanguageOf(document.path) === undefined,
      editOf: (edits) => this.editOf(document, edits),
    });
    switch (this.client.editDelivery) {
      case 'resolve':
        return actions.map(({ data, ...action }) => (action.edit ? action : { ...action, data }));
      case 'command':
        return actions.map(({ data, ...action }) =>
          action.edit ? action : { ...action, command: commandOf(action.title, data) },
        );
      case 'bare-command':
        return actions.map(({ title, data }) => commandOf(title, data));
      case 'eager':
        return this.withEdits(actions, cancellation);
    }
  }

  async resolveCodeAction(raw: unknown, cancellation: CancellationToken): Promise<unknown> {
    const { data, workDoneToken } = params.resolveCodeAction(raw, 'params');
    return data ? { ...(raw as object), edit: await this.plan(data, cancellation, workDoneToken) } : raw;
  }

  async executeCommand(raw: unknown, cancellation: CancellationToken): Promise<null> {
    const { arguments: choices, workDoneToken } = params.executeCommand(raw, 'params');
    if (choices.length !== 1) throw invalidParams('params.arguments must hold one item.');
    const edit = await this.plan(choices[0], cancellation, workDoneToken);
    const answer = await this.client.request('workspace/applyEdit', { label: 'Fix includes', edit });
    // Older versions of Eglot apply the edit and answer with nothing.
    if (!isRecord(answer) || answer.applied !== false) return null;
    const reason = typeof answer.failureReason === 'string' ? `: ${answer.failureReason}` : '.';
    throw new ResponseError(ErrorCode.requestFailed, `The editor did not apply the fix${reason}`);
  }

  private async checked(uri: string): Promise<{ document: Document; report: FileReport } | undefined> {
    const document = this.checker.documentAt(uri);
    const report = document && (await this.checker.reportOn(document));
    return document && report && { document, report };
  }

  private openAs(path: string, origin: Document): Document | undefined {
    return [origin, ...this.checker.documents].find((document) => document.path === path);
  }

  private editOf({ uri, version }: Document, edits: TextEdit[]): WorkspaceEdit {
    return workspaceEditOf([{ uri, version, edits }], this.client.takesVersionedEdits);
  }

  private async markAsKept(document: Document, line: number): Promise<WorkspaceEdit> {
    const report = await this.checker.reportOn(document);
    const include = report && includeAt(report, line);
    if (!include) throw new InputError(OUTDATED);
    return this.editOf(document, [keepEdit(document, include)]);
  }

  /** Leaves out the actions that turn out to have no safe edit. */
  private async withEdits(actions: OfferedAction[], cancellation: CancellationToken): Promise<CodeAction[]> {
    const complete: CodeAction[] = [];
    for (const { data, ...action } of actions) {
      try {
        complete.push(action.edit ? action : { ...action, edit: await this.plan(data, cancellation) });
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    }
    return complete;
  }

  private async plan(
    choice: params.FixChoice,
    cancellation: CancellationToken,
    workDoneToken?: ProgressToken,
  ): Promise<WorkspaceEdit> {
    const document = this.checker.documentAt(choice.uri);
    if (document?.version !== choice.version) throw new InputError(OUTDATED);
    if (choice.keep !== undefined) return this.markAsKept(document, choice.keep);
    // With nothing named, the engine would take it for a request to fix everything.
    if (choice.remove.length + choice.add.length === 0) throw invalidParams('The action names no include.');
    const { path } = document;
    const request: FixRequest = {
      paths: [path],
      forwardDeclare: choice.forwardDeclare,
      remove: choice.remove.map((line) => ({ path, line })),
      add: choice.add.map((spelling) => ({ path, spelling })),
    };
    this.checker.sessionOf(document).catchUp();
    // A changed database has given the file a new session.
    const session = this.checker.sessionOf(document);
    session.setBuffer(path, document.text);
    const texts = new Map(this.checker.documents.map((open) => [open, open.text]));
    const { files, declined } = await this.client.watch(
      { title: 'Planning the fix', workDoneToken, cancellation },
      (control) => session.useWholeProject((workspace) => workspace.planFix(request, control)),
    );

    const refusals = declined.map(refusalMessage).join('; ');
    if (files.length === 0) throw new InputError(refusals || 'There is nothing to fix any more.');
    // The plan rests on every buffer, not only on those that it edits.
    for (const [open, text] of texts) {
      if (open.text !== text) throw new InputError(`${open.clientPath} was edited while the fix was planned.`);
    }
    for (const file of files) {
      if (await this.isAsPlanned(file, document)) continue;
      session.filesChanged([file.path]);
      throw new InputError(`${file.path} changed while the fix was planned.`);
    }
    if (refusals) this.client.show('info', refusals);
    const edits = files.map((file) => {
      const open = this.openAs(file.path, document);
      const uri = open?.uri ?? uriBeside(document.clientPath, file.path);
      return { uri, version: open?.version ?? null, edits: textEditsOf(file, this.client.encoding) };
    });
    return workspaceEditOf(edits, this.client.takesVersionedEdits);
  }

  /** The editor checks no version for a closed file, and a network drive tells no watcher of its changes. */
  private async isAsPlanned(file: PlannedFile, origin: Document): Promise<boolean> {
    const open = this.openAs(file.path, origin);
    const bytes = open ? Buffer.from(open.text) : await readFile(file.path).catch(() => undefined);
    return bytes?.equals(file.before) ?? false;
  }
}

function commandOf(title: string, choice: params.FixChoice): Command {
  return { title, command: params.APPLY_COMMAND, arguments: [choice] };
}
