import { spawnSync } from 'node:child_process';
import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, type TestContext } from 'vitest';
import { describeWith, requireProgram, skipOrFail } from '../support/programs.ts';
import { REPOSITORY, temporaryDirectory } from '../support/project.ts';
import { FIXED, MAIN, MISSING, runEditor, UNUSED, WITHOUT_UNUSED } from './workshop.ts';

const PACKAGE = join(REPOSITORY, 'editors', 'emacs');
const BATCH = ['--batch', '-f', 'package-initialize'];
const SHOWN_AND_FIXED = { opened: [UNUSED, MISSING], removed: WITHOUT_UNUSED, added: FIXED };

function play(scenario: string, main?: string) {
  const args = [...BATCH, '-L', PACKAGE, '-l', join(import.meta.dirname, 'emacs.el')];
  return runEditor('emacs', args, { SCENARIO: scenario }, main);
}

function requireLibrary(context: TestContext, name: string) {
  const probe = `(kill-emacs (if (locate-library "${name}") 0 1))`;
  const env = { ...process.env, HOME: temporaryDirectory() };
  if (spawnSync('emacs', [...BATCH, '--eval', probe], { env }).status !== 0) {
    skipOrFail(context, `${name} is not installed for all users of Emacs`);
  }
}

describeWith(['emacs'], 'Emacs', () => {
  test('Flymake shows, greys out, fixes and clears', async () => {
    expect((await play('flymake')).seen).toEqual({
      ...SHOWN_AND_FIXED,
      backends: ['inclean-flymake'],
      face: expect.stringContaining('inclean-unused'),
    });
  });

  test('has its commands', async () => {
    const { project, seen } = await play('commands');
    expect(seen).toEqual({
      why: expect.stringContaining('Coin is provided by "coin.h" (not included directly).'),
      fixed: FIXED,
      refusal: 'Nothing was changed, because till.cpp is read-only',
      modifiedByRefusal: false,
      repairNotice: 'Also edited till.cpp; C-x s saves them',
    });
    expect(project.read('till.h')).not.toContain('coin.h');
    expect(project.read('till.cpp')).toContain('#include "coin.h"\n');
  });

  test('works in one buffer with Eglot and clangd', async (context) => {
    requireLibrary(context, 'eglot');
    requireProgram(context, 'clangd', 'clangd-22');
    expect((await play('eglot')).seen).toMatchObject({ ...SHOWN_AND_FIXED, afterEglot: [{ line: 1 }] });
  });

  test('is a Flycheck checker', async (context) => {
    requireLibrary(context, 'flycheck');
    expect((await play('flycheck')).seen).toEqual(SHOWN_AND_FIXED);
  });

  test('is an add-on to clangd under lsp-mode', async (context) => {
    requireLibrary(context, 'lsp-mode');
    requireProgram(context, 'clangd', 'clangd-22');
    // lsp-mode 8 counts an emoji as one UTF-16 unit, and clangd then refuses its edits.
    const withoutEmoji = (text: string) => text.replaceAll('😀', '☺');
    const { seen } = await play('lsp-mode', withoutEmoji(MAIN));
    expect(seen).toEqual({
      ...JSON.parse(withoutEmoji(JSON.stringify(SHOWN_AND_FIXED))),
      askedForVerdicts: ['inclean'],
    });
  });

  test('the package compiles without a warning', (context) => {
    for (const library of ['flycheck', 'lsp-mode']) requireLibrary(context, library);
    const cwd = temporaryDirectory();
    cpSync(PACKAGE, cwd, { recursive: true });
    const compile = ['--eval', '(setq byte-compile-error-on-warn t)', '-f', 'batch-byte-compile', ...readdirSync(cwd)];
    const { status, stderr } = spawnSync('emacs', [...BATCH, '-L', '.', ...compile], { cwd, encoding: 'utf8' });
    expect(status, stderr).toBe(0);
  });
});
