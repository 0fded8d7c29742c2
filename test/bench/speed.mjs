// `inclean check -p build`, as a user runs it, beside clang-include-cleaner.
import { readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { performance } from 'node:perf_hooks';
import { onePerFile, readDatabase } from './compiler.mjs';
import { runPeer } from './peer.mjs';
import { buildFolderOf, inclean, outputOf, sampleOf, sum, times, withFolder, withUndo } from './tools.mjs';

/** Above this many source files, the peer's time is estimated from a sample. */
const MOST_PEER_FILES = 1000;
const PEER_SAMPLE = 100;
const REPEATS = 3;
const GROWTH = [
  ['a tenth', 10],
  ['a third', 3],
  ['all', 1],
];

const medianOf = (runs) => runs.map(({ seconds }) => seconds).sort((a, b) => a - b)[runs.length >> 1];

async function timePeer(entries) {
  const sample = entries.length > MOST_PEER_FILES ? sampleOf(entries, PEER_SAMPLE) : entries;
  const started = performance.now();
  const runs = await runPeer(sample, '--print=changes');
  const elapsed = (performance.now() - started) / 1000;
  // Scaling the elapsed time would also scale the wait for the last file.
  const busy = sum(runs.map(({ seconds }) => seconds)) / availableParallelism();
  const seconds = sample === entries ? elapsed : (busy * entries.length) / sample.length;
  const skipped = runs.filter(({ isSkipped }) => isSkipped).length;
  const notes = [
    ...(sample === entries ? [] : [`estimated from ${sample.length} files`]),
    ...(skipped > 0 ? [`gave up on ${skipped}`] : []),
  ];
  const text = [`${seconds.toFixed(1)} s`, ...notes].join(', ');
  return { seconds, text, megabytes: Math.max(...runs.map(({ megabytes }) => megabytes)) };
}

async function checkCold(root, settings) {
  const { seconds, megabytes } = await inclean(['check'], root, settings);
  return { seconds, megabytes, cacheMegabytes: parseInt(await outputOf(['du', '-sm', settings.cache])) };
}

/** Each command in turn, with an empty cache, so that a busy moment of the machine falls on all alike. */
async function repeatCold(root, commands) {
  const runs = commands.map(() => []);
  for (let round = 0; round < REPEATS; round++)
    for (const [i, words] of commands.entries())
      runs[i].push(await withFolder((cache) => inclean(words, root, { cache })));
  return runs;
}

/** A cold run of a whole project, by its root: `growth` need not repeat that of `speed`. */
const coldRuns = new Map();

/** Edits a few source files in turn, with a check after each, and then puts them back. */
function checkAfterEdits(root, entries, cache) {
  const originals = sampleOf(entries, REPEATS).map(({ file }) => [file, readFileSync(file)]);
  const restore = () => originals.forEach(([file, bytes]) => writeFileSync(file, bytes));
  return withUndo(restore, async () => {
    const runs = [];
    for (const [file] of originals) {
      writeFileSync(file, '\nextern int one_more_declaration;\n', { flag: 'a' });
      runs.push(await inclean(['check'], root, { cache }));
    }
    return runs;
  });
}

export async function* speed({ root }) {
  const entries = onePerFile(readDatabase(buildFolderOf(root)));
  const peer = await timePeer(entries);
  const against = (seconds) => `${seconds.toFixed(seconds < 10 ? 2 : 1)} s, ${times(peer.seconds, seconds)}`;
  yield await withFolder(async (cache) => {
    const cold = await checkCold(root, { cache });
    coldRuns.set(root, cold);
    const warm = [];
    while (warm.length < REPEATS) warm.push(await inclean(['check'], root, { cache }));
    const edited = await checkAfterEdits(root, entries, cache);
    const [checks = [cold], fixes, sarifs] =
      entries.length > MOST_PEER_FILES
        ? []
        : await repeatCold(root, [['check'], ['fix', '--diff'], ['check', '--format', 'sarif']]);
    const besideCold = (runs) => (runs ? (medianOf(runs) / medianOf(checks)).toFixed(1) : '');
    return {
      sources: entries.length,
      peer: peer.text,
      cold: against(medianOf(checks)),
      warm: against(medianOf(warm)),
      'after one edit': against(medianOf(edited)),
      fix: besideCold(fixes),
      SARIF: besideCold(sarifs),
      'peak memory': `${Math.max(...[cold, ...checks, ...warm, ...edited].map(({ megabytes }) => megabytes))} MB`,
      "peer's, one process": `${peer.megabytes} MB`,
    };
  });
}

/** The smaller database goes in a build folder inside the tree, so that the project's root stays the same. */
function checkPart(root, entries, cache) {
  return withFolder((build) => {
    const database = entries.map(({ directory, file, arguments: words }) => ({ directory, file, arguments: words }));
    writeFileSync(join(build, 'compile_commands.json'), JSON.stringify(database));
    return checkCold(root, { cache, build });
  }, root);
}

export async function* growth({ root }) {
  const all = onePerFile(readDatabase(buildFolderOf(root)));
  for (const [part, divisor] of GROWTH) {
    const entries = sampleOf(all, Math.round(all.length / divisor));
    const { seconds, megabytes, cacheMegabytes } = await withFolder((cache) =>
      divisor === 1 ? (coldRuns.get(root) ?? checkCold(root, { cache })) : checkPart(root, entries, cache),
    );
    yield {
      part,
      sources: entries.length,
      cold: `${seconds.toFixed(1)} s`,
      'for each source': `${((1000 * seconds) / entries.length).toFixed(0)} ms`,
      'peak memory': `${megabytes} MB`,
      cache: `${cacheMegabytes} MB`,
    };
  }
}
