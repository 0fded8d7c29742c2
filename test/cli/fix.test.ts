import { spawn } from 'node:child_process';
import { chmodSync, lstatSync, statSync, symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { describeWith, requireProgram } from '../support/programs.ts';
import { EXECUTABLE, finished, writeProject } from '../support/project.ts';
import { commitAll, git, HEADERS, LEANING, ONE_UNUSED, snapshot } from './samples.ts';

test('cleans a header, repairs its includer, says so, and then has nothing to do', async () => {
  const project = writeProject(LEANING);
  expect(await project.run(['fix'])).toMatchObject({
    status: 0,
    stdout:
      'main.cpp\n  + #include "coin.h"\nshelf.h\n  - #include "coin.h"\nRemoved 1 include and inserted 1 in 2 files.\n' +
      'Lines that the compiler reads: 8, as before\nRebuilds if each header changes once: 3, as before\n',
  });
  expect(project.read('shelf.h')).toBe('#pragma once\nstruct Shelf {};\n');
  expect(project.read('main.cpp')).toContain('#include "coin.h"\n');
  expect(await project.run(['fix'])).toMatchObject({ status: 0, stdout: 'No file was changed.\n' });
});

test('--no-headers leaves headers alone, and --missing inserts', async () => {
  const project = writeProject(LEANING);
  const before = snapshot(project);
  await project.run(['fix', '--no-headers']);
  expect(snapshot(project)).toEqual(before);
  await project.run(['fix', '--no-headers', '--missing']);
  expect(snapshot(project)).toEqual({ ...before, 'main.cpp': expect.stringContaining('#include "coin.h"\n') });
});

test('the configuration can ask for missing includes', async () => {
  const project = writeProject({ ...LEANING, '.inclean.yaml': 'missing: true\n' });
  await project.run(['fix', '--no-headers']);
  expect(project.read('main.cpp')).toContain('#include "coin.h"\n');
});

test('a link stays a link, and the mode stays', async () => {
  const project = writeProject(ONE_UNUSED);
  symlinkSync('main.cpp', project.path('link.cpp'));
  chmodSync(project.path('main.cpp'), 0o750);
  await project.run(['fix', 'link.cpp']);
  expect(project.read('main.cpp')).not.toContain('spare.h');
  expect(lstatSync(project.path('link.cpp')).isSymbolicLink()).toBe(true);
  expect(statSync(project.path('main.cpp')).mode & 0o777).toBe(0o750);
});

test('one failed write stops them all', async (context) => {
  const shell = requireProgram(context, 'bash');
  const project = writeProject({ ...LEANING, 'shelf.h': `${LEANING['shelf.h']}// ${'x'.repeat(4000)}\n` });
  const before = snapshot(project);
  const line = 'ulimit -f 2; exec "$0" "$1" fix --no-cache';
  const { status, stderr } = await finished(
    spawn(shell, ['-c', line, process.execPath, EXECUTABLE], { cwd: project.root, env: project.env }),
  );
  expect(stderr).toMatch(/shelf\.h: EFBIG[^]*no file was changed/);
  expect(status).toBe(2);
  expect(snapshot(project)).toEqual(before);
});

describeWith(['git'], '--diff', () => {
  const unused = '#include "spare.h"\n';
  const files = {
    ...HEADERS,
    'crlf.cpp': '// one\r\n#include "spare.h"\r\nint a;\r\n',
    'mixed.cpp': '// one\r\n#include "spare.h"\nint b;\r\n',
    'bom.cpp': `\uFEFF${unused}int c;\n`,
    'latin1.cpp': Buffer.from(`// caf\xe9\n${unused}int d;\n`, 'latin1'),
    'shift-jis.cpp': Buffer.from(`// \x93\xfa\x96\x7b\n${unused}int e;\n`, 'latin1'),
    'utf16.cpp': Buffer.from(`\uFEFF// one\r\n#include "spare.h"\r\nint f;\r\n`, 'utf16le'),
    'unended.cpp': `${unused}int g;`,
    'unended-include.cpp': 'int h;\n#include "spare.h"',
    'emptied.cpp': unused,
    // If nearly every source started with it, it would be a convention.
    ...Object.fromEntries([1, 2, 3].map((number) => [`plain${number}.cc`, `int plain${number};\n`])),
    'with space/größe.cpp': unused + 'int i;\n',
    'quote"and\ttab.cpp': unused + 'int j;\n',
  };

  test('writes nothing, and git makes of it just what fix writes', async () => {
    const [patched, fixed] = [writeProject(files), writeProject(files)];
    const before = snapshot(patched);
    const { status, stdoutBytes } = await patched.run(['fix', '--diff']);
    expect(status).toBe(0);
    expect(snapshot(patched)).toEqual(before);

    git(patched, ['apply'], stdoutBytes);
    await fixed.run(['fix']);
    const after = snapshot(patched);
    expect(after).toEqual({ ...snapshot(fixed), 'compile_commands.json': before['compile_commands.json'] });
    const edited = Object.keys(after).filter((name) => after[name] !== before[name]);
    expect(new Set(edited)).toEqual(new Set(Object.keys(files).filter((name) => name.endsWith('.cpp'))));
  });

  test('applies in the subfolder where it was made', async () => {
    const project = writeProject({ ...HEADERS, 'sub/main.cpp': `${unused}int a;\n` });
    commitAll(project);
    const { stdoutBytes } = await project.run(['fix', '--diff'], { cwd: 'sub' });
    git(project, ['-C', 'sub', 'apply'], stdoutBytes);
    expect(project.read('sub/main.cpp')).toBe('int a;\n');
  });
});

test('--top makes only the changes that save most', async () => {
  const long = (name: string, lines: number) => `#pragma once\nint ${name}();${'\n'.repeat(lines)}`;
  const project = writeProject({
    'small.h': long('small', 10),
    'large.h': long('large', 300),
    'shared.h': long('shared', 200),
    'hub.h': '#pragma once\n#include "shared.h"\nint hub();\n',
    'one.cpp': '#include "hub.h"\n#include "large.h"\n#include "small.h"\nint one = hub();\n',
    'two.cpp': '#include "hub.h"\nint two = hub();\n',
  });
  const removed = async (top: string) => (await project.run(['fix', '--diff', '--top', top])).stdout.match(/^-#.*/gm);
  expect(await removed('1')).toEqual(['-#include "shared.h"']);
  expect(await removed('2')).toEqual(['-#include "shared.h"', '-#include "large.h"']);
});
