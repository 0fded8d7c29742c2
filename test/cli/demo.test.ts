import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { requireProgram } from '../support/programs.ts';
import { REPOSITORY } from '../support/project.ts';
import { demoProject, findingsIn, snapshot } from './samples.ts';

test('the demo gives findings from the top of the repository', async () => {
  const project = demoProject();
  const run = await project.run(['check', 'fixtures/demo', '--format', 'json'], { cwd: REPOSITORY });
  expect(findingsIn({ ...project, root: `${REPOSITORY}/fixtures/demo` }, run)).toEqual([
    'app/main.cpp "core/clock.h"',
    'store/inventory.h "core/log.h"',
    'store/session.h "store/machine.h"',
    'ui/display.cpp "store/cash_box.h"',
  ]);
  const statuses = JSON.parse(run.stdout).files.flatMap(({ includes }) => includes.map(({ status }) => status));
  expect(new Set(statuses)).toEqual(new Set(['used', 'unused', 'kept', 'exported']));
});

test('the demo is clean after the strictest fix, and still runs', async (context) => {
  const compiler = requireProgram(context, 'g++');
  const project = demoProject();
  expect((await project.run(['fix', '--missing', '--stdlib'])).status).toBe(0);
  expect(findingsIn(project, await project.run(['check', '--missing', '--stdlib', '--format', 'json']))).toEqual([]);
  expect(project.read('store/inventory.cpp')).toContain('#include "core/log.h"');

  const sources = Object.keys(snapshot(project)).filter((name) => name.endsWith('.cpp'));
  execFileSync(compiler, ['-std=c++17', '-I.', ...sources, '-o', 'vending'], { cwd: project.root });
  expect(execFileSync(project.path('vending'), { encoding: 'utf8', stdio: 'pipe' })).toMatch(/Change +\$0\.15\n$/);
});
