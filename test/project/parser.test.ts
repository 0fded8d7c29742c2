// The native parser, and the WebAssembly one that stands in for it.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { treeSitter, wasmBuild, type Cursor } from '../../engine/analysis/2-parse/tree-sitter.ts';
import { demoProject, ONE_UNUSED } from '../cli/samples.ts';
import { REPOSITORY, temporaryDirectory, writeProject } from '../support/project.ts';
import { tree } from './helpers.ts';

const NO_NATIVE = 'process.dlopen = () => { throw new Error("wrong ELF class"); };';
const NO_WASM = 'globalThis.WebAssembly = undefined;';

function machineWith(...faults: string[]) {
  const script = tree({ 'faults.cjs': faults.join('\n') }).at('faults.cjs');
  return { env: { NODE_OPTIONS: `--require ${JSON.stringify(script)}`, XDG_CACHE_HOME: temporaryDirectory() } };
}

function outline(cursor: Cursor): string {
  const node = `${cursor.currentFieldId ? cursor.currentFieldName : ''}:${cursor.nodeType}:${cursor.nodeIsNamed}@${cursor.startIndex}`;
  if (!cursor.gotoFirstChild()) return node;
  const children = [outline(cursor)];
  while (cursor.gotoNextSibling()) children.push(outline(cursor));
  cursor.gotoParent();
  return `${node}(${children.join(' ')})`;
}

test('both builds give the same trees, and refuse the same texts', async () => {
  const cases = join(REPOSITORY, 'test/analysis/cases');
  const files = readdirSync(cases).filter((name) => name.endsWith('.case'));
  const lines = new Set(files.flatMap((name) => readFileSync(join(cases, name), 'utf8').match(/^[^#].*[;}]$/gm) ?? []));
  const [native, wasm] = [treeSitter(), await wasmBuild()];
  expect([native.kind, wasm.kind]).toEqual(['native', 'wasm']);
  const trees = [...lines].map((line) => [line, native.parse(line, outline)] as const);
  expect(trees.filter(([, tree]) => tree !== undefined).length).toBeGreaterThan(500);
  expect(trees.some(([, tree]) => tree === undefined)).toBe(true);
  expect([...lines].map((line) => [line, wasm.parse(line, outline)])).toEqual(trees);
});

test('a check gives the same report where the native parser does not load', async () => {
  const project = demoProject();
  const words = ['check', '--missing', '--format', 'json', '--jobs', '1', '--no-cache'];
  const [native, wasm] = await Promise.all([project.run(words), project.run(words, machineWith(NO_NATIVE))]);
  expect(native.status).toBe(1);
  expect([wasm.status, wasm.stdout, wasm.stderr]).toEqual([native.status, native.stdout, native.stderr]);
});

test('doctor says which is in use', async () => {
  const project = writeProject(ONE_UNUSED);
  const [native, wasm] = await Promise.all([project.run(['doctor']), project.run(['doctor'], machineWith(NO_NATIVE))]);
  expect(native.stdout).toMatch(/^Parser: +native$/m);
  expect(wasm.stdout).toMatch(/^Parser: +WebAssembly/m);
});

test.for(['check', 'fix'])('with neither, %s fails and says why', async (command) => {
  const project = writeProject(ONE_UNUSED);
  expect(await project.run([command], machineWith(NO_NATIVE, NO_WASM))).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringMatching(/^inclean: .*the C\+\+ parser cannot be loaded.*wrong ELF class.*\n$/),
  });
});
