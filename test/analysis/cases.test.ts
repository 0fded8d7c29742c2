import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi, type ExpectStatic } from 'vitest';
import type { Workspace } from '../../engine/workspace/types.ts';
import { assertCompiles, fix, ownText, spellingsWith, withWorkspace } from '../support/engine.ts';
import { describeWith } from '../support/programs.ts';
import { writeProject } from '../support/project.ts';

vi.mock('../../engine/workspace/pool.ts', () => import('../support/same-thread-pool.ts'));

const FOLDER = join(import.meta.dirname, 'cases');

function layOut(name: string) {
  const [head, ...parts] = readFileSync(join(FOLDER, name), 'utf8').split(/^\/\/- (\S+)\n/m);
  const field = (key: string) => new RegExp(`^# ${key}:(.*)`, 'm').exec(head)?.[1].split(/\s+/).filter(Boolean) ?? [];
  const files = Object.fromEntries(parts.flatMap((part, i) => (i % 2 === 0 ? [[part, parts[i + 1]]] : [])));
  const main = parts.at(-2)!;
  const project = writeProject(files, { database: false });
  const entries = Object.keys(files)
    .filter((file) => file === main || /\.(c|cc|cpp)$/.test(file))
    .map((file) => {
      const compiler = file.endsWith('.c') ? ['gcc', '-std=gnu11'] : ['g++', '-std=c++20', '-x', 'c++'];
      return { directory: project.root, file, arguments: [...compiler, ...field('flags'), '-c', file] };
    });
  project.write({ 'compile_commands.json': JSON.stringify(entries) });
  return {
    project,
    main,
    field,
    options: { stdlib: field('options').includes('--stdlib'), system: field('options').includes('--system') },
  };
}

/** The compiler judges what a fix writes. Returns whether it wrote anything. */
async function fixSafely(workspace: Workspace, path: string, expect: ExpectStatic) {
  const { commands } = workspace.project;
  const before = await Promise.all(commands.map(ownText));
  const written = await fix(workspace, { paths: [path] });
  await Promise.all(commands.map(assertCompiles));
  expect(await Promise.all(commands.map(ownText))).toEqual(before);
  return written.length > 0;
}

const NAMES = readdirSync(FOLDER).filter((file) => file.endsWith('.case'));

describeWith(['g++', 'gcc'], 'cases', () => {
  for (const name of NAMES) {
    test.concurrent(name, async ({ expect }) => {
      const { project, main, field, options } = layOut(name);
      const path = project.path(main);
      const report = await withWorkspace(project, { ...options, missing: true }, async (workspace) =>
        // What a header's includers need shows only in a check of the project.
        main.endsWith('.h') ? (await workspace.check([path]))[0] : workspace.checkOpenFile(path),
      );
      expect(report.problems).toEqual([]);
      expect(spellingsWith(report, 'unused').sort()).toEqual(field('unused').sort());
      const choices = field('missing');
      const missing = report.missing.map(
        ({ spelling }) => choices.find((choice) => choice.split('|').includes(spelling)) ?? spelling,
      );
      expect(missing.sort()).toEqual(choices.sort());
      for (const status of ['used', 'exported', 'kept']) {
        expect(spellingsWith(report, status), status).toEqual(expect.arrayContaining(field(status)));
      }

      await withWorkspace(project, options, async (workspace) => {
        await fixSafely(workspace, path, expect);
        const [after] = await workspace.check([path]);
        expect(spellingsWith(after, 'unused')).toEqual([]);
        expect(after.includes.map(({ spelling }) => spelling)).toEqual(
          expect.arrayContaining([...field('also-needs'), ...field('kept')]),
        );
        expect(await fix(workspace, { paths: [path] })).toEqual([]);
      });
    });
  }
});

describeWith(['g++', 'gcc'], 'cases with the type resolver off', () => {
  let fixed = 0;
  for (const name of NAMES) {
    test.concurrent(name, async ({ expect }) => {
      const { project, main, field, options } = layOut(name);
      const judge = async (workspace: Workspace) => {
        const [report] = await workspace.check([project.path(main)]);
        expect(spellingsWith(report, 'unused').filter((spelling) => field('kept').includes(spelling))).toEqual([]);
        if (await fixSafely(workspace, project.path(main), expect)) fixed++;
      };
      await withWorkspace(project, options, judge, { byNamesAlone: true });
    });
  }

  test('names alone still find what to remove', () => expect(fixed).toBeGreaterThan(NAMES.length / 10));
});
