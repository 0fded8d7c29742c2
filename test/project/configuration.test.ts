import { describe, expect, test } from 'vitest';
import { InputError } from '../../engine/errors.ts';
import type { ProjectOptions } from '../../engine/project/types.ts';
import { encode } from '../../engine/text/encoding.ts';
import type { Files } from '../support/project.ts';
import { database, loadCommand, tree } from './helpers.ts';

async function configured(files: Files, options: Partial<ProjectOptions> = {}) {
  const { project, at, short } = await loadCommand('cc m.c', files, options);
  return { project, at, short, optionsFor: (name: string) => project.optionsFor(at(name)) };
}

const matching = (regexes: string[], paths: string[]) =>
  paths.filter((path) => regexes.some((regex) => new RegExp(regex).test(path)));

test('the defaults', async () => {
  expect((await configured({ '.inclean.yaml': '# nothing yet\n' })).optionsFor('m.c')).toMatchObject({
    unused: true,
    missing: false,
    stdlib: false,
    system: false,
    excluded: false,
    keepIncludes: false,
    mappings: [],
  });
});

test('flags beat .inclean.yaml, which beats even an inner .clangd', async () => {
  const { optionsFor, project, at, short } = await configured(
    {
      'src/.clangd':
        'Diagnostics: {UnusedIncludes: None, MissingIncludes: Strict, Includes: {AnalyzeAngledIncludes: Yes}}',
      '.inclean.yaml': 'unused: true\nstdlib: true',
    },
    { stdlib: false },
  );
  expect(optionsFor('src/a.c')).toMatchObject({ unused: true, missing: true, system: true, stdlib: false });
  expect(project.configurationFilesFor(at('src/a.c')).map(short)).toEqual(['src/.clangd', '.inclean.yaml']);
});

describe('.inclean.yaml', () => {
  test('later overrides and inner files win, and lists add up', async () => {
    const { optionsFor } = await configured({
      '.inclean.yaml': `ignoreHeaders: a\\.h\noverrides:\n- {paths: [src], missing: true, system: true}\n- {paths: '*.c', missing: false}`,
      'src/old/.inclean.yaml': 'system: false\nignoreHeaders: [gen/.*]',
    });
    expect(optionsFor('src/a.cc')).toMatchObject({ missing: true, system: true });
    expect(optionsFor('src/old/a.c')).toMatchObject({ missing: false, system: false });
    expect(matching(optionsFor('src/old/a.c').ignoreHeaders, ['/p/a.h', '/p/a.hpp', '/p/gen/x.h'])).toEqual([
      '/p/a.h',
      '/p/gen/x.h',
    ]);
    expect(optionsFor('src/b.cc')).toBe(optionsFor('src/a.cc'));
    expect(optionsFor('src/a.cc').key).not.toBe(optionsFor('a.cc').key);
  });

  test.for([
    ['vendor', ['vendor/a.h', 'src/vendor/a.h']],
    ['/vendor/', ['vendor/a.h']],
    ['./src/*.h', ['src/a.h', 'src/a.pb.h']],
    ['"*.pb.h"', ['src/a.pb.h']],
    ['src/**, "!**/vendor/**"', ['src/a.h', 'src/a.pb.h']],
  ] as const)('the globs %s', async ([globs, expected]) => {
    const { optionsFor } = await configured({ '.inclean.yaml': `exclude: [${globs}]\nkeepIncludes: [${globs}]` });
    const files = ['vendor/a.h', 'src/vendor/a.h', 'src/a.h', 'src/a.pb.h', 'vendors.h'];
    expect(files.filter((file) => optionsFor(file).excluded)).toEqual(expected);
    expect(files.filter((file) => optionsFor(file).keepIncludes)).toEqual(expected);
  });

  test('settings for the whole project', async () => {
    const folder = tree({
      'a.c': '',
      'x/compile_commands.json': database(['cc a.c']),
      '.inclean.yaml': 'buildDirectory: x\njobs: 7\ncache: false',
    });
    expect(await folder.load()).toMatchObject({
      databasePath: folder.at('x/compile_commands.json'),
      jobs: 7,
      cacheDirectory: undefined,
    });
    expect(await folder.load({ jobs: 2, cache: true })).toMatchObject({ jobs: 2, cacheDirectory: expect.any(String) });
  });

  test.for(['utf8-bom', 'utf16le', 'legacy'] as const)('saved as %s with CRLF', async (encoding) => {
    const { optionsFor } = await configured({
      '.inclean.yaml': encode('missing: true # café\r\nexclude:\r\n  - m.c\r\n', encoding),
    });
    expect(optionsFor('m.c')).toMatchObject({ missing: true, excluded: true });
  });
});

describe('.clangd', () => {
  test('fragments apply by their conditions', async () => {
    const { optionsFor } = await configured({
      '.clangd': `Index: {Background: Skip}
---
If: {PathMatch: [src/.*, '[[:digit:]]+\\.c'], PathExclude: src/gen/.*}
Diagnostics: {MissingIncludes: Strict}
---
If: {SomeNewCondition: x}
Diagnostics: {UnusedIncludes: None}
---
If: {PathMatch: old/.*}
Diagnostics: {Suppress: unused-includes}
`,
    });
    const files = ['src/a.c', 'src/gen/a.c', 'x/src/a.c', '12.c', 'old/a.c'];
    expect(files.filter((file) => optionsFor(file).missing)).toEqual(['src/a.c', '12.c']);
    expect(files.filter((file) => !optionsFor(file).unused)).toEqual(['old/a.c']);
  });

  test('header patterns match the end of a path', async () => {
    const { optionsFor } = await configured({
      '.clangd':
        'Diagnostics:\n  Includes:\n    IgnoreHeader: a\\.h|b\\.h\nStyle:\n  AngledHeaders: sdk/.*\n  QuotedHeaders: [q\\.h]',
    });
    const { ignoreHeaders, angledHeaders, quotedHeaders } = optionsFor('m.c');
    const paths = ['/p/a.h', '/p/a.hh', '/p/sdk/q.h'];
    expect([ignoreHeaders, angledHeaders, quotedHeaders].map((list) => matching(list, paths))).toEqual([
      ['/p/a.h'],
      ['/p/sdk/q.h'],
      ['/p/sdk/q.h'],
    ]);
  });

  test('Remove takes an option with its value, and runs before Add', async () => {
    const { command } = await loadCommand(
      'mystery -Ia -I b -Wall -DA -D B -DC -Xclang -include -Xclang p.h -std=c99 m.c',
      {
        '.clangd': 'CompileFlags:\n  Add: [-Ic, -xc++]\n  Remove: [-I, -W*, -DA, -DB, -include, -std=]\n  Compiler: cc',
      },
    );
    expect([command.arguments, command.environment.language]).toEqual([['cc', '-DC', '-Ic', '-xc++', 'm.c'], 'c++']);
  });

  test('CompilationDatabase names the folder, or none', async () => {
    const folder = tree({ 'a.c': '', 'compile_commands.json': '[]', 'x/compile_commands.json': database(['cc a.c']) });
    folder.write({ '.clangd': 'CompileFlags: {CompilationDatabase: x}' });
    expect(folder.short((await folder.load()).databasePath)).toBe('x/compile_commands.json');
    folder.write({ '.clangd': 'CompileFlags: {CompilationDatabase: None}' });
    expect((await folder.load()).databasePath).toBeUndefined();
  });

  test('the user hears when it silences the whole check', async () => {
    const { project } = await configured({ '.clangd': 'Diagnostics: {UnusedIncludes: None}' });
    expect(project.notes.join()).toContain('.clangd turns unused includes off');
  });
});

describe('mapping files', () => {
  test('symbols, includes, patterns, references and private chains', async () => {
    const { optionsFor, project, at } = await configured({
      '.inclean.yaml': 'mappingFiles: maps/a.imp',
      'maps/a.imp': `# A comment
[
  { symbol: ["ns::Foo", private, "\\"detail/foo.h\\"", private] },
  { "include": ['@<bits/.*\\.h>', "private", "<lib.h>", "public"] },
  { ref: b.imp },
]`,
      'maps/b.imp': `- include: ['"detail/foo.h"', private, '"foo.h"', public]\n- ref: a.imp`,
    });
    expect(optionsFor('m.c').mappings).toEqual([
      { kind: 'symbol', symbol: 'ns::Foo', header: '"foo.h"' },
      { kind: 'include', from: '^(?:<bits/.*\\.h>)$', fromIsPattern: true, fromIsPrivate: true, header: '<lib.h>' },
      { kind: 'include', from: '"detail/foo.h"', fromIsPattern: false, fromIsPrivate: true, header: '"foo.h"' },
    ]);
    expect(project.inputs()).toContain(at('maps/b.imp'));
  });

  test('private headers that lead to each other', async () => {
    const text = '[{include: ["<a>", private, "<b>", private]}, {include: ["<b>", private, "<a>", private]}]';
    const { optionsFor } = await configured({ 'a.imp': text }, { mappingFiles: ['a.imp'] });
    expect(optionsFor('m.c').mappings.map(({ header }) => header)).toEqual(['<b>', '<a>']);
  });
});

test.for([
  ['.inclean.yaml', 'missing: true\nignore-headers: x', ':2: unknown key ignore-headers; did you mean ignoreHeaders?'],
  ['.inclean.yaml', '\nmissing: yes', ':2: missing must be true or false'],
  ['.inclean.yaml', 'jobs: 0', ':1: jobs must be a whole number above 0'],
  ['.inclean.yaml', 'exclude:\n  - a\n  - *.pb.h', ':3: a value that starts with * needs quotes'],
  ['.inclean.yaml', 'ignoreHeaders:\n  - "(a"', ':2: (a is not a regular expression'],
  ['.inclean.yaml', 'overrides:\n  - missing: true', ':2: an override needs paths'],
  ['.inclean.yaml', 'overrides:\n  - paths: a\n    jobs: 2', ':3: unknown key jobs'],
  ['.inclean.yaml', 'stdlib: true\nstdlib: false', ':2: not valid YAML'],
  ['.inclean.yaml', '- a', ':1: the file must hold keys and values'],
  ['.inclean.yaml', 'novelty: 1\nversion: 2', ':2: this inclean reads version 1'],
  ['.inclean.yaml', '\n\nmappingFiles: gone.imp', ':3: gone.imp: no such file'],
  ['a.imp', '[\n{ include: ["<a>", private, "<b>"] }]', ':2: include takes four values'],
  ['a.imp', '[\n{ symbol: ["a", private, "b.h", public] }]', ':2: b.h needs its own quotes or angle brackets'],
  ['a.imp', '[\n{ symbol: ["a", secret, "<b>", public] }]', ':2: an item of symbol must be one of full, fwd-decl'],
  ['a.imp', '[{ ref: gone.imp }]', ':1: gone.imp: no such file'],
  ['a.imp', '[{ header: x }]', ':1: unknown directive header'],
])('a broken %s: %j', async ([name, text, message]) => {
  const folder = tree({ 'a.imp': '[]', [name]: text });
  const error = await folder.load({ mappingFiles: ['a.imp'] }).catch((error) => error);
  expect(error).toBeInstanceOf(InputError);
  expect(folder.short(error.message)).toContain(name + message);
});

test('a bad pattern or mapping file on the command line is an input error', async () => {
  await expect(configured({}, { ignoreHeaders: ['['] })).rejects.toThrow(/\[ is not a regular expression/);
  await expect(configured({ 'folder/x': '' }, { mappingFiles: ['folder'] })).rejects.toThrow(
    /folder: not a regular file/,
  );
});
