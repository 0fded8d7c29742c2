import { expect, test } from 'vitest';
import { ownPath, tree } from './helpers.ts';

/** Each character stands for one byte. */
const bytes = (text: string) => Buffer.from(text, 'latin1');

const NAMES = [
  ['shift_jis', '表示', '\x95\x5c\x8e\xa6'],
  ['gbk', '中文', '\xd6\xd0\xce\xc4'],
  ['big5', '功能', '\xa5\x5c\xaf\xe0'],
  ['euc-kr', '한글', '\xc7\xd1\xb1\xdb'],
  ['windows-1251', 'код', '\xea\xee\xe4'],
  ['windows-1250', 'źródła', '\x9f\x72\xf3\x64\xb3\x61'],
];

test.for(NAMES)('a database in %s', async ([codePage, name, written]) => {
  const entry = { directory: '.', file: `${written}/m.c`, arguments: ['cc', `-I${written}`, `${written}/m.c`] };
  const escapingBytes = JSON.stringify([entry]);
  for (const text of new Set([escapingBytes, escapingBytes.replaceAll('\\\\', '\\')])) {
    const folder = tree({ [`${name}/m.c`]: '', 'compile_commands.json': bytes(text) });
    const { commands, notes } = await folder.load();
    expect([folder.short(commands[0].file), ownPath(commands[0], folder)]).toEqual([`${name}/m.c`, [`user:${name}`]]);
    expect(notes).toEqual([expect.stringContaining(`is read as ${codePage}`)]);
  }
});

test('a backslash byte does not escape the quote after it', async () => {
  const text = '[{"directory": ".", "file": "m.c", "arguments": ["cc", "-DA=\\"\x95\\\\"", "-DB=\x83\\", "m.c"]}]';
  const { commands } = await tree({ 'm.c': '', 'compile_commands.json': bytes(text) }).load();
  expect(commands[0].environment.commandLineMacros).toBe('#define A "表"\n#define B ソ\n');
});

test('a stray byte does not spoil the paths of a file in UTF-8', async () => {
  const text = '[{"directory": ".", "file": "\xc3\xa9.c", "command": "cc -DA=\xa9 \xc3\xa9.c"}]';
  const folder = tree({ 'é.c': '', 'compile_commands.json': bytes(text) });
  expect((await folder.load()).commands.map(({ file }) => folder.short(file))).toEqual(['é.c']);
});

test('a database that is broken in every code page is refused', async () => {
  const folder = tree({ 'compile_commands.json': bytes('[\n{"file": "\x95\\" "x"}]') });
  await expect(folder.load()).rejects.toThrow(/compile_commands\.json:2: not valid JSON/);
});

test.for([
  { 'compile_flags.txt': bytes('-I\x95\x5c\x8e\xa6') },
  { 'compile_flags.txt': '@r.rsp', 'r.rsp': bytes('-I\x95\x5c\x8e\xa6') },
])('files of flags in Shift-JIS', async (files) => {
  const folder = tree({ 'm.c': '', '表示/a.h': '', ...files });
  expect(ownPath((await folder.load()).commands[0], folder)).toEqual(['user:表示']);
});
