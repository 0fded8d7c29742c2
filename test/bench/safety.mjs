// Whether a fix holds in the build that it was shown, and in the project's other builds.
import { join, relative } from 'node:path';
import { codeOf, harmOf } from './code.mjs';
import { compile, firstError, isC } from './compiler.mjs';
import { applyFix, FIXES, inCopy, withCopy } from './copy.mjs';
import { restoreLineNumbers } from './lines.mjs';
import { configureOtherBuilds } from './projects.mjs';
import { buildFolderOf, mapParallel, sampleOf } from './tools.mjs';
import { unitsAfter, unitsOf } from './units.mjs';

/** Compiles, in both trees, what preprocesses to other text. Each harm is named on the error stream. */
async function judgeBuild({ name, units }, { original, copy, edited }, { sample = Infinity, remember }) {
  const fixed = await unitsAfter(units, original, copy, edited);
  const changed = units
    .map((before, index) => ({ before, after: fixed[index] }))
    .filter(({ before, after }) => before.text !== after.text);
  // What no longer preprocesses is never left out of a sample.
  const failing = changed.filter(({ after }) => after.error);
  const others = changed.filter(({ after }) => !after.error);
  const outcomes = await mapParallel([...failing, ...sampleOf(others, sample)], async ({ before, after }) => {
    const code = await codeOf(before, original, remember);
    if (code.error) return [];
    const harm = harmOf(code, after.error ? after : await codeOf(after, copy, remember));
    if (harm) console.error(`${name} build: ${relative(original, before.entry.file)} ${harm}`);
    return [harm];
  });
  const compared = outcomes.flat();
  return {
    build: name,
    sources: units.length,
    affected: changed.length,
    compared: others.length > sample ? `${compared.length}, a sample` : compared.length,
    harmed: compared.filter(Boolean).length,
  };
}

/** How many edited headers compiled alone and no longer do. */
async function judgeHeaders(units, { original, copy, edited }) {
  const compileAlone = ({ entry, path }) =>
    compile(entry, '-fsyntax-only', '-include', path, '-x', isC(entry) ? 'c' : 'c++', '/dev/null');
  const headers = edited
    .map((name) => join(original, name))
    .map((path) => ({
      path,
      entry: units.find(({ entry, reads }) => entry.file !== path && reads.includes(path))?.entry,
    }))
    .filter(({ entry }) => entry);
  const broken = await mapParallel(headers, async (header) => {
    const { status, stderr } = await compileAlone(inCopy(header, original, copy));
    if (status === 0 || (await compileAlone(header)).status !== 0) return false;
    console.error(`${relative(original, header.path)} breaks alone: ${firstError(stderr)}`);
    return true;
  });
  return `${broken.filter(Boolean).length} of ${headers.length}`;
}

async function judgeFix(fix, original, copy, builds, options) {
  const { edited, size } = await applyFix(fix, copy);
  await restoreLineNumbers(copy, edited);
  const patch = { original, copy, edited };
  const headers = await judgeHeaders(builds[0].units, patch);
  const rows = [];
  for (const build of builds) {
    const isFirst = rows.length === 0;
    rows.push({
      fix: isFirst ? FIXES[fix].label : '',
      patch: isFirst ? size : '',
      'headers broken': isFirst ? headers : '',
      ...(await judgeBuild(build, patch, options)),
    });
  }
  return rows;
}

export async function* safety(project, options) {
  const others = await configureOtherBuilds(project);
  const judgeFixes = async (original) => {
    const folders = [['default', buildFolderOf(original)], ...others.map((name) => [name, `${original}@${name}`])];
    const builds = [];
    for (const [name, folder] of folders)
      builds.push({ name, units: await unitsOf(folder, original, options.remember) });
    const rows = [];
    for (const fix of options.fixes)
      rows.push(...(await withCopy(original, (copy) => judgeFix(fix, original, copy, builds, options), others)));
    return rows;
  };
  yield* await withCopy(project.root, judgeFixes, others);
}
