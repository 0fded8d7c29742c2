import { once } from 'node:events';
import { chmodSync } from 'node:fs';
import { get, type IncomingMessage } from 'node:http';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { createMessageConnection } from 'vscode-jsonrpc/node';
import { WebSocket } from 'ws';
import { SocketReader, SocketWriter } from '../../desktop/bridge/socket.ts';
import { startHost } from '../../desktop/host/host.ts';
import type { ProjectGraph } from '../../protocol/graph.ts';
import { REPOSITORY, writeProject } from '../support/project.ts';
import { SHOP, startDashboard } from './support.ts';

async function fetchPath(url: string, path: string, headers = {}) {
  const { hostname, port } = new URL(url);
  const [response] = await once(get({ hostname, port, path, headers, agent: false }), 'response');
  return (response as IncomingMessage).resume();
}

async function openSocket(url: string, origin: string | undefined) {
  const socket = new WebSocket(new URL('rpc', url.replace('http', 'ws')), { origin });
  await once(socket, 'open');
  onTestFinished(() => socket.terminate());
  return socket;
}

async function connect(url: string) {
  const socket = await openSocket(url, new URL(url).origin);
  const connection = createMessageConnection(new SocketReader(socket), new SocketWriter(socket));
  connection.listen();
  return { socket, connection };
}

describe('the host', () => {
  test('prints only its address, on loopback with a new token, and stops cleanly', async () => {
    const project = writeProject(SHOP);
    const [first, second] = [await startDashboard(project), await startDashboard(project)];
    expect(first.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/[\w-]{32}\/$/);
    expect(new URL(first.url).pathname).not.toBe(new URL(second.url).pathname);
    await (await connect(first.url)).connection.sendRequest('inclean/graph', {});
    expect(await first.stop()).toMatchObject({ status: 0, stdout: `${first.url}\n`, stderr: '' });
  });

  test('serves the page only with the token, its own Host and its own Origin', async () => {
    const { url } = await startDashboard(writeProject(SHOP));
    const { pathname, port, origin } = new URL(url);
    const status = async (path: string, headers = {}) => (await fetchPath(url, path, headers)).statusCode;
    expect(await status(pathname)).toBe(200);
    expect(await status(`${pathname}page.js`, { origin })).toBe(200);
    expect(await status(pathname, { host: `localhost:${port}` })).toBe(200);
    expect(await status('/')).toBe(403);
    expect(await status('/page.js')).toBe(403);
    expect(await status(`/${'x'.repeat(32)}/`)).toBe(403);
    expect(await status(pathname, { host: `example.test:${port}` })).toBe(403);
    expect(await status(pathname, { origin: 'http://example.test' })).toBe(403);
    expect(await status(`${pathname}../inclean.js`)).toBe(404);

    const policy = (await fetchPath(url, pathname)).headers['content-security-policy'];
    expect(policy).toContain("default-src 'none'");
    expect(policy).not.toMatch(/unsafe|\*/);

    await expect(openSocket(url, 'http://example.test')).rejects.toThrow('403');
    await expect(openSocket(url, undefined)).rejects.toThrow('403');
    await expect(openSocket(`${origin}/${'x'.repeat(32)}/`, origin)).rejects.toThrow('403');
  });

  test('answers only about files of the graph, and outlives bad messages', async () => {
    const project = writeProject({ ...SHOP, 'private.h': '#include "lib/price.h"\n' });
    const { socket, connection } = await connect((await startDashboard(project)).url);
    const graph = await connection.sendRequest<ProjectGraph>('inclean/graph', {});
    expect(graph.edges.filter((edge) => edge.status === 'missing')).toMatchObject([{ spelling: '"lib/price.h"' }]);

    const path = project.path('private.h');
    const refusal = { code: -32602, message: `${path}: not in the graph` };
    await expect(connection.sendRequest('inclean/explain', { path, line: 1 })).rejects.toMatchObject(refusal);
    for (const request of [
      { paths: [path] },
      { paths: [], remove: [{ path, line: 1 }] },
      { paths: [], add: [{ path, spelling: '"a.h"' }] },
    ]) {
      await expect(connection.sendRequest('inclean/planFix', request)).rejects.toMatchObject(refusal);
    }
    await expect(connection.sendRequest('inclean/graph', { paths: [path] })).rejects.toMatchObject({ code: -32602 });
    await expect(connection.sendRequest('inclean/verdicts', { path })).rejects.toMatchObject({ code: -32601 });
    for (const message of ['{', 'null', '[]', '7']) socket.send(message);

    const main = project.path('app/main.cpp');
    await expect(connection.sendRequest('inclean/explain', { path: main, line: 6 })).rejects.toThrow(
      'no include on this line',
    );
    expect(await connection.sendRequest('inclean/explain', { path: main, line: 1 })).toMatchObject({ status: 'used' });
  });

  test('says why the engine stopped, and starts it again when asked', async () => {
    const project = writeProject({ ...SHOP, node: '#!/bin/sh\necho "out of memory" >&2\nexit 3\n' });
    chmodSync(project.path('node'), 0o755);
    const host = await startHost({
      node: project.path('node'),
      dist: join(REPOSITORY, 'dist'),
      cwd: project.root,
      serveArguments: ['--no-cache'],
    });
    onTestFinished(() => host.close());
    const { connection } = await connect(host.url);
    await expect(connection.sendRequest('inclean/graph', {})).rejects.toThrow(
      'inclean serve stopped (exit code 3). out of memory',
    );
    project.write({ node: `#!/bin/sh\nexec "${process.execPath}" "$@"\n` });
    expect(await connection.sendRequest('inclean/graph', {})).toMatchObject({ root: project.root });
  });
});

test('a path that does not exist is an error', async () => {
  const { status, stdout, stderr } = await writeProject(SHOP).run(['dashboard', 'nowhere', '--browser', '--no-open']);
  expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
  expect(stderr).toContain('nowhere');
});
