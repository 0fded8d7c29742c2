// Whether a fix holds in the build that it was shown, and in the project's other builds.
import { join, relative } from 'node:path';
import { codeOf, harmOf } from './code.mjs';
import { compile, firstError, isC } from './compiler.mjs';
import { applyFix, FIXES, inCopy, withCopy } from './copy.mjs';
import { restoreLineNumbers } from './lines.mjs';
import { configureOtherBuilds } from './projects.mjs';
import { buildFolderOf, mapParallel, sampleOf } from './tools.mjs';
import { readsAnyOf, unitsAfter, unitsOf } from './units.mjs';

/** Only what preprocesses to other text is compiled, in both trees. Each harm is named on the error stream. */
async function judgeBuild({ name, units }, { original, copy, edited }, { sample = Infinity, remember }) {
  const affected = units.filter(readsAnyOf(original, edited));
  const chosen = sampleOf(affected, sample);
  const fixed = await unitsAfter(chosen, original, copy, edited);
  const outcomes = await mapParallel(chosen, async (before, index) => {
    const after = fixed[index];
    if (after.text === before.text) return [undefined];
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
    affected: affected.length,
    compared: chosen.length < affected.length ? `${compared.length}, a sample` : compared.length,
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

/** Runs a task on a copy of the project and of its other builds, with the units of each. */
async function withBuilds(project, remember, task) {
  const others = await configureOtherBuilds(project);
  const survey = async (original) => {
    const folders = [['default', buildFolderOf(original)], ...others.map((name) => [name, `${original}@${name}`])];
    const builds = [];
    for (const [name, folder] of folders) builds.push({ name, units: await unitsOf(folder, original, remember) });
    return task(original, builds, others);
  };
  return withCopy(project.root, survey, others);
}

/** Needs no inclean, and leaves the compiler's answers for `safety` and `gain`. */
export async function* prepare(project, { remember }) {
  yield* await withBuilds(project, remember, (_, all) =>
    all.map(({ name, units }) => ({ build: name, sources: units.length })),
  );
}

export async function* safety(project, options) {
  yield* await withBuilds(project, options.remember, async (original, builds, others) => {
    const rows = [];
    for (const fix of options.fixes)
      rows.push(...(await withCopy(original, (copy) => judgeFix(fix, original, copy, builds, options), others)));
    return rows;
  });
}
