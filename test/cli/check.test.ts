import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { requireProgram, skipOrFail } from '../support/programs.ts';
import { EXECUTABLE, finished, writeProject } from '../support/project.ts';
import { findingsIn, HEADERS, ONE_UNUSED } from './samples.ts';

const JSON_CHECK = ['check', '--format', 'json'];

describe('text', () => {
  test('reads like a compiler, and exits 1', async () => {
    const project = writeProject({
      ...HEADERS,
      'main.cpp': '#include "purse.h"\n  #  include "spare.h" // old\n\t/* 硬貨 */ Coin coin;\n',
    });
    const { status, stdout, stderr } = await project.run(['check', 'main.cpp', '--missing']);
    expect(stdout.split('\n')).toEqual([
      'main.cpp:1:1: warning: "purse.h" is not used directly; replace with "coin.h" [unused-includes]',
      '    1 | #include "purse.h"',
      '      | ^~~~~~~~~~~~~~~~~~',
      'main.cpp:2:3: warning: "spare.h" is not used [unused-includes]',
      '    2 |   #  include "spare.h" // old',
      '      |   ^~~~~~~~~~~~~~~~~~~~',
      'main.cpp:3:11: warning: "coin.h" is not included directly; it provides Coin [missing-includes]',
      '    3 | \t/* 硬貨 */ Coin coin;',
      '      | \t           ^~~~',
      '2 unused includes and 1 missing include in 1 of 1 file.',
      '',
    ]);
    expect({ status, stderr }).toEqual({ status: 1, stderr: '' });
  });

  test('a clean project exits 0', async () => {
    const project = writeProject({ ...HEADERS, 'main.cpp': '#include "used.h"\nint x = used();\n' });
    expect(await project.run(['check'])).toMatchObject({ status: 0, stdout: 'No findings in 2 files.\n' });
  });

  test('a header that is not found is told once, and is no finding', async () => {
    const { status, stdout } = await writeProject({ 'main.cpp': '#include "gone.h"\n' }).run(['check']);
    expect(stdout.split('\n').filter((line) => line.includes('gone.h'))).toEqual([
      expect.stringMatching(/^main\.cpp:1: note: /),
    ]);
    expect(stdout).toContain('1 problem limited the analysis');
    expect(status).toBe(0);
  });

  test('control characters in a file never reach the terminal', async () => {
    const project = writeProject({ ...HEADERS, 'a\x1b[2J.cpp': '#include "spare.h" // \x1b[2J\n' });
    const { stdout } = await project.run(['check']);
    expect(stdout).toContain('a\uFFFD[2J.cpp:1:1: warning');
    expect(stdout).not.toContain('\x1b');
  });

  test('a terminal gets colour, unless NO_COLOR is set; a pipe only on request', async (context) => {
    if (process.platform !== 'linux') skipOrFail(context, "this needs util-linux's script");
    const script = requireProgram(context, 'script');
    const project = writeProject(ONE_UNUSED);
    const onTerminal = (extra: object) => {
      const env = { ...project.env, TERM: 'xterm', NODE: process.execPath, INCLEAN: EXECUTABLE, ...extra };
      return finished(spawn(script, ['-qec', '"$NODE" "$INCLEAN" check', '/dev/null'], { cwd: project.root, env }));
    };
    const warning = '\x1b[35mwarning:';
    expect((await onTerminal({})).stdout).toContain(warning);
    expect((await onTerminal({ NO_COLOR: '1' })).stdout).toContain('main.cpp:1:1: warning:');
    expect((await project.run(['check', '--color'])).stdout).toContain(warning);
  });
});

test('json has every include with its evidence, and missing ones only on request', async () => {
  const project = writeProject({ ...HEADERS, 'main.cpp': '#include "purse.h"\nPurse purse;\nCoin coin;\n' });
  expect(JSON.parse((await project.run([...JSON_CHECK, 'main.cpp'])).stdout)).toMatchObject({
    version: 1,
    root: project.root,
    findings: [],
    files: [
      {
        path: project.path('main.cpp'),
        includes: [
          {
            line: 1,
            spelling: '"purse.h"',
            resolved: project.path('purse.h'),
            status: 'used',
            symbols: [{ name: 'Purse', use: 'spelled', line: 2, column: 1 }],
          },
        ],
        missing: [],
      },
    ],
  });
  expect(findingsIn(project, await project.run([...JSON_CHECK, '--missing']))).toEqual(['main.cpp "coin.h"']);
});

describe('options reach the engine', () => {
  const project = writeProject({ ...HEADERS, 'main.cpp': '#include <vector>\n#include "spare.h"\n' });

  test.for([
    ['', ['main.cpp "spare.h"']],
    ['--stdlib', ['main.cpp <vector>', 'main.cpp "spare.h"']],
    ['--include-cleaner-stdlib', ['main.cpp <vector>', 'main.cpp "spare.h"']],
    ['--ignore-header other\\.h --ignore-header spare\\.h -j 1', []],
  ] as const)('check %s', async ([flags, expected]) => {
    const run = await project.run([...JSON_CHECK, ...flags.split(' ').filter(Boolean)]);
    expect(findingsIn(project, run)).toEqual(expected);
  });

  test('an absent flag leaves the choice to the configuration, and --no-stdlib beats it', async () => {
    const strict = writeProject({ 'main.cpp': '#include <vector>\n', '.inclean.yaml': 'stdlib: true\n' });
    expect(findingsIn(strict, await strict.run(JSON_CHECK))).toEqual(['main.cpp <vector>']);
    expect(findingsIn(strict, await strict.run([...JSON_CHECK, '--no-stdlib']))).toEqual([]);
  });

  test('flags after --', async () => {
    const bare = writeProject(
      { 'odd/place/spare.h': HEADERS['spare.h'], 'main.c': '#ifdef ON\n#include "spare.h"\n#endif\n' },
      { database: false },
    );
    const run = await bare.run([...JSON_CHECK, 'main.c', '--', '-Iodd/place', '-DON']);
    expect(findingsIn(bare, run)).toEqual(['main.c "spare.h"']);
  });

  test('--no-cache writes no cache', async () => {
    const fresh = writeProject(ONE_UNUSED);
    const cache = join(fresh.env.XDG_CACHE_HOME!, 'inclean');
    await fresh.run(['check', '--no-cache']);
    expect(existsSync(cache)).toBe(false);
    await fresh.run(['check']);
    expect(existsSync(cache)).toBe(true);
  });
});

describe('output', () => {
  const comment = `// ${'x'.repeat(350)}`;
  const names = Array.from({ length: 40 }, (_, index) => `file${index}.cpp`);
  const project = writeProject({
    ...HEADERS,
    ...Object.fromEntries(
      names.map((name) => [name, `#include <stddef.h>\n${`#include "spare.h" ${comment}\n`.repeat(20)}`]),
    ),
  });
  const inShell = (line: string) =>
    finished(spawn('bash', ['-c', line, process.execPath, EXECUTABLE], { cwd: project.root, env: project.env }));

  test('a slow reader gets all of it', async (context) => {
    requireProgram(context, 'bash');
    // The reader takes one line, and then lets the pipe fill.
    const { stdout } = await inShell('"$0" "$1" check | { read -r; sleep 0.5; cat; }');
    expect(stdout.length).toBeGreaterThan(300_000);
    expect(stdout).toMatch(/800 unused includes in 40 of 41 files\.\n$/);
  });

  test('a reader that leaves early causes no complaint', async (context) => {
    requireProgram(context, 'bash');
    const { status, stderr } = await inShell('"$0" "$1" check | head -n 1; exit "${PIPESTATUS[0]}"');
    expect({ status, stderr }).toEqual({ status: 1, stderr: '' });
  });

  test('a full disk is an error', async (context) => {
    if (!existsSync('/dev/full')) skipOrFail(context, 'there is no /dev/full');
    const { status, stderr } = await inShell('"$0" "$1" check > /dev/full');
    expect(stderr).toContain('cannot write the output');
    expect(status).toBe(2);
  });
});
