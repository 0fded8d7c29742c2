// However the answer is reached, it is the same answer.
import { readdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ResultCache } from '../../engine/cache/result-cache.ts';
import { generateProject } from '../fix/generated-project.ts';
import { withWorkspace } from '../support/engine.ts';
import { temporaryDirectory, writeProject, type TestProject } from '../support/project.ts';
import { seededRandom, type Random } from '../support/random.ts';

const check = async (project: TestProject, ...options: string[]) =>
  (await project.run(['check', '--missing', '--format', 'json', ...options])).stdout;
const resultsOf = ({ env }: TestProject) => join(env.XDG_CACHE_HOME!, 'inclean', 'results');
const entriesOf = (project: TestProject) =>
  readdirSync(resultsOf(project))
    .filter((name) => name !== 'pruned')
    .map((name) => join(resultsOf(project), name));

/** Drops or repeats one line, which need not leave code that compiles. */
function edit(text: string, { below, chance }: Random) {
  const lines = text.split('\n');
  const at = 1 + below(lines.length - 1);
  return (chance(0.6) ? lines.toSpliced(at, 1) : lines.toSpliced(at, 0, lines[below(lines.length)])).join('\n');
}

test('cold, warm, one-job and many-job runs agree, through a series of edits', async () => {
  const random = seededRandom(7);
  const files = generateProject(random);
  const project = writeProject(files);
  const outputs = new Set<string>();
  for (let step = 0; step < 8; step++) {
    const [fresh, cached] = await Promise.all([
      check(project, '--no-cache', '--jobs', '1'),
      check(project, '--jobs', '3'),
    ]);
    expect(cached).toBe(fresh);
    expect(await check(project)).toBe(fresh);
    outputs.add(fresh);
    for (const name of random.times(2, () => random.pick(Object.keys(files))))
      project.write({ [name]: edit(project.read(name), random) });
  }
  expect(outputs.size).toBeGreaterThan(4);
});

test('an open file that is edited gets the answer that a fresh engine gives', async () => {
  const random = seededRandom(3);
  const project = writeProject({ ...generateProject(random), 'open.cpp': '' });
  const path = project.path('open.cpp');
  const statements = [
    '',
    ...random.times(9, (n) => [`lib::function${n}(1);`, `pointer${n}()->field++;`, `lib::Type${n} value;`]).flat(),
  ];
  const bodies = random.times(5, () => '');
  let outside = '';
  await withWorkspace(project, { missing: true }, async (editor) => {
    for (let step = 0; step < 40; step++) {
      if (step % 10 === 9) outside = random.pick(['', 'int pointer8();', 'namespace lib { int function7(long); }']);
      else bodies[random.below(bodies.length)] = `${random.pick(statements)}\n`.repeat(random.below(2) + 1);
      const text = `#include "h8.h"\n#include "h7.h"\n#include "h4.h"\nnamespace app {\n${outside}\n${bodies.map((body, i) => `void f${i}() { ${body} }\n`).join('')}}\n`;
      editor.setBuffer(path, text);
      project.write({ 'open.cpp': text });
      expect(await editor.checkOpenFile(path)).toEqual(
        await withWorkspace(project, { missing: true }, (fresh) => fresh.checkOpenFile(path)),
      );
    }
  });
});

describe('the disk cache', () => {
  const files = {
    'lib/lamp.h': '#pragma once\n#ifndef DARK\nint glow();\n#endif\n',
    'lib/other.h': '#pragma once\nint shine();\n',
    'src/main.cpp': '#include "lamp.h"\nint light = glow();\n',
    'src/apart.cpp': '#include "other.h"\nint bright = shine();\n',
  };
  const statusIn = async (project: TestProject) =>
    JSON.parse(await check(project, 'src/main.cpp', 'src/apart.cpp')).files[1].includes[0].status;
  const warmed = async () => {
    const project = writeProject(files, { flags: ['-Ilib'] });
    expect(await statusIn(project)).toBe('used');
    return project;
  };

  test('notices an edit of the same size and time, and redoes only what depends on it', async () => {
    const project = await warmed();
    const before = entriesOf(project).map((path) => statSync(path).ino);
    const { atime, mtime } = statSync(project.path('lib/lamp.h'));
    project.write({ 'lib/lamp.h': files['lib/lamp.h'].replace('glow', 'glum') });
    utimesSync(project.path('lib/lamp.h'), atime, mtime);
    expect(await statusIn(project)).toBe('unused');
    expect(entriesOf(project).filter((path) => before.includes(statSync(path).ino))).toHaveLength(1);
  });

  test('notices a new file that shadows an include', async () => {
    const project = await warmed();
    project.write({ 'src/lamp.h': '#pragma once\nint glum();\n' });
    expect(await statusIn(project)).toBe('unused');
  });

  test('notices a flag and a configuration', async () => {
    const project = await warmed();
    project.write({
      'compile_commands.json': project.read('compile_commands.json').replaceAll('"-Ilib"', '"-Ilib","-DDARK"'),
      'src/main.cpp': '#include "lamp.h"\n',
    });
    expect(await statusIn(project)).toBe('unused');
    project.write({ '.inclean.yaml': "ignoreHeaders: ['lamp.h']\n" });
    expect(await statusIn(project)).toBe('kept');
  });

  test.each<[string, (path: string) => void]>([
    ['cut short', (path) => writeFileSync(path, readFileSync(path).subarray(0, 100))],
    ['altered', (path) => writeFileSync(path, readFileSync(path, 'utf8').replace('"used"', '"kept"'))],
    ['gone', (path) => rmSync(path)],
  ])('is rebuilt silently when an entry is %s', async (_, damage) => {
    const project = await warmed();
    entriesOf(project).forEach((path) => damage(path));
    const { stdout, stderr } = await project.run(['check', '--missing', '--format', 'json', 'src/main.cpp']);
    expect([JSON.parse(stdout).files[0].includes[0].status, stderr]).toEqual(['used', '']);
  });

  test('serves concurrent runs', async () => {
    const project = writeProject(files, { flags: ['-Ilib'] });
    expect(await Promise.all([1, 2, 3, 4].map(() => statusIn(project)))).toEqual(['used', 'used', 'used', 'used']);
  });

  test('drops its oldest entries to stay within its bound', () => {
    const cache = new ResultCache(temporaryDirectory(), 'build');
    cache.writeValue('old', 'x'.repeat(1000));
    for (const name of readdirSync(cache.directory)) utimesSync(join(cache.directory, name), 1, 1);
    cache.writeValue('new', 'y'.repeat(1000));
    cache.prune(2, 1500);
    expect([cache.readValue('old'), cache.readValue('new')]).toEqual([undefined, 'y'.repeat(1000)]);
  });
});
