import { expect, test } from 'vitest';
import { writeProject } from '../support/project.ts';
import { findingsIn, ONE_UNUSED } from './samples.ts';

const CHECK = ['check', '--baseline', 'baseline.json'];
const WRITE = [...CHECK, '--write-baseline'];
const entry = (path: string) => ({ path, rule: 'unused-includes', spelling: '"spare.h"' });

test('accepts old findings in another checkout and on other lines, but no new ones', async () => {
  const original = writeProject(ONE_UNUSED);
  expect((await original.run(WRITE)).status).toBe(0);
  expect(JSON.parse(original.read('baseline.json'))).toEqual({ version: 1, findings: [entry('main.cpp')] });

  const moved = `// Licence\n\n${ONE_UNUSED['main.cpp']}`;
  const project = writeProject({ ...ONE_UNUSED, 'main.cpp': moved, 'baseline.json': original.read('baseline.json') });
  expect(await project.run(CHECK)).toMatchObject({
    status: 0,
    stdout: 'No new findings in 3 files. The baseline accepts 1 finding.\n',
  });

  project.write({ 'main.cpp': `#include "coin.h"\n#include "spare.h"\n${moved}` });
  const run = await project.run([...CHECK, '--format', 'json']);
  expect(findingsIn(project, run)).toEqual(['main.cpp "coin.h"', 'main.cpp "spare.h"']);
  expect(run.status).toBe(1);
});

test('writing for some files keeps the entries of the others; writing for all drops the stale ones', async () => {
  const baseline = JSON.stringify({ version: 1, findings: [entry('other.cpp')] });
  const project = writeProject({ ...ONE_UNUSED, 'baseline.json': baseline });
  await project.run([...WRITE, 'main.cpp']);
  expect(JSON.parse(project.read('baseline.json')).findings).toEqual([entry('main.cpp'), entry('other.cpp')]);
  await project.run(WRITE);
  expect(JSON.parse(project.read('baseline.json')).findings).toEqual([entry('main.cpp')]);
});

test.for([
  ['int main() {}', 'not a baseline'],
  ['{"version": 1, "findings": [{"path": 3}]}', 'not a baseline: findings.0.path'],
  ['{"version": 2}', 'baseline version 2 needs a newer inclean'],
])('%s is refused, and not overwritten', async ([content, message]) => {
  const project = writeProject({ ...ONE_UNUSED, 'baseline.json': content });
  const { status, stderr } = await project.run(WRITE);
  expect(stderr).toContain(`baseline.json: ${message}`);
  expect(status).toBe(2);
  expect(project.read('baseline.json')).toBe(content);
});

test('an absent baseline is an error', async () => {
  const { status, stderr } = await writeProject(ONE_UNUSED).run(CHECK);
  expect(stderr).toContain('create it with --write-baseline');
  expect(status).toBe(2);
});
