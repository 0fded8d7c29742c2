// Bundles the product into dist/. Chunks are split so that a command loads only what it runs.
// A build may run while dist/ is in use: each file is replaced atomically, and old chunks linger for a while,
// unless `--clean` is given.
import { mkdir, readdir, readFile, rename, rm, stat, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const STALE_AFTER_MS = process.argv.includes('--clean') ? 0 : 30 * 60 * 1000;
const root = fileURLToPath(new URL('..', import.meta.url));
const dist = join(root, 'dist');
const common = { absWorkingDir: root, bundle: true, format: 'esm', write: false, logLevel: 'warning' };

async function buildProgram() {
  const entryPoints = {
    inclean: 'engine/cli/main.ts',
    worker: 'engine/workspace/worker.ts',
    shell: 'desktop/shell/main.ts',
  };
  const { outputFiles } = await build({
    ...common,
    entryPoints,
    outdir: dist,
    splitting: true,
    platform: 'node',
    target: 'node20',
    packages: 'external',
  });
  // An entry point goes last, when all that it imports is in place.
  const isEntry = (file) => Object.hasOwn(entryPoints, basename(file.path, '.js'));
  await publish(outputFiles.filter((file) => !isEntry(file)));
  // The analysis cache is tied to the worker's file, so one that has not changed is left as it is.
  for (const file of outputFiles.filter(isEntry)) {
    const present = await readFile(file.path).catch(() => undefined);
    if (!present?.equals(file.contents)) await publish([file]);
  }
  await removeStale(outputFiles);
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

/** The page carries copies of libraries and fonts, whose licences must travel with them. */
async function bundledLicenses(metafile) {
  const inputs = Object.values(metafile.outputs).flatMap((output) => Object.keys(output.inputs));
  const folders = new Set(inputs.flatMap((input) => input.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []));
  const sections = [];
  for (const folder of [...folders].sort()) {
    const name = (await readdir(join(root, folder))).find((file) => /^licen[cs]e/i.test(file));
    if (!name) throw new Error(`${folder} is bundled into the page, and has no licence file`);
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
      const isScript = contents[0] === '#'.charCodeAt(0) && contents[1] === '!'.charCodeAt(0);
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
    if (!name.endsWith('.js') || keep.has(path)) continue;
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
