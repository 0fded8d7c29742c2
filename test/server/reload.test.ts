import { rmSync } from 'node:fs';
import { relative } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Session } from '../../engine/server/session.ts';
import { CLOCK_TICK_MILLISECONDS } from '../../engine/server/watcher.ts';
import { writeProject, type Files, type TestProject } from '../support/project.ts';
import { connect, messagesOf } from './client.ts';
import { CLEAN_MAIN, MAIN, SHOP, SPARE_UNUSED } from './shop.ts';

/** Returns a function that writes files, or removes those given as null, and tells what the session made of it. */
async function follow(project: TestProject) {
  // A file that is as young as the session may have changed while it was read.
  await setTimeout(3 * CLOCK_TICK_MILLISECONDS);
  const onOutdated = vi.fn<(session: Session, paths: string[]) => void>();
  const events = { onOutdated, onFilesChanged() {}, onNote() {}, onWatchFailure() {} };
  const session = new Session({ cwd: project.root, paths: [], cache: false }, [], events);
  onTestFinished(() => session.close());
  const invalidate = await session.use(async (workspace) => vi.spyOn(workspace, 'invalidate'));
  const names = (paths: string[] = []) => paths.map((path) => relative(project.root, path));
  return (files: Record<string, Files[string] | null>) => {
    onOutdated.mockClear();
    invalidate.mockClear();
    for (const [name, text] of Object.entries(files)) {
      if (text === null) rmSync(project.path(name), { force: true });
      else project.write({ [name]: text });
    }
    session.filesChanged(Object.keys(files).map(project.path));
    return { reload: names(onOutdated.mock.lastCall?.[1]), redo: names(invalidate.mock.lastCall?.[0]) };
  };
}

test('with a database, sources and headers are redone alone', async () => {
  const change = await follow(writeProject(SHOP));
  expect(change({ 'main.cpp': CLEAN_MAIN, 'main.o': '' })).toEqual({ reload: [], redo: ['main.cpp'] });
  expect(change({ 'spare.h': null, 'new.cpp': MAIN })).toEqual({ reload: [], redo: ['spare.h', 'new.cpp'] });
});

test('an input reloads the project only if it was written', async () => {
  const project = writeProject(SHOP);
  const database = project.read('compile_commands.json');
  const change = await follow(project);
  expect(change({ '.inclean.yaml': null, '.clangd': null })).toEqual({ reload: [], redo: [] });
  expect(change({ '.inclean.yaml': 'stdlib: true\n' }).reload).toEqual(['.inclean.yaml']);
  expect(change({ 'compile_commands.json': database }).reload).toEqual(['compile_commands.json']);
});

test('without a database, only a file that changes the commands reloads the project', async () => {
  const change = await follow(writeProject({ ...SHOP, 'bank.cpp': '#include "vault.h"\n' }, { database: false }));
  const harmless = { 'main.cpp': CLEAN_MAIN, 'note.h': '', 'build/probe.cpp': MAIN };
  expect(change(harmless)).toEqual({ reload: [], redo: Object.keys(harmless) });
  expect(change({ 'lib/vault.h': '' }).reload).toEqual(['lib/vault.h']);
  expect(change({ 'second.cpp': MAIN }).reload).toEqual(['second.cpp']);
  expect(change({ 'main.cpp': null }).reload).toEqual(['main.cpp']);
});

test('a header that appears in a new folder is found by guessed flags', async () => {
  const project = writeProject({ 'coin.h': SHOP['coin.h'], 'main.cpp': MAIN }, { database: false });
  const client = await connect(project);
  expect(messagesOf(await client.open('main.cpp'))).toEqual([expect.stringContaining('not found')]);
  project.write({ 'lib/spare.h': SHOP['spare.h'] });
  await client.shows('main.cpp', [SPARE_UNUSED]);
});
