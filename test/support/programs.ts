// Tests that drive another program skip where it is absent, and say why. With CI=true they fail instead.
import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { describe, test, type TestContext } from 'vitest';

/** The full path of the first of these names that is on PATH. */
export function findProgram(...names: string[]): string | undefined {
  const directories = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  return names.flatMap((name) => directories.map((directory) => join(directory, name))).find(isExecutable);
}

/** Ends a test that cannot run here. */
export function skipOrFail(context: TestContext, reason: string): never {
  if (process.env.CI === 'true') throw new Error(`${reason}, and nothing may be skipped with CI=true`);
  return context.skip(reason);
}

/** Inside a test: the full path of the first of these names that is on PATH. */
export function requireProgram(context: TestContext, ...names: string[]): string {
  return findProgram(...names) ?? skipOrFail(context, `${names.join(' or ')} is not installed`);
}

/** A suite that needs all of these programs. Where one is absent, its hooks do not run either. */
export function describeWith(programs: string[], name: string, suite: () => void): void {
  const absent = programs.filter((program) => !findProgram(program));
  if (absent.length === 0) describe(name, suite);
  else test(name, (context) => skipOrFail(context, `${absent.join(' and ')} is not installed`));
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
