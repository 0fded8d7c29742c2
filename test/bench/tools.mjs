// What the measurements share: processes, temporary folders and the two tools.
import { spawn } from 'node:child_process';
import { existsSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { performance } from 'node:perf_hooks';
import { fileURLToPath } from 'node:url';

export const INCLEAN = [process.execPath, fileURLToPath(new URL('../../dist/inclean.js', import.meta.url))];
export const CLEANER = '/usr/lib/llvm-22/bin/clang-include-cleaner';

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

/** The output of a command that has to succeed. */
export async function outputOf(command, cwd) {
  const { status, stdout, stderr } = await run(command, { cwd });
  if (status !== 0) throw new Error(`${command.join(' ')}\nfailed: ${stderr.slice(-1000)}`);
  return stdout;
}

export const shell = (script, cwd) => outputOf(['bash', '-ec', script], cwd);

export async function install(packages) {
  if ((await run(['dpkg', '--status', ...packages.split(' ')])).status === 0) return;
  if (process.getuid() !== 0) throw new Error(`The benchmark needs: apt-get install ${packages}`);
  const options = '--yes --no-install-recommends -o DPkg::Lock::Timeout=600';
  await shell(`apt-get update && DEBIAN_FRONTEND=noninteractive apt-get install ${options} ${packages}`);
}

/** Adds the peak resident memory, from GNU time. */
export async function measure(command, options) {
  const result = await run(['/usr/bin/time', '--format', '%M', ...command], options);
  return { ...result, megabytes: Number(result.stderr.trim().split('\n').at(-1)) >> 10 };
}

/** Where a project's compile_commands.json is. */
export const buildFolderOf = (root) =>
  existsSync(join(root, 'build', 'compile_commands.json')) ? join(root, 'build') : root;

/** Without `cache`, the cache is off. */
export async function inclean(args, root, { cache, build = buildFolderOf(root) } = {}) {
  const env = cache ? { ...process.env, XDG_CACHE_HOME: cache } : process.env;
  const command = [...INCLEAN, ...args, '-p', build, ...(cache ? [] : ['--no-cache'])];
  const result = await measure(command, { cwd: root, env });
  const isAnswer = result.status === 0 || (result.status === 1 && args[0] === 'check' && result.stdout !== '');
  if (!isAnswer) throw new Error(`inclean ${args[0]} exited with ${result.status}: ${result.stderr.slice(-1000)}`);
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

/** Calls `undo` when the task ends, and also when the process exits before that. */
export async function withUndo(undo, task) {
  process.on('exit', undo);
  try {
    return await task();
  } finally {
    process.off('exit', undo);
    undo();
  }
}

export function withFolder(task, parent = tmpdir()) {
  const folder = realpathSync(mkdtempSync(join(parent, 'inclean-bench-')));
  return withUndo(
    () => rmSync(folder, { recursive: true, force: true }),
    () => task(folder),
  );
}

/** At most `count` items, evenly spaced. */
export function sampleOf(items, count) {
  if (count >= items.length) return items;
  return Array.from({ length: count }, (_, index) => items[Math.floor(((index + 0.5) * items.length) / count)]);
}

export const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);
export const times = (theirs, ours) => `${(theirs / ours).toFixed(1)}x`;
