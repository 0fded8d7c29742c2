// The project that the editors open, and a way to run a scripted editor on it.
import { spawn } from 'node:child_process';
import { chmodSync, readFileSync, symlinkSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { SHOP, TILL } from '../server/shop.ts';
import { findProgram } from '../support/programs.ts';
import { EXECUTABLE, finished, writeProject } from '../support/project.ts';

export const CLANGD = findProgram('clangd', 'clangd-22') ?? 'clangd';

/** The findings come after characters of two, three and four bytes. The `#warning` is for clangd to show. */
export const MAIN = `#include "purse.h"
#include "späre.h" // für 😀 später
#warning from the compiler

Purse purse;
/* é€😀 */ Coin coin;
`;

export const UNUSED = { line: 2, text: '#include "späre.h" // für 😀 später', message: '"späre.h" is not used' };
export const MISSING = { line: 6, text: 'Coin', message: 'Coin needs "coin.h", which is not included directly' };
export const WITHOUT_UNUSED = MAIN.replace(`${UNUSED.text}\n`, '');
export const FIXED = `#include "coin.h"\n${WITHOUT_UNUSED}`;

/** `inclean` as it would be on PATH. A test has no screen, so the dashboard only prints its address. */
const LAUNCHER = `#!/bin/sh
if [ "$1" = dashboard ]; then set -- "$@" --browser --no-open; fi
exec "$TEST_NODE" "$TEST_EXECUTABLE" "$@"
`;

/** Runs the editor in a link to a new project, and returns what its script wrote to `$RESULT`. */
export async function runEditor(program: string, args: string[], env: NodeJS.ProcessEnv, main = MAIN) {
  const project = writeProject({
    ...SHOP,
    ...TILL,
    'späre.h': SHOP['spare.h'],
    'main.cpp': main,
    '../bin/inclean': LAUNCHER,
  });
  const home = dirname(project.root);
  chmodSync(join(home, 'bin', 'inclean'), 0o755);
  const cwd = join(home, 'my shöp');
  symlinkSync(project.root, cwd);
  const result = join(home, 'result.json');
  const child = spawn(program, args, {
    cwd,
    env: {
      ...project.env,
      ...env,
      HOME: home,
      PWD: cwd,
      LC_ALL: 'C.UTF-8',
      PATH: `${join(home, 'bin')}${delimiter}${process.env.PATH}`,
      XDG_DATA_HOME: join(home, 'data'),
      XDG_STATE_HOME: join(home, 'state'),
      TEST_NODE: process.execPath,
      TEST_EXECUTABLE: EXECUTABLE,
      CLANGD,
      RESULT: result,
    },
  });
  onTestFinished(() => void child.kill());
  child.stdin.end();
  const { status, stdout, stderr } = await finished(child);
  expect(status, stdout + stderr).toBe(0);
  return { project, seen: JSON.parse(readFileSync(result, 'utf8')) };
}
