// The graph and the explanations, from the real engine.
import { expect, test } from 'vitest';
import type { ProjectGraph } from '../../protocol/graph.ts';
import { writeProject, type TestProject } from '../support/project.ts';

const padding = (lines: number) => '// padding\n'.repeat(lines);

async function graphOf(project: TestProject, ...paths: string[]): Promise<ProjectGraph> {
  const { stdout, stderr, status } = await project.run(['graph', '--format', 'json', ...paths]);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

const files = {
  'one.c': '#include "api.h"\nint one(void) { return api(); }\n',
  'two.c': '#include "api.h"\nint two(void) { return api() + leaned_on(); }\n',
  'api.h': '#pragma once\n#include "heavy.h"\nint api(void);\n',
  'heavy.h': `#pragma once\n#include "inner.h"\nstruct heavy { inner_t value; };\n${padding(97)}`,
  'inner.h': `#pragma once\ntypedef int inner_t;\nint leaned_on(void);\n${padding(7)}`,
};

test('the lines said to be saved are those that the fix takes out of the build', async () => {
  const project = writeProject(files);
  const before = await graphOf(project);
  // heavy.h leaves both source files; inner.h leaves one, and is put back into the other.
  expect(before.edges.filter((edge) => edge.status === 'unused')).toMatchObject([
    { spelling: '"heavy.h"', savedLines: 210 },
  ]);
  expect(before.files.find((file) => file.path === project.path('inner.h'))).toMatchObject({ lines: 10, rebuilds: 2 });

  expect((await project.run(['fix'])).status).toBe(0);
  const after = await graphOf(project);
  const directives = { removedFromApiInBoth: 2, insertedInTwo: 1 };
  expect(before.compiledLines - after.compiledLines).toBe(
    210 + directives.removedFromApiInBoth - directives.insertedInTwo,
  );
  expect(after.savedLines).toBe(0);
});

test('the graph of one file holds what that file leads to', async () => {
  const project = writeProject(files);
  const graph = await graphOf(project, 'heavy.h');
  const own = graph.files.filter((file) => file.kind !== 'system');
  expect(own.map(({ path, checked }) => [path, checked])).toEqual([
    [project.path('heavy.h'), true],
    [project.path('inner.h'), false],
  ]);
});

test('each file says whose it is, and why', async () => {
  const project = writeProject({
    'main.c':
      '#include "include/api.h"\n#include "vendor/zip/zip.h"\n#include "table.h"\nint sum = API + ZIP + TABLE;\n',
    'include/api.h': '#pragma once\n#define API 1\n',
    'vendor/zip/zip.h': '#pragma once\n#define ZIP 1\n',
    'table.h': '// DO NOT EDIT\n#pragma once\n#define TABLE 1\n',
  });
  const { files } = await graphOf(project);
  expect(files.filter(({ path }) => path.startsWith(project.root))).toMatchObject([
    { owner: 'own', public: true, why: expect.stringContaining('include') },
    { owner: 'own', kind: 'source' },
    { owner: 'generated', why: expect.stringContaining('DO NOT EDIT') },
    { owner: 'vendored', why: expect.stringContaining('vendor') },
  ]);
});
