// Fixes are made to copies, so a project that is laid out stays as it is.
import { Buffer } from 'node:buffer';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { onePerFile, readDatabase } from './compiler.mjs';
import { runPeer } from './peer.mjs';
import { buildFolderOf, inclean, outputOf, run, sum, withFolder } from './tools.mjs';

const git = (root, ...args) => outputOf(['git', ...args], root);

/** Databases and install scripts hold absolute paths, which are made to lead into the copy. */
async function repoint(folder, from, to) {
  const { stdout } = await run(['grep', '-rlIFZ', '--exclude-dir=.git', from, folder]);
  for (const path of stdout.split('\0').filter(Boolean)) {
    const [bytesFrom, bytesTo] = [from, to].map((text) => Buffer.from(text).toString('latin1'));
    writeFileSync(path, readFileSync(path, 'latin1').split(bytesFrom).join(bytesTo), 'latin1');
  }
}

/** Copies a project, and the named build folders that lie beside it, into a folder of their own. */
export function withCopy(root, task, otherBuilds = []) {
  return withFolder(async (home) => {
    const copy = join(home, basename(root));
    await outputOf(['cp', '-a', root, ...otherBuilds.map((name) => `${root}@${name}`), home]);
    const hasGit = existsSync(join(copy, '.git'));
    if (hasGit) await git(copy, 'checkout', '--quiet', '.');
    await repoint(home, root, copy);
    // From here on, `git diff` shows the fix alone.
    if (hasGit) await git(copy, 'add', '--update');
    return task(copy);
  });
}

/** The same entry or path in a copy. */
export function inCopy(entry, root, copy) {
  const [from, to] = [root, copy].map((path) => JSON.stringify(path).slice(1, -1));
  return JSON.parse(JSON.stringify(entry).split(from).join(to));
}

export const FIXES = {
  plain: { label: '`fix`', apply: (root) => inclean(['fix'], root) },
  forward: {
    label: '`fix --forward-declare --public --max-repairs all`',
    apply: (root) => inclean(['fix', '--forward-declare', '--public', '--max-repairs', 'all'], root),
  },
  peer: {
    label: "the peer's `--edit`",
    apply: (root) => runPeer(onePerFile(readDatabase(buildFolderOf(root))), '--edit'),
  },
};

/** Fixes a copy, and gives the files edited, relative to it, and the size of the patch. */
export async function applyFix(name, copy) {
  await FIXES[name].apply(copy);
  const rows = (await git(copy, 'diff', '--numstat', '-z'))
    .split('\0')
    .filter(Boolean)
    .map((row) => row.split('\t'));
  const [inserted, removed] = [0, 1].map((column) => sum(rows.map((row) => Number(row[column]))));
  return { edited: rows.map((row) => row[2]), size: `-${removed} +${inserted}` };
}
