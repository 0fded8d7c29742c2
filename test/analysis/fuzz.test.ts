// Seeded mutations of the cases: the engine must answer, without a fault of its own.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openWorkspace } from '../../engine/workspace/workspace.ts';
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
  const workspace = await openWorkspace({
    cwd: project.root,
    paths: [],
    buildDirectory: project.root,
    cache: false,
    stdlib: true,
    system: true,
    missing: true,
    forwardDeclare: true,
  });
  const faults = new Map<string, string>();
  let answered = 0;
  for (const [index, name] of readdirSync(FOLDER)
    .filter((file) => file.endsWith('.case'))
    .entries()) {
    const [, ...parts] = readFileSync(join(FOLDER, name), 'utf8').split(/^\/\/- (\S+)\n/m);
    const command = workspace.project.commands.find(({ file }) =>
      file.endsWith(parts.at(-2)!.endsWith('.c') ? '.c' : '.cpp'),
    )!;
    const files = parts.flatMap((part, i) =>
      i % 2 ? [] : [[i === parts.length - 2 ? command.file : project.path(part), parts[i + 1]]],
    );
    const random = seededRandom(index + 1);
    for (let round = 0; round < ROUNDS; round++) {
      const victim = random.chance(0.6) ? files.length - 1 : random.below(files.length);
      const mutated = mutate(files[victim][1], random);
      files.forEach(([path, text], i) => workspace.setBuffer(path, i === victim ? mutated : text));
      const report = await workspace.checkOpenFile(command.file);
      for (const { message } of report.problems)
        if (message.includes('fault in inclean')) faults.set(message, `${name}\n${mutated}`);
      if (report.includes.some(({ status }) => status === 'used')) answered++;
    }
    for (const [path] of files) workspace.setBuffer(path, undefined);
  }
  await workspace.close();
  expect(Object.fromEntries(faults)).toEqual({});
  expect(answered).toBeGreaterThan(ROUNDS * 50);
}, 240_000);
