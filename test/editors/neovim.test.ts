import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { describeWith, requireProgram } from '../support/programs.ts';
import { REPOSITORY } from '../support/project.ts';
import { FIXED, MISSING, runEditor, UNUSED, WITHOUT_UNUSED } from './workshop.ts';

async function play(scenario: string) {
  const plugin = 'lua vim.opt.runtimepath:append(vim.env.PLUGIN)';
  const args = ['--headless', '--clean', '-n', '--cmd', plugin, '-c', 'lua dofile(vim.env.SCRIPT)'];
  const played = await runEditor('nvim', args, {
    SCENARIO: scenario,
    PLUGIN: join(REPOSITORY, 'editors', 'nvim'),
    SCRIPT: join(import.meta.dirname, 'neovim.lua'),
  });
  expect(played.seen).toMatchObject({ error: '', deprecated: '' });
  return played;
}

const SHOWN_AND_FIXED = { opened: [UNUSED, MISSING], removed: WITHOUT_UNUSED, added: FIXED };

describeWith(['nvim'], 'Neovim', () => {
  const [major, minor] = execFileSync('nvim', ['--version'], { encoding: 'utf8' }).match(/\d+/g)?.map(Number) ?? [];
  const isAtLeast = (wanted: number) => major > 0 || minor >= wanted;

  test('shows, greys out, fixes and clears', async () => {
    expect((await play('alone')).seen).toMatchObject({
      ...SHOWN_AND_FIXED,
      greyed: [2],
      stillGreyed: 0,
      typed: [{ line: 1, message: '"coin.h" is not used' }],
      notices: 0,
    });
  });

  test('works beside clangd', async (context) => {
    requireProgram(context, 'clangd', 'clangd-22');
    expect((await play('beside_clangd')).seen).toMatchObject({
      ...SHOWN_AND_FIXED,
      askedForClangdExtension: 1,
      // 0.7 has no event that tells of another server.
      askedForVerdicts: isAtLeast(8) ? 1 : 2,
      verdict: 'unused',
      clangd: expect.stringMatching(/from the compiler/i),
    });
  });

  test('has its commands and a health check', async () => {
    const { project, seen } = await play('commands');
    expect(seen.why).toContain('is provided by `"coin.h"` (not included directly)');
    expect(seen.fixed).toBe(FIXED);
    expect(seen.repairNotice).toBe('inclean: also edited till.cpp; :wall saves them');
    expect(project.read('till.h')).not.toContain('coin.h');
    expect(project.read('till.cpp')).toContain('#include "coin.h"\n');
    expect(seen.health).toMatch(/OK:? inclean \d+\.\d+/);
    expect(seen.servers).toBe(1);
    expect(seen.health).toContain('the server is running; attached buffers: 3');
    expect(seen.health).not.toMatch(/ERROR|WARNING/);
  });

  if (isAtLeast(11)) {
    test('needs no plugin', async () => {
      expect((await play('without_plugin')).seen).toMatchObject(SHOWN_AND_FIXED);
    });
  }

  test('says once that inclean is not installed', async () => {
    const { seen } = await play('not_installed');
    expect(seen.notices).toEqual(['inclean: cannot run "no-such-inclean"; see :checkhealth inclean']);
    expect(seen.health).toMatch(/ERROR:? "no-such-inclean" is not on PATH/);
    expect(seen.badOption).toContain('unknown option "arg"');
  });
});
