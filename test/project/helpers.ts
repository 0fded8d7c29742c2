import { chmodSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterEach, beforeEach, vi } from 'vitest';
import { loadProject } from '../../engine/project/load.ts';
import type { CompileCommand, ProjectOptions } from '../../engine/project/types.ts';
import { temporaryDirectory, type Files } from '../support/project.ts';

beforeEach(() => {
  const home = temporaryDirectory();
  vi.stubEnv('XDG_CACHE_HOME', join(home, 'cache'));
  vi.stubEnv('XDG_CONFIG_HOME', join(home, 'config'));
  for (const name of ['CPATH', 'C_INCLUDE_PATH', 'CPLUS_INCLUDE_PATH', 'INCLUDE']) vi.stubEnv(name, undefined);
});
afterEach(() => void vi.unstubAllEnvs());

/** A folder of files. `$TOP` in a text stands for the folder, and a text that starts with `#!` is executable. */
export function tree(files: Files, top = temporaryDirectory()) {
  const at = (name: string) => join(top, name);
  const write = (more: Files) => {
    for (const [name, content] of Object.entries(more)) {
      mkdirSync(dirname(at(name)), { recursive: true });
      writeFileSync(at(name), typeof content === 'string' ? content.replaceAll('$TOP', top) : content);
      if (typeof content === 'string' && content.startsWith('#!')) chmodSync(at(name), 0o755);
    }
  };
  write(files);
  return {
    top,
    at,
    write,
    link(name: string, target: string) {
      mkdirSync(dirname(at(name)), { recursive: true });
      symlinkSync(at(target), at(name));
    },
    /** With the folder's own path left out. */
    short: (text: string | undefined) => text?.replaceAll(`${top}/`, '').replaceAll(top, '.'),
    load: ({ cwd = '.', paths = [], ...options }: Partial<ProjectOptions> = {}) =>
      loadProject({ cwd: at(cwd), paths: paths.map(at), ...options }),
  };
}

/** A database of commands whose last word is the file. */
export function database(commands: string[], directory = '$TOP') {
  const entries = commands.map((command) => ({ directory, command, file: command.split(' ').at(-1) }));
  return JSON.stringify(entries, null, 1);
}

/** Loads a project of one command. Its search path is given as `kind:folder`, without the compiler's own. */
export async function loadCommand(command: string, files: Files = {}, options: Partial<ProjectOptions> = {}) {
  const folder = tree({ [command.split(' ').at(-1)!]: '', 'compile_commands.json': database([command]), ...files });
  const project = await folder.load(options);
  const [first] = project.commands;
  return { ...folder, project, command: first, environment: first?.environment, path: first && ownPath(first, folder) };
}

export function ownPath({ environment }: CompileCommand, { short }: Pick<ReturnType<typeof tree>, 'short'>) {
  return environment.searchPath
    .filter(({ kind }) => kind !== 'builtin')
    .map(({ kind, path }) => `${kind}:${short(path)}`);
}

export function macro({ environment }: CompileCommand, name: string) {
  return new RegExp(`^#define ${name}(?: (.*))?$`, 'm').exec(environment.builtinMacros)?.slice(1).join('');
}
