// A whole corpus, beside clang-include-cleaner.
import { basename, relative } from 'node:path';
import { performance } from 'node:perf_hooks';
import {
  CLEANER,
  databaseOf,
  inclean,
  isHarmed,
  mapParallel,
  measure,
  ownText,
  run,
  times,
  withCopy,
  withFolder,
} from './tools.mjs';

const CHECK = ['check', '--missing', '--format', 'json'];
const sourcesOf = (root) => databaseOf(root).map(({ file }) => file);
const share = (part, whole) => `${part}/${whole} (${whole ? Math.round((100 * part) / whole) : 100}%)`;

/** Both tools judge the same source files, on all cores. */
export async function speed(root) {
  const files = sourcesOf(root);
  const [cold, warm] = await withFolder(async (cache) => [
    await inclean([...CHECK, ...files], root, cache),
    await inclean([...CHECK, ...files], root, cache),
  ]);
  const whole = await inclean(CHECK, root);
  const started = performance.now();
  const runs = await mapParallel(files, (file) => measure([CLEANER, '-p', root, '--print=changes', file]));
  const peer = (performance.now() - started) / 1000;
  return {
    files: files.length,
    peer: `${peer.toFixed(1)} s`,
    'empty cache': `${cold.seconds.toFixed(1)} s, ${times(peer, cold.seconds)}`,
    'warm cache': `${warm.seconds.toFixed(2)} s, ${times(peer, warm.seconds)}`,
    memory: `${cold.megabytes} MB`,
    "peer's memory, one process": `${Math.max(...runs.map(({ megabytes }) => megabytes))} MB`,
    'with the headers': `${whole.seconds.toFixed(1)} s, ${whole.megabytes} MB`,
  };
}

function askPeer(root) {
  return withCopy(root, (copy, entries) =>
    mapParallel(entries, async (entry) => {
      const before = await ownText(entry);
      const { stdout } = await run([CLEANER, '-p', copy, '--print=changes', '--edit', entry.file]);
      return {
        name: relative(copy, entry.file),
        unused: [...stdout.matchAll(/^- \S+ @Line:(\d+)$/gm)].map(([, line]) => Number(line)),
        missing: [...stdout.matchAll(/^\+ (\S+)$/gm)].map(([, spelling]) => spelling),
        harmed: stdout.trim() !== '' && (await isHarmed(entry, before)),
      };
    }),
  );
}

/** Every difference counts, also where the rules differ on purpose. */
export async function quality(root) {
  const peer = await askPeer(root);
  const { files } = JSON.parse((await inclean([...CHECK, ...sourcesOf(root)], root)).stdout);
  const own = new Set((await run(['find', root, '-type', 'f', '-printf', '%f\n'])).stdout.split('\n'));
  // Outside the project the peer names private system files, so only the project's headers are compared.
  const namesOf = (spellings) =>
    new Set(spellings.map((spelling) => basename(spelling.slice(1, -1))).filter((name) => own.has(name)));
  const n = { safe: 0, found: 0, ours: 0, agreed: 0, peerMissing: 0, ourMissing: 0, bothMissing: 0 };
  for (const { name, unused, missing, harmed } of peer) {
    const report = files.find(({ path }) => relative(root, path) === name);
    const ours = report.includes.filter(({ status }) => status === 'unused').map(({ line }) => line);
    const both = ours.filter((line) => unused.includes(line)).length;
    const theirs = namesOf(missing.filter((spelling) => spelling.startsWith('"')));
    const mine = namesOf(
      report.missing.filter(({ resolved }) => resolved?.startsWith(root)).map(({ spelling }) => spelling),
    );
    n.safe += harmed ? 0 : unused.length;
    n.found += harmed ? 0 : both;
    n.ours += ours.length;
    n.agreed += both;
    n.peerMissing += theirs.size;
    n.ourMissing += mine.size;
    n.bothMissing += [...mine].filter((header) => theirs.has(header)).length;
  }
  const harmed = await withCopy(root, async (copy, entries) => {
    const texts = await mapParallel(entries, ownText);
    await inclean(['fix', '--missing'], copy);
    return mapParallel(entries, (entry, index) => isHarmed(entry, texts[index]));
  });
  return {
    'harmed by inclean': harmed.filter(Boolean).length,
    'harmed by the peer': peer.filter((file) => file.harmed).length,
    "peer's safe removals found": share(n.found, n.safe),
    'our removals agreed': share(n.agreed, n.ours),
    "peer's missing found": share(n.bothMissing, n.peerMissing),
    'our missing agreed': share(n.bothMissing, n.ourMissing),
  };
}
