// What the measurements share.
import { spawn } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { performance } from 'node:perf_hooks';
import { fileURLToPath } from 'node:url';

export const INCLEAN = [process.execPath, fileURLToPath(new URL('../../dist/inclean.cjs', import.meta.url))];
export const CLEANER = '/usr/lib/llvm-22/bin/clang-include-cleaner';
/** The peer judges every include, so inclean is asked to as well. */
export const EVERYTHING = ['--stdlib', '--system'];

export function run([command, ...args], options = {}) {
  return new Promise((done, fail) => {
    const started = performance.now();
    const child = spawn(command, args, { stdio: ['ignore', 'pipe', 'pipe'], ...options });
    const result = { stdout: '', stderr: '' };
    for (const stream of ['stdout', 'stderr'])
      child[stream].setEncoding('utf8').on('data', (text) => (result[stream] += text));
    child.on('error', fail);
    child.on('close', (status) => done({ ...result, status, seconds: (performance.now() - started) / 1000 }));
  });
}

/** Adds the peak resident memory, from GNU time. */
export async function measure(command, options) {
  const result = await run(['/usr/bin/time', '--format', '%M', ...command], options);
  return { ...result, megabytes: Number(result.stderr.trim().split('\n').at(-1)) >> 10 };
}

export async function inclean(args, root, cache) {
  const env = cache ? { ...process.env, XDG_CACHE_HOME: cache } : process.env;
  const result = await measure([...INCLEAN, ...args, ...EVERYTHING, '-p', root, ...(cache ? [] : ['--no-cache'])], {
    cwd: root,
    env,
  });
  if (result.status > 1) throw new Error(`inclean ${args[0]} failed: ${result.stderr}`);
  return result;
}

/** One task for each core; the results keep their order. */
export async function mapParallel(items, task) {
  const results = [];
  let next = 0;
  const work = async () => {
    for (let index = next++; index < items.length; index = next++) results[index] = await task(items[index], index);
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
  return results;
}

export async function withFolder(task) {
  const folder = mkdtempSync(join(tmpdir(), 'inclean-bench-'));
  try {
    return await task(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export const databaseOf = (root) => JSON.parse(readFileSync(join(root, 'compile_commands.json'), 'utf8'));

export function withCopy(root, task) {
  return withFolder((copy) => {
    cpSync(root, copy, { recursive: true, verbatimSymlinks: true });
    writeFileSync(join(copy, 'compile_commands.json'), JSON.stringify(databaseOf(root)).replaceAll(root, copy));
    return task(copy, databaseOf(copy));
  });
}

const compile = ({ arguments: words, directory }, ...flags) =>
  run([...words.filter((word) => word !== '-c'), ...flags], { cwd: directory });

export async function compiles(entry) {
  const strict = entry.file.endsWith('.c') ? ['-Werror=implicit-function-declaration'] : [];
  return (await compile(entry, '-fsyntax-only', ...strict)).status === 0;
}

/** The file's own text after preprocessing: a fix that changes it has changed the program. */
export async function ownText(entry) {
  const pinned = ['__LINE__', '__COUNTER__', '__FILE__', '__TIME__', '__DATE__'].map((name) => `-D${name}=0`);
  const [, ...parts] = (await compile(entry, '-w', '-E', ...pinned)).stdout.split(/^# \d+ "(.*)".*$/m);
  return parts.map((text, i) => (i % 2 === 1 && parts[i - 1] === entry.file ? text.replace(/\s+/g, '') : '')).join('');
}

export const isHarmed = async (entry, textBefore) => !(await compiles(entry)) || (await ownText(entry)) !== textBefore;
export const times = (theirs, ours) => `${(theirs / ours).toFixed(1)}x`;
