/**
 * For each node, the total weight of the nodes that can be reached from `root` only through it, its own included.
 * The immediate dominators are found by Cooper, Harvey and Kennedy's iteration, which settles in a few passes on
 * graphs with as few cycles as include graphs have.
 */
export function dominatedWeights(successors: number[][], weights: number[], root: number): Float64Array {
  const order = postorder(successors, root);
  const rank = new Int32Array(successors.length);
  order.forEach((node, position) => (rank[node] = position));

  const dominator = new Int32Array(successors.length).fill(-1);
  dominator[root] = root;
  const commonDominator = (a: number, b: number): number => {
    while (a !== b) {
      if (rank[a] < rank[b]) a = dominator[a];
      else b = dominator[b];
    }
    return a;
  };
  for (let changed = true; changed;) {
    changed = false;
    for (let position = order.length - 1; position >= 0; position--) {
      const node = order[position];
      for (const next of successors[node]) {
        const common = dominator[next] === -1 ? node : commonDominator(dominator[next], node);
        changed ||= common !== dominator[next];
        dominator[next] = common;
      }
    }
  }

  const totals = new Float64Array(successors.length);
  for (const node of order) {
    totals[node] += weights[node];
    if (node !== root) totals[dominator[node]] += totals[node];
  }
  return totals;
}

function postorder(successors: number[][], root: number): number[] {
  const order: number[] = [];
  const cursor = new Int32Array(successors.length).fill(-1);
  const stack = [root];
  cursor[root] = 0;
  while (stack.length > 0) {
    const node = stack[stack.length - 1];
    if (cursor[node] === successors[node].length) {
      order.push(node);
      stack.pop();
      continue;
    }
    const next = successors[node][cursor[node]++];
    if (cursor[next] === -1) {
      cursor[next] = 0;
      stack.push(next);
    }
  }
  return order;
}
