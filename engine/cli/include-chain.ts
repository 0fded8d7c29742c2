import type { Reach, ReachedFile } from '../workspace/types.ts';

/** One `#include` directive. */
export interface ChainLink {
  path: string;
  line: number;
  spelling: string;
  resolved: string;
}

/** The fewest directives that lead from a file to a wanted header, under any compile command. */
export function shortestChain(
  reaches: Reach[],
  from: string,
  isWanted: (link: ChainLink) => boolean,
): ChainLink[] | undefined {
  const chains = reaches.map(({ files }) => search(files, from, isWanted)).filter((chain) => chain !== undefined);
  return chains.sort((a, b) => a.length - b.length)[0];
}

function search(files: ReachedFile[], from: string, isWanted: (link: ChainLink) => boolean): ChainLink[] | undefined {
  const start = files.find(({ path }) => path === from);
  // A map visits what is added while it is walked, which makes it the queue too.
  const chains = new Map<ReachedFile, ChainLink[]>(start ? [[start, []]] : []);
  for (const [file, chain] of chains) {
    for (const { line, spelling, target } of file.includes) {
      const link = { path: file.path, line, spelling, resolved: files[target].path };
      if (isWanted(link)) return [...chain, link];
      if (!chains.has(files[target])) chains.set(files[target], [...chain, link]);
    }
  }
  return undefined;
}
