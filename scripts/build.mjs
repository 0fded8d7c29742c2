// Bundles the product into dist/. The command line and the worker are one script each, with V8's bytecode beside it.
// A build may run while dist/ is in use: each file is replaced atomically, and old scripts linger for a while,
// unless `--clean` is given.
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, readdir, readFile, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { build } from 'esbuild';
import { bundleAsScript } from './bundle.mjs';

const STALE_AFTER_MS = process.argv.includes('--clean') ? 0 : 30 * 60 * 1000;
const root = fileURLToPath(new URL('..', import.meta.url));
const dist = join(root, 'dist');
const common = { absWorkingDir: root, bundle: true, format: 'esm', write: false, logLevel: 'warning' };

const SHEBANG = '#!/usr/bin/env node';

async function bundleForNode(entryPoint, settings) {
  const forNode = { platform: 'node', target: 'node20', packages: 'external' };
  return (await build({ ...common, ...forNode, entryPoints: [entryPoint], ...settings })).outputFiles[0].text;
}

/** The script, its bytecode, and the file that starts it. */
async function buildThread(name, entryPoint, codeCache) {
  const { text, metafile } = await bundleAsScript(root, entryPoint);
  const scriptName = `${name}-${createHash('sha256').update(text).digest('hex').slice(0, 16)}.js`;
  const script = join(dist, scriptName);
  const isWorker = name === 'worker';
  const starter = await bundleForNode('engine/cli/start/start.ts', {
    format: 'cjs',
    define: { SCRIPT_NAME: JSON.stringify(scriptName), IS_WORKER: String(isWorker) },
    banner: isWorker ? {} : { js: SHEBANG },
  });
  const parts = [
    { path: script, contents: text },
    { path: join(dist, codeCache.bytecodeNameOf(script)), contents: codeCache.compileWhole(script, text) },
  ];
  return { script, parts, starter: { path: join(dist, `${name}.cjs`), contents: starter }, metafile };
}

async function buildProgram() {
  const codeCacheText = await bundleForNode('engine/cli/start/code-cache.ts');
  const codeCache = await import(`data:text/javascript,${encodeURIComponent(codeCacheText)}`);
  const [worker, program, shell] = await Promise.all([
    buildThread('worker', 'engine/workspace/worker.ts', codeCache),
    buildThread('inclean', 'engine/cli/main.ts', codeCache),
    bundleForNode('desktop/shell/main.ts'),
  ]);
  const parts = [
    ...worker.parts,
    ...program.parts,
    { path: join(dist, 'shell.js'), contents: shell },
    { path: join(dist, 'licenses.txt'), contents: await bundledLicenses(program.metafile) },
  ];
  // Settings of editors and links name the executable by this path too.
  const alias = { path: join(dist, 'inclean.js'), contents: `${SHEBANG}\nimport './inclean.cjs';\n` };
  const entries = [worker.starter, program.starter, alias];
  // An entry point goes last, when all that it loads is in place.
  await publish(parts);
  // The analysis cache is tied to the worker's file, so one that has not changed is left as it is.
  for (const file of entries) {
    if ((await readFile(file.path, 'utf8').catch(() => undefined)) !== file.contents) await publish([file]);
  }
  const forCheck = { path: join(dist, codeCache.bytecodeNameOf(program.script, 'check')) };
  if (!existsSync(forCheck.path)) await rehearse(program.script, forCheck.path);
  await removeStale([...parts, ...entries, forCheck]);
}

/** Without this bytecode, `check` starts from that of the whole script. */
async function rehearse(script, path) {
  const temporary = `${path}.${process.pid}.tmp`;
  try {
    const args = [join(root, 'scripts', 'rehearse.mjs'), script, temporary];
    await promisify(execFile)(process.execPath, args, { timeout: 60_000 });
    await rename(temporary, path);
  } catch (error) {
    console.error(`warning: a trial run of "inclean check" failed: ${error.stderr || error.message}`);
  }
}

async function buildPage() {
  const outdir = join(dist, 'page');
  const { outputFiles, metafile } = await build({
    ...common,
    entryPoints: {
      index: 'desktop/page/index.html',
      icon: 'desktop/page/icon.svg',
      page: 'desktop/page/main.ts',
      style: 'desktop/page/styles/index.css',
    },
    outdir,
    platform: 'browser',
    target: 'es2023',
    minify: true,
    metafile: true,
    assetNames: '[name]',
    loader: { '.html': 'copy', '.svg': 'copy', '.woff2': 'file' },
  });
  await publish([...outputFiles, { path: join(outdir, 'licenses.txt'), contents: await bundledLicenses(metafile) }]);
}

/** A bundle carries copies of libraries and fonts, whose licences must travel with them. */
async function bundledLicenses(metafile) {
  const inputs = Object.values(metafile.outputs).flatMap((output) => Object.keys(output.inputs));
  const folders = new Set(inputs.flatMap((input) => input.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []));
  const sections = [];
  for (const folder of [...folders].sort()) {
    const name = (await readdir(join(root, folder))).find((file) => /^licen[cs]e/i.test(file));
    if (!name) throw new Error(`${folder} is bundled, and has no licence file`);
    sections.push(`${folder.split('node_modules/').at(-1)}\n\n${await readFile(join(root, folder, name), 'utf8')}`);
  }
  return sections.join('\n\n');
}

/** The grammar's package is optional, since its install fails where it can neither load nor build its native code. */
async function copyGrammar() {
  const folder = join(root, 'node_modules', 'tree-sitter-cpp');
  await publish([
    { path: join(dist, 'tree-sitter-cpp.wasm'), contents: await readFile(join(folder, 'tree-sitter-cpp.wasm')) },
    { path: join(dist, 'tree-sitter-cpp.LICENSE'), contents: await readFile(join(folder, 'LICENSE')) },
  ]);
}

async function publish(files) {
  await Promise.all(
    files.map(async ({ path, contents }) => {
      const temporary = `${path}.${process.pid}.tmp`;
      const isScript = typeof contents === 'string' && contents.startsWith(SHEBANG);
      await mkdir(dirname(path), { recursive: true });
      await writeFile(temporary, contents, { mode: isScript ? 0o755 : 0o644 });
      await rename(temporary, path);
    }),
  );
}

async function removeStale(current) {
  const keep = new Set(current.map((file) => file.path));
  for (const name of await readdir(dist)) {
    const path = join(dist, name);
    if (!/\.(js|code)$/.test(name) || keep.has(path)) continue;
    const info = await stat(path).catch(() => undefined);
    if (info && Date.now() - info.mtimeMs >= STALE_AFTER_MS) await rm(path, { force: true });
  }
}

for (const { status, reason } of await Promise.allSettled([buildProgram(), buildPage(), copyGrammar()])) {
  if (status === 'fulfilled') continue;
  // esbuild has printed its own errors.
  if (!reason.errors) console.error(reason);
  process.exitCode = 1;
}
