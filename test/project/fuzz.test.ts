// Seeded mutations of sound inputs: each reader gives a result or an InputError that names the file.
import { expect, test, vi } from 'vitest';
import { InputError } from '../../engine/errors.ts';
import { withoutFlags } from '../../engine/project/commands/edit-flags.ts';
import { parseFlags } from '../../engine/project/commands/flags.ts';
import { splitPosix, splitWindows } from '../../engine/project/commands/split.ts';
import { readMappingFiles } from '../../engine/project/config/mapping-file.ts';
import { Journal } from '../../engine/project/journal.ts';
import { seededRandom } from '../support/random.ts';
import { database, tree } from './helpers.ts';

const ROUNDS = Number(process.env.FUZZ_ROUNDS ?? 300);
const PIECES = [
  ...'"\'\\[]{}(),:#@*&!|>-=/ \n\t\r\0é',
  '---\n',
  '__proto__',
  'constructor',
  '-Xclang ',
  '&a ',
  '*a',
  '? ',
  '../',
];

function* mutationsOf(text: string, seed: number, rounds = ROUNDS) {
  const { below } = seededRandom(seed);
  for (let round = 0; round < rounds; round++) {
    let result = text;
    for (let edits = 1 + below(3); edits > 0; edits--) {
      const [at, from] = [below(result.length), below(result.length)];
      const insert = ['', PIECES[below(PIECES.length)], result.slice(from, from + below(20))][below(3)];
      result = result.slice(0, at) + insert + result.slice(at + below(4));
    }
    yield result;
  }
}

const FLAGS = String.raw`-Ia -isystem "b c" -DA=\"x\" -UB -include p.h -std=c++17 -Xclang -include -Xclang q.h -Wp,-DW -x c++ --sysroot=s -march=native -target arm-none-eabi -fPIC /FIp.h /Yup.h`;
const MAPPINGS = `# Lines
[
  { symbol: ["ns::Foo", "private", "\\"foo.h\\"", "public"] }, # one
  { include: ['@<bits/.*>', private, "<a.h>", private] },
  { "include": [ "<a.h>", "private", '"b.h"', "public" ] }
]
`;

test('flags give only whole directives, and no path for the compiler', () => {
  for (const text of mutationsOf(FLAGS, 1, ROUNDS * 3)) {
    for (const words of [splitPosix(text), splitWindows(text)]) {
      for (const dialect of ['gcc', 'msvc', 'nvcc'] as const) {
        const flags = parseFlags(words, dialect);
        expect(flags.macros.filter((line) => !/^#(?:define|undef) [^\r\n]*[^\\\r\n]$/.test(line))).toEqual([]);
        expect(flags.forCompiler.filter((flag) => /[/\\@\s]/.test(flag))).toEqual([]);
        expect(withoutFlags(words, [], dialect)).toEqual(words);
      }
    }
  }
});

const SOUND_FILES = {
  'compile_commands.json': database([`ccache g++ ${FLAGS} @r.rsp m.c`, 'cl.exe /Ia /DB m.c']),
  'r.rsp': FLAGS,
  'a.imp': MAPPINGS,
  '.inclean.yaml': `missing: true\nmappingFiles: [a.imp]\nexclude: ['**/{a,b}/*.h', '!x[0-9]']\noverrides:\n  - paths: '*.c'\n    ignoreHeaders: ['(a|b)\\.h']\n    compileFlags: {add: [-DX], remove: -W*}\n`,
  '.clangd': `If:\n  PathMatch: [.*\\.c]\nCompileFlags:\n  Add: [-Ia]\n  Remove: -I\n---\nDiagnostics:\n  UnusedIncludes: Strict\n  Includes: {IgnoreHeader: a.h}\n`,
};

test.for(Object.entries(SOUND_FILES))('a mutated %s', async ([name, sound]) => {
  vi.stubEnv('PATH', '');
  const folder = tree({ 'm.c': '', ...SOUND_FILES });
  const outcomes = new Set<string>();
  for (const text of mutationsOf(sound, name.length)) {
    folder.write({ [name]: text });
    try {
      await (await folder.load({ cache: false })).inferCommand(folder.at('new.h'));
      outcomes.add('loaded');
    } catch (error) {
      expect(error, text).toBeInstanceOf(InputError);
      expect((error as Error).message, text).toContain(folder.top);
    }
  }
  expect(outcomes).toContain('loaded');
});

test('the quick reading of a mapping file agrees with the YAML library', () => {
  const folder = tree({});
  const read = (text: string) => {
    folder.write({ 'a.imp': text });
    try {
      return readMappingFiles([folder.at('a.imp')], folder.top, new Journal());
    } catch (error) {
      if (error instanceof InputError) return 'refused';
      throw error;
    }
  };
  // A document marker is not of the plain shape.
  for (const text of mutationsOf(MAPPINGS, 2, ROUNDS * 3)) expect(read(text), text).toEqual(read(`---\n${text}`));
});

test.for(['compile_commands.json', '.inclean.yaml', 'a.imp'])('20,000 nested brackets in %s', async (name) => {
  const folder = tree({ 'm.c': '', ...SOUND_FILES, [name]: '['.repeat(20_000) });
  await expect(folder.load()).rejects.toThrow(InputError);
});

test('20,000 nested brackets in .clangd cost a note', async () => {
  const { notes } = await tree({ 'm.c': '', '.clangd': '['.repeat(20_000) }).load();
  expect(notes.join()).toContain('.clangd:1: not valid YAML');
});
