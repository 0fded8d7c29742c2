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
    const statements = readFileSync(path, 'utf8').matchAll(
      /(?:^(?:import|export)( type)?[^;']*from |import\()'([^']+)'/gm,
    );
    return [...statements].map(([, type, target]) => ({
      file: `${folder}/${name}`,
      target: target.startsWith('.') ? relative(REPOSITORY, join(dirname(path), target)) : target,
      isType: type !== undefined,
    }));
  });
}

/** Each may use those before it. */
const STEPS = ['text', ...readdirSync(join(REPOSITORY, 'engine/analysis')).map((step) => `analysis/${step}`)].toSorted(
  (a, b) => +(b === 'text') - +(a === 'text') || a.localeCompare(b),
);
const OUTSIDE = ['workspace', 'cache', 'apply', 'graph', 'server', 'cli'];

test.each<[string, RegExp]>([
  ['protocol', /^(engine|desktop)\//],
  ['desktop', /^engine\//],
  ['engine/cache', /^(desktop|engine\/(workspace|server|cli|graph|apply))\//],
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

test('no module comes to load itself', () => {
  // Types may refer to each other, as a scope and its declarations do.
  const imports = ['engine', 'desktop', 'protocol'].flatMap(importsOf).filter(({ isType }) => !isType);
  expect(imports.length).toBeGreaterThan(500);
  const cycles: string[][] = [];
  const finished = new Set<string>();
  const visit = (file: string, way: string[]) => {
    if (way.includes(file)) cycles.push([...way.slice(way.indexOf(file)), file]);
    else if (!finished.has(file))
      for (const edge of imports) if (edge.file === file) visit(edge.target, [...way, file]);
    finished.add(file);
  };
  for (const { file } of imports) visit(file, []);
  expect(cycles).toEqual([]);
});
