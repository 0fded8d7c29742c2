// What removing an include really saves. A file stops being read only when every way to it passes through that
// include, so one dominator tree for each command answers for all the unused includes in it at once.
import type { FileReport } from '../../protocol/report.ts';
import type { Reach } from '../workspace/types.ts';
import { dominatedWeights } from './dominators.ts';
import { nameOf, type Need } from './needs.ts';

export interface Savings {
  /** Lines saved by each unused include, by its file and line. */
  byInclude: Map<string, Map<number, number>>;
  compiledLines: number;
  savedLines: number;
}

export function measureSavings(reaches: Reach[], reports: FileReport[], needs: Map<string, Need[]>): Savings {
  const savings: Savings = { byInclude: new Map(), compiledLines: 0, savedLines: 0 };
  for (const { path, includes } of reports) {
    const unused = includes.filter((include) => include.status === 'unused');
    if (unused.length > 0) savings.byInclude.set(path, new Map(unused.map(({ line }) => [line, 0])));
  }
  for (const reach of reaches) addCommand(savings, reach, needs);
  return savings;
}

function addCommand(savings: Savings, reach: Reach, needs: Map<string, Need[]>): void {
  const { files } = reach;
  const weights = files.map((file) => file.lines);
  const compiled = weights.reduce((sum, lines) => sum + lines, 0);
  savings.compiledLines += compiled;
  if (!files.some((file) => savings.byInclude.has(file.path))) return;

  // The nodes are the files, then the command, then one in the middle of each unused include.
  const find = headerFinder(reach);
  const root = files.length;
  const successors = files.map((file) => (needs.get(file.path) ?? []).flatMap(find));
  successors.push(entryFiles(reach, find));
  weights.push(0);
  const unused: { node: number; line: number; saved: Map<number, number> }[] = [];
  files.forEach((file, index) => {
    const saved = savings.byInclude.get(file.path);
    for (const { line, target } of file.includes) {
      if (saved?.has(line)) {
        const node = successors.push([target]) - 1;
        weights.push(0);
        unused.push({ node, line, saved });
        successors[index].push(node);
      } else {
        successors[index].push(target);
      }
    }
  });

  const dominated = dominatedWeights(successors, weights, root);
  for (const { node, line, saved } of unused) saved.set(line, (saved.get(line) ?? 0) + dominated[node]);

  const remaining = new Set([root]);
  let remainingLines = 0;
  for (const node of remaining) {
    remainingLines += weights[node];
    for (const next of successors[node]) if (next < root) remaining.add(next);
  }
  savings.savedLines += dominated[root] - remainingLines;
}

/** The source file and the forced includes, which arrive without a directive. */
function entryFiles({ command, files }: Reach, find: (need: Need) => number[]): number[] {
  const included = new Uint8Array(files.length);
  for (const file of files) for (const { target } of file.includes) included[target] = 1;
  const forced = command.environment.forcedIncludes.flatMap((name) => find({ name, resolved: name }));
  return [...forced, ...files.flatMap((_, index) => (index === 0 || !included[index] ? [index] : []))];
}

/** Finds a needed header among the files of one command: by path, as it is spelled there, or by its path's end. */
function headerFinder({ files }: Reach): (need: Need) => number[] {
  let byFileName: Map<string, number[]> | undefined;
  return ({ name, resolved }) => {
    if (!byFileName) {
      byFileName = new Map();
      for (const [index, { path }] of files.entries()) {
        const key = fileName(path);
        byFileName.set(key, [...(byFileName.get(key) ?? []), index]);
      }
    }
    const namesakes = byFileName.get(fileName(resolved ?? name)) ?? [];
    const exact = namesakes.filter((index) => files[index].path === resolved);
    if (exact.length > 0) return exact;
    const ending = `/${name.replace(/^(\.\.?\/)+/, '')}`;
    const candidates = namesakes.filter((index) => files[index].path.replaceAll('\\', '/').endsWith(ending));
    if (candidates.length < 2) return candidates;
    const spelled = candidates.filter((index) =>
      files.some((file) => file.includes.some(({ target, spelling }) => target === index && nameOf(spelling) === name)),
    );
    return spelled.length > 0 ? spelled : candidates;
  };
}

function fileName(path: string): string {
  return path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1);
}
