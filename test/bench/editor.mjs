// One open file, beside clangd, as an editor sees both.
import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { performance } from 'node:perf_hooks';
import { pathToFileURL } from 'node:url';
import { createMessageConnection, StreamMessageReader, StreamMessageWriter } from 'vscode-jsonrpc/node';
import { INCLEAN, times, withFolder } from './tools.mjs';

/** Opens the file, and adds a statement to a function in its middle, again and again. */
async function session([command, ...args], root, name, cache, edits) {
  const uri = pathToFileURL(join(root, name)).href;
  const text = readFileSync(join(root, name), 'utf8');
  const started = performance.now();
  const child = spawn(command, args, {
    cwd: root,
    stdio: ['pipe', 'pipe', 'ignore'],
    env: { ...process.env, XDG_CACHE_HOME: cache },
  });
  const connection = createMessageConnection(
    new StreamMessageReader(child.stdout),
    new StreamMessageWriter(child.stdin),
  );
  const memory = (field) =>
    Number(new RegExp(`${field}:\\s+(\\d+)`).exec(readFileSync(`/proc/${child.pid}/status`, 'utf8'))[1]) >> 10;
  const diagnosed = (method, version, params) =>
    new Promise((done) => {
      connection.onNotification(
        'textDocument/publishDiagnostics',
        (published) => published.uri === uri && published.version === version && done(),
      );
      connection.sendNotification(method, params);
    });
  connection.listen();
  try {
    const capabilities = { textDocument: { publishDiagnostics: { versionSupport: true } } };
    await connection.sendRequest('initialize', {
      processId: process.pid,
      rootUri: pathToFileURL(root).href,
      capabilities,
    });
    await connection.sendNotification('initialized', {});
    await diagnosed('textDocument/didOpen', 1, { textDocument: { uri, languageId: 'cpp', version: 1, text } });
    const open = performance.now() - started;
    const at = text.indexOf('  return ', text.length / 2);
    const steps = [];
    for (let version = 2; version < 2 + edits; version++) {
      const before = performance.now();
      const contentChanges = [{ text: `${text.slice(0, at)}(void)${version};\n${text.slice(at)}` }];
      await diagnosed('textDocument/didChange', version, {
        textDocument: { uri, version },
        contentChanges,
        wantDiagnostics: true,
      });
      steps.push({ time: performance.now() - before, resident: memory('VmRSS') });
    }
    const peak = memory('VmHWM');
    await connection.sendRequest('shutdown');
    return { open, edit: steps.map(({ time }) => time).sort((a, b) => a - b)[edits >> 1], peak, steps };
  } finally {
    connection.dispose();
    child.kill('SIGKILL');
  }
}

export async function* editor({ root, edited: name }) {
  yield await withFolder(async (cache) => {
    const long = await session([...INCLEAN, 'serve'], root, name, cache, 1000);
    const again = await session([...INCLEAN, 'serve'], root, name, cache, 7);
    const peer = await session(['clangd-22', '--background-index=false', '--clang-tidy=false'], root, name, cache, 7);
    const against = (ours, theirs) => `${ours.toFixed(0)} ms, ${times(theirs, ours)}`;
    const highest = (from, to) => Math.max(...long.steps.slice(from, to).map(({ resident }) => resident));
    return {
      'first open': against(long.open, peer.open),
      reopen: against(again.open, peer.open),
      edit: against(again.edit, peer.edit),
      memory: `${again.peak} MB`,
      "clangd's memory": `${peer.peak} MB`,
      'memory at edit 300, 1,000': `${highest(200, 300)} MB, ${highest(900, 1000)} MB`,
    };
  });
}
