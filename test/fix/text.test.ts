// What a fix writes, byte for byte.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { fix, withWorkspace } from '../support/engine.ts';
import { writeProject, type Files } from '../support/project.ts';

const HEADERS = {
  'coin.h': '#pragma once\nstruct Coin {};\n',
  'purse.h': '#pragma once\n#include "coin.h"\nstruct Purse { Coin coin; };\n',
  'bank.h': '#pragma once\nstruct Bank {};\n',
  'till.h': '#pragma once\nstruct Till {};\n',
  'spare.h': '#pragma once\nstruct Spare {};\n',
  'list.h': '#pragma once\n#include <vector>\nstd::vector<int> list();\n',
};

async function fixed(
  main: string | Uint8Array,
  { files = {} as Files, missing = false, file = 'main.cpp', flags = [] as string[] } = {},
) {
  const project = writeProject({ ...HEADERS, 'main.cpp': main, ...files }, { flags });
  await withWorkspace(project, {}, (workspace) => fix(workspace, { paths: [project.path(file)], missing }));
  return readFileSync(project.path(file));
}
const fixedText = async (...given: Parameters<typeof fixed>) => (await fixed(...given)).toString();

describe('a removal', () => {
  test.each([
    ['takes its trailing comment', '#include "spare.h"  // why\nint a;\n', 'int a;\n'],
    ['takes a comment that runs on', '#include "spare.h" /* one\n two */\nint a;\n', 'int a;\n'],
    [
      'leaves a comment that ends before it',
      '/* one\n two */ #include "spare.h"\nint a;\n',
      '/* one\n two */\nint a;\n',
    ],
    ['takes a continued line', '# include \\\n "spare.h"\nint a;\n', 'int a;\n'],
    [
      'leaves no doubled blank line',
      '#include "bank.h"\n\n#include "spare.h"\n\nBank b;\n',
      '#include "bank.h"\n\nBank b;\n',
    ],
    ['leaves no blank first line', '#include "spare.h"\n\nint a;\n', 'int a;\n'],
    [
      'leaves blank lines that were doubled already',
      '#include "spare.h"\n#include "bank.h"\n\n\nBank b;\n',
      '#include "bank.h"\n\n\nBank b;\n',
    ],
    ['adds no final line end', 'int a;\n#include "spare.h"', 'int a;'],
  ])('%s', async (_, before, after) => {
    expect(await fixedText(before)).toBe(after);
  });
});

describe('an insertion', () => {
  test.each([
    [
      'goes in sorted order',
      '#include "bank.h"\n#include "purse.h"\n#include "till.h"\nBank b; Coin c; Till t;\n',
      '#include "bank.h"\n#include "coin.h"\n#include "till.h"\nBank b; Coin c; Till t;\n',
    ],
    [
      'joins the block of its kind',
      '#include <map>\n\n#include "bank.h"\n#include "list.h"\nBank b; std::vector<int> v;\n',
      '#include <map>\n#include <vector>\n\n#include "bank.h"\nBank b; std::vector<int> v;\n',
    ],
    [
      'starts a block where there is none',
      '#include "bank.h"\n#include "list.h"\nBank b; std::vector<int> v;\n',
      '#include <vector>\n\n#include "bank.h"\nBank b; std::vector<int> v;\n',
    ],
    [
      'stays under the condition of what it replaces',
      '#include "bank.h"\n#if 1\n#  include "purse.h"\nCoin c;\n#endif\nBank b;\n',
      '#include "bank.h"\n#if 1\n#  include "coin.h"\nCoin c;\n#endif\nBank b;\n',
    ],
    [
      'stays out of another condition',
      '#include "purse.h"\n#if 1\n#include "bank.h"\n#endif\nCoin c; Bank b;\n',
      '#include "coin.h"\n#if 1\n#include "bank.h"\n#endif\nCoin c; Bank b;\n',
    ],
    [
      'stays below a feature macro',
      '#include "till.h"\n#define FAST 1\n#include "purse.h"\nCoin c; Till t;\n',
      '#include "till.h"\n#define FAST 1\n#include "coin.h"\nCoin c; Till t;\n',
    ],
  ])('%s', async (_, before, after) => {
    expect(await fixedText(before)).toBe(after);
  });

  test.each(['main.h', 'pch.h', 'settings.h'])('stays below %s', async (first) => {
    const files = {
      [first]: '#pragma once\n#define WIDE 1\n',
      'till.h': first === 'settings.h' ? '#pragma once\nstruct Till { int a[WIDE]; };\n' : HEADERS['till.h'],
    };
    const text = await fixedText(`#include "${first}"\n#include "purse.h"\n#include "till.h"\nCoin c; Till t;\n`, {
      files,
    });
    expect(text).toBe(`#include "${first}"\n#include "coin.h"\n#include "till.h"\nCoin c; Till t;\n`);
  });

  test('goes inside the guard of a header that has no includes', async () => {
    const files = { 'slot.h': '// A slot.\n#ifndef SLOT_H\n#define SLOT_H\nstruct Slot { Coin coin; };\n#endif\n' };
    const text = await fixedText('#include "coin.h"\n#include "slot.h"\nSlot s;\n', {
      files,
      missing: true,
      file: 'slot.h',
    });
    expect(text).toBe(
      '// A slot.\n#ifndef SLOT_H\n#define SLOT_H\n\n#include "coin.h"\n\nstruct Slot { Coin coin; };\n#endif\n',
    );
  });
});

describe('a file comes back in the form that it was saved in', () => {
  const before = '// caf\u00e9\n#include "purse.h"\n#include "spare.h"\n\nCoin c;\n';
  const after = '// caf\u00e9\n#include "coin.h"\n\nCoin c;\n';
  const japanese = Buffer.from([0x95, 0x5c]);
  const forms: Record<string, (text: string) => Buffer> = {
    'UTF-8 with a byte-order mark': (text) => Buffer.from(`\uFEFF${text}`),
    'a byte-order mark before the first include': (text) => Buffer.from(`\uFEFF${text.slice(text.indexOf('#'))}`),
    'UTF-16LE': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'),
    'UTF-16BE': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
    'Latin-1': (text) => Buffer.from(text, 'latin1'),
    'Shift-JIS whose last byte looks like a backslash': (text) =>
      Buffer.concat([Buffer.from('// '), japanese, Buffer.from(text.slice(text.indexOf('\n')))]),
    CRLF: (text) => Buffer.from(text.replaceAll('\n', '\r\n')),
    CR: (text) => Buffer.from(text.replaceAll('\n', '\r')),
    'mixed line ends': (text) => Buffer.from(text.replace(/"\n/g, '"\r\n')),
    'no final line end': (text) => Buffer.from(text.trimEnd()),
    '# include': (text) => Buffer.from(text.replaceAll('#include', '# include')),
  };
  test.each(Object.entries(forms))('%s', async (_, save) => {
    expect((await fixed(save(before))).toString('latin1')).toBe(save(after).toString('latin1'));
  });
});

test('a file with two configurations loses only what neither uses', async () => {
  const project = writeProject(
    { ...HEADERS, 'main.cpp': '#include "bank.h"\n#include "spare.h"\n#include "till.h"\nKIND kind;\n' },
    { database: false },
  );
  const entry = (kind: string) => ({
    directory: project.root,
    file: 'main.cpp',
    arguments: ['g++', `-DKIND=${kind}`, '-c', 'main.cpp'],
  });
  project.write({ 'compile_commands.json': JSON.stringify([entry('Bank'), entry('Till')]) });
  await withWorkspace(project, {}, (workspace) => fix(workspace, { paths: [] }));
  expect(project.read('main.cpp')).toBe('#include "bank.h"\n#include "till.h"\nKIND kind;\n');
});
