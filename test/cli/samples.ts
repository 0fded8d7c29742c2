// Small projects and helpers that several suites share.
import { execFileSync } from 'node:child_process';
import { chmodSync, cpSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join, relative } from 'node:path';
import { SourceFile } from '../../engine/analysis/1-preprocess/source-file.ts';
import { Draft, type PlannedFile } from '../../engine/analysis/9-edits/draft.ts';
import { REPOSITORY, writeProject, type RunResult, type TestProject } from '../support/project.ts';

export const header = (body: string) => `#pragma once\n${body}\n`;

export const HEADERS = {
  'used.h': header('int used();'),
  'spare.h': header('int spare();'),
  'coin.h': header('struct Coin { int cents; };'),
  'purse.h': header('#include "coin.h"\nstruct Purse { Coin coin; };'),
};

export const ONE_UNUSED = {
  ...HEADERS,
  'main.cpp': '#include "spare.h"\n#include "used.h"\nint main() { return used(); }\n',
};

/** The include in shelf.h is unused, and main.cpp leans on it. */
export const LEANING = {
  'coin.h': HEADERS['coin.h'],
  'shelf.h': header('#include "coin.h"\nstruct Shelf {};'),
  'main.cpp': '#include "shelf.h"\nShelf shelf;\nCoin coin;\n',
};

export function demoProject(): TestProject {
  const project = writeProject({}, { database: false });
  cpSync(join(REPOSITORY, 'fixtures', 'demo'), project.root, { recursive: true });
  return project;
}

/** The findings of a `--format json` run, as `path spelling`. */
export function findingsIn(project: TestProject, { stdout }: RunResult): string[] {
  return JSON.parse(stdout).findings.map(({ path, spelling }) => `${relative(project.root, path)} ${spelling}`);
}

/** Every file with its bytes, to show that nothing was written or left behind. */
export function snapshot({ root }: TestProject): Record<string, string> {
  const names = readdirSync(root, { recursive: true, encoding: 'utf8' });
  const files = names.filter((name) => statSync(join(root, name)).isFile());
  return Object.fromEntries(files.map((name) => [name, readFileSync(join(root, name), 'latin1')]));
}

/** Runs git without the user's own configuration. */
export function git(project: TestProject, args: string[], input?: Buffer): string {
  const env = { ...project.env, GIT_CONFIG_GLOBAL: '/dev/null', GIT_CONFIG_NOSYSTEM: '1' };
  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid'];
  return execFileSync('git', [...identity, ...args], {
    cwd: project.root,
    env,
    input,
    encoding: 'utf8',
    stdio: 'pipe',
  });
}

export function commitAll(project: TestProject): void {
  git(project, ['init', '--quiet', '--initial-branch=main']);
  git(project, ['add', '--all']);
  git(project, ['commit', '--quiet', '--message=state']);
}

export function writeScript(project: TestProject, name: string, body: string): void {
  project.write({ [name]: `#!/bin/sh\n${body}\n` });
  chmodSync(project.path(name), 0o755);
}

/** A plan that removes each directive marked `// go`, right or wrong. */
export function planRemoving(path: string, bytes: Buffer): PlannedFile | undefined {
  const file = new SourceFile(path, bytes);
  const draft = new Draft(path, bytes);
  const removed = [...file.directives.keys()].filter((index) =>
    file.operandText(file.directives[index]).endsWith('// go'),
  );
  draft.apply({ removed, inserted: [] });
  return draft.finish();
}
