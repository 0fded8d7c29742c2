// Translation units: the files that each reads, and a digest of its text after preprocessing.
import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import { compile, firstError, onePerFile, readDatabase } from './compiler.mjs';
import { inCopy } from './copy.mjs';
import { digestOf, withoutRoot, withRoot } from './store.mjs';
import { mapParallel } from './tools.mjs';

const LINE_MARKER = /^# \d+ "(.*)".*$/gm;
const MARKERS_AND_BLANK_LINES = /\n(?:# \d+ ".*\n|[ \t]*\n)+/g;

async function preprocess(entry, root) {
  const { status, stdout, stderr } = await compile(entry, '-E', entry.file);
  if (status !== 0) return { error: firstError(stderr) };
  const names = new Set(Array.from(stdout.matchAll(LINE_MARKER), ([, name]) => name));
  // A marker may also name `<built-in>`, or the grammar of a generated parser that is not there.
  const paths = [...names].map((name) => resolve(entry.directory, name)).filter((path) => existsSync(path));
  return {
    reads: [...new Set(paths.map((path) => realpathSync.native(path)))],
    text: digestOf(withoutRoot(stdout.replace(MARKERS_AND_BLANK_LINES, '\n'), root)),
  };
}

/** The units of a build before any fix. A stored answer holds while every file that it read is the same. */
export async function unitsOf(buildFolder, root, remember) {
  const digests = new Map();
  const digestOfFile = (path) => {
    if (!digests.has(path))
      digests.set(path, existsSync(path) && digestOf(withoutRoot(readFileSync(path, 'latin1'), root)));
    return digests.get(path);
  };
  const stampOf = (reads) => digestOf(reads.map((path) => digestOfFile(withRoot(path, root))).join());
  const holds = ({ reads, stamp }) => stampOf(reads) === stamp;

  const units = await mapParallel(onePerFile(readDatabase(buildFolder)), async (entry) => {
    const { error, reads, text } = await remember({ question: 'unit', entry, root, holds }, async () => {
      const unit = await preprocess(entry, root);
      if (unit.error) return unit;
      return { text: unit.text, reads: unit.reads.map((path) => withoutRoot(path, root)), stamp: stampOf(unit.reads) };
    });
    return error ? [] : [{ entry, text, reads: reads.map((path) => withRoot(path, root)) }];
  });
  if (units.flat().length === 0) throw new Error(`No source file of ${buildFolder} preprocesses`);
  return units.flat();
}

export function readsAnyOf(root, names) {
  const paths = new Set(names.map((name) => resolve(root, name)));
  return ({ reads }) => reads.some((path) => paths.has(path));
}

/** The same units in a fixed copy, each perhaps with an `error`. Only what read an edited file is preprocessed again. */
export function unitsAfter(units, original, copy, edited) {
  const isAffected = readsAnyOf(original, edited);
  return mapParallel(units, async (unit) => {
    const moved = inCopy(unit, original, copy);
    if (!isAffected(unit)) return moved;
    return { entry: moved.entry, ...(await preprocess(moved.entry, copy)) };
  });
}
