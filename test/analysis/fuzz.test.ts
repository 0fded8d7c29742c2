// Seeded mutations of the cases: the engine must answer, without a fault of its own.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadProject } from '../../engine/project/load.ts';
import { Analyser } from '../../engine/workspace/analyser.ts';
import { FileStore } from '../../engine/workspace/file-store.ts';
import { runTask } from '../../engine/workspace/run-task.ts';
import { checkTaskOf } from '../../engine/workspace/survey.ts';
import { writeProject } from '../support/project.ts';
import { seededRandom, type Random } from '../support/random.ts';

const FOLDER = join(import.meta.dirname, 'cases');
const ROUNDS = Number(process.env.SEEDS ?? 10);
const FRAGMENTS = [
  ...'( ) { } [ ] < > >> :: ; , ... # ## " \' /* R"( \\ = * & ~ -> : operator template using namespace struct enum'.split(
    ' ',
  ),
  ...'decltype sizeof new requires friend typedef catch try case for do __VA_OPT__ __has_include( _Pragma( defined é'.split(
    ' ',
  ),
  ...['#if ', '#else', '#endif', '#define ', '#define F(x, ...) ', '#undef ', '#include ', '#pragma '].map(
    (directive) => `\n${directive}`,
  ),
];

function mutate(text: string, { below, pick }: Random) {
  const pieces = text.match(/\w+|\s+|[^]/g) ?? [];
  for (let count = 1 + below(3); count > 0; count--) {
    const at = below(pieces.length + 1);
    const from = below(pieces.length);
    pieces.splice(
      at,
      pick([0, 1, below(6)]),
      ...pick([[], [` ${pick(FRAGMENTS)} `], pieces.slice(from, from + below(8))]),
    );
  }
  return pieces.join('');
}

test('mutated code never makes the engine fail', async () => {
  const project = writeProject({ 'main.cpp': '', 'main.c': '' });
  const loaded = await loadProject({
    cwd: project.root,
    paths: [],
    buildDirectory: project.root,
    cache: false,
    stdlib: true,
    system: true,
    missing: true,
  });
  const analyser = new Analyser(new FileStore());
  const faults = new Map<string, string>();
  let answered = 0;
  for (const [index, name] of readdirSync(FOLDER)
    .filter((file) => file.endsWith('.case'))
    .entries()) {
    const [, ...parts] = readFileSync(join(FOLDER, name), 'utf8').split(/^\/\/- (\S+)\n/m);
    const command = loaded.commands.find(({ file }) => file.endsWith(parts.at(-2)!.endsWith('.c') ? '.c' : '.cpp'))!;
    const files = parts.flatMap((part, i) =>
      i % 2 ? [] : [[i === parts.length - 2 ? command.file : project.path(part), parts[i + 1]]],
    );
    const random = seededRandom(index + 1);
    for (let round = 0; round < ROUNDS; round++) {
      const victim = random.chance(0.6) ? files.length - 1 : random.below(files.length);
      const mutated = mutate(files[victim][1], random);
      analyser.refresh({
        overlay: new Map(files.map(([path, text], i) => [path, Buffer.from(i === victim ? mutated : text)])),
      });
      const [{ report }] = runTask(analyser, checkTaskOf(loaded, command, [command.file])).result.verdicts;
      for (const { message } of report.problems)
        if (message.includes('fault in inclean')) faults.set(message, `${name}\n${mutated}`);
      if (report.includes.some(({ status }) => status === 'used')) answered++;
    }
  }
  expect(Object.fromEntries(faults)).toEqual({});
  expect(answered).toBeGreaterThan(ROUNDS * 50);
}, 240_000);
