// The compiler as the judge of a fix to a generated project.
import { cpSync, mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { execute, fix, withWorkspace } from '../support/engine.ts';
import { writeProject, type TestProject } from '../support/project.ts';
import { generateProject, type GeneratedProject, type Needless, type Style } from './generate.ts';
import { OTHER } from './program.ts';

export interface Suite {
  /** `SEEDS=200` runs that many instead, and `SEED=17` only that one. */
  seeds: number;
  style: Style;
  forwardDeclare: boolean;
  /** The least share of each kind of needless include that must go, over all seeds. */
  shares: Partial<Record<Needless['kind'], number>>;
}

function compile({ language }: GeneratedProject, { root }: TestProject, ...args: string[]) {
  const [driver, ...flags] =
    language === 'c'
      ? ['gcc', '-std=gnu11', '-Werror=implicit', '-Werror=incompatible-pointer-types']
      : ['g++', '-std=c++20', '-w'];
  return execute(driver, [...flags, '-pipe', '-fmax-errors=3', '-x', language, ...args], { cwd: root });
}

/** What the program prints in the database's configuration, and in the other. Rejects with the compiler's errors. */
async function outputsOf(generated: GeneratedProject, project: TestProject) {
  const executable = project.path('../program');
  const outputWith = async (...flags: string[]) => {
    await compile(generated, project, ...flags, ...generated.sources, '-o', executable);
    return (await execute(executable)).stdout;
  };
  return { shown: await outputWith(), other: await outputWith(`-D${OTHER}`) };
}

/** Rejects unless the program prints the same after `edit`, and the headers among the paths that it gives compile alone. */
export async function judge(generated: GeneratedProject, project: TestProject, edit: () => Promise<string[]>) {
  const before = await outputsOf(generated, project);
  const written = await edit();
  expect(await outputsOf(generated, project), 'what the program prints').toEqual(before);
  const headers = written.filter((path) => path.endsWith('.h'));
  if (headers.length > 0) await compile(generated, project, '-fsyntax-only', ...headers);
}

/** Copies the project, as it was and as it is, to a folder that outlives the test. */
function preserve(seed: number, { files }: GeneratedProject, project: TestProject) {
  const folder = mkdtempSync(join(tmpdir(), `inclean-seed-${seed}-`));
  const database = project.read('compile_commands.json');
  cpSync(project.root, join(folder, 'after'), { recursive: true });
  mkdirSync(join(folder, 'before'));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, 'before', name), text);
  for (const copy of [join(folder, 'before'), join(folder, 'after')])
    writeFileSync(join(copy, 'compile_commands.json'), database.replaceAll(project.root, copy));
  return folder;
}

/** Declares a test for each seed, and one that the fixes were not merely timid. */
export function testSeeds({ seeds: usual, style, forwardDeclare, shares }: Suite) {
  const { SEED, SEEDS } = process.env;
  const seeds = SEED ? [Number(SEED)] : Array.from({ length: Number(SEEDS ?? usual) }, (_, index) => index + 1);
  const outcomes: (Needless & { seed: number; isGone: boolean })[] = [];

  for (const seed of seeds) {
    test.concurrent(`seed ${seed} prints the same in both configurations`, async () => {
      const generated = generateProject(seed, style);
      const project = writeProject(generated.files);
      try {
        await judge(generated, project, () =>
          withWorkspace(project, { forwardDeclare }, (workspace) => fix(workspace, { paths: [], forwardDeclare })),
        );
      } catch (error) {
        if (error instanceof Error)
          error.message = `SEED=${seed}, kept in ${preserve(seed, generated, project)}: ${error.message}`;
        throw error;
      } finally {
        for (const include of generated.needless)
          outcomes.push({ ...include, seed, isGone: !project.read(include.file).includes(`"${include.header}"`) });
      }
    });
  }

  // One seed is too small a sample.
  if (SEED) return;
  for (const [kind, share] of Object.entries(shares)) {
    test(`at least ${share * 100}% of the needless includes of the ${kind} kind go`, () => {
      const ofKind = outcomes.filter((outcome) => outcome.kind === kind);
      const left = ofKind.filter(({ isGone }) => !isGone);
      const examples = left.slice(0, 20).map(({ seed, file, header }) => `seed ${seed}: ${header} in ${file}`);
      expect(1 - left.length / ofKind.length, `left: ${examples.join(', ')}`).toBeGreaterThanOrEqual(share);
    });
  }
}
