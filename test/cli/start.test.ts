// The executable runs from V8's bytecode: the build's, or else one that it keeps in the cache folder.
import { chmodSync, existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { version } from '../../package.json';
import { EXECUTABLE, writeProject } from '../support/project.ts';
import { ONE_UNUSED } from './samples.ts';

/** Other flags for V8 rule the build's bytecode out, as another version of Node would. */
const otherNode = (variant = 0) => ({ env: { NODE_OPTIONS: `--max-old-space-size=${2000 + variant}` } });

/** Has the executable say what V8 made of the bytecode. */
const SPY = `const vm = require('node:vm');
  vm.Script = class extends vm.Script {
    runInThisContext() { console.error('rejected:', this.cachedDataRejected); return super.runInThisContext(); }
  };`;

function setUp() {
  const project = writeProject({ ...ONE_UNUSED, 'spy.cjs': SPY });
  const folder = join(project.env.XDG_CACHE_HOME!, 'inclean', 'code');
  const entries = () => (existsSync(folder) ? readdirSync(folder).map((name) => join(folder, name)) : []);
  const expectStart = async (flags = '') => {
    const env = { NODE_OPTIONS: `${flags} --require ./spy.cjs` };
    expect(await project.run(['--version'], { env })).toMatchObject({
      status: 0,
      stdout: `${version}\n`,
      stderr: 'rejected: false\n',
    });
  };
  return { project, entries, expectStart };
}

test("V8 accepts the build's bytecode", async () => {
  const { project, entries, expectStart } = setUp();
  await expectStart();
  const { stderr } = await project.run(['check', '--help'], { env: { NODE_OPTIONS: '--require ./spy.cjs' } });
  expect(stderr).toBe('rejected: false\n');
  expect(readdirSync(dirname(EXECUTABLE))).toContainEqual(expect.stringMatching(/\.check\..*\.code$/));
  expect(entries()).toEqual([]);
});

test('other bytecode is made once, and again when it is damaged or open to others', async () => {
  const { entries, expectStart } = setUp();
  const start = () => expectStart(otherNode().env.NODE_OPTIONS);
  await start();
  const [entry] = entries();
  const { ino } = statSync(entry);
  await start();
  expect(statSync(entry).ino).toBe(ino);

  const damaged = readFileSync(entry).fill(7, 1000, 200_000);
  writeFileSync(entry, damaged);
  await start();
  expect(readFileSync(entry).equals(damaged)).toBe(false);

  chmodSync(entry, 0o666);
  await start();
  expect(statSync(entry).mode & 0o777).toBe(0o600);
});

test('old entries make room', async () => {
  const { project, entries } = setUp();
  await project.run(['--version'], otherNode());
  for (const name of 'abcdef') writeFileSync(entries()[0] + name, '');
  await project.run(['--version'], otherNode(1));
  expect(entries()).toHaveLength(4);
});

test('a run needs no bytecode: with --no-cache, or with no folder to keep it in', async () => {
  const { project, entries } = setUp();
  const finding = { status: 1, stdout: expect.stringContaining('"spare.h" is not used'), stderr: '' };
  expect(await project.run(['check', '--no-cache'], otherNode())).toMatchObject(finding);
  expect(entries()).toEqual([]);
  const env = { ...otherNode().env, XDG_CACHE_HOME: project.path('main.cpp') };
  expect(await project.run(['check'], { env })).toMatchObject(finding);
});
