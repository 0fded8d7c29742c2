import { describe, expect, test } from 'vitest';
import { tree } from './helpers.ts';

describe('public, maxRepairs and forwardDeclare', () => {
  const files = {
    'plain/a.c': '',
    'set/.inclean.yaml': 'public: true\nforwardDeclare: true\nmaxRepairs: all\noverrides: {paths: b.c, maxRepairs: 0}',
  };

  test('have defaults, which the configuration and then the command line replace', async () => {
    const folder = tree(files);
    const project = await folder.load();
    const [plain, all, none] = ['plain/a.c', 'set/a.c', 'set/b.c'].map((name) => project.optionsFor(folder.at(name)));
    expect(plain).toMatchObject({ public: false, maxRepairs: 5, forwardDeclare: false });
    expect(all).toMatchObject({ public: true, maxRepairs: Infinity, forwardDeclare: true });
    expect(none.maxRepairs).toBe(0);
    expect(all.key).not.toBe(none.key);
    const flags = { public: false, maxRepairs: 2, forwardDeclare: false };
    expect((await folder.load(flags)).optionsFor(folder.at('set/a.c'))).toMatchObject(flags);
  });

  test.for(['-1', '1.5', 'many'])('maxRepairs: %s is refused', async (value) => {
    await expect(tree({ '.inclean.yaml': `\nmaxRepairs: ${value}` }).load()).rejects.toThrow(
      '.inclean.yaml:2: maxRepairs must be a whole number from 0, or all',
    );
  });
});

describe('format 1', () => {
  /** Every key of the first release. This sample is never edited. */
  const SAMPLE = `version: 1
root: .
buildDirectory: out
jobs: 3
cache: false
unused: true
missing: true
stdlib: false
system: true
exclude: [old]
keepIncludes: [api]
ignoreHeaders: ['compat/.*']
quotedHeaders: [q.h]
angledHeaders: [a.h]
mappingFiles: [m.imp]
compileFlags:
  add: [-DA]
  remove: [-DB]
  compiler: gcc
overrides:
  - paths: [api]
    stdlib: true
`;

  test.for([
    ['as released', SAMPLE],
    ['with a quoted version', SAMPLE.replace('version: 1', 'version: "1"')],
    ['with CR line ends', SAMPLE.replaceAll('\n', '\r')],
    ['with CRLF line ends', SAMPLE.replaceAll('\n', '\r\n')],
  ])('opens %s', async ([, text]) => {
    const folder = tree({ '.inclean.yaml': text, 'm.imp': '[]', 'a.c': '', 'out/compile_flags.txt': '-DB' });
    const project = await folder.load();
    expect(project).toMatchObject({
      jobs: 3,
      cacheDirectory: undefined,
      databasePath: folder.at('out/compile_flags.txt'),
    });
    expect(project.commands[0].environment.commandLineMacros).toBe('#define A 1\n');
    expect(project.optionsFor(folder.at('api/a.h'))).toMatchObject({ missing: true, stdlib: true, keepIncludes: true });
    expect(project.optionsFor(folder.at('old/a.c'))).toMatchObject({ system: true, stdlib: false, excluded: true });
  });

  test('a fault after CR line ends has its line, and a later version is refused in quotes too', async () => {
    await expect(tree({ '.inclean.yaml': 'jobs: 1\r\rversion: "2"\r' }).load()).rejects.toThrow(/:3: .*upgrade it/);
  });
});
