// What a fix saves a full build, by the compiler's account and not inclean's.
import { readFileSync } from 'node:fs';
import { cpuSeconds, isC } from './compiler.mjs';
import { applyFix, FIXES, withCopy } from './copy.mjs';
import { buildFolderOf, mapParallel, sampleOf, sum } from './tools.mjs';
import { unitsAfter, unitsOf } from './units.mjs';

/** How many source files are timed, unless `--sample` says. */
const SAMPLE = { c: 40, cpp: 10 };

const lineCounts = new Map();
function linesOf(path) {
  if (!lineCounts.has(path)) lineCounts.set(path, readFileSync(path, 'latin1').split('\n').length - 1);
  return lineCounts.get(path);
}

function costOf(root, units) {
  const isOwnHeader = (path, { file }) => path !== file && path.startsWith(`${root}/`);
  return {
    lines: sum(units.flatMap(({ reads }) => reads.map(linesOf))),
    rebuilds: sum(units.map(({ entry, reads }) => reads.filter((path) => isOwnHeader(path, entry)).length)),
  };
}

async function fixAndCount(name, original, copy, units) {
  const { label } = FIXES[name];
  const { edited, size } = await applyFix(name, copy);
  const after = await unitsAfter(units, original, copy, edited);
  const broken = after.find(({ error }) => error);
  if (broken) throw new Error(`${broken.entry.file} does not preprocess after ${label}: ${broken.error}`);
  return { label, size, units: after, ...costOf(copy, after) };
}

/**
 * Times one source file: twice as it was, which shows the noise, and once after each fix that changed its text. Its
 * versions are compiled in a row, starting with another each time, so that a slow minute weighs on all alike.
 */
async function timeVersions(before, afters, turn) {
  const changed = [...new Map(afters.map((unit) => [unit.text, unit])).values()].filter(
    ({ text }) => text !== before.text,
  );
  const versions = [before, before, ...changed];
  const seconds = [];
  for (let step = 0; step < versions.length; step++) {
    const index = (turn + step) % versions.length;
    seconds[index] = await cpuSeconds(versions[index].entry);
  }
  const [first, second, ...rest] = seconds;
  const secondsOf = ({ text }) => rest[changed.findIndex((unit) => unit.text === text)] ?? (first + second) / 2;
  return [first, second, ...afters.map(secondsOf)];
}

function change(before, after) {
  const percent = 100 * (after / before - 1);
  return `${percent > 0 ? '+' : ''}${percent.toFixed(1)}%`;
}

async function measureGain(original, plain, forward, { sample: sampleSize, remember }) {
  const units = await unitsOf(buildFolderOf(original), original, remember);
  const before = costOf(original, units);
  const fixes = [
    await fixAndCount('plain', original, plain, units),
    await fixAndCount('forward', original, forward, units),
  ];

  const usualSize = units.every(({ entry }) => isC(entry)) ? SAMPLE.c : SAMPLE.cpp;
  const sample = sampleOf([...units.keys()], sampleSize ?? usualSize);
  const rows = await mapParallel(sample, (index, turn) =>
    timeVersions(
      units[index],
      fixes.map((fix) => fix.units[index]),
      turn,
    ),
  );
  const [first, second, ...seconds] = rows[0].map((_, column) => sum(rows.map((row) => row[column])));
  const unfixed = (first + second) / 2;
  const noise = ((100 * Math.abs(first - second)) / unfixed).toFixed(1);
  return [
    {
      fix: 'none',
      patch: '',
      'lines read': before.lines.toLocaleString('en'),
      rebuilds: before.rebuilds.toLocaleString('en'),
      'compile time': `${unfixed.toFixed(1)} s for ${sample.length} of ${units.length} sources, noise ${noise}%`,
    },
    ...fixes.map(({ label, size, lines, rebuilds }, index) => ({
      fix: label,
      patch: size,
      'lines read': change(before.lines, lines),
      rebuilds: change(before.rebuilds, rebuilds),
      'compile time': change(unfixed, seconds[index]),
    })),
  ];
}

export async function* gain({ root }, options) {
  yield* await withCopy(root, (original) =>
    withCopy(original, (plain) => withCopy(original, (forward) => measureGain(original, plain, forward, options))),
  );
}
