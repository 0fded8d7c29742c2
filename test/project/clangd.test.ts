import { describe, expect, test } from 'vitest';
import { writeProject } from '../support/project.ts';
import { database, loadCommand, tree } from './helpers.ts';

describe('CompileFlags are for the editor', () => {
  test("the build's command stands beside the editor's", async () => {
    const { project } = await loadCommand('cc -DA m.c', {
      '.clangd': 'CompileFlags: {Add: -DEDITOR, Remove: -DA}',
      '.inclean.yaml': 'compileFlags: {add: -DBOTH}',
    });
    expect(project.commands.map((command) => [command.arguments.join(' '), command.buildArguments?.join(' ')])).toEqual(
      [
        ['cc -DEDITOR -DBOTH m.c', 'cc -DA -DBOTH m.c'],
        ['cc -DA -DBOTH m.c', undefined],
      ],
    );
  });

  test('one command serves where they preprocess alike', async () => {
    const { project } = await loadCommand('cc m.c', { '.clangd': 'CompileFlags: {Add: -Wall}' });
    expect(project.commands).toMatchObject([{ arguments: ['cc', '-Wall', 'm.c'], buildArguments: ['cc', 'm.c'] }]);
  });

  test('no build is lost where the editor sees two as one', async () => {
    const { commands } = await tree({
      'm.c': '',
      'compile_commands.json': database(['cc -DA m.c', 'cc m.c']),
      '.clangd': 'CompileFlags: {Remove: -DA}',
    }).load();
    expect(commands.map((command) => (command.buildArguments ?? command.arguments).join(' '))).toEqual([
      'cc m.c',
      'cc -DA m.c',
    ]);
  });

  test('without a database they are the only flags', async () => {
    const { commands } = await tree({ 'm.c': '', '.clangd': 'CompileFlags: {Add: -DA}' }).load();
    expect(commands.map(({ environment }) => environment.commandLineMacros)).toEqual(['#define A 1\n']);
    expect(commands[0].buildArguments).toBeUndefined();
  });

  test('a fix keeps what only the build needs', async () => {
    const project = writeProject({
      'flash.h': '#pragma once\n#ifndef FLASH\n#define FLASH __attribute__((section(".flash")))\n#endif\n',
      'spare.h': '#pragma once\nstruct spare { int i; };\n',
      'm.c': '#include "flash.h"\n#include "spare.h"\nconst int table[] FLASH = {1};\n',
      '.clangd': 'CompileFlags:\n  Add: [-DFLASH=]\n',
    });
    await project.run(['fix']);
    expect(project.read('m.c')).toBe('#include "flash.h"\nconst int table[] FLASH = {1};\n');
  });
});

describe('what clangd accepts', () => {
  async function load(text: string) {
    const { command, project, short } = await loadCommand('cc m.c', { '.clangd': text });
    return { added: command.arguments.slice(1, -1), notes: project.notes.map(short) };
  }

  test.for([
    ['CompileFlags:\n\tAdd: [-DA]\n', ['-DA']],
    ['CompileFlags:\n  Add: [\n    -DA\n]\n', ['-DA']],
    ['CompileFlags:\n  Add: [\n-DA,\n  -DB\n  ]\n', ['-DA', '-DB']],
    ['CompileFlags:\n  Add: ["-DA"#c ]\n ,#d\n -DB#c]#e\n', ['-DA', '-DB#c']],
    ['CompileFlags:\r  Add: [-DA,,-DB,]\r', ['-DA', '-DB']],
    ['CompileFlags:\n  Add: "-DA=1\n2"\n', ['-DA=1 2']],
    ['CompileFlags: {Add:[-DA]}', ['-DA']],
    ["# it's [\nCompileFlags:\n  Remove: -DX='[\n  Add:\n  - -DA=[\n  - '-DB=],,#'\n", ['-DA=[', '-DB=],,#']],
    ['CompileFlags:\n  Remove: |\n    [ "\n\n    {\n  Add: -DA\n', ['-DA']],
  ] as const)('%j is applied', async ([text, added]) => {
    expect(await load(text)).toEqual({ added, notes: [] });
  });

  const ADD = 'CompileFlags:\n  Add: -DA\n';
  test.for([
    [`${ADD}Diagnostics:\n  UnusedIncludes: false`, '4: UnusedIncludes must be one of Strict, None'],
    [`${ADD}Diagnostics:\n  Includes:\n    IgnoreHeader: "*.h"`, '5: *.h is not a regular expression'],
    [`${ADD}  Remove: *.h`, '3: a value that starts with * needs quotes'],
    [`${ADD}If: {PathMatch: "*.x"}`, '3: *.x is not a regular expression'],
    ['CompileFlags:\n  Add: [[-DB], -DA]', '2: an item of Add must be a text'],
    [`CompileFlags: {Add: -DB}\nDiagnostics: 3\n---\n${ADD}`, '2: Diagnostics must hold keys and values'],
    [`${ADD}---\nCompileFlags:\n  Add: -DB\n Remove: x\n`, '6: not valid YAML'],
  ])('%j costs a note, and no more than the faulty part', async ([text, note]) => {
    expect(await load(text)).toEqual({ added: ['-DA'], notes: [expect.stringContaining(`.clangd:${note}`)] });
  });
});
