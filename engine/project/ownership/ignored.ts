// What git ignores. Git itself is asked, since the answer depends on its index and on the user's own settings.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { checkoutOf, isFile } from '../paths.ts';

const TIME_LIMIT_MS = 60_000;

/** A hook passes these on, relative to a folder that need not be the root. */
const REPOSITORY_VARIABLES = /^GIT_(?:DIR|WORK_TREE|INDEX_FILE|COMMON_DIR|PREFIX)$/;

function listIgnored(root: string, programFolders: string[]): string[] {
  const checkout = checkoutOf(root);
  if (!checkout || !existsSync(join(checkout, '.git'))) return [];
  const git = programFolders
    .map((folder) => join(folder, process.platform === 'win32' ? 'git.exe' : 'git'))
    .find(isFile);
  if (!git) return [];
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !REPOSITORY_VARIABLES.test(name)));
  // A repository's own configuration may name a program as its file monitor, which git would run.
  const words = [
    '-c',
    'core.fsmonitor=',
    'ls-files',
    '-z',
    '--others',
    '--ignored',
    '--exclude-standard',
    '--directory',
  ];
  const run = spawnSync(git, words, { cwd: root, env, encoding: 'utf8', maxBuffer: Infinity, timeout: TIME_LIMIT_MS });
  const paths = run.status === 0 ? run.stdout.split('\0').filter(Boolean) : [];
  const ignored = paths.map((path) => resolve(root, path));
  // A repository that ignores the whole project, as one for a home folder does, is not the project's.
  return ignored.includes(root) ? [] : ignored;
}

/**
 * Tells whether git ignores a file below `root`; a tracked file is never ignored. Git runs once, at the first question,
 * from one of `programFolders`. Without git or a repository, nothing is ignored.
 */
export function ignoredByGit(root: string, programFolders: string[]): (path: string) => boolean {
  let ignored: Set<string> | undefined;
  return (path) => {
    ignored ??= new Set(listIgnored(root, programFolders));
    for (let at = path; ignored.size > 0 && at.length > root.length; at = dirname(at)) {
      if (ignored.has(at)) return true;
    }
    return false;
  };
}
