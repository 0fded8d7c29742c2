import { rmSync } from 'node:fs';
import { relative } from 'node:path';
import { expect, test } from 'vitest';
import { describeWith } from '../support/programs.ts';
import { writeProject, type TestProject } from '../support/project.ts';
import { commitAll, git, header, HEADERS } from './samples.ts';

const FILES = {
  ...HEADERS,
  'shop.cpp': '#include "purse.h"\n#include "used.h"\nPurse purse;\n',
  'sub/other.cpp': '#include "spare.h"\n',
};
const EVERYTHING = ['coin.h', 'purse.h', 'shop.cpp', 'spare.h', 'sub/other.cpp', 'used.h'];

function committed(): TestProject {
  const project = writeProject(FILES);
  commitAll(project);
  return project;
}

async function checked(project: TestProject, ...args: string[]): Promise<string[]> {
  const { stdout } = await project.run(['check', '--format', 'json', ...args]);
  return JSON.parse(stdout).files.map(({ path }) => relative(project.root, path));
}

describeWith(['git'], '--changed', () => {
  test('checks nothing when no code changed', async () => {
    const project = committed();
    project.write({ 'notes.txt': 'new' });
    expect(await project.run(['check', '--changed'])).toMatchObject({ status: 0, stdout: 'No findings in 0 files.\n' });
  });

  test('checks a changed header and all that include it, within the paths', async () => {
    const project = committed();
    project.write({ 'coin.h': header('struct Coin {};') });
    expect(await checked(project, '--changed')).toEqual(['coin.h', 'purse.h', 'shop.cpp']);
    expect(await checked(project, 'shop.cpp', 'sub', '--changed')).toEqual(['shop.cpp']);
  });

  test('finds the includers in each of several builds, whose new databases are no change', async () => {
    const project = writeProject(
      { ...HEADERS, 'a.cpp': '#ifdef B\n#include "coin.h"\n#endif\n', 'b.cpp': '#include "coin.h"\n', 'c.cpp': '' },
      { database: false },
    );
    commitAll(project);
    const database = (flag: string, ...files: string[]) =>
      JSON.stringify(files.map((file) => ({ directory: project.root, file, arguments: ['g++', flag, '-c', file] })));
    project.write({
      'one/compile_commands.json': database('-DA', 'a.cpp', 'c.cpp'),
      'two/compile_commands.json': database('-DB', 'a.cpp', 'b.cpp'),
    });
    const args = ['-p', 'one', '-p', 'two', '--changed'];
    expect(await checked(project, ...args)).toEqual([]);
    project.write({ 'coin.h': header('struct Coin {};') });
    expect(await checked(project, ...args)).toEqual(['a.cpp', 'b.cpp', 'coin.h']);
  });

  test('checks a changed source alone, unless another file includes it', async () => {
    const project = writeProject({
      ...FILES,
      'words.txt': '1',
      'whole.cpp': '#include "shop.cpp"\nint n =\n#include "words.txt"\n;\n',
    });
    commitAll(project);
    project.write({ 'sub/other.cpp': 'int other;\n' });
    expect(await checked(project, '--changed')).toEqual(['sub/other.cpp']);
    commitAll(project);
    project.write({ 'shop.cpp': 'int shop;\n' });
    expect(await checked(project, '--changed')).toEqual(['shop.cpp', 'whole.cpp']);
    commitAll(project);
    project.write({ 'words.txt': '2' });
    expect(await checked(project, '--changed')).toContain('whole.cpp');
  });

  test('checks the includers of a deleted header, and of a new one that shadows another', async () => {
    const project = committed();
    rmSync(project.path('coin.h'));
    project.write({ 'sub/spare.h': HEADERS['spare.h'] });
    expect(await checked(project, '--changed')).toEqual(['purse.h', 'shop.cpp', 'sub/other.cpp', 'sub/spare.h']);
  });

  test("counts a branch's own commits, and not those made on the other branch since", async () => {
    const project = committed();
    git(project, ['branch', 'topic']);
    project.write({ 'shop.cpp': `${FILES['shop.cpp']}int more;\n` });
    commitAll(project);
    git(project, ['switch', '--quiet', 'topic']);
    project.write({ 'sub/other.cpp': `${FILES['sub/other.cpp']}int more;\n` });
    commitAll(project);
    expect(await checked(project, '--changed', 'main')).toEqual(['sub/other.cpp']);
  });

  test.for(['.inclean.yaml', 'sub/.inclean.yaml'])('checks everything when %s appears', async (name) => {
    const project = committed();
    project.write({ [name]: 'stdlib: true\n' });
    expect(await checked(project, '--changed')).toEqual(EVERYTHING);
  });

  test('checks everything before the first commit', async () => {
    const project = writeProject(FILES);
    git(project, ['init', '--quiet']);
    expect(await checked(project, '--changed')).toEqual(EVERYTHING);
  });

  test('refuses an unknown revision, and a folder that git does not know', async () => {
    expect(await committed().run(['check', '--changed=--output=x'])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('--output=x is not a revision'),
    });
    expect(await writeProject(FILES).run(['check', '--changed'])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('--changed: git failed'),
    });
  });
});
