import { test } from 'vitest';
import { assertCompiles, fix, ownText, spellingsWith, withWorkspace } from '../support/engine.ts';
import { describeWith } from '../support/programs.ts';
import { writeProject } from '../support/project.ts';
import { seededRandom } from '../support/random.ts';
import { generateProject } from './generated-project.ts';

const SEEDS = Number(process.env.SEEDS ?? 30);

describeWith(['g++'], 'a fix of a generated project', () => {
  for (let seed = 1; seed <= SEEDS; seed++) {
    const missing = seed % 3 === 0;
    test.concurrent(`seed ${seed}${missing ? ' with --missing' : ''}`, async ({ expect }) => {
      const project = writeProject(generateProject(seededRandom(seed)));
      await withWorkspace(project, {}, async (workspace) => {
        const { commands } = workspace.project;
        const unused = async () => (await workspace.check([])).flatMap((report) => spellingsWith(report, 'unused'));
        await Promise.all(commands.map(assertCompiles));
        const texts = await Promise.all(commands.map(ownText));
        const before = await unused();

        const written = await fix(workspace, { paths: [], missing });
        if (before.length > 0) expect(written).not.toEqual([]);
        await Promise.all(commands.map(assertCompiles));
        expect(await Promise.all(commands.map(ownText))).toEqual(texts);
        expect(await unused()).toEqual([]);
        expect(await fix(workspace, { paths: [], missing })).toEqual([]);
      });
    });
  }
});
