import type { GraphEdge, GraphFile } from '../../protocol/graph.ts';

/** The strongly connected sets of project files, by Tarjan's method with a stack of its own: chains can be long. */
export function findCycles(files: GraphFile[], edges: GraphEdge[]): number[][] {
  const successors = files.map((): number[] => []);
  for (const { from, to, status, inactive } of edges) {
    if (to !== null && status !== 'missing' && !inactive && files[to].kind !== 'system') successors[from].push(to);
  }

  const UNSEEN = 0;
  const FINISHED = files.length + 1;
  const entered = new Int32Array(files.length);
  const lowest = new Int32Array(files.length);
  const cursor = new Int32Array(files.length);
  const open: number[] = [];
  const cycles: number[][] = [];
  let clock = 0;

  for (let start = 0; start < files.length; start++) {
    const trail = entered[start] === UNSEEN ? [start] : [];
    while (trail.length > 0) {
      const node = trail[trail.length - 1];
      if (entered[node] === UNSEEN) {
        entered[node] = lowest[node] = ++clock;
        open.push(node);
      }
      if (cursor[node] < successors[node].length) {
        const next = successors[node][cursor[node]];
        if (entered[next] === UNSEEN) {
          trail.push(next);
        } else {
          lowest[node] = Math.min(lowest[node], lowest[next]);
          cursor[node]++;
        }
        continue;
      }
      trail.pop();
      if (lowest[node] !== entered[node]) continue;
      const members = open.splice(open.lastIndexOf(node));
      for (const member of members) lowest[member] = FINISHED;
      if (members.length > 1 || successors[node].includes(node)) cycles.push(members.sort((a, b) => a - b));
    }
  }
  return cycles.sort((a, b) => a[0] - b[0]);
}
