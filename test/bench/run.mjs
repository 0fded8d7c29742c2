// npm run bench -- [SECTION...] [PROJECT...] [--folder DIR] [--fix NAME]... [--sample N]; see docs/benchmarks.md.
import { existsSync, mkdirSync, readdirSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { agreement } from './agreement.mjs';
import { FIXES } from './copy.mjs';
import { CORPORA, layOutCorpus } from './corpora.mjs';
import { editor } from './editor.mjs';
import { gain } from './gain.mjs';
import { layOutKernel, layOutProject, PROJECTS } from './projects.mjs';
import { prepare, safety } from './safety.mjs';
import { growth, speed } from './speed.mjs';
import { openStore } from './store.mjs';
import { install } from './tools.mjs';

const [projects, corpora] = [Object.keys(PROJECTS), Object.keys(CORPORA)];
const everything = [...projects, 'linux', ...corpora];
const edited = corpora.filter((name) => CORPORA[name].edited);

/** A section yields the rows of one project. It runs on `usual` ones, or on those of `possible` that are named. */
const SECTIONS = {
  prepare: { rows: prepare, usual: projects, possible: projects },
  speed: { rows: speed, usual: ['git', 'curl', 'zeromq', 'exiv2', 'capnproto', 'linux'], possible: everything },
  growth: { rows: growth, usual: ['linux'], possible: everything },
  gain: { rows: gain, usual: ['git', 'zeromq', 'exiv2', 'capnproto', 'abseil'], possible: projects },
  safety: { rows: safety, usual: projects, possible: projects },
  agreement: { rows: agreement, usual: corpora, possible: corpora },
  editor: { rows: editor, usual: edited, possible: edited, packages: 'clangd-22' },
};

function readArguments() {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      folder: { type: 'string', default: join(tmpdir(), 'inclean-corpus') },
      fix: { type: 'string', multiple: true, default: ['plain'] },
      sample: { type: 'string' },
    },
  });
  const requireAmong = (words, known) => {
    const unknown = words.find((word) => !known.includes(word));
    if (unknown !== undefined) throw new Error(`${unknown} is none of ${known.join(', ')}`);
  };
  requireAmong(positionals, [...Object.keys(SECTIONS), ...everything]);
  requireAmong(values.fix, Object.keys(FIXES));
  if (!/^[1-9]\d*$/.test(values.sample ?? '1')) throw new Error('--sample takes a number of source files');

  const names = everything.filter((name) => positionals.includes(name));
  const named = Object.keys(SECTIONS).filter((section) => positionals.includes(section));
  const tables = (named.length > 0 ? named : Object.keys(SECTIONS)).map((section) => {
    const { usual, possible } = SECTIONS[section];
    return { section, names: names.length > 0 ? names.filter((name) => possible.includes(name)) : usual };
  });
  const idle = tables.find((table) => named.includes(table.section) && table.names.length === 0);
  if (idle) throw new Error(`${idle.section} runs on ${SECTIONS[idle.section].possible.join(', ')}`);
  // npm runs a script in the package's folder, not in the user's.
  const folder = resolve(process.env.INIT_CWD ?? '.', values.folder);
  return {
    tables: tables.filter((table) => table.names.length > 0),
    folder,
    remember: openStore(join(folder, 'compiler-answers')),
    fixes: values.fix,
    sample: values.sample && Number(values.sample),
  };
}

/** A folder with a database is taken as it is. */
async function layOut(name, folder) {
  mkdirSync(join(folder, name), { recursive: true });
  const root = realpathSync(join(folder, name));
  if (!existsSync(join(root, 'compile_commands.json'))) {
    if (readdirSync(root).length > 0) throw new Error(`${root} has no compile_commands.json. Delete it to start anew.`);
    console.error(`Laying out ${root}`);
    try {
      if (name in PROJECTS) await layOutProject(PROJECTS[name], root);
      else if (name in CORPORA) await layOutCorpus(CORPORA[name], root);
      else await layOutKernel(root);
    } catch (error) {
      rmSync(root, { recursive: true });
      throw error;
    }
  }
  return { ...(PROJECTS[name] ?? CORPORA[name]), root };
}

function fail(message) {
  console.error(message);
  process.exitCode = 1;
}

/** Rows appear as they are measured, and a project that fails costs only its own. */
async function printTable({ section, names }, options) {
  const { rows, packages = 'clang-tools-22' } = SECTIONS[section];
  await install(`g++ make time ${packages}`);
  const printRow = (cells) => console.log(`| ${cells.join(' | ')} |`);
  let hasHeading = false;
  console.log(`## ${section}\n`);
  for (const name of names) {
    try {
      let project = name;
      for await (const cells of rows(await layOut(name, options.folder), options)) {
        const row = { project, ...cells };
        project = '';
        if (!hasHeading) [Object.keys(row), Object.keys(row).map(() => '---')].forEach(printRow);
        hasHeading = true;
        printRow(Object.values(row));
      }
    } catch (error) {
      fail(`${section} of ${name}: ${error.message}`);
    }
  }
  console.log();
}

// Exiting, unlike being killed, puts edited files back and removes the copies.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => process.exit(1));
try {
  const options = readArguments();
  for (const table of options.tables) await printTable(table, options);
} catch (error) {
  fail(error.message);
}
