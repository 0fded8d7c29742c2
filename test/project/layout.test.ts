import { expect, test, vi } from 'vitest';
import { database, tree } from './helpers.ts';

interface Case {
  sources: string[];
  /** The database's folder, and the commands' if it is another. */
  build: string;
  directory?: string;
  others?: Record<string, string>;
  root: string;
  generated?: string;
}

const cmakeCache = (source: string) => `CMAKE_HOME_DIRECTORY:INTERNAL=$TOP/${source}\n`;

const CASES: Record<string, Case> = {
  'an in-source build': { sources: ['p/lib/a.c'], build: 'p', root: 'p' },
  'an in-source build inside a larger checkout': {
    sources: ['p/a.c'],
    build: 'p',
    others: { '.git/HEAD': '' },
    root: 'p',
  },
  'an in-source CMake build': {
    sources: ['p/a.c'],
    build: 'p',
    others: { 'p/CMakeCache.txt': cmakeCache('p') },
    root: 'p',
  },
  'a project that is called build': { sources: ['build/a.c'], build: 'build', root: 'build' },
  'a build in src, beside include': {
    sources: ['p/src/a.c'],
    build: 'p/src',
    others: { 'p/include/a.h': '' },
    root: 'p',
  },
  'a build among the tests': { sources: ['p/tests/t.c', 'p/src/a.c'], build: 'p/tests', root: 'p' },
  'a build folder': { sources: ['p/src/a.c', 'p/build/gen.c'], build: 'p/build', root: 'p', generated: 'p/build' },
  'a nested build folder': { sources: ['p/src/a.c'], build: 'p/out/debug', root: 'p', generated: 'p/out/debug' },
  'a database copied to the root': {
    sources: ['p/a.c'],
    build: 'p',
    directory: 'p/build',
    root: 'p',
    generated: 'p/build',
  },
  'a CMake database copied to the root': {
    sources: ['p/a.c'],
    build: 'p',
    directory: 'p/b/sub',
    others: { 'p/b/CMakeCache.txt': cmakeCache('p') },
    root: 'p',
    generated: 'p/b',
  },
  'a database kept apart': { sources: ['p/x/a.c'], build: 'db', directory: 'p', root: 'p' },
  'an unknown build far from the sources': { sources: ['p/a.c'], build: 'q/b', root: 'p', generated: 'q/b' },
  'a build that copies its sources': {
    sources: ['p/a.c'],
    build: 'p/build',
    others: { 'p/build/a.c': '' },
    root: 'p',
    generated: 'p/build',
  },
  'a unity build': {
    sources: ['b/unity.c'],
    build: 'b',
    others: { 'b/CMakeCache.txt': cmakeCache('p'), 'p/a.c': '' },
    root: 'p',
    generated: 'b',
  },
  'a CMake project with sources in a sibling': {
    sources: ['r/llvm/a.c', 'r/clang/b.c'],
    build: 'b',
    others: { 'b/CMakeCache.txt': cmakeCache('r/llvm'), 'r/.git/HEAD': '' },
    root: 'r',
    generated: 'b',
  },
  'an out-of-tree Meson build': {
    sources: ['p/x/a.c'],
    build: 'b',
    others: { 'b/meson-info/meson-info.json': '{"source": "$TOP/p"}' },
    root: 'p',
    generated: 'b',
  },
  'an out-of-tree Autoconf build': {
    sources: ['p/x/a.c'],
    build: 'b',
    others: { 'b/config.status': "srcdir='../p'\n" },
    root: 'p',
    generated: 'b',
  },
  'an unknown build beside a checkout': {
    sources: ['p/x/a.c'],
    build: 'b',
    others: { 'p/.git/HEAD': '' },
    root: 'p',
    generated: 'b',
  },
  'an unknown build beside a Makefile project': {
    sources: ['p/x/a.c'],
    build: 'b',
    others: { 'p/Makefile': '' },
    root: 'p',
    generated: 'b',
  },
  "a project inside another's build": {
    sources: ['b/dep/a.c'],
    build: 'b/dep',
    others: { 'b/CMakeCache.txt': cmakeCache('p'), 'p/x.c': '' },
    root: 'b/dep',
  },
  'a source from outside the checkout': {
    sources: ['p/a.c', 'vendor/v.c'],
    build: 'p',
    others: { 'p/.git/HEAD': '' },
    root: 'p',
  },
};

test.for(Object.keys(CASES))('the root of %s', async (name) => {
  const { sources, build, directory = build, others, root, generated } = CASES[name];
  const folder = tree({
    ...Object.fromEntries(sources.map((source) => [source, ''])),
    [`${directory}/.keep`]: '',
    [`${build}/compile_commands.json`]: database(
      sources.map((source) => `cc $TOP/${source}`),
      `$TOP/${directory}`,
    ),
    ...others,
  });
  const project = await folder.load({ buildDirectory: build });
  expect([project.root, project.generatedDirectory].map(folder.short)).toEqual([root, generated]);
});

test('a database linked into the root, reached through a linked folder', async () => {
  const folder = tree({ 'p/a.c': '', 'p/b/compile_commands.json': database(['cc $TOP/alias/a.c'], '$TOP/alias/b') });
  folder.link('alias', 'p');
  folder.link('p/compile_commands.json', 'p/b/compile_commands.json');
  const { root, generatedDirectory, commands } = await folder.load({ cwd: 'alias' });
  expect([root, generatedDirectory, commands[0].file].map(folder.short)).toEqual(['p', 'p/b', 'p/a.c']);
});

test('the home folder is not the root by accident', async () => {
  const sources = ['p/a.c', 'p/b.c', 'sdk/c.c'];
  const folder = tree({
    ...Object.fromEntries(sources.map((source) => [source, ''])),
    '.git/HEAD': '',
    'build/compile_commands.json': database(
      sources.map((source) => `cc ../${source}`),
      '$TOP/build',
    ),
  });
  vi.stubEnv('HOME', folder.top);
  const project = await folder.load({ buildDirectory: 'build' });
  expect(folder.short(project.root)).toBe('p');
  expect(project.notes.map(folder.short).join()).toContain('are left alone: sdk/c.c');
  expect(folder.short((await folder.load({ paths: ['sdk/c.c'], compilerFlags: ['-DX'] })).root)).toBe('sdk');
  expect((await folder.load({ compilerFlags: ['-DX'] })).commands).toEqual([]);
});

test('sources from two unrelated places do not make their common folder the root', async () => {
  const other = tree({ 'v.c': '' });
  const folder = tree({ 'a.c': '', 'compile_commands.json': database(['cc a.c', `cc ${other.at('v.c')}`]) });
  expect((await folder.load()).root).toBe(folder.top);
});

test.for(['.', 'build'])("a copied project's database in %s does not lead to the original", async (build) => {
  const text = database(['cc $TOP/original/src/a.c'], `$TOP/original/${build}`);
  const folder = tree({
    '.git/HEAD': '',
    'original/src/a.c': '',
    [`original/${build}/compile_commands.json`]: text,
    'copy/src/a.c': '',
    [`copy/${build}/compile_commands.json`]: text,
  });
  await expect(folder.load({ cwd: 'copy' })).rejects.toThrow(/copy looks like a copy/);
  expect(folder.short((await folder.load({ cwd: 'original' })).root)).toBe('original');
});

test('the configuration can name the root', async () => {
  const folder = tree({
    'p/a.c': '',
    'p/compile_commands.json': database(['cc a.c'], '.'),
    'p/.inclean.yaml': 'root: ..',
  });
  expect((await folder.load({ cwd: 'p' })).root).toBe(folder.top);
});
