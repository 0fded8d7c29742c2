// Usage: node rehearse.mjs SCRIPT OUTPUT
//
// Runs `check` on a tiny project, cold and then warm, and saves the bytecode of the functions that this called. It is
// a quarter of the whole script's, and loads that much sooner. A function that is left out is compiled when called.
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import v8 from 'node:v8';
import { Script } from 'node:vm';

const [path, output] = process.argv.slice(2);
const home = mkdtempSync(join(tmpdir(), 'inclean-'));
const directory = join(home, 'project');
const FILES = {
  'spare.h': '#pragma once\nstruct Spare {};\n',
  'used.h': '#pragma once\n#include "spare.h"\nstruct Used {};\n',
  'main.cpp': '#include "used.h"\n#include "spare.h"\nUsed used;\n',
  'compile_commands.json': JSON.stringify([{ directory, file: 'main.cpp', command: 'c++ -I. -DA=1 -c main.cpp' }]),
};

// The engine tunes V8 as it runs, and bytecode is accepted only under the flags with which it was saved.
v8.setFlagsFromString = () => undefined;
const flags = v8.cachedDataVersionTag();
try {
  mkdirSync(directory);
  for (const [name, text] of Object.entries(FILES)) writeFileSync(join(directory, name), text);
  process.chdir(directory);
  process.env.XDG_CACHE_HOME = process.env.XDG_CONFIG_HOME = home;
  process.argv = [process.execPath, path, 'check', '-p', '.'];
  const script = new Script(readFileSync(path, 'utf8'), { filename: path });
  const run = () => script.runInThisContext()(createRequire(path), (name) => import(name), pathToFileURL(path).href);
  await run();
  await run();
  if (v8.cachedDataVersionTag() !== flags) throw new Error("a worker thread changed V8's flags");
  // `check` exits 1 for its findings.
  if (process.exitCode === 1) {
    writeFileSync(output, script.createCachedData());
    process.exitCode = 0;
  } else process.exitCode = 1;
} finally {
  process.chdir(tmpdir());
  rmSync(home, { recursive: true, force: true });
}
