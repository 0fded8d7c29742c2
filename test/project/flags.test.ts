import { execFileSync, spawnSync } from 'node:child_process';
import { realpathSync } from 'node:fs';
import { describe, expect, test, vi } from 'vitest';
import { splitCommand } from '../../engine/project/commands/split.ts';
import { requireProgram } from '../support/programs.ts';
import { database, loadCommand, macro, ownPath, tree } from './helpers.ts';

describe('splitting a command', () => {
  test.for([
    String.raw`cc -DA=\"x\" "-DB=\"a b\"" '-DC="q"' -I"my dir"/x a\ b.c`,
    String.raw`cc -DMSG="\"a b\\n\"" -DP="\$x'y" '' "a\qb"`,
  ])('agrees with the shell on %s', (command, context) => {
    const words = execFileSync(requireProgram(context, 'sh'), ['-c', `printf '%s\\n' ${command}`], {
      encoding: 'utf8',
    });
    expect(splitCommand(command)).toEqual(words.split('\n').slice(0, -1));
  });

  test('expands nothing', () => {
    expect(splitCommand('cc -I$HOME/* `id` a;b')).toEqual(['cc', '-I$HOME/*', '`id`', 'a;b']);
  });

  test('keeps the backslashes of a Windows command', () => {
    const command = String.raw`"C:\Program Files\cl.exe" /I..\inc /I"a b\\" /DX=\"y\" "/DQ=""z""" "" src\a.cpp`;
    expect(splitCommand(command)).toEqual([
      'C:\\Program Files\\cl.exe',
      '/I..\\inc',
      '/Ia b\\',
      '/DX="y"',
      '/DQ="z"',
      '',
      'src\\a.cpp',
    ]);
  });

  test('follows the shell for clang-cl on Linux', () => {
    expect(splitCommand(`clang-cl '/Imy dir' a.cpp`)).toEqual(['clang-cl', '/Imy dir', 'a.cpp']);
  });
});

describe('the search path', () => {
  test.for([
    '-Ia -isystem b -I c -idirafter d -iquote e',
    '-Ib -Ia -Ia -isystem b -iquote b -iquote a',
    '-I/usr/include -Ia -idirafter a -isystem /usr/include -isystemc',
    '-nostdinc -iprefix ./ -iwithprefix a -iwithprefixbefore b --include-directory=c',
    '--sysroot=$TOP/e -I=/x -Wp,-Ia -Ib',
  ])("is gcc's for %s", async (flags, context) => {
    const gcc = requireProgram(context, 'gcc');
    const folders = Object.fromEntries(['a', 'b', 'c', 'd', 'e/x'].map((name) => [`${name}/.keep`, '']));
    const { environment, top, at } = await loadCommand(`gcc ${flags} -c m.c`, folders);
    const words = [...flags.replace('$TOP', top).split(' '), '-E', '-v', 'm.c'];
    const { stderr } = spawnSync(gcc, words, { cwd: top, encoding: 'utf8', env: { ...process.env, LC_ALL: 'C' } });
    const [, quoted, angled] = /"\.\.\." search starts here:([^]*)#include <[^\n]*([^]*)End of search/.exec(stderr)!;
    const paths = (list: string) =>
      (list.match(/\S+/g) ?? []).map((path) => realpathSync(path.startsWith('/') ? path : at(path)));
    expect(environment.quotePath).toEqual(paths(quoted));
    expect(environment.searchPath.map(({ path }) => path)).toEqual(paths(angled));
  });

  test('keeps a system folder a system one when -I names it too', async () => {
    expect((await loadCommand('cc -Iv -Ia -isystem v m.c')).path).toEqual(['user:a', 'system:v']);
  });

  test('follows CPATH and its kin, also with a cached answer', async () => {
    const loaded = await loadCommand('c++ -Ia -isystem s m.cc');
    vi.stubEnv('CPATH', loaded.at('p'));
    vi.stubEnv('CPLUS_INCLUDE_PATH', loaded.at('q'));
    vi.stubEnv('C_INCLUDE_PATH', loaded.at('r'));
    expect(ownPath((await loaded.load()).commands[0], loaded)).toEqual(['user:a', 'user:p', 'system:s', 'system:q']);
  });

  test('resolves .. after a symbolic link as the system does', async () => {
    const folder = tree({
      'm.c': '',
      'deep/er/.keep': '',
      'deep/inc/.keep': '',
      'compile_commands.json': database(['cc -Ilink/../inc m.c']),
    });
    folder.link('link', 'deep/er');
    expect(ownPath((await folder.load()).commands[0], folder)).toEqual(['user:deep/inc']);
  });

  test('has the folder of a linked source file', async () => {
    const folder = tree({ 'common/m.c': '', 'compile_commands.json': database(['cc port/m.c']) });
    folder.link('port/m.c', 'common/m.c');
    const [{ file, environment }] = (await folder.load()).commands;
    expect([file, environment.quotePath]).toEqual([folder.at('common/m.c'), [folder.at('port')]]);
  });

  test('does not take a value for a flag', async () => {
    const { environment } = await loadCommand('cc -I /Foo/inc -o -Ix -Xlinker -Iy -MT -Dz m.c');
    expect(environment.searchPath.filter(({ kind }) => kind === 'user')).toEqual([{ kind: 'user', path: '/Foo/inc' }]);
    expect(environment.commandLineMacros).toBe('');
  });
});

test('-D and -U keep their order', async () => {
  const { environment } = await loadCommand(
    `cc -DA -D B=2 -UA '-DF(x)=x+1' -DE= -Wp,-DW=3,-UV --define-macro=L=a=b m.c`,
  );
  expect(environment.commandLineMacros).toBe(
    '#define A 1\n#define B 2\n#undef A\n#define F(x) x+1\n#define E\n#define L a=b\n#define W 3\n#undef V\n',
  );
});

test('a definition cannot spill into the next line', async () => {
  const entry = { directory: '.', file: 'm.c', arguments: ['cc', '-DA=1\n#include "x"', '-DB=\\', '-DC', 'm.c'] };
  const { environment } = await loadCommand('cc m.c', { 'compile_commands.json': JSON.stringify([entry]) });
  expect(environment.commandLineMacros).toBe('#define A 1\n#define B\n#define C 1\n');
});

test('forced includes, in the order that they are read', async () => {
  const flags = '-include here.h -imacros m.h -Xclang -include-pch -Xclang p.pch -Xclang -include -Xclang p.h';
  const { environment, at } = await loadCommand(`cc ${flags} m.c`, { 'here.h': '' });
  expect(environment.forcedIncludes).toEqual(['m.h', at('here.h'), 'p.h']);
});

test.for([
  ['gcc a.c', 'c'],
  ['g++ a.c', 'c++'],
  ['gcc a.C', 'c++'],
  ['gcc a.cu', 'c++'],
  ['gcc a.hh', 'c++'],
  ['gcc a.h', 'c'],
  ['gcc -std=c++17 a.h', 'c++'],
  ['gcc -x c++ a.h', 'c++'],
  ['g++ -xc-header a.h', 'c'],
  ['gcc -x c++ -x none a.c', 'c'],
  ['gcc a.mm', 'objective-c++'],
  ['cl /TP a.c', 'c++'],
  ['gcc a.S', undefined],
  ['gcc -x assembler-with-cpp a.c', undefined],
  ['gfortran a.f90', undefined],
])('the language of `%s` is %s', async ([command, language]) => {
  expect((await loadCommand(command!)).environment?.language).toBe(language);
});

test.for(['ccache g++', '/usr/bin/sccache distcc g++', 'env CCACHE_DIR=x ccache g++', 'cmake -E env A=1 g++'])(
  'the wrapper in `%s` is dropped',
  async (prefix) => {
    expect((await loadCommand(`${prefix} -c m.cc`)).command.arguments).toEqual(['g++', '-c', 'm.cc']);
  },
);

describe('response files', () => {
  test('are expanded, within each other too', async () => {
    const { command, project, at } = await loadCommand('cc @a.rsp @m.modmap m.c', {
      'a.rsp': '-I"x y"\r\n@b.rsp',
      'b.rsp': '-DB',
    });
    expect(command.arguments).toEqual(['cc', '-Ix y', '-DB', 'm.c']);
    expect(project.inputs()).toContain(at('b.rsp'));
  });

  test('are noted when absent', async () => {
    expect((await loadCommand('cc @gone.rsp m.c')).project.notes.join()).toMatch(
      /response file was not found: .*gone\.rsp/,
    );
  });

  test('cannot loop', async () => {
    await expect(loadCommand('cc @a.rsp m.c', { 'a.rsp': '@a.rsp @a.rsp' })).rejects.toThrow(
      /a\.rsp: response files nest/,
    );
  });
});

test("MSVC's spellings", async () => {
  const flags = String.raw`/nologo /Iinc\a -I b /external:I ext /imsvc sdk /DA#2 /D B /UC /FIpch.h /Yupch.h /std:c++20 /MDd /EHsc /Fom.obj`;
  const { command, environment, path } = await loadCommand(`cl.exe ${flags} /c m.cpp`);
  expect(path).toEqual(['user:inc/a', 'user:b', 'system:ext', 'system:sdk']);
  expect(environment).toMatchObject({
    commandLineMacros: '#define A 2\n#define B 1\n#undef C\n',
    forcedIncludes: ['pch.h'],
    precompiledHeader: 'pch.h',
  });
  const names = ['_WIN32', '_MSVC_LANG', '_DEBUG', '_CPPUNWIND', '__linux__'];
  expect(names.map((name) => macro(command, name))).toEqual(['1', '202002L', '1', '1', undefined]);
});

test("MSVC's own headers are those of INCLUDE", async () => {
  const sdk = tree({ 'vc/vector': '', 'ucrt/stdio.h': '' });
  vi.stubEnv('INCLUDE', `${sdk.at('vc')};${sdk.at('ucrt')}`);
  const { command, environment } = await loadCommand('cl m.cpp');
  expect(environment.searchPath.map(({ path }) => sdk.short(path))).toEqual(['vc', 'ucrt']);
  expect(macro(command, '__GNUC__')).toBeUndefined();
});

test("nvcc's spellings", async () => {
  const flags = '--options-file inc.rsp -isystem=s -std c++20 -arch sm_80 -Xcompiler=-fPIC,-DH -x cu';
  const { command, path } = await loadCommand(`nvcc ${flags} -c k.cpp`, { 'inc.rsp': '-Ia,b' });
  expect(path.slice(0, 3)).toEqual(['user:a', 'user:b', 'system:s']);
  expect(command.environment.commandLineMacros).toBe('#define H 1\n');
  expect(['__CUDACC__', '__global__', '__cplusplus'].map((name) => macro(command, name))).toEqual(['1', '', '202002L']);
});
