// The executable, and the file that a worker thread starts from: each runs its bundled script from bytecode. It is
// built as CommonJS, since Node's loader of ES modules alone takes a third as long as Node's own start.
import { isAscii } from 'node:buffer';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Script } from 'node:vm';
import { userFolder } from '../../project/user-folder.ts';
import { bytecodeNameOf, cachedBytecode } from './code-cache.ts';

/** Set by the build. */
declare const SCRIPT_NAME: string;
declare const IS_WORKER: boolean;

/** See scripts/bundle.mjs. */
type Bundle = (load: NodeJS.Require, importModule: (name: string) => Promise<unknown>, url: string) => Promise<void>;

function bytecodeOf(script: string, text: string): Buffer | undefined {
  const parts = process.argv[2] === 'check' ? (['check', 'whole'] as const) : (['whole'] as const);
  const built = parts.map((part) => join(__dirname, bytecodeNameOf(script, part))).find(existsSync);
  if (built) return readFileSync(built);
  if (IS_WORKER || process.argv.includes('--no-cache')) return undefined;
  return cachedBytecode(join(userFolder('XDG_CACHE_HOME', '.cache'), 'code'), script, text);
}

const script = join(__dirname, SCRIPT_NAME);
const bytes = readFileSync(script);
const text = bytes.toString(isAscii(bytes) ? 'latin1' : 'utf8');
const run = new Script(text, { filename: script, cachedData: bytecodeOf(script, text) }).runInThisContext() as Bundle;
// A failure ends the process, or the thread, as an unhandled rejection.
void run(require, (name) => import(name), pathToFileURL(script).href);
