// Code that does not compile, files that are no code, and code past the limits.
import { symlinkSync, truncateSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { MAX_FILE_BYTES } from '../../engine/limits.ts';
import type { FileReport } from '../../protocol/report.ts';
import { execute, spellingsWith, withWorkspace } from '../support/engine.ts';
import { requireProgram } from '../support/programs.ts';
import { writeProject, type Files, type TestProject } from '../support/project.ts';

const SPARE = { 'spare.h': '#pragma once\nstruct Spare {};\n', 'fine.cpp': '#include "spare.h"\n' };

async function reportOn(files: Files, name = 'main.cpp', settings = {}) {
  const project = writeProject({ ...SPARE, ...files }, settings);
  return withWorkspace(project, {}, (workspace) => workspace.checkOpenFile(project.path(name)));
}
const statuses = ({ includes }: FileReport) =>
  includes.map(({ spelling, status, reason }) => `${spelling} ${reason ?? status}`);

/** Through the executable, with a cap on its memory; the test's own timeout caps its time. */
async function expectLimit(project: TestProject, message: RegExp) {
  const { status, stdout } = await project.run(['check', '--format', 'json', '--jobs', '1'], {
    env: { NODE_OPTIONS: '--max-old-space-size=512' },
  });
  const files: FileReport[] = JSON.parse(stdout).files;
  const main = files.find(({ path }) => path === project.path('main.cpp'))!;
  expect(main.problems.map((problem) => problem.message).join('\n')).toMatch(message);
  expect(spellingsWith(main, 'unused')).toEqual([]);
  expect(
    spellingsWith(
      files.find(({ path }) => path === project.path('fine.cpp'))!,
      'unused',
    ),
  ).toEqual(['"spare.h"']);
  expect(status).toBe(1);
}

describe('past a limit, one file gets a message and no verdict, and the run goes on', () => {
  const doubling = Array.from({ length: 40 }, (_, i) => `#define M${i + 1} M${i} M${i}\n`).join('');
  const fanOut = Object.fromEntries(
    Array.from({ length: 40 }, (_, i) => [`f${i}.h`, `#include "f${i + 1}.h"\n`.repeat(2)]),
  );
  test.each<[string, string, Files, RegExp]>([
    [
      'a self-including header',
      '#include "self.h"',
      { 'self.h': '#include "self.h"\n#include "self.h"\n' },
      /includes nest over 200/,
    ],
    ['headers that fan out', '#include "f0.h"', { ...fanOut, 'f40.h': '' }, /includes files over/],
    ['an exponential macro', `#define M0 x\n${doubling}M40`, {}, /expands to over/],
    ['an exponential macro that yields nothing', `#define M0\n${doubling}M40`, {}, /expands to over/],
    [
      'exponential pasting',
      `#define P(x) x##x\n#define Q(x) P(x)\n${'Q('.repeat(40)}x${')'.repeat(40)}`,
      {},
      /longer than/,
    ],
    [
      'exponential stringifying',
      `#define P(x) #x\n#define Q(x) P(x)\n${'Q('.repeat(60)}x${')'.repeat(60)}`,
      {},
      /longer than/,
    ],
    ['nested brackets', `int a = ${'('.repeat(100_000)}1${')'.repeat(100_000)};`, {}, /brackets nest over/],
    [
      'nested macro calls',
      `#define F(x) x\n${'F('.repeat(100_000)}1${')'.repeat(100_000)}`,
      {},
      /nest over|expands to over/,
    ],
    ['a nested condition', `#if ${'('.repeat(100_000)}\n#endif`, {}, /#if nests over/],
    ['nested statements', `void f() { ${'if (1) '.repeat(100_000)}; }`, {}, /statements nest over/],
    ['a binary header', '#include "blob.h"', { 'blob.h': Buffer.from([0x7f, 0x45, 0, 0, 1]) }, /blob.h has NUL bytes/],
    ['a device', '#include "/dev/zero"', {}, /not a regular file/],
  ])('%s', async (_, code, files, message) => {
    await expectLimit(writeProject({ ...SPARE, ...files, 'main.cpp': `#include "spare.h"\n${code}\n` }), message);
  });

  test('a binary source file', () =>
    expectLimit(writeProject({ ...SPARE, 'main.cpp': Buffer.alloc(64) }), /NUL bytes/));

  test('a huge header', async () => {
    const project = writeProject({ ...SPARE, 'huge.h': '', 'main.cpp': '#include "spare.h"\n#include "huge.h"\n' });
    truncateSync(project.path('huge.h'), MAX_FILE_BYTES + 1);
    await expectLimit(project, /larger than/);
  });

  test('a pipe', async (context) => {
    const project = writeProject({ ...SPARE, 'main.cpp': '#include "spare.h"\n#include "pipe.h"\n' });
    await execute(requireProgram(context, 'mkfifo'), [project.path('pipe.h')]);
    await expectLimit(project, /not a regular file/);
  });
});

describe('code that is not understood', () => {
  const widget = { 'widget.h': '#pragma once\nnamespace ui { struct Widget {}; }\n' };

  test.each([
    'int f() { ui::Widget w = = 1; }',
    'int f() { if ui::Widget w; }',
    'int f() { while (1) break ui::Widget w; }',
    'int int ( ui::Widget @ );',
  ])('costs only the includes that it names: %s', async (code) => {
    const report = await reportOn({ ...widget, 'main.cpp': `#include "spare.h"\n#include "widget.h"\n${code}\n` });
    expect(spellingsWith(report, 'unused')).toEqual(['"spare.h"']);
  });

  test.each(['void f() {', '/* open', '#if 1', '#define F(x) x\nF(1,', '#error stop'])(
    'keeps everything when the file is broken as a whole: %s',
    async (code) => {
      const report = await reportOn({ 'main.cpp': `#include "spare.h"\n${code}\n` });
      expect(statuses(report)).toEqual(['"spare.h" uncertain']);
      expect(report.problems).toHaveLength(1);
    },
  );

  test('a header that is not found may need what comes before it', async () => {
    const report = await reportOn({
      ...widget,
      'main.cpp': '#include "widget.h"\n#include "absent.h"\n#include "spare.h"\n',
    });
    expect(statuses(report)).toEqual(['"widget.h" uncertain', '"absent.h" unresolved', '"spare.h" unused']);
  });

  test('and, where the file has a name that nothing declares, what comes after it', async () => {
    const report = await reportOn({
      'main.cpp': '#include "absent.h"\n#include "spare.h"\nvoid f() { FROM_ABSENT(1); }\n',
    });
    expect(statuses(report)).toEqual(['"absent.h" unresolved', '"spare.h" uncertain']);
  });

  test('Objective-C keeps its includes', async () => {
    const report = await reportOn({ 'main.m': '#import "spare.h"\n@interface Foo\n@end\n' }, 'main.m');
    expect(statuses(report)).toEqual(['"spare.h" uncertain']);
  });

  test.each([
    ['main.cpp', 'module;\n#include "spare.h"\nexport module shop;\n'],
    ['main.cpp', '#include "spare.h"\nimport shop;\n'],
  ])('module units and their importers are judged: %s', async (name, text) => {
    expect(statuses(await reportOn({ [name]: text }, name))).toEqual(['"spare.h" unused']);
  });

  test('the check runs with no compiler installed', async () => {
    const project = writeProject({
      ...SPARE,
      'fine.cpp': '#include "spare.h"\n#include <vector>\nstd::vector<int> v;\n',
    });
    const { stdout } = await project.run(['check', '--format', 'json'], { env: { PATH: project.path('nowhere') } });
    expect(spellingsWith(JSON.parse(stdout).files[0], 'unused')).toEqual(['"spare.h"']);
  });
});

describe('paths and directives as people write them', () => {
  const lamp = '#pragma once\nstruct Lamp {};\n';

  test.each([
    ['a comment inside the directive', 'lamp.h', '# /* a */ include /* b */ "lamp.h"'],
    ['backslashes', 'parts/lamp.h', '#include "parts\\lamp.h"'],
    ['spaces and non-ASCII', 'mes pièces/l ampe.hh', '#include "mes pièces/l ampe.hh"'],
    ['.hxx', 'lamp.hxx', '#include"lamp.hxx"'],
    ['.ipp', 'lamp.ipp', '#include <lamp.ipp>'],
  ])('%s', async (_, name, directive) => {
    const report = await reportOn({ [name]: lamp, 'main.cpp': `${directive}\n#include "spare.h"\nLamp lamp;\n` });
    expect(report.includes.map(({ status }) => status)).toEqual(['used', 'unused']);
  });

  test.each(['main.C', 'main.cu'])('%s is C++', async (name) => {
    const code = name.endsWith('u')
      ? '__global__ void glow(ui::Lamp) {}\nvoid run() { glow<<<1, 2>>>({}); }'
      : 'ui::Lamp lamp;';
    const report = await reportOn(
      {
        'lamp.h': '#pragma once\nnamespace ui { class Lamp {}; }\n',
        [name]: `#include "lamp.h"\n#include "spare.h"\n${code}\n`,
      },
      name,
      { database: false },
    );
    expect(report.includes.map(({ status }) => status)).toEqual(['used', 'unused']);
  });

  test('one header reached by two paths is one header', async () => {
    const project = writeProject({
      'real/lamp.h': lamp,
      'main.cpp': '#include "real/lamp.h"\n#include "link/lamp.h"\nLamp lamp;\n',
    });
    symlinkSync('real', project.path('link'));
    const report = await withWorkspace(project, {}, (workspace) => workspace.checkOpenFile(project.path('main.cpp')));
    expect(statuses(report)).toEqual(['"real/lamp.h" used', '"link/lamp.h" unused']);
  });
});
