import { execFileSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import type { Project } from '../../engine/project/types.ts';
import { requireProgram } from '../support/programs.ts';
import { database, tree } from './helpers.ts';

const commandsOf = ({ commands }: Project, { short }: ReturnType<typeof tree>) =>
  commands.map(({ file, environment }) => `${short(file)} ${environment.commandLineMacros}`.trim());

describe('several builds', () => {
  const files = {
    'a.c': '',
    'b.c': '',
    'build-x/compile_commands.json': database(['cc -DX -c ../a.c', 'cc -c ../b.c'], '$TOP/build-x'),
    'build-y/compile_commands.json': database(['cc -DY -c ../a.c', 'cc -c ../b.c'], '$TOP/build-y'),
  };
  const both = ['a.c #define X 1', 'b.c', 'a.c #define Y 1'];

  test('give the commands of all, and every build folder is foreign', async () => {
    const folder = tree(files);
    const project = await folder.load({ buildDirectory: 'build-x', moreBuildDirectories: ['build-y', 'build-x'] });
    expect(commandsOf(project, folder)).toEqual(both);
    expect(project.databasePaths.map(folder.short)).toEqual(Object.keys(files).slice(2));
    expect(folder.short(project.generatedDirectory)).toBe('build-x');
    expect(project.ownershipOf(folder.at('build-y/a.h')).owner).toBe('generated');
    await expect(folder.load({ buildDirectory: 'build-x', moreBuildDirectories: ['z'] })).rejects.toThrow(
      /z: no such build folder/,
    );
  });

  test('can be listed in the configuration, where one may be absent', async () => {
    const folder = tree({ ...files, '.inclean.yaml': 'buildDirectory: [build-x, build-z, build-y]' });
    const project = await folder.load();
    expect(commandsOf(project, folder)).toEqual(both);
    expect(project.notes).toEqual([expect.stringContaining('build-z as the build folder')]);
  });

  test('the root takes in the widest, and a flags file may be one of them', async () => {
    const folder = tree({
      'a.c': '',
      'compile_flags.txt': '-DF',
      'sub/b.c': '',
      'sub/compile_commands.json': database(['cc -c b.c'], '$TOP/sub'),
    });
    const project = await folder.load({ buildDirectory: 'sub', moreBuildDirectories: ['.'] });
    expect(project.root).toBe(folder.top);
    expect(commandsOf(project, folder)).toEqual(['sub/b.c', 'a.c #define F 1', 'sub/b.c #define F 1']);
  });
});

describe('a database under an If of .clangd', () => {
  const fragment = 'If: {PathMatch: fw/.*}\nCompileFlags: {CompilationDatabase: arm}\n';
  const files = { '.clangd': fragment, 'a.c': '', 'fw/b.c': '' };

  test('is one more build, unless the user chooses', async () => {
    const folder = tree({
      ...files,
      'compile_commands.json': database(['cc -c a.c']),
      'arm/compile_commands.json': database(['cc -DARM -c fw/b.c']),
    });
    expect(commandsOf(await folder.load(), folder)).toEqual(['a.c', 'fw/b.c #define ARM 1']);
    expect(commandsOf(await folder.load({ buildDirectory: '.' }), folder)).toEqual(['a.c']);
    folder.write({ '.inclean.yaml': 'buildDirectory: .' });
    expect(commandsOf(await folder.load(), folder)).toEqual(['a.c']);
  });

  test('gives its flags file to the matching files only', async () => {
    const folder = tree({ ...files, 'compile_flags.txt': '-DHOST', 'arm/compile_flags.txt': '-DARM' });
    const project = await folder.load();
    expect(commandsOf(project, folder)).toEqual(['a.c #define HOST 1', 'fw/b.c #define ARM 1']);
    expect((await project.inferCommand(folder.at('fw/new.h'))).arguments).toContain('-DARM');
  });
});

describe('unity builds', () => {
  test("CMake's members have commands of their own, and its precompiled source has none", async (context) => {
    const cmake = requireProgram(context, 'cmake');
    const folder = tree({
      'CMakeLists.txt': `cmake_minimum_required(VERSION 3.20)
        project(p C)
        add_custom_command(OUTPUT later.c COMMAND true)
        add_library(p b.c a.c later.c)
        set_target_properties(p PROPERTIES UNITY_BUILD ON UNITY_BUILD_UNIQUE_ID ID)
        target_precompile_headers(p PRIVATE p.h)`,
      'a.c': 'int a;',
      'b.c': 'int b;',
      'p.h': '',
    });
    execFileSync(cmake, ['-B', 'build', '-DCMAKE_EXPORT_COMPILE_COMMANDS=ON'], { cwd: folder.top });
    const project = await folder.load();
    expect(commandsOf(project, folder)).toEqual([
      expect.stringMatching(/^b\.c #define ID unity_\w+$/),
      expect.stringMatching(/^a\.c #define ID unity_\w+$/),
    ]);
    expect(project.commands[0].unityFile).toMatch(/unity_0_c\.c$/);
    expect(project.inputs()).toContain(project.commands[0].unityFile);
    expect(project.commands[0].arguments.at(-1)).toBe(folder.at('b.c'));
    expect(project.notes).toEqual([expect.stringMatching(/do not exist: .*later\.c/)]);
  });

  test.for<[string, string, string[]]>([
    ['by hand', '// All.\n#include "b.c"\n#include <c.c> // on the search path\n', ['b.c', 'lib/c.c']],
    ['by Meson', '#include<$TOP/lib/../b.c>\n#include<$TOP/piece.c>\n', ['b.c', 'piece.c']],
    ['with a long comment', `/*${' *\n'.repeat(1000)}*/\n#include "b.c"\n`, ['b.c']],
    ['nested', '#include "inner.c"\n#include "lib/c.c"\n', ['b.c', 'lib/c.c']],
    ['that includes itself', '#include "all.c"\n', ['all.c']],
    ['with code', '#include "b.c"\nint x;\n', ['all.c']],
    ['with late code', `${'#include "b.c"\n'.repeat(200)}int x;\n`, ['all.c']],
    ['with a macro', '#define N 2\n#include "b.c"\n', ['all.c']],
    ['with a header', '#include "b.h"\n#include "b.c"\n', ['all.c']],
    ['with a member that is not found', '#include "b.c"\n#include "gone.c"\n', ['all.c']],
    ['with a piece that cannot stand alone', '#include "b.c"\n#include "piece.c"\n', ['all.c']],
  ])('a list %s', async ([, text, expected]) => {
    const source = '#include <stddef.h>\nsize_t n;\n';
    const folder = tree({
      'all.c': text,
      'inner.c': '#include "b.c"\n',
      'b.c': source,
      'b.h': '',
      'lib/c.c': source,
      'piece.c': 'size_t m;\n',
      'compile_commands.json': database(['cc -I lib -c all.c']),
    });
    expect(commandsOf(await folder.load(), folder)).toEqual(expected);
  });
});
