// The layers of docs/architecture.md.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { expect, test } from 'vitest';
import { REPOSITORY } from './support/project.ts';

function importsOf(folder: string) {
  const files = readdirSync(join(REPOSITORY, folder), { recursive: true, encoding: 'utf8' }).filter((name) =>
    name.endsWith('.ts'),
  );
  expect(files.length).toBeGreaterThan(0);
  return files.flatMap((name) => {
    const path = join(REPOSITORY, folder, name);
    return [...readFileSync(path, 'utf8').matchAll(/(?:from|import\() ?'([^']+)'/g)].map(([, target]) => ({
      file: `${folder}/${name}`,
      target: target.startsWith('.') ? relative(REPOSITORY, join(dirname(path), target)) : target,
    }));
  });
}

/** Each may use those before it. */
const STEPS = [
  'text',
  ...['1-preprocess', '2-parse', '3-symbols', '4-uses', '5-providers'].map((step) => `analysis/${step}`),
  'trial',
  ...['9-edits', '8-verdicts'].map((step) => `analysis/${step}`),
];
const OUTSIDE = ['workspace', 'cache', 'apply', 'graph', 'server', 'cli'];

test.each<[string, RegExp]>([
  ['protocol', /^(engine|desktop)\//],
  ['desktop', /^engine\//],
  ['engine/workspace', /^(desktop|engine\/(server|cli|graph|apply))\//],
  ...STEPS.map((step, index): [string, RegExp] => [
    `engine/${step}`,
    new RegExp(
      `^(node:(fs|child_process|worker_threads)|desktop/|engine/(${[...STEPS.slice(index + 1), ...OUTSIDE].join('|')})/)`,
    ),
  ]),
])('%s keeps to its layer', (folder, forbidden) => {
  expect(importsOf(folder).filter(({ target }) => forbidden.test(target))).toEqual([]);
});
