import { describe, expect, test } from 'vitest';
import { writeProject } from '../support/project.ts';
import { header, HEADERS } from './samples.ts';

const project = writeProject(
  {
    ...HEADERS,
    'bag.h': header('#include "purse.h"\nstruct Bag { Purse purse; };'),
    'main.cpp': '#include "bag.h"\n#include "spare.h"\n#include "used.h" // IWYU pragma: keep\nBag bag;\nCoin coin;\n',
    'lost.cpp': '#include "gone.h"\n',
    '.inclean.yaml': 'stdlib: true\n',
  },
  { flags: ['-DLEVEL=2'] },
);

describe('why', () => {
  test('gives each include its status and evidence', async () => {
    const { status, stdout } = await project.run(['why', 'main.cpp']);
    expect(stdout.split('\n')).toEqual([
      'main.cpp:1: "bag.h" is used',
      '    Bag  spelled on line 4, declared at bag.h:3',
      'main.cpp:2: "spare.h" is unused',
      expect.stringMatching(/^main\.cpp:3: "used\.h" is kept \(pragma\): .*; see main\.cpp:3$/),
      '',
    ]);
    expect(status).toBe(0);
  });

  test.for(['spare.h', '"spare.h"', project.path('spare.h')])('finds a direct header named as %s', async (name) => {
    expect((await project.run(['why', 'main.cpp', name])).stdout).toBe('main.cpp:2: "spare.h" is unused\n');
  });

  test('shows what an indirect header provides, and how it arrives', async () => {
    const { stdout } = await project.run(['why', 'main.cpp', 'coin.h']);
    expect(stdout.split('\n')).toEqual([
      'main.cpp: "coin.h" is missing: reached by bag.h -> purse.h -> coin.h',
      '    Coin  spelled on line 5, declared at coin.h:2',
      'coin.h arrives indirectly:',
      '  main.cpp:1: #include "bag.h"',
      '  bag.h:2: #include "purse.h"',
      '  purse.h:2: #include "coin.h"',
      '',
    ]);
  });

  test('exits 1 for a header that does not arrive', async () => {
    expect(await project.run(['why', 'bag.h', 'spare.h'])).toMatchObject({
      status: 1,
      stdout: 'bag.h does not include spare.h, directly or indirectly.\n',
    });
  });
});

describe('doctor', () => {
  const rowsOf = (stdout: string) => stdout.split('\n').map((line) => line.replace(/: +/, ': '));

  test("shows what is in force for a header, through its includer's command", async () => {
    const { status, stdout } = await project.run(['doctor', 'coin.h']);
    expect(rowsOf(stdout)).toEqual(
      expect.arrayContaining([
        `Database: ${project.path('compile_commands.json')}`,
        `Configuration: ${project.path('.inclean.yaml')}`,
        expect.stringContaining('missing off, stdlib on'),
        `Included by: ${project.path('main.cpp')}`,
        'Command: g++ -std=c++20 -I. -DLEVEL=2 -c main.cpp',
        'Language: c++ (202002L)',
        'Macros: #define LEVEL 2',
        `Search path: ${project.root} (user)`,
        'Problems: none',
      ]),
    );
    expect(status).toBe(0);
  });

  test('names what was not found, and exits 1', async () => {
    const { status, stdout } = await project.run(['doctor', 'lost.cpp']);
    expect(stdout).toMatch(/^Problems: +lost\.cpp:1: .*gone\.h/m);
    expect(status).toBe(1);
  });
});

test.for([
  ['dot', /^digraph includes \{[^]*label="unused"/],
  ['mermaid', /^flowchart LR[^]*\|"unused"\|/],
  ['json', /^\{"version":1,.*"status":"unused"/],
] as const)('graph --format %s', async ([format, pattern]) => {
  const { status, stdout } = await project.run(['graph', 'main.cpp', '--format', format]);
  expect(stdout).toMatch(pattern);
  expect(status).toBe(0);
});
