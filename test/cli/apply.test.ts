// Races that a run of the executable cannot be made to lose on cue.
import { lstatSync, rmSync, symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { applyPlan } from '../../engine/apply/apply.ts';
import { writeProject } from '../support/project.ts';
import { snapshot } from './samples.ts';

function planned() {
  const project = writeProject({ 'a.h': 'old', 'b.h': 'old' }, { database: false });
  const rewrite = (name: string) => ({
    path: project.path(name),
    before: Buffer.from('old'),
    after: Buffer.from('new'),
  });
  return { project, rewrite, files: ['a.h', 'b.h'].map(rewrite) };
}

test('a file that changed since it was read stops the whole plan', async () => {
  const { project, files } = planned();
  project.write({ 'b.h': 'odd' });
  expect(await applyPlan(files)).toEqual({
    written: [],
    failed: [{ path: project.path('b.h'), message: 'changed since it was read' }],
  });
  expect(snapshot(project)).toEqual({ 'a.h': 'old', 'b.h': 'odd' });
});

test('a file that was deleted is not brought back', async () => {
  const { project, files } = planned();
  rmSync(project.path('b.h'));
  expect((await applyPlan(files)).failed.map(({ path }) => path)).toEqual([project.path('b.h')]);
  expect(snapshot(project)).toEqual({ 'a.h': 'old' });
});

test('an interrupt in the middle leaves nothing behind', async () => {
  const { project, files } = planned();
  const controller = new AbortController();
  const result = applyPlan(files, controller.signal);
  controller.abort();
  expect((await result).failed.map(({ message }) => message)).toEqual(['interrupted', 'interrupted']);
  expect(snapshot(project)).toEqual({ 'a.h': 'old', 'b.h': 'old' });
});

test('a write goes through a link', async () => {
  const { project, rewrite } = planned();
  symlinkSync('a.h', project.path('link.h'));
  expect(await applyPlan([rewrite('link.h')])).toEqual({ written: [project.path('link.h')], failed: [] });
  expect(lstatSync(project.path('link.h')).isSymbolicLink()).toBe(true);
  expect(project.read('a.h')).toBe('new');
});
