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
