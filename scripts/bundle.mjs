// Bundles an entry point as one script, which engine/cli/start/ runs with V8's code cache. Node 20 has no such cache for
// ES modules. The script is an async function, so the sources keep `import` and top-level `await`.
import { createRequire, isBuiltin } from 'node:module';
import { build } from 'esbuild';

const require = createRequire(import.meta.url);

/** Every command needs these. Other packages are loaded from node_modules by the code that uses them. */
const BUNDLED_PACKAGES = ['commander'];

/** Loading `node:child_process` or `node:v8` takes milliseconds, so a built-in module waits for its first use. */
const lateBuiltin = (name) => `
  let builtin;
  for (const key of ${JSON.stringify(Object.keys(require(name)))})
    Object.defineProperty(exports, key, { enumerable: true, get: () => (builtin ??= require('${name}'))[key] });`;

/** A script has no import statements, so each becomes a call of `require` in a module that stands in. */
const importsAsCalls = {
  name: 'imports-as-calls',
  setup(plugin) {
    plugin.onResolve({ filter: /^[^./]/ }, ({ path, kind, namespace }) => {
      if (kind === 'entry-point' || BUNDLED_PACKAGES.includes(path)) return undefined;
      if (namespace === 'call' || kind === 'dynamic-import') return { path, external: true };
      // Commander asks for `node:child_process`, which only subcommands in other executables need.
      if (namespace === 'import' || (kind === 'require-call' && path === 'node:child_process'))
        return { path, namespace: 'call' };
      return kind === 'require-call' ? { path, external: true } : { path, namespace: 'import' };
    });
    // Without this step, each importer would make its own copy of the exports.
    plugin.onLoad({ filter: /^/, namespace: 'import' }, ({ path }) => ({
      contents: `export * from '${path}'; export { default } from '${path}';`,
    }));
    plugin.onLoad({ filter: /^/, namespace: 'call' }, ({ path }) => ({
      contents: isBuiltin(path) ? lateBuiltin(path) : `module.exports = require('${path}');`,
    }));
  },
};

export async function bundleAsScript(root, entryPoint) {
  const { outputFiles, metafile } = await build({
    absWorkingDir: root,
    entryPoints: [entryPoint],
    bundle: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    write: false,
    metafile: true,
    logLevel: 'warning',
    define: { 'import.meta.url': 'scriptUrl' },
    plugins: [importsAsCalls],
  });
  let body = outputFiles[0].text;
  // A script that comes from the code cache cannot call `import()` itself.
  for (const { path, kind } of Object.values(metafile.outputs)[0].imports) {
    if (kind === 'dynamic-import') body = body.replaceAll(`import("${path}")`, `importModule("${path}")`);
  }
  return { text: `(async function (require, importModule, scriptUrl) { 'use strict';\n${body}})\n`, metafile };
}
