// What removing an include really saves. A file stops being read only when every way to it passes through that
// include, so one dominator tree for each command answers for all the unused includes in it at once.
import { FlowGraph } from './dominators.ts';
import type { DraftEdge, DraftFile } from './draft.ts';
import type { Needs } from './needs.ts';

export class Savings {
  compiledLines = 0;
  /** If every unused include is fixed. */
  savedLines = 0;
  private readonly flow = new FlowGraph();

  constructor(private readonly needs: Needs) {}

  /** Adds to the totals, and to the `savedLines` of each unused include that the draft's latest command takes. */
  addCommand(files: DraftFile[], forcedIncludes: string[]): void {
    // The nodes are the files, then the command, then one in the middle of each unused include.
    const { flow } = this;
    const root = files.length;
    const isIncluded = new Uint8Array(files.length);
    const unused: { facts: DraftEdge['facts']; target: number }[] = [];
    flow.clear();
    for (const file of files) {
      this.compiledLines += file.lines;
      flow.addNode(file.lines);
      for (const need of this.needs.of(file)) for (const { position } of need.find()) flow.addEdge(position);
      for (const edge of file.taken) {
        if (!edge.target) continue;
        const target = edge.target.position;
        // A verdict is on the directive, whichever header it finds under this command.
        const { facts } = edge.facts.status === 'unchecked' && file.checked ? verdictOn(file, edge) : edge;
        isIncluded[target] = 1;
        flow.addEdge(facts.status === 'unused' ? root + unused.push({ facts, target }) : target);
      }
    }
    if (unused.length === 0) return;

    // The source file and the forced includes arrive without a directive.
    flow.addNode(0);
    for (const name of forcedIncludes) {
      for (const { position } of this.needs.named(name, name).find()) flow.addEdge(position);
    }
    for (let node = 0; node < root; node++) if (node === 0 || !isIncluded[node]) flow.addEdge(node);
    for (const { target } of unused) {
      flow.addNode(0);
      flow.addEdge(target);
    }

    const dominated = flow.dominatedWeights(root);
    unused.forEach(({ facts }, order) => (facts.savedLines = (facts.savedLines ?? 0) + dominated[root + 1 + order]));
    this.savedLines += dominated[root] - flow.reachableWeight(root, root);
  }
}

function verdictOn(file: DraftFile, edge: DraftEdge): DraftEdge {
  return file.directives.get(edge.facts.line)?.[0] ?? edge;
}
