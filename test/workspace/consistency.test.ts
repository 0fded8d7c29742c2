// However the answer is reached, it is the same answer.
import { expect, test } from 'vitest';
import { generateProject } from '../fix/generated-project.ts';
import { withWorkspace } from '../support/engine.ts';
import { writeProject, type TestProject } from '../support/project.ts';
import { seededRandom, type Random } from '../support/random.ts';

const check = async (project: TestProject, ...options: string[]) =>
  (await project.run(['check', '--missing', '--format', 'json', ...options])).stdout;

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

test('a workspace that is told of each edit agrees with a fresh one', async () => {
  const random = seededRandom(11);
  const files = generateProject(random);
  const project = writeProject(files);
  const fresh = () => withWorkspace(project, {}, (workspace) => workspace.check([]));
  const outputs = new Set<string>();
  await withWorkspace(project, { jobs: 2 }, async (watching) => {
    for (let step = 0; step < 12; step++) {
      const reports = await watching.check([]);
      expect(reports).toEqual(await fresh());
      outputs.add(JSON.stringify(reports));
      const name = step % 2 ? random.pick(Object.keys(files)) : `main${random.below(3)}.cpp`;
      // A declaration that is added changes no need, so the last verdicts are used again.
      const text = project.read(name);
      project.write({ [name]: step % 4 === 0 ? `${text}\nextern int added${step};\n` : edit(text, random) });
      watching.invalidate([project.path(name)]);
    }
  });
  expect(outputs.size).toBeGreaterThan(3);
});

test.each([1, 2, 3])('the order of the database changes no report and no patch, with seed %i', async (seed) => {
  const project = writeProject(generateProject(seededRandom(seed)));
  const answers = (jobs: string) =>
    Promise.all([
      check(project, '--no-cache', '--jobs', jobs),
      project.run(['fix', '--diff', '--no-cache', '--jobs', jobs]).then(({ stdout }) => stdout),
    ]);
  const first = await answers('1');
  project.write({
    'compile_commands.json': JSON.stringify(JSON.parse(project.read('compile_commands.json')).reverse()),
  });
  expect(await answers('3')).toEqual(first);
  expect(first[1]).toContain('-#include');
});

test('what a thread has read for one command changes nothing for the next', async () => {
  const project = writeProject({
    'hub.h': '#pragma once\ntypedef int Count;\n#include "part.h"\n',
    'part.h': '#pragma once\n#ifdef ALONE\ntypedef int Count;\n#endif\nCount total();\n',
    'first.cpp': '#define ALONE\n#include "part.h"\nint first = total();\n',
    'second.cpp': '#include "hub.h"\nint second = total();\n',
  });
  const lastOf = (names: string[]) =>
    withWorkspace(project, {}, async (workspace) => (await workspace.check(names.map(project.path))).at(-1)!.includes);
  const alone = await lastOf(['second.cpp']);
  expect(alone).toMatchObject([{ status: 'used' }]);
  expect(await lastOf(['first.cpp', 'second.cpp'])).toEqual(alone);
});

test('an edit to a source file that another build includes is decided again', async () => {
  const project = writeProject({
    'step.cpp': 'int walk() { return 1; }\n',
    'main.cpp': '#include "steps.h"\nint main() {\n#ifdef BUNDLED\n  return run();\n#endif\n}\n',
    'steps.h': '#pragma once\nint rest();\n#ifdef BUNDLED\n#include "step.cpp"\n#endif\n',
  });
  const before = await check(project);
  project.write({ 'step.cpp': 'int run() { return 1; }\n' });
  const fresh = await check(project, '--no-cache');
  expect(fresh).not.toBe(before);
  expect(await check(project)).toBe(fresh);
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
