// npm run bench -- [speed] [quality] [editor] [scale] [CORPUS...]; see docs/benchmarks.md.
import { CORPORA, install, layOut } from './corpora.mjs';
import { editor } from './editor.mjs';
import { generateProject } from './generate.mjs';
import { quality, speed } from './project.mjs';
import { inclean, withFolder } from './tools.mjs';

function scale(sources) {
  return withFolder(async (root) => {
    generateProject(root, sources);
    const { seconds, megabytes } = await inclean(['check', '--missing', '--format', 'json'], root);
    return {
      time: `${seconds.toFixed(1)} s`,
      'for each source file': `${((1000 * seconds) / sources).toFixed(1)} ms`,
      memory: `${megabytes} MB`,
    };
  });
}

const words = process.argv.slice(2);
const chosen = (names) =>
  names.some((name) => words.includes(name)) ? names.filter((name) => words.includes(name)) : names;
const corpora = chosen(Object.keys(CORPORA));
const onCorpora = (names, measure) =>
  names.map((name) => [name, async () => measure(await layOut(name), CORPORA[name].edited)]);
const PARTS = {
  speed: onCorpora(corpora, speed),
  quality: onCorpora(corpora, quality),
  editor: onCorpora(
    corpora.filter((name) => CORPORA[name].edited),
    editor,
  ),
  scale: [1000, 10_000].map((sources) => [`${sources} source files`, () => scale(sources)]),
};

const unknown = words.find((word) => !(word in PARTS) && !(word in CORPORA));
if (unknown) throw new Error(`${unknown} is none of ${[...Object.keys(PARTS), ...Object.keys(CORPORA)].join(', ')}`);
await install('g++ make time clang-tools-22 clangd-22');
const printRow = (cells) => console.log(`| ${cells.join(' | ')} |`);
for (const part of chosen(Object.keys(PARTS))) {
  for (const [index, [label, measure]] of PARTS[part].entries()) {
    const row = { [part]: label, ...(await measure()) };
    if (index === 0) [Object.keys(row), Object.keys(row).map(() => '---')].forEach(printRow);
    printRow(Object.values(row));
  }
  console.log();
}
