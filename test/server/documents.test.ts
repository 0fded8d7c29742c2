import { mkdirSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { describeWith } from '../support/programs.ts';
import { temporaryDirectory, writeProject } from '../support/project.ts';
import { connect, messagesOf, MODERN, uriOf } from './client.ts';
import { CLEAN_MAIN, COIN_UNUSED, MAIN, SHOP, SPARE_UNUSED, TILL } from './shop.ts';

const span = (line: number, start: number, end: number) => ({
  start: { line, character: start },
  end: { line, character: end },
});

describe('diagnostics', () => {
  test('follow the buffer from open to close', async () => {
    const client = await connect(writeProject(SHOP));
    expect(await client.open('main.cpp')).toEqual([
      {
        range: span(1, 0, 18),
        severity: 2,
        code: 'unused-includes',
        source: 'inclean',
        message: SPARE_UNUSED,
        tags: [1],
      },
    ]);
    expect(await client.change('main.cpp', `${MAIN}Spare spare;\n`)).toEqual([]);
    const changes = [
      { range: span(7, 0, 12), text: '' },
      { range: span(0, 0, 0), text: '// shop\n' },
    ];
    expect(await client.change('main.cpp', `// shop\n${MAIN}\n`, changes)).toMatchObject([{ range: span(2, 0, 18) }]);
    client.notify('textDocument/didClose', { textDocument: client.id('main.cpp') });
    expect(await client.diagnostics('main.cpp')).toEqual([]);
  });

  test.for([
    ['utf-8', 13],
    ['utf-16', 9],
    ['utf-32', 8],
  ] as const)('count columns in %s', async ([encoding, column]) => {
    const project = writeProject({ ...SHOP, 'main.cpp': '#include "purse.h"\nPurse purse;\n/*é😀ü*/ Coin coin;\n' });
    const capabilities = { general: { positionEncodings: ['latin-1', encoding, 'utf-16'] } };
    const client = await connect(project, { args: ['--missing'], capabilities });
    expect(client.received[0].result.capabilities.positionEncoding).toBe(encoding);
    expect(await client.open('main.cpp')).toMatchObject([
      { range: span(2, column, column + 4), code: 'missing-includes', severity: 3 },
    ]);
    expect((await client.hover('main.cpp', 2, column)).range).toEqual(span(2, column, column + 4));
    const moved = await client.change('main.cpp', '', [{ range: span(2, column, column), text: 'const ' }]);
    expect(moved).toMatchObject([{ range: span(2, column + 6, column + 10) }]);
  });

  test('a burst of edits is checked as one', async () => {
    const client = await connect(writeProject(SHOP));
    await client.open('main.cpp');
    client.child.stdin.cork();
    for (let edit = 0; edit < 50; edit++) client.type('main.cpp', `${MAIN}int n${edit};\n`);
    const last = client.change('main.cpp', CLEAN_MAIN);
    client.child.stdin.uncork();
    expect(await last).toEqual([]);
    expect(client.sent('textDocument/publishDiagnostics').map(({ version }) => version)).toEqual([1, 52]);
  });

  test('a header that is not found is reported on its line', async () => {
    const client = await connect(writeProject(SHOP));
    expect(await client.open('main.cpp', `// shop\n#include "gone.h"\n`)).toMatchObject([
      { code: 'incomplete-analysis', range: span(1, 0, 17), message: expect.stringContaining('gone.h') },
    ]);
  });
});

describe('what a file depends on', () => {
  const HOLDER = '#pragma once\nstruct Spare {};\nint spend();\n';
  const files = { ...SHOP, 'main.cpp': `${MAIN}int left = spend();\n`, 'coin.h': `${SHOP['coin.h']}int spend();\n` };

  test('an unsaved header wins over the disk until it is closed', async () => {
    const client = await connect(writeProject(files));
    expect(messagesOf(await client.open('main.cpp'))).toEqual([SPARE_UNUSED]);
    await Promise.all([client.shows('main.cpp', []), client.open('spare.h', HOLDER)]);
    client.notify('textDocument/didClose', { textDocument: client.id('spare.h') });
    await client.shows('main.cpp', [SPARE_UNUSED]);
  });

  test('a header that is rewritten or replaced on disk', async () => {
    const project = writeProject(files);
    const client = await connect(project);
    await client.open('main.cpp');
    project.write({ 'spare.h': HOLDER });
    await client.shows('main.cpp', []);
    project.write({ 'spare.tmp': SHOP['spare.h'] });
    renameSync(project.path('spare.tmp'), project.path('spare.h'));
    await client.shows('main.cpp', [SPARE_UNUSED]);
  });

  test('a header whose folder appears, vanishes and comes back', async () => {
    const project = writeProject({ 'main.cpp': '#include "made/by/tool.h"\nint main() {}\n' });
    const client = await connect(project);
    const notFound = messagesOf(await client.open('main.cpp'));
    expect(notFound).toEqual([expect.stringContaining('made/by/tool.h')]);
    for (let round = 0; round < 2; round++) {
      project.write({ 'made/by/tool.h': SHOP['spare.h'] });
      await client.shows('main.cpp', ['"made/by/tool.h" is not used']);
      rmSync(project.path('made'), { recursive: true });
      await client.shows('main.cpp', notFound);
    }
  });

  test('the configuration', async () => {
    const project = writeProject(SHOP);
    const client = await connect(project);
    await client.open('main.cpp');
    project.write({ '.inclean.yaml': 'unused: false\n' });
    await client.shows('main.cpp', []);
    rmSync(project.path('.inclean.yaml'));
    await client.shows('main.cpp', [SPARE_UNUSED]);
  });

  test('the database behind a link', async () => {
    const project = writeProject(
      { ...SHOP, 'main.cpp': `#include "spare.h"\nint main() { BODY; }\n` },
      { flags: ['-DBODY=0'] },
    );
    const database = project.read('compile_commands.json');
    mkdirSync(project.path('elsewhere'));
    renameSync(project.path('compile_commands.json'), project.path('elsewhere/compile_commands.json'));
    symlinkSync('elsewhere/compile_commands.json', project.path('compile_commands.json'));
    const client = await connect(project);
    expect(messagesOf(await client.open('main.cpp'))).toEqual([SPARE_UNUSED]);
    project.write({ 'elsewhere/compile_commands.json': database.replace('BODY=0', 'BODY=Spare()') });
    await client.shows('main.cpp', []);
  });

  test.for([
    ['compile_commands.json', '[{"file": '],
    ['.inclean.yaml', 'stdlib: [\n'],
  ])('a broken %s is shown, until it is mended', async ([name, broken]) => {
    const project = writeProject({ ...SHOP, '.inclean.yaml': 'stdlib: false\n' });
    const mended = project.read(name);
    project.write({ [name]: broken });
    const client = await connect(project);
    const failure = [{ code: 'incomplete-analysis', message: expect.stringContaining(project.path(name)) }];
    expect(await client.open('main.cpp')).toMatchObject(failure);
    expect(await client.change('main.cpp', `${MAIN}\n`)).toMatchObject(failure);
    expect(client.sent('window/showMessage')).toEqual([{ type: 1, message: expect.stringContaining(name) }]);
    await expect(client.request('inclean/graph', {})).rejects.toMatchObject({ code: -32803 });
    project.write({ [name]: mended });
    await client.shows('main.cpp', [SPARE_UNUSED]);
    project.write({ [name]: broken });
    expect(await client.diagnostics('main.cpp')).toMatchObject(failure);
  });
});

describe('finding the project', () => {
  test('files of several projects, and of none', async () => {
    const text = '#include "spare.h"\nint main() { BODY; }\n';
    const first = writeProject({ ...SHOP, 'main.cpp': text }, { flags: ['-DBODY=0'] });
    const second = writeProject({ ...SHOP, 'main.cpp': text }, { flags: ['-DBODY=Spare()'] });
    const loose = writeProject(SHOP, { database: false });
    const client = await connect(first, { root: null });
    expect(messagesOf(await client.open('main.cpp'))).toEqual([SPARE_UNUSED]);
    expect(await client.open(second.path('main.cpp'), text)).toEqual([]);
    expect(messagesOf(await client.open(loose.path('main.cpp'), MAIN))).toEqual([SPARE_UNUSED]);
  });

  test('a buffer that has no file yet', async () => {
    const client = await connect(writeProject(SHOP));
    expect(messagesOf(await client.open('new/draft.cpp', MAIN))).toEqual([SPARE_UNUSED]);
  });

  test('a generated file is not reported on', async () => {
    const project = writeProject({ ...SHOP, 'build/made.h': '#pragma once\n#include "spare.h"\nint made();\n' });
    renameSync(project.path('compile_commands.json'), project.path('build/compile_commands.json'));
    const client = await connect(project);
    expect(await client.open('build/made.h')).toEqual([]);
    expect(messagesOf(await client.open('main.cpp'))).toEqual([SPARE_UNUSED]);
  });

  test('nor is a vendored one', async () => {
    const text = '#pragma once\n#include "spare.h"\nint made();\n';
    const client = await connect(writeProject({ ...SHOP, 'third_party/made.h': text, 'own/made.h': text }));
    expect(await client.open('third_party/made.h')).toEqual([]);
    expect(messagesOf(await client.open('own/made.h'))).toEqual([SPARE_UNUSED]);
  });

  describeWith(['gcc'], 'with a compiler', () => {
    test('a system header is not reported on', async () => {
      const client = await connect(writeProject(SHOP));
      await client.open('main.cpp', '#include <stdio.h>\n');
      const [{ target }] = await client.request('textDocument/documentLink', { textDocument: client.id('main.cpp') });
      expect(await client.open(new URL(target).pathname, '#include "not-there.h"\n')).toEqual([]);
    });
  });

  test('answers name files through the link by which the client came', async () => {
    const project = writeProject({ ...SHOP, ...TILL });
    const link = join(temporaryDirectory(), 'my shöp');
    symlinkSync(project.root, link);
    const client = await connect(project, { root: link });
    const header = join(link, 'till.h');
    expect(messagesOf(await client.open(header, TILL['till.h']))).toEqual([COIN_UNUSED]);
    expect(await client.request('textDocument/documentLink', { textDocument: client.id(header) })).toEqual([
      { range: span(1, 9, 17), target: uriOf(join(link, 'coin.h')) },
    ]);
    const { edit } = await client.request('codeAction/resolve', (await client.actions(header, 1))[0]);
    expect(edit.documentChanges.map(({ textDocument }) => textDocument)).toEqual(
      expect.arrayContaining([
        { uri: uriOf(header), version: 1 },
        { uri: uriOf(join(link, 'till.cpp')), version: null },
      ]),
    );
  });
});

describe('hover', () => {
  test('explains an include and a symbol', async () => {
    const client = await connect(writeProject(SHOP), { capabilities: MODERN });
    await client.open('main.cpp');
    const include = await client.hover('main.cpp', 0, 3);
    expect(include.contents.kind).toBe('markdown');
    expect(include.contents.value).toMatch(/^`"coin.h"` is used\.\n\n- `Coin`, line 5\n/);
    expect((await client.hover('main.cpp', 1, 3)).contents.value).toMatch(/^`"spare.h"` is unused\./);
    expect(await client.hover('main.cpp', 4, 3)).toEqual({
      contents: { kind: 'markdown', value: '`Coin` is provided by `"coin.h"`.\n\nDeclared at `coin.h:2`.' },
      range: span(4, 2, 6),
    });
    expect(await client.hover('main.cpp', 2, 0)).toBeNull();
    expect(await client.hover('spare.h', 0, 0)).toBeNull();
  });

  test("a header's name stays text", async () => {
    const project = writeProject({ 'a`[b](c).h': SHOP['spare.h'], 'main.cpp': '#include "a`[b](c).h"\n' });
    for (const [capabilities, start] of [
      [MODERN, '`` "a`[b](c).h" `` is unused.'],
      [{}, '"a`[b](c).h" is unused.'],
    ]) {
      const client = await connect(project, { capabilities });
      await client.open('main.cpp');
      expect((await client.hover('main.cpp', 0, 0)).contents.value.split('\n')[0]).toBe(start);
    }
  });
});
