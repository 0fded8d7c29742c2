// Bundles the product into dist/. Chunks are split so that a command loads only what it runs.
import { build } from 'esbuild';

await build({
  entryPoints: { inclean: 'engine/cli/main.ts', worker: 'engine/workspace/worker.ts' },
  outdir: 'dist',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  packages: 'external',
  logLevel: 'warning',
});
