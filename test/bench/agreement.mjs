// How far the verdicts on source files agree with clang-include-cleaner's.
import { basename, relative } from 'node:path';
import { compile, compiles, readDatabase } from './compiler.mjs';
import { withCopy } from './copy.mjs';
import { CLEANER, inclean, mapParallel, run } from './tools.mjs';

/** The peer judges every include, so inclean is asked to as well. */
const CHECK = ['check', '--missing', '--stdlib', '--system', '--format', 'json'];
const share = (part, whole) => `${part}/${whole} (${whole ? Math.round((100 * part) / whole) : 100}%)`;

/** The file's own text after preprocessing: a fix that changes it has changed the program. */
async function ownText(entry) {
  const pinned = ['__LINE__', '__COUNTER__', '__FILE__', '__TIME__', '__DATE__'].map((name) => `-D${name}=0`);
  const [, ...parts] = (await compile(entry, '-w', '-E', ...pinned, entry.file)).stdout.split(/^# \d+ "(.*)".*$/m);
  return parts.map((text, i) => (i % 2 === 1 && parts[i - 1] === entry.file ? text.replace(/\s+/g, '') : '')).join('');
}

const isHarmed = async (entry, textBefore) => !(await compiles(entry)) || (await ownText(entry)) !== textBefore;

function askPeer(root) {
  return withCopy(root, (copy) =>
    mapParallel(readDatabase(copy), async (entry) => {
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
export async function* agreement({ root }) {
  const peer = await askPeer(root);
  const sources = readDatabase(root).map(({ file }) => file);
  const { files } = JSON.parse((await inclean([...CHECK, ...sources], root)).stdout);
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
  yield {
    "peer's safe removals found": share(n.found, n.safe),
    'our removals agreed': share(n.agreed, n.ours),
    "peer's missing found": share(n.bothMissing, n.peerMissing),
    'our missing agreed': share(n.bothMissing, n.ourMissing),
  };
}
