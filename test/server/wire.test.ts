import { spawn } from 'node:child_process';
import { describe, expect, onTestFinished, test } from 'vitest';
import { MAX_MESSAGE_BYTES } from '../../engine/server/reader.ts';
import { writeProject } from '../support/project.ts';
import { connect, frame, messagesOf, TestClient } from './client.ts';
import { MAIN, SHOP, SPARE_UNUSED } from './shop.ts';

const project = writeProject(SHOP);

describe('lifecycle', () => {
  test('initialize, shutdown and exit', async () => {
    const client = new TestClient(project, ['--stdio']);
    await expect(client.request('inclean/graph', {})).rejects.toMatchObject({ code: -32002 });
    const { capabilities, serverInfo } = await client.request('initialize', { capabilities: {} });
    expect(serverInfo.name).toBe('inclean');
    expect(capabilities).toMatchObject({
      positionEncoding: 'utf-16',
      experimental: { inclean: { protocolVersion: 1 } },
    });
    expect(capabilities).not.toHaveProperty('diagnosticProvider');
    await expect(client.request('initialize', { capabilities: {} })).rejects.toMatchObject({ code: -32600 });
    await client.open('main.cpp');
    expect(await client.request('shutdown')).toBeNull();
    await expect(client.hover('main.cpp', 0, 0)).rejects.toMatchObject({ code: -32600 });
    client.notify('exit');
    expect(await client.exited).toBe(0);
    expect(client.stderr).toBe('');
  });

  test('exit without shutdown has status 1', async () => {
    const client = await connect(project);
    client.notify('exit');
    expect(await client.exited).toBe(1);
  });

  test('exits when the process of its client dies, however that was named', async () => {
    const editor = spawn(process.execPath, ['-e', 'process.stdin.resume()']);
    onTestFinished(() => void editor.kill());
    const ways: [string[], number | undefined][] = [
      [['--stdio', `--clientProcessId=${editor.pid}`], undefined],
      [['--', '-DSHOP', '--stdio', `--clientProcessId=${editor.pid}`], undefined],
      [[], editor.pid],
    ];
    const clients = await Promise.all(
      ways.map(async ([args, processId]) => {
        const client = new TestClient(project, args);
        await client.request('initialize', { processId, capabilities: {} });
        return client;
      }),
    );
    editor.kill();
    expect(await Promise.all(clients.map(({ exited }) => exited))).toEqual([1, 1, 1]);
  });

  test('refuses a process id that is no number', async () => {
    expect(await project.run(['serve', '--clientProcessId=me'])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('--clientProcessId must be a number, not "me"'),
    });
  });

  test('answers what was piped in, then exits when its input closes', async () => {
    const client = new TestClient(project);
    client.ask('initialize', { capabilities: {} });
    const diagnostics = client.open('main.cpp');
    const verdicts = client.ask('inclean/verdicts', { path: project.path('main.cpp') });
    client.child.stdin.end();
    expect(await client.exited).toBe(0);
    expect(messagesOf(await diagnostics)).toEqual([SPARE_UNUSED]);
    expect((await client.responseTo(verdicts)).result.includes).toHaveLength(2);
  });

  test('exits when its input closes in the middle of a message', async () => {
    const client = await connect(project);
    client.child.stdin.end('Content-Length: 100\r\n\r\n{');
    expect(await client.exited).toBe(0);
  });
});

describe('bad input', () => {
  test('each malformed message gets its error, and the server goes on', async () => {
    const client = await connect(project);
    const cases: [string, number, number | null][] = [
      [frame('{"jsonrpc": "2.0", '), -32700, null],
      ['Content-Length: many\r\n\r\n', -32700, null],
      ['Content-Type: text\r\n\r\n', -32700, null],
      [frame('null'), -32600, null],
      [frame('[{"jsonrpc": "2.0", "id": 70, "method": "shutdown"}]'), -32600, null],
      [frame('{"id": 71, "method": "shutdown"}'), -32600, 71],
      [frame('{"jsonrpc": "2.0", "id": 72}'), -32600, 72],
      [frame('{"jsonrpc": "2.0", "id": {}, "method": "shutdown"}'), -32600, null],
      [frame('{"jsonrpc": "2.0", "id": 73, "method": "no/such"}'), -32601, 73],
      [frame('{"jsonrpc": "2.0", "id": 74, "method": "textDocument/hover"}'), -32602, 74],
      [frame('{"jsonrpc": "2.0", "id": 75, "method": "inclean/verdicts", "params": ["a.c"]}'), -32602, 75],
    ];
    for (const [bytes, code, id] of cases) {
      client.child.stdin.write(bytes);
      expect(await client.waitFor(({ error }) => error), bytes).toMatchObject({ id, error: { code } });
    }
    expect(messagesOf(await client.open('main.cpp'))).toEqual([SPARE_UNUSED]);
  });

  test('bad parameters are named', async () => {
    const client = await connect(project);
    await expect(client.hover('main.cpp', -1, 0)).rejects.toThrow('params.position.line must be an integer from 0.');
    await expect(client.request('inclean/planFix', { paths: ['main.cpp'] })).rejects.toMatchObject({
      code: -32602,
      message: 'params.paths[0] must be an absolute path.',
    });
  });

  test('a bad notification is logged or ignored', async () => {
    const client = await connect(project);
    client.notify('$/cancelRequest');
    client.notify('no/such', {});
    client.notify('textDocument/didChange', {
      textDocument: { ...client.id('never.cpp'), version: 2 },
      contentChanges: [],
    });
    client.notify('textDocument/didOpen', {
      textDocument: { uri: 'untitled:1', languageId: 'cpp', version: 1, text: MAIN },
    });
    client.notify('textDocument/didOpen', { textDocument: { uri: 3 } });
    await client.open('main.cpp');
    expect(client.sent('window/logMessage')).toEqual([
      { type: 1, message: 'textDocument/didOpen: params.textDocument.uri must be a string.' },
    ]);
    expect(client.sent('textDocument/publishDiagnostics').map(({ uri }) => uri)).toEqual([client.uri('main.cpp')]);
  });

  test('an oversized message is refused and skipped', async () => {
    const client = await connect(project);
    const refusal = client.waitFor(({ error }) => error);
    client.child.stdin.write(`Content-Length: ${MAX_MESSAGE_BYTES + 1}\r\n\r\n`);
    expect((await refusal).error).toMatchObject({ code: -32600, message: expect.stringContaining('the limit is') });
    client.child.stdin.write(Buffer.alloc(MAX_MESSAGE_BYTES + 1, frame('{"jsonrpc":"2.0","method":"exit"}')));
    expect(messagesOf(await client.open('main.cpp'))).toEqual([SPARE_UNUSED]);
  });

  test('a message may arrive a byte at a time, after stray bytes', async () => {
    const client = await connect(project);
    const answer = client.waitFor(({ id }) => id === 'é');
    for (const byte of Buffer.from(`stray ${frame('{"jsonrpc":"2.0","id":"é","method":"shutdown"}')}`)) {
      await new Promise((done) => client.child.stdin.write(Buffer.of(byte), () => setTimeout(done, 1)));
    }
    expect(await answer).toMatchObject({ result: null });
  });
});
