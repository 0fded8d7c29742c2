const UNSEEN = -1;

/** A directed graph with weighted nodes. It is filled anew for each command, in arrays that are kept. */
export class FlowGraph {
  private nodes = 0;
  private edges = 0;
  private readonly weights: number[] = [];
  /** A node's successors are those in `targets` from its own start to that of the next node. */
  private readonly starts: number[] = [0];
  private readonly targets: number[] = [];

  clear(): void {
    this.nodes = this.edges = 0;
  }

  /** Nodes are numbered from 0, in the order of adding. */
  addNode(weight: number): void {
    this.weights[this.nodes++] = weight;
    this.starts[this.nodes] = this.edges;
  }

  /** From the node added last. */
  addEdge(target: number): void {
    this.targets[this.edges++] = target;
    this.starts[this.nodes] = this.edges;
  }

  /**
   * For each node, the total weight of the nodes that can be reached from `root` only through it, its own included.
   * The immediate dominators are found by Cooper, Harvey and Kennedy's iteration, which settles in a few passes on
   * graphs with as few cycles as include graphs have.
   */
  dominatedWeights(root: number): Float64Array {
    const { starts, targets, weights } = this;
    const order = this.postorder(root, this.nodes);
    const rank = new Int32Array(this.nodes);
    for (let position = 0; position < order.length; position++) rank[order[position]] = position;

    const dominator = new Int32Array(this.nodes).fill(UNSEEN);
    dominator[root] = root;
    for (let isSettled = false; !isSettled;) {
      isSettled = true;
      for (let position = order.length - 1; position >= 0; position--) {
        const node = order[position];
        for (let edge = starts[node]; edge < starts[node + 1]; edge++) {
          const next = targets[edge];
          const known = dominator[next];
          if (known === root) continue;
          let common = node;
          for (let other = known === UNSEEN ? node : known; other !== common;) {
            if (rank[other] < rank[common]) other = dominator[other];
            else common = dominator[common];
          }
          dominator[next] = common;
          if (common !== known) isSettled = false;
        }
      }
    }

    const totals = new Float64Array(this.nodes);
    for (const node of order) {
      totals[node] += weights[node];
      if (node !== root) totals[dominator[node]] += totals[node];
    }
    return totals;
  }

  /** The total weight of what `root` leads to without entering a node numbered `limit` or higher. */
  reachableWeight(root: number, limit: number): number {
    return this.postorder(root, limit).reduce((sum, node) => sum + this.weights[node], 0);
  }

  private postorder(root: number, limit: number): number[] {
    const { starts, targets } = this;
    const order: number[] = [];
    const cursor = new Int32Array(this.nodes).fill(UNSEEN);
    const stack = [root];
    cursor[root] = starts[root];
    while (stack.length > 0) {
      const node = stack[stack.length - 1];
      if (cursor[node] === starts[node + 1]) {
        order.push(node);
        stack.pop();
        continue;
      }
      const next = targets[cursor[node]++];
      if (next < limit && cursor[next] === UNSEEN) {
        cursor[next] = starts[next];
        stack.push(next);
      }
    }
    return order;
  }
}
