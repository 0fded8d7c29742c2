// A small LSP client for the built executable. It frames messages itself, so that tests can send bad ones, and so that
// any stray byte on standard output fails them.
import { pathToFileURL } from 'node:url';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { onTestFinished } from 'vitest';
import type { TestProject } from '../support/project.ts';

/* eslint-disable @typescript-eslint/no-explicit-any -- the tests check these shapes by value */
export type Json = any;

export const LITERALS = { codeActionLiteralSupport: { codeActionKind: { valueSet: ['quickfix'] } } };

export const MODERN = {
  workspace: { applyEdit: true, workspaceEdit: { documentChanges: true } },
  textDocument: {
    hover: { contentFormat: ['markdown', 'plaintext'] },
    codeAction: { ...LITERALS, dataSupport: true, resolveSupport: { properties: ['edit'] } },
  },
};

export interface ClientSettings {
  args?: string[];
  capabilities?: Json;
  /** Null sends no root. */
  root?: string | null;
}

export const uriOf = (path: string) => pathToFileURL(path).href;
export const frame = (body: string) => `Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`;
export const lineRange = (line: number) => ({ start: { line, character: 0 }, end: { line, character: 0 } });
export const messagesOf = (diagnostics: Json[]) => diagnostics.map(({ message }) => message);

export class TestClient {
  readonly child;
  readonly received: Json[] = [];
  readonly exited: Promise<number | null>;
  stderr = '';
  private readonly documents = new Map<string, { version: number; text: string }>();
  private readonly listeners = new Set<() => void>();
  private failure: Error | undefined;
  private ids = 0;

  constructor(
    readonly project: TestProject,
    args: string[] = [],
  ) {
    this.child = project.start(['serve', ...args]);
    let pending = Buffer.alloc(0);
    this.child.stdout.on('data', (chunk: Buffer) => {
      pending = Buffer.concat([pending, chunk]);
      for (let body; (body = pending.indexOf('\r\n\r\n') + 4) >= 4;) {
        const length = /^Content-Length: (\d+)\r\n\r\n$/.exec(pending.toString('latin1', 0, body))?.[1];
        if (!length) return this.fail(`not a header: ${pending.toString('utf8', 0, body)}`);
        const end = body + Number(length);
        if (end > pending.length) break;
        this.received.push(JSON.parse(pending.toString('utf8', body, end)));
        pending = pending.subarray(end);
      }
      for (const listener of this.listeners) listener();
    });
    this.child.stderr.on('data', (chunk) => (this.stderr += chunk));
    this.child.stdin.on('error', () => {});
    this.exited = new Promise((done) => this.child.on('close', done));
    void this.exited.then((status) => this.fail(`the server exited with ${status}: ${this.stderr}`));
    onTestFinished(() => void this.child.kill('SIGKILL'));
  }

  send(message: Json) {
    this.child.stdin.write(frame(JSON.stringify({ jsonrpc: '2.0', ...message })));
  }

  notify(method: string, params?: Json) {
    this.send({ method, params });
  }

  /** Sends a request and returns its id. */
  ask(method: string, params?: Json) {
    this.send({ id: ++this.ids, method, params });
    return this.ids;
  }

  responseTo(id: number) {
    return this.waitFor((message) => message.id === id && !message.method, 0);
  }

  async request(method: string, params?: Json) {
    const { result, error } = await this.responseTo(this.ask(method, params));
    if (error) throw Object.assign(new Error(error.message), error);
    return result;
  }

  /** The first message that passes the test, by default among those yet to come. */
  waitFor(test: (message: Json) => unknown, from = this.received.length): Promise<Json> {
    return new Promise((done, fail) => {
      const look = () => {
        const found = this.received.slice(from).find(test);
        if (!found && !this.failure) return;
        this.listeners.delete(look);
        if (found) done(found);
        else fail(this.failure);
      };
      this.listeners.add(look);
      look();
    });
  }

  /** A name is relative to the project's root, or absolute. */
  uri(name: string) {
    return uriOf(name.startsWith('/') ? name : this.project.path(name));
  }

  id(name: string) {
    return { uri: this.uri(name) };
  }

  textOf(name: string) {
    return this.documents.get(this.uri(name))!.text;
  }

  /** The next diagnostics for the file that pass the test. */
  async diagnostics(name: string, test: (diagnostics: Json[], version: number) => boolean = () => true) {
    const { params } = await this.waitFor(
      ({ method, params }) =>
        method === 'textDocument/publishDiagnostics' &&
        params.uri === this.uri(name) &&
        test(params.diagnostics, params.version),
    );
    return params.diagnostics as Json[];
  }

  /** Waits until the file has exactly these messages. */
  async shows(name: string, messages: string[]) {
    await this.diagnostics(name, (diagnostics) => JSON.stringify(messagesOf(diagnostics)) === JSON.stringify(messages));
  }

  open(name: string, text = this.project.read(name)) {
    const uri = this.uri(name);
    this.documents.set(uri, { version: 1, text });
    const languageId = name.endsWith('.c') ? 'c' : 'cpp';
    this.notify('textDocument/didOpen', { textDocument: { uri, languageId, version: 1, text } });
    return this.diagnostics(name, (_, version) => version === 1);
  }

  /** Sends the new text, or the given changes that lead to it, and does not wait. */
  type(name: string, text: string, contentChanges: Json[] = [{ text }]) {
    const uri = this.uri(name);
    const version = this.documents.get(uri)!.version + 1;
    this.documents.set(uri, { version, text });
    this.notify('textDocument/didChange', { textDocument: { uri, version }, contentChanges });
    return version;
  }

  change(name: string, text: string, contentChanges?: Json[]) {
    const sent = this.type(name, text, contentChanges);
    return this.diagnostics(name, (_, version) => version === sent);
  }

  actions(name: string, line: number, only?: string[]): Promise<Json[]> {
    const context = { diagnostics: [], only };
    return this.request('textDocument/codeAction', { textDocument: this.id(name), range: lineRange(line), context });
  }

  hover(name: string, line: number, character: number) {
    return this.request('textDocument/hover', { textDocument: this.id(name), position: { line, character } });
  }

  /** The text of a file after an edit in UTF-16 positions. */
  edited(name: string, edit: Json) {
    const uri = this.uri(name);
    const edits =
      edit.changes?.[uri] ?? edit.documentChanges.find((change: Json) => change.textDocument.uri === uri).edits;
    const text = this.documents.get(uri)?.text ?? this.project.read(name);
    return TextDocument.applyEdits(TextDocument.create(uri, 'cpp', 0, text), edits);
  }

  sent(method: string): Json[] {
    return this.received.filter((message) => message.method === method).map(({ params }) => params);
  }

  private fail(message: string) {
    this.failure ??= new Error(message);
    for (const listener of this.listeners) listener();
  }
}

export async function connect(project: TestProject, settings: ClientSettings = {}) {
  const { args, capabilities = MODERN, root = project.root } = settings;
  const client = new TestClient(project, args);
  await client.request('initialize', { processId: null, rootUri: root && uriOf(root), capabilities });
  client.notify('initialized', {});
  return client;
}
