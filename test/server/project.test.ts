import { describe, expect, test } from 'vitest';
import { writeProject } from '../support/project.ts';
import { connect, messagesOf, type Json, type TestClient } from './client.ts';
import { CLEAN_MAIN, MAIN, SHOP, SPARE_UNUSED, TILL } from './shop.ts';

const hearsOf = (client: TestClient, name: string) =>
  client.waitFor(
    ({ method, params }) => method === 'inclean/changed' && params.paths.includes(client.project.path(name)),
  );
const pathsOf = (graph: Json) => graph.files.map(({ path }: Json) => path);

describe('inclean/* methods', () => {
  test('verdicts are those of `check`, and see unsaved text', async () => {
    const project = writeProject(SHOP);
    const client = await connect(project);
    const path = project.path('main.cpp');
    const { stdout } = await project.run(['check', 'main.cpp', '--format', 'json']);
    expect(JSON.parse(stdout).files).toMatchObject([await client.request('inclean/verdicts', { path })]);
    await client.open('main.cpp', CLEAN_MAIN);
    expect((await client.request('inclean/verdicts', { path })).includes).toMatchObject([{ status: 'used' }]);
    await expect(client.request('inclean/verdicts', { path: project.path('gone.cpp') })).rejects.toMatchObject({
      code: -32803,
      message: expect.stringContaining('gone.cpp'),
    });
  });

  test('explain quotes the unsaved text', async () => {
    const project = writeProject(SHOP);
    const client = await connect(project);
    await client.open('main.cpp', '#include "coin.h"\nCoin unsaved;\n');
    expect(await client.request('inclean/explain', { path: project.path('main.cpp'), line: 1 })).toMatchObject({
      status: 'used',
      symbols: [{ name: 'Coin', usedAt: { line: 2, text: 'Coin unsaved;' } }],
    });
  });

  test('a fix is planned without writing, and applied once', async () => {
    const project = writeProject(SHOP);
    const client = await connect(project);
    const plan = await client.request('inclean/planFix', { paths: [] });
    expect(plan.files).toMatchObject([
      {
        path: project.path('main.cpp'),
        removed: ['"spare.h"'],
        inserted: [],
        edits: [{ line: 2, removedLines: 1, text: '' }],
      },
    ]);
    expect(plan.diff).toContain('\n-#include "spare.h"\n');
    expect(project.read('main.cpp')).toBe(MAIN);
    expect(await client.request('inclean/applyFix', { id: plan.id })).toEqual({
      written: [project.path('main.cpp')],
      failed: [],
    });
    expect(project.read('main.cpp')).toBe(CLEAN_MAIN);
    await expect(client.request('inclean/applyFix', { id: plan.id })).rejects.toMatchObject({ code: -32602 });
    expect((await client.request('inclean/planFix', { paths: [] })).files).toEqual([]);
  });

  test('the options of a fix are checked', async () => {
    const client = await connect(writeProject(SHOP));
    const plan = (options: Json) => client.request('inclean/planFix', { paths: [], ...options });
    await expect(plan({ top: 0 })).rejects.toThrow('params.top must be an integer from 1.');
    await expect(plan({ forwardDeclare: 'yes' })).rejects.toThrow('params.forwardDeclare must be true or false.');
  });

  test('a plan is refused when a file that it does not edit has changed', async () => {
    const project = writeProject({ ...SHOP, ...TILL, 'src/audit.cpp': '#include "till.h"\nint sum = total();\n' });
    const client = await connect(project);
    await client.request('inclean/graph', {});
    const { id } = await client.request('inclean/planFix', { paths: [project.path('till.h')] });
    project.write({ 'src/audit.cpp': '#include "till.h"\nCoin sum{total()};\n' });
    await hearsOf(client, 'src/audit.cpp');
    expect(await client.request('inclean/applyFix', { id })).toEqual({
      written: [],
      failed: [{ path: project.path('src/audit.cpp'), message: 'changed since the fix was planned' }],
    });
    expect(project.read('till.h')).toBe(TILL['till.h']);
  });

  test('unsaved text is never written', async () => {
    const project = writeProject(SHOP);
    const client = await connect(project);
    await client.open('main.cpp', `${MAIN}// unsaved\n`);
    const { id } = await client.request('inclean/planFix', { paths: [] });
    expect(await client.request('inclean/applyFix', { id })).toMatchObject({
      written: [],
      failed: [{ path: project.path('main.cpp') }],
    });
    expect(project.read('main.cpp')).toBe(MAIN);
  });
});

describe('inclean/changed', () => {
  test('tells of files in the graph, new files and the configuration', async () => {
    const project = writeProject(SHOP);
    const client = await connect(project);
    expect(pathsOf(await client.request('inclean/graph', {}))).toEqual(
      ['coin.h', 'main.cpp', 'spare.h'].map(project.path),
    );
    for (const [name, text] of [
      ['.inclean.yaml', 'stdlib: true\n'],
      ['spare.h', '#pragma once\n#include "new/deep/extra.h"\nstruct Spare { Extra extra; };\n'],
      ['new/deep/extra.h', '#pragma once\nstruct Extra {};\n'],
    ]) {
      project.write({ [name]: text });
      await hearsOf(client, name);
    }
    expect(pathsOf(await client.request('inclean/graph', {}))).toContain(project.path('new/deep/extra.h'));
  });

  test('a new source file joins a project that has no database', async () => {
    const project = writeProject(SHOP, { database: false });
    const client = await connect(project);
    await client.request('inclean/graph', {});
    project.write({ 'second.cpp': MAIN });
    await hearsOf(client, 'second.cpp');
    expect(pathsOf(await client.request('inclean/graph', {}))).toContain(project.path('second.cpp'));
  });

  test('tells when a broken database is mended', async () => {
    const project = writeProject(SHOP);
    const database = project.read('compile_commands.json');
    project.write({ 'compile_commands.json': '[' });
    const client = await connect(project);
    await expect(client.request('inclean/graph', {})).rejects.toThrow('compile_commands.json');
    project.write({ 'compile_commands.json': database });
    await hearsOf(client, 'compile_commands.json');
    expect(pathsOf(await client.request('inclean/graph', {}))).toHaveLength(3);
  });

  test('is not sent to a client that has not asked for the graph', async () => {
    const project = writeProject(SHOP);
    const client = await connect(project);
    await client.open('main.cpp');
    project.write({ '.inclean.yaml': 'unused: false\n' });
    await client.shows('main.cpp', []);
    expect(client.sent('inclean/changed')).toEqual([]);
  });
});

describe('long requests', () => {
  const body = (file: number) =>
    Array.from({ length: 60 }, (_, n) => `int f${file}_${n}(Coin c) { return c.value + ${n}; }\n`).join('');
  const many = Object.fromEntries(
    Array.from({ length: 150 }, (_, file) => [`src/file${file}.cpp`, `#include "coin.h"\n${body(file)}`]),
  );
  const large = writeProject({ ...SHOP, ...many });
  const progress = (kind: string) => (message: Json) =>
    message.method === '$/progress' && message.params.value.kind === kind;

  test('report progress, and do not hold up typing', async () => {
    const client = await connect(large, { args: ['--no-cache'] });
    await client.open('main.cpp');
    const graph = client.ask('inclean/graph', { workDoneToken: 'graph' });
    await client.waitFor(progress('begin'));
    expect(messagesOf(await client.change('main.cpp', `${MAIN}\n`))).toEqual([SPARE_UNUSED]);
    expect(client.received.some(({ id }) => id === graph)).toBe(false);
    expect((await client.responseTo(graph)).result.files).toHaveLength(153);
    const reports = client.sent('$/progress');
    expect(reports.map(({ value }) => value.kind).join(' ')).toMatch(/^begin( report)+ end$/);
    const percentages = reports.slice(0, -1).map(({ value }) => value.percentage);
    expect(percentages).toEqual(percentages.toSorted((a, b) => a - b));
    const { message, step } = reports[1].value;
    expect(message).toContain(`${step.done} of ${step.total}`);
    expect(new Set(reports.map(({ token }) => token))).toEqual(new Set(['graph']));
  });

  test('ask for a progress token where the client gave none', async () => {
    const client = await connect(large, { args: ['--no-cache'], capabilities: { window: { workDoneProgress: true } } });
    const plan = client.ask('inclean/planFix', { paths: [] });
    const { id, params } = await client.waitFor(({ method }) => method === 'window/workDoneProgress/create');
    expect(client.sent('$/progress')).toEqual([]);
    client.send({ id, result: null });
    expect((await client.waitFor(progress('begin'))).params.token).toBe(params.token);
    client.notify('window/workDoneProgress/cancel', params);
    expect((await client.responseTo(plan)).error.code).toBe(-32800);
  });

  test('can be cancelled by id or by token', async () => {
    const client = await connect(large, { args: ['--no-cache'] });
    for (const method of ['$/cancelRequest', 'window/workDoneProgress/cancel']) {
      const id = client.ask('inclean/graph', { workDoneToken: method });
      await client.waitFor(progress('begin'));
      client.notify(method, { id, token: method });
      expect((await client.responseTo(id)).error.code).toBe(-32800);
      expect(client.sent('$/progress').at(-1)).toEqual({ token: method, value: { kind: 'end' } });
    }
    expect(messagesOf(await client.open('main.cpp'))).toEqual([SPARE_UNUSED]);
  });
});
