// The compiler's answers, kept on disk between tables and runs. Each copy of a project has another root, so keys and
// values hold none.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { URL } from 'node:url';
import { outputOf } from './tools.mjs';

const ROOT = '<root>';
export const withoutRoot = (text, root) => text.split(root).join(ROOT);
export const withRoot = (text, root) => text.split(ROOT).join(root);
export const digestOf = (text) => createHash('sha1').update(text).digest('hex').slice(0, 20);

/** A change to the way that answers are made leaves the old ones behind. */
const METHOD = digestOf(
  ['code.mjs', 'compiler.mjs', 'units.mjs'].map((name) => readFileSync(new URL(name, import.meta.url))).join(),
);

const versions = new Map();
function versionOf(compiler) {
  if (!versions.has(compiler)) versions.set(compiler, outputOf([compiler, '--version']));
  return versions.get(compiler);
}

export function openStore(folder) {
  mkdirSync(folder, { recursive: true });
  /** The key is the question, the entry's command and its compiler's version. `holds` may refuse a stored answer. */
  return async function remember({ question, entry, root, holds = () => true }, compute) {
    const key = [METHOD, question, await versionOf(entry.flags[0]), entry.directory, entry.file, ...entry.flags];
    const path = join(folder, digestOf(withoutRoot(key.join('\0'), root)));
    if (existsSync(path)) {
      const stored = JSON.parse(readFileSync(path, 'utf8'));
      if (holds(stored)) return stored;
    }
    const answer = await compute();
    // A failure may be the machine's, such as a package that is missing.
    if (answer.error) return answer;
    writeFileSync(`${path}.${process.pid}`, JSON.stringify(answer));
    renameSync(`${path}.${process.pid}`, path);
    return answer;
  };
}
