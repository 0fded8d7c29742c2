// What git says has changed. Paths are absolute.
import { spawnSync } from 'node:child_process';
import { basename, join } from 'node:path';
import { InputError } from '../errors.ts';
import { existingPath } from './paths.ts';

export interface Changes {
  /** Tracked files that were added, edited or deleted. */
  tracked: string[];
  untracked: string[];
  /** Files that name a deleted file: they may have included it, which the code no longer shows. */
  orphaned: string[];
}

/** The work tree against the commit where HEAD left `revision`, so that others' later commits do not count. */
export function changesSince(revision: string, directory: string): Changes {
  const top = existingPath(git(directory, ['rev-parse', '--show-toplevel']).replace(/\r?\n$/, ''));
  const list = (args: string[], input?: string): string[] =>
    git(top, args, input)
      .split('\0')
      .filter(Boolean)
      .map((name) => join(top, name));
  const base = baseOf(revision, top);
  const diff = (...filter: string[]): string[] =>
    list(['diff', '--name-only', '--no-renames', '-z', ...filter, base, '--']);
  const deletedNames = diff('--diff-filter=D').map((path) => `${basename(path)}\n`);
  return {
    tracked: diff(),
    untracked: list(['ls-files', '--others', '--exclude-standard', '-z']),
    orphaned: deletedNames.length > 0 ? list(['grep', '-lzF', '-f', '-'], deletedNames.join('')) : [],
  };
}

/** The lines of the work tree that include one of these names, or put it into a macro. */
export function directivesNaming(names: string[], directory: string): string {
  if (names.length === 0) return '';
  const args = ['grep', '--untracked', '--no-color', '-hIF', '-f', '-', '--', ':/'];
  const lines = git(directory, args, names.map((name) => `${name}\n`).join('')).split('\n');
  return lines.filter((line) => /#\s*(include|import|define)/.test(line)).join('\n');
}

function baseOf(revision: string, top: string): string {
  const commit = git(top, ['rev-parse', '--verify', '--quiet', '--end-of-options', `${revision}^{commit}`]).trim();
  // Before the first commit, everything is new.
  if (!commit && revision === 'HEAD') return git(top, ['hash-object', '-t', 'tree', '--stdin'], '').trim();
  if (!commit) throw new InputError(`--changed: ${revision} is not a revision in ${top}; paths go before --changed`);
  // A shallow clone may lack the common ancestor.
  return git(top, ['merge-base', commit, 'HEAD']).trim() || commit;
}

/** Status 1 is git's "nothing found", and gives no output. */
function git(directory: string, args: string[], input?: string): string {
  const run = spawnSync('git', args, { cwd: directory, input, encoding: 'utf8', maxBuffer: Infinity });
  if (run.error) throw new InputError(`--changed: cannot run git: ${run.error.message}`);
  if (run.status === 0 || run.status === 1) return run.stdout;
  throw new InputError(`--changed: git failed in ${directory}: ${run.stderr.trim()}`);
}
