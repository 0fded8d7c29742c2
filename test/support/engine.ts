// The engine in the test's own thread, and the compiler as its judge.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { applyPlan } from '../../engine/apply/apply.ts';
import type { CompileCommand, ProjectOptions } from '../../engine/project/types.ts';
import type { Overrides } from '../../engine/workspace/tasks.ts';
import type { Workspace } from '../../engine/workspace/types.ts';
import { openWorkspace } from '../../engine/workspace/workspace.ts';
import type { FixRequest } from '../../protocol/fix.ts';
import type { FileReport } from '../../protocol/report.ts';
import type { TestProject } from './project.ts';

export const execute = promisify(execFile);

export async function withWorkspace<Result>(
  { root }: TestProject,
  options: Partial<ProjectOptions>,
  work: (workspace: Workspace) => Promise<Result>,
  overrides?: Overrides,
) {
  const workspace = await openWorkspace({ cwd: root, paths: [], cache: false, jobs: 1, ...options }, overrides);
  try {
    return await work(workspace);
  } finally {
    await workspace.close();
  }
}

/** Plans and writes a fix, and returns the paths written. */
export async function fix(workspace: Workspace, request: FixRequest) {
  const { written, failed } = await applyPlan((await workspace.planFix(request)).files);
  if (failed.length > 0) throw new Error(failed[0].message);
  workspace.invalidate(written);
  return written;
}

export const spellingsWith = ({ includes }: FileReport, status: string) =>
  includes.filter((include) => include.status === status).map(({ spelling }) => spelling);

function compile({ arguments: [compiler, ...rest], directory }: CompileCommand, ...more: string[]) {
  return execute(compiler, [...rest.filter((argument) => argument !== '-c'), ...more], {
    cwd: directory,
    maxBuffer: 1 << 28,
  });
}

/** Rejects with the compiler's errors. */
export async function assertCompiles(command: CompileCommand) {
  await compile(
    command,
    '-fsyntax-only',
    ...(command.file.endsWith('.c') ? ['-Werror=implicit-function-declaration'] : []),
  );
}

/** The source file's own text after preprocessing: a fix that changes it has changed the program. */
export async function ownText(command: CompileCommand) {
  const { stdout } = await compile(command, '-w', '-D__LINE__=0', '-E');
  const [, ...parts] = stdout.split(/^# \d+ "(.*)".*$/m);
  const [own] = parts;
  return parts.map((text, i) => (i % 2 === 1 && parts[i - 1] === own ? text.replace(/\s+/g, '') : '')).join('');
}
