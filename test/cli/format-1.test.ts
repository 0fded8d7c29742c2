// The samples were written by the first release, and are never edited.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { writeProject } from '../support/project.ts';
import { header, HEADERS } from './samples.ts';

const sample = (name: string) => readFileSync(join(import.meta.dirname, 'format-1', name), 'utf8');

const project = writeProject({
  'coin.h': HEADERS['coin.h'],
  'purse.h': HEADERS['purse.h'],
  'spare.h': HEADERS['spare.h'],
  'kept.h': header('int kept();'),
  'main.cpp':
    '#include "purse.h"\n#include "spare.h"\n#include "kept.h" // IWYU pragma: keep\n' +
    '#if 0\n#include "other.h"\n#endif\nPurse purse;\nCoin coin;\n',
  'baseline.json': sample('baseline.json'),
});

test('a report has every field that format 1 had', async () => {
  const { stdout } = await project.run(['check', '--missing', '--format', 'json']);
  expect(JSON.parse(stdout.replaceAll(project.root, '/project'))).toMatchObject(JSON.parse(sample('report.json')));
});

test('a baseline of format 1 accepts its findings', async () => {
  expect(await project.run(['check', '--missing', '--baseline', 'baseline.json'])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('The baseline accepts 2 findings'),
  });
});
