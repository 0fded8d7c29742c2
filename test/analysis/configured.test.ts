// What the configuration and the project's layout change about verdicts and fixes.
import { expect, test } from 'vitest';
import { fix, spellingsWith, withWorkspace } from '../support/engine.ts';
import { writeProject, type Files } from '../support/project.ts';

const SHOP = {
  'coin.h': '#pragma once\nstruct Coin {};\n',
  'money.h': '#pragma once\n#include "coin.h"\nint exchange_rate();\n',
  'purse.h': '#pragma once\n#include "money.h"\nstruct Purse {};\n',
  'main.cpp': '#include "purse.h"\nPurse purse;\nCoin coin;\n',
};

async function missingIn(files: Files) {
  const project = writeProject({ ...SHOP, ...files });
  const { missing } = await withWorkspace(project, { missing: true }, (workspace) =>
    workspace.checkOpenFile(project.path('main.cpp')),
  );
  return missing.map(({ spelling }) => spelling);
}

test.each([
  ['a symbol', `{ symbol: ["Coin", private, '"money.h"', public] }`],
  ['a private header', `{ include: ['"coin.h"', private, '"money.h"', public] }`],
  ['a pattern', `{ include: ['@"co.*"', private, '"money.h"', public] }`],
])('a mapping of %s names the header to include, which then provides it', async (_, mapping) => {
  const files = { '.inclean.yaml': 'mappingFiles: [shop.imp]\n', 'shop.imp': `[${mapping}]` };
  expect(await missingIn(files)).toEqual(['"money.h"']);
  expect(await missingIn({ ...files, 'main.cpp': '#include "money.h"\nCoin coin;\n' })).toEqual([]);
});

test("clangd's style picks the brackets", async () => {
  expect(await missingIn({})).toEqual(['"coin.h"']);
  expect(await missingIn({ '.clangd': 'Style:\n  AngledHeaders: coin\\.h\n' })).toEqual(['<coin.h>']);
});

test('a public header keeps its includes, and an excluded file is still repaired', async () => {
  const files = {
    ...SHOP,
    '.inclean.yaml': 'keepIncludes: [money.h]\nexclude: [main.cpp]\n',
  };
  const project = writeProject(files);
  await withWorkspace(project, {}, (workspace) => fix(workspace, { paths: [] }));
  expect(project.read('money.h')).toBe(SHOP['money.h']);
  expect(project.read('purse.h')).not.toContain('money.h');
  expect(project.read('main.cpp')).toContain('#include "coin.h"');
});

test('an include that a generated file leans on is kept, since that file cannot be repaired', async () => {
  const project = writeProject(
    { ...SHOP, 'main.cpp': '', 'CMakeLists.txt': '', 'build/made.cpp': SHOP['main.cpp'] },
    { database: false },
  );
  const entry = (file: string) => ({ directory: project.path('build'), file, arguments: ['g++', '-I..', '-c', file] });
  project.write({ 'build/compile_commands.json': JSON.stringify([entry('../main.cpp'), entry('made.cpp')]) });
  await withWorkspace(project, {}, async (workspace) => {
    expect((await workspace.check([])).flatMap((report) => spellingsWith(report, 'unused'))).toEqual([]);
    expect(await fix(workspace, { paths: [] })).toEqual([]);
  });
});

test('a command that reads a project header through -isystem has its say in the fix', async () => {
  const project = writeProject(
    {
      'lib/coin.h': SHOP['coin.h'],
      'lib/purse.h': '#pragma once\n#include "coin.h"\nstruct Purse {};\n',
      'lib/wallet.cpp': '#include "purse.h"\nPurse purse;\n',
      'main.cpp': '#include "purse.h"\nPurse other;\nCoin coin;\n',
    },
    { database: false },
  );
  const entry = (file: string) => ({
    directory: project.root,
    file,
    arguments: ['g++', '-isystem', 'lib', '-c', file],
  });
  project.write({ 'compile_commands.json': JSON.stringify([entry('lib/wallet.cpp'), entry('main.cpp')]) });
  await withWorkspace(project, {}, (workspace) => fix(workspace, { paths: [] }));
  const reachesCoin = ['lib/purse.h', 'main.cpp'].some((name) => project.read(name).includes('coin.h'));
  expect(reachesCoin).toBe(true);
});

test("a header's container keeps the comparison that its includer brings", async () => {
  const project = writeProject({
    'key.h': '#pragma once\nstruct Key {};\n',
    'order.h': '#pragma once\n#include "key.h"\nbool operator<(Key, Key);\n',
    'index.h':
      '#pragma once\n#include <set>\n#include "key.h"\ninline void fill() { std::set<Key>().insert(Key{}); }\n',
    'main.cpp': '#include "order.h"\n#include "index.h"\nauto filler = fill;\n',
  });
  await withWorkspace(project, {}, (workspace) => fix(workspace, { paths: [] }));
  expect(project.read('main.cpp') + project.read('index.h')).toContain('order.h');
});
