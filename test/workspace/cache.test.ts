import { readdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { prune } from '../../engine/cache/record-store.ts';
import { withWorkspace } from '../support/engine.ts';
import { temporaryDirectory, writeProject, type TestProject } from '../support/project.ts';

const files = {
  'lib/lamp.h': '#pragma once\n#ifndef DARK\nint glow();\n#endif\n',
  'lib/other.h': '#pragma once\nint shine();\n',
  'src/main.cpp': '#include "lamp.h"\nint light = glow();\n',
  'src/apart.cpp': '#include "other.h"\nint bright = shine();\n',
};

const run = (project: TestProject) => project.run(['check', '--format', 'json']);
const statusOf = (project: TestProject, json: string) =>
  JSON.parse(json).files.find(({ path }) => path === project.path('src/main.cpp')).includes[0].status;
const statusIn = async (project: TestProject) => statusOf(project, (await run(project)).stdout);

async function warmed() {
  const project = writeProject(files, { flags: ['-Ilib'] });
  expect(await statusIn(project)).toBe('used');
  return project;
}

/** How many compile commands a check has to read. */
async function commandsRead(project: TestProject) {
  let read = 0;
  vi.stubEnv('XDG_CACHE_HOME', project.env.XDG_CACHE_HOME);
  await withWorkspace(project, { cache: true }, (workspace) => workspace.check([], { onProgress: () => read++ }));
  vi.unstubAllEnvs();
  return read;
}

test('an edit of the same size and time is noticed, and only what depends on it is read again', async () => {
  const project = await warmed();
  expect(await commandsRead(project)).toBe(0);
  const { atime, mtime } = statSync(project.path('lib/lamp.h'));
  project.write({ 'lib/lamp.h': files['lib/lamp.h'].replace('glow', 'glum') });
  utimesSync(project.path('lib/lamp.h'), atime, mtime);
  expect(await commandsRead(project)).toBe(1);
  expect(await statusIn(project)).toBe('unused');
});

test('a flag that changes for one source file has only that file read again', async () => {
  const project = await warmed();
  const entries = JSON.parse(project.read('compile_commands.json'));
  entries[0].arguments.push('-DMODULE_NAME=lamp');
  project.write({ 'compile_commands.json': JSON.stringify(entries) });
  expect(await commandsRead(project)).toBe(1);
});

test('a new file that shadows an include is noticed', async () => {
  const project = await warmed();
  project.write({ 'src/lamp.h': '#pragma once\nint glum();\n' });
  expect(await statusIn(project)).toBe('unused');
});

test('a flag and a configuration are noticed', async () => {
  const project = await warmed();
  project.write({
    'compile_commands.json': project.read('compile_commands.json').replaceAll('"-Ilib"', '"-Ilib","-DDARK"'),
  });
  expect(await statusIn(project)).toBe('kept');
  project.write({ 'src/main.cpp': '#include "lamp.h"\n' });
  expect(await statusIn(project)).toBe('unused');
  project.write({ '.inclean.yaml': "ignoreHeaders: ['lamp.h']\n" });
  expect(await statusIn(project)).toBe('kept');
});

test.each<[string, (path: string) => void]>([
  ['cut in its index', (path) => writeFileSync(path, readFileSync(path).subarray(0, 100))],
  ['cut in its records', (path) => writeFileSync(path, readFileSync(path).subarray(0, -40))],
  ['altered', (path) => writeFileSync(path, readFileSync(path, 'latin1').replaceAll('"used"', '"kept"'), 'latin1')],
  ['gone', (path) => rmSync(path)],
])('a cache that is %s is rebuilt silently', async (_, damage) => {
  const project = await warmed();
  const folder = join(project.env.XDG_CACHE_HOME!, 'inclean', 'projects');
  const [name] = readdirSync(folder);
  damage(join(folder, name));
  const { stdout, stderr } = await run(project);
  expect([statusOf(project, stdout), stderr]).toEqual(['used', '']);
  expect(await commandsRead(project)).toBe(0);
});

test('concurrent runs share the cache', async () => {
  const project = writeProject(files, { flags: ['-Ilib'] });
  expect(await Promise.all([1, 2, 3, 4].map(() => statusIn(project)))).toEqual(['used', 'used', 'used', 'used']);
});

test('the projects used longest ago go first, and the one just written stays whatever its size', () => {
  const folder = temporaryDirectory();
  for (const [i, name] of ['current', 'oldest', 'recent'].entries()) {
    writeFileSync(join(folder, name), 'x'.repeat(1000));
    utimesSync(join(folder, name), i + 1, i + 1);
  }
  prune(join(folder, 'current'), 2500);
  expect(readdirSync(folder)).toEqual(['current', 'recent']);
  prune(join(folder, 'current'), 500);
  expect(readdirSync(folder)).toEqual(['current']);
});
