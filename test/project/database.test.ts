import { execFileSync } from 'node:child_process';
import { utimesSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../engine/errors.ts';
import { encode } from '../../engine/text/encoding.ts';
import { requireProgram } from '../support/programs.ts';
import { database, loadCommand, macro, ownPath, tree } from './helpers.ts';

describe('as tools write it', () => {
  test('CMake, out of tree, with spaces, quotes, assembly and a precompiled header', async (context) => {
    const cmake = requireProgram(context, 'cmake');
    requireProgram(context, 'gcc');
    const folder = tree({
      'my café/CMakeLists.txt': `cmake_minimum_required(VERSION 3.16)
        project(x C ASM)
        add_library(x src/a.c src/s.S)
        target_include_directories(x PRIVATE include)
        target_compile_definitions(x PRIVATE "MSG=\\"a b\\"")
        target_precompile_headers(x PRIVATE include/p.h)`,
      'my café/src/a.c': '',
      'my café/src/s.S': '',
      'my café/include/p.h': '',
    });
    execFileSync(cmake, ['-S', 'my café', '-B', 'b', '-DCMAKE_EXPORT_COMPILE_COMMANDS=ON'], { cwd: folder.top });
    const project = await folder.load({ buildDirectory: 'b' });
    const own = project.commands.filter(({ file }) => file.startsWith(project.root));
    expect([project.root, project.generatedDirectory, ...own.map(({ file }) => file)].map(folder.short)).toEqual([
      'my café',
      'b',
      'my café/src/a.c',
    ]);
    expect(ownPath(own[0], folder)).toEqual(['user:my café/include']);
    expect(own[0].environment).toMatchObject({
      commandLineMacros: '#define MSG "a b"\n',
      forcedIncludes: [expect.stringMatching(/cmake_pch\.h$/)],
    });
    expect(project.notes).toEqual([]);
  });

  test("Meson's relative paths and single quotes", async () => {
    const entry = {
      directory: '$TOP/builddir',
      file: '../a b.c',
      command: `ccache cc -Ix.p '-I../my inc' -MD -MQ a.o -o a.o -c '../a b.c'`,
    };
    const folder = tree({ 'a b.c': '', 'builddir/compile_commands.json': JSON.stringify([entry]) });
    const [command] = (await folder.load()).commands;
    expect([folder.short(command.file), ...ownPath(command, folder)]).toEqual([
      'a b.c',
      'user:builddir/x.p',
      'user:my inc',
    ]);
  });

  test("Bear's absolute file beside a relative argument, and clang's inner process", async () => {
    const entries = [
      ['cc', '-xc++', './a.c', '-xc', 'b.c'],
      ['clang', '-cc1', '-DINNER', 'a.c'],
    ].map((words) => ({ directory: '$TOP', file: '$TOP/a.c', arguments: words }));
    const { project } = await loadCommand('cc a.c', { 'compile_commands.json': JSON.stringify(entries) });
    expect(project.commands.map(({ environment }) => environment.language)).toEqual(['c++']);
  });

  test.for(['utf8-bom', 'utf16le', 'utf16be'] as const)('a Windows tool, in %s', async (encoding) => {
    const entry = { directory: '.', file: 'src\\é.cpp', command: '"C:\\VS 2022\\cl.exe" /I.\\inc /c src\\é.cpp' };
    const text = JSON.stringify([entry], null, 2).replaceAll('\n', '\r\n');
    const folder = tree({ 'src/é.cpp': '', 'compile_commands.json': encode(text, encoding) });
    const [command] = (await folder.load()).commands;
    expect([folder.short(command.file), command.dialect, ...ownPath(command, folder)]).toEqual([
      'src/é.cpp',
      'msvc',
      'user:inc',
    ]);
  });

  test('joined -MJ fragments, with a last comma', async () => {
    const text = '[\n{"directory": ".", "file": "a.c", "arguments": ["cc", "a.c"]},\n]\n';
    expect((await loadCommand('cc a.c', { 'compile_commands.json': text })).project.commands).toHaveLength(1);
  });

  test('repeats collapse, configurations stay, and equal flags share an environment', async () => {
    const commands = ['cc -o 1.o a.c', 'cc -Wall -o 2.o a.c', 'cc -DX a.c', 'cc -o 3.o b.c', 'cc gone.c', 'cc s.S'];
    const { project, short } = await loadCommand('cc a.c', {
      'b.c': '',
      's.S': '',
      'compile_commands.json': database(commands),
    });
    expect(project.commands.map(({ file }) => short(file))).toEqual(['a.c', 'a.c', 'b.c']);
    expect(project.commands[2].environment).toBe(project.commands[0].environment);
    expect(project.commands[1].environment.key).not.toBe(project.commands[0].environment.key);
    expect(project.notes.map(short)).toEqual(['compile_commands.json lists files that do not exist: gone.c.']);
  });
});

const GOOD = '{"directory": ".", "file": "a.c", "command": "cc a.c"}';

test.for([
  ['', ':1: not valid JSON: value expected'],
  [`[\n${GOOD}\n${GOOD}]`, ':3: not valid JSON: comma expected'],
  [`[\n${GOOD},\n{"file": "a`, ':3: not valid JSON: unexpected end of string'],
  ['[\n{"file": "C:\\src"}]', ':2: not valid JSON: invalid escape character'],
  ['\n{}', ':2: a compilation database must be a JSON array'],
  [`[\n${GOOD},\n\n7]`, ':4: entry 2 is not an object'],
  [`[${GOOD},\n{"command": "cc"}]`, ':2: entry 2 has no "file"'],
  ['[{"file": "a.c"}]', ':1: entry 1 has neither "arguments" nor a "command" string'],
  ['[{"file": "a.c", "arguments": "cc a.c"}]', ':1: entry 1 has "arguments" that are not a list of strings'],
  ['[{"file": "a.c", "command": " "}]', ':1: entry 1 has an empty command'],
  ['[{"file": "/elsewhere/a.c", "command": "cc"}]', ': none of its files exists (/elsewhere/a.c)'],
])('a broken database: %j', async ([text, message]) => {
  const error = await loadCommand('cc a.c', { 'compile_commands.json': text }).catch((error) => error);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(`compile_commands.json${message}`);
});

describe('finding it', () => {
  const text = database(['cc src/a.c']);

  test.for(['.', 'build', 'cmake-build-debug', 'build/release', 'out/build/x64'])(
    'in %s, from a folder below',
    async (place) => {
      const folder = tree({ 'src/a.c': '', [`${place}/compile_commands.json`]: text });
      expect((await folder.load({ cwd: 'src' })).databasePath).toBe(folder.at(`${place}/compile_commands.json`));
    },
  );

  test('the newest of several builds', async () => {
    const folder = tree({
      'src/a.c': '',
      'build-a/compile_commands.json': text,
      'build-b/compile_commands.json': text,
    });
    utimesSync(folder.at('build-a/compile_commands.json'), 1, 1);
    expect(folder.short((await folder.load()).databasePath)).toBe('build-b/compile_commands.json');
  });

  test('in the working folder, for a header elsewhere', async () => {
    const folder = tree({
      'p/.git/HEAD': '',
      'p/src/a.c': '',
      'p/include/a.h': '',
      'b/compile_commands.json': database(['cc ../p/src/a.c'], '$TOP/b'),
    });
    expect(folder.short((await folder.load({ cwd: 'b', paths: ['p/include/a.h'] })).databasePath)).toBe(
      'b/compile_commands.json',
    );
  });

  test('above a checkout only if it speaks of that checkout', async () => {
    const folder = tree({
      'src/a.c': '',
      'src/.git': '',
      'other/.git/HEAD': '',
      'other/b.c': '',
      'compile_commands.json': text,
    });
    expect((await folder.load({ cwd: 'src' })).databasePath).toBeDefined();
    expect((await folder.load({ cwd: 'other' })).databasePath).toBeUndefined();
  });

  test('-p names a folder or a file, and must be right', async () => {
    const folder = tree({ 'src/a.c': '', 'x/db.json': text });
    expect((await folder.load({ buildDirectory: 'x/db.json' })).commands).toHaveLength(1);
    await expect(folder.load({ buildDirectory: 'x' })).rejects.toThrow(
      /x: no compile_commands\.json or compile_flags\.txt/,
    );
    await expect(folder.load({ buildDirectory: 'y' })).rejects.toThrow(/y: no such build folder/);
  });

  test('where one may appear later is an input', async () => {
    const folder = tree({ 'a.c': '' });
    const wanted = ['compile_commands.json', 'build/compile_commands.json', '.inclean.yaml', '.clangd'];
    expect((await folder.load()).inputs()).toEqual(expect.arrayContaining(wanted.map(folder.at)));
  });
});

describe('without one', () => {
  test('compile_flags.txt serves C and C++', async () => {
    const folder = tree({
      'compile_flags.txt': '-std=c++14\r\n-I\r\na\r\n\r\n-I b c\r\n',
      'src/x.c': '',
      'src/y.cc': '',
    });
    const project = await folder.load({ cwd: 'src' });
    const [c, cxx] = project.commands;
    expect([project.root, c.origin, ownPath(c, folder)]).toEqual([folder.top, 'flags-file', ['user:a', 'user:b c']]);
    expect([macro(c, '__cplusplus'), macro(cxx, '__cplusplus')]).toEqual([undefined, '201402L']);
    expect((await project.inferCommand(folder.at('a/z.h'))).environment).toBe(cxx.environment);
  });

  test('flags after -- replace a database that was not named, and add to one that was', async () => {
    const { load, ...folder } = await loadCommand('cc -Ia m.c');
    const [alone] = (await load({ compilerFlags: ['-Ib'] })).commands;
    const [added] = (await load({ compilerFlags: ['-Ib'], buildDirectory: '.' })).commands;
    expect([alone.origin, ownPath(alone, folder)]).toEqual(['command-line', ['user:b']]);
    expect([added.origin, ownPath(added, folder)]).toEqual(['database', ['user:a', 'user:b']]);
  });

  const sources = {
    'app/main.cpp': '#include <lib/api.h>\n#include "util.h"\n#include <string.h>\n',
    'lib/include/lib/api.h': '',
    'lib/api.c': '',
    'common/util.h': '',
    'compat/string.h': '',
    'build/gen.cpp': '',
    '.hidden/x.c': '',
  };

  test('include folders are learnt from the includes, and hide no standard header', async () => {
    const folder = tree(sources);
    const { commands, notes } = await folder.load();
    expect(commands.map(({ file, origin }) => `${origin} ${folder.short(file)}`)).toEqual([
      'guessed app/main.cpp',
      'guessed lib/api.c',
    ]);
    expect([ownPath(commands[0], folder), commands[0].environment.quotePath]).toEqual([
      ['user:lib/include'],
      [folder.at('common')],
    ]);
    expect(notes.join()).toContain('flags are guessed');
  });

  test("a named source stands alone, and a named header brings the project's sources", async () => {
    const { load } = tree(sources);
    expect((await load({ paths: ['lib/api.c'] })).commands).toHaveLength(1);
    expect((await load({ paths: ['common/util.h'] })).commands).toHaveLength(2);
  });
});

describe('a file that the database lacks', () => {
  const files = { 'src/net/socket.cc': '', 'src/ui/view.cc': '', 'src/ui/legacy.c': '' };
  const commands = [
    'g++ -std=c++17 -DNET -o s.o src/net/socket.cc',
    'g++ -DUI src/ui/view.cc',
    'gcc -std=c99 -DOLD src/ui/legacy.c',
  ];

  test.for([
    ['src/ui/new.cc', 'src/ui/view.cc', 'c++'],
    ['src/net/new.c', 'src/ui/legacy.c', 'c'],
    ['include/legacy.h', 'src/ui/legacy.c', 'c'],
    ['include/ui/other.hpp', 'src/ui/view.cc', 'c++'],
  ])('%s borrows from %s', async ([name, lender, language]) => {
    const folder = tree({ ...files, 'compile_commands.json': database(commands) });
    const command = await (await folder.load()).inferCommand(folder.at(name));
    expect(command).toMatchObject({
      file: folder.at(name),
      origin: 'borrowed',
      borrowedFrom: folder.at(lender),
      environment: { language },
    });
  });

  test("gets neither the lender's output nor its configuration", async () => {
    const config = 'overrides: [{paths: src, compileFlags: {add: -DSRC}}, {paths: test, compileFlags: {add: -DTEST}}]';
    const folder = tree({ ...files, 'compile_commands.json': database(commands.slice(0, 1)), '.inclean.yaml': config });
    const command = await (await folder.load()).inferCommand(folder.at('test/t.c'));
    expect(command.arguments.map(folder.short)).toEqual(['g++', '-DNET', '-x', 'c', '-DTEST', 'test/t.c']);
  });
});
