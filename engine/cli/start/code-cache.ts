// V8's bytecode for a bundled script, so that a run compiles no JavaScript.
//
// A key holds the script's name, which has the hash of its text, the version of Node, the processor's kind and V8's
// flags. The build leaves the bytecode beside the script. Under any other key it is made once, in the cache folder.
import { createHash } from 'node:crypto';
import { accessSync, constants, mkdirSync, readdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { statSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { cachedDataVersionTag, setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';

const CHECKSUM_BYTES = 32;
/** An entry has about 2 MB. A few versions of inclean or of Node may be in use side by side. */
const MOST_ENTRIES = 4;

/** For the whole script, or for the part that `check` runs. */
export function bytecodeNameOf(script: string, part: 'whole' | 'check' = 'whole'): string {
  return `${basename(script, '.js')}.${part}.${process.version}-${process.arch}-${cachedDataVersionTag()}.code`;
}

/** Covers every function, called or not. V8's flags belong to the process, so no other thread may be running. */
export function compileWhole(script: string, text: string): Buffer {
  setFlagsFromString('--no-lazy');
  const compiled = new Script(text, { filename: script });
  setFlagsFromString('--lazy');
  return compiled.createCachedData();
}

/** Undefined where `folder` has no sound entry and cannot take one. Every failure here only costs speed. */
export function cachedBytecode(folder: string, script: string, text: string): Buffer | undefined {
  const path = join(folder, bytecodeNameOf(script));
  try {
    return readEntry(path) ?? writeEntry(folder, path, () => compileWhole(script, text));
  } catch {
    return undefined;
  }
}

const checksumOf = (bytecode: Buffer): Buffer => createHash('sha256').update(bytecode).digest();

/** V8 runs bytecode unchecked, so an entry must be whole, and one that only this user can have written. */
function readEntry(path: string): Buffer | undefined {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats || (process.getuid && (stats.uid !== process.getuid() || stats.mode & 0o022))) return undefined;
  const bytes = readFileSync(path);
  const bytecode = bytes.subarray(CHECKSUM_BYTES);
  return checksumOf(bytecode).equals(bytes.subarray(0, CHECKSUM_BYTES)) ? bytecode : undefined;
}

function writeEntry(folder: string, path: string, compile: () => Buffer): Buffer {
  mkdirSync(folder, { recursive: true });
  accessSync(folder, constants.W_OK);
  const others = readdirSync(folder)
    .map((name) => join(folder, name))
    .sort((a, b) => statSync(b).mtimeMs - statSync(a).mtimeMs);
  for (const old of others.slice(MOST_ENTRIES - 1)) rmSync(old, { force: true });
  const bytecode = compile();
  const temporary = `${path}.${process.pid}.tmp`;
  writeFileSync(temporary, Buffer.concat([checksumOf(bytecode), bytecode]), { flag: 'wx', mode: 0o600 });
  renameSync(temporary, path);
  return bytecode;
}
