// Questions about one graph, answered without a window.
import type { GraphEdge, GraphFile, ProjectGraph } from '../../../protocol/graph.ts';
import type { IncludeKey } from '../../bridge/route.ts';

const BRIEF_PATH_LETTERS = 28;

/** The compiler follows this edge today. */
function isFollowed(edge: GraphEdge): edge is GraphEdge & { to: number } {
  return edge.to !== null && edge.status !== 'missing' && !edge.inactive;
}

export class GraphIndex {
  readonly files: GraphFile[];
  readonly outgoing: GraphEdge[][];
  readonly incoming: GraphEdge[][];
  /** Each file's path as it is shown: from the project's root where it is inside, with forward slashes. */
  readonly shownPaths: string[];
  readonly projectName: string;
  private readonly byPath: Map<string, number>;
  private readonly cycles = new Map<number, number[]>();

  constructor(readonly graph: ProjectGraph) {
    this.files = graph.files;
    this.outgoing = graph.files.map(() => []);
    this.incoming = graph.files.map(() => []);
    for (const edge of graph.edges) {
      this.outgoing[edge.from].push(edge);
      if (edge.to !== null) this.incoming[edge.to].push(edge);
    }
    this.shownPaths = graph.files.map((file) => this.show(file.path));
    this.projectName = graph.root.split(/[\\/]/).findLast(Boolean) ?? graph.root;
    this.byPath = new Map(graph.files.map((file, index) => [file.path, index]));
    for (const cycle of graph.cycles) for (const file of cycle) this.cycles.set(file, cycle);
  }

  show(path: string): string {
    const { root } = this.graph;
    const withSlashes = (text: string): string => (root.startsWith('/') ? text : text.replaceAll('\\', '/'));
    const prefix = withSlashes(root).replace(/\/?$/, '/');
    const shown = withSlashes(path);
    return shown.startsWith(prefix) ? shown.slice(prefix.length) : shown;
  }

  nameOf(file: number): string {
    return this.shownPaths[file].slice(this.shownPaths[file].lastIndexOf('/') + 1);
  }

  /** The name, with its folder where that is short. */
  briefPath(file: number): string {
    const withFolder = this.shownPaths[file].split('/').slice(-2).join('/');
    return withFolder.length <= BRIEF_PATH_LETTERS ? withFolder : this.nameOf(file);
  }

  fileAt(path: string): number | undefined {
    return this.byPath.get(path);
  }

  /** An edit may have moved the line, so the nearest edge with the same spelling is taken. */
  edgeAt(file: number, { line, spelling }: IncludeKey): GraphEdge | undefined {
    return this.outgoing[file]
      .filter((edge) => edge.spelling === spelling)
      .sort((a, b) => Math.abs(a.line - line) - Math.abs(b.line - line))[0];
  }

  isInCycle(file: number): boolean {
    return this.cycles.has(file);
  }

  closesCycle(edge: GraphEdge): boolean {
    return isFollowed(edge) && this.isInCycle(edge.from) && this.cycles.get(edge.from) === this.cycles.get(edge.to);
  }

  /** The shortest chain of includes from one file to another, both ends included. To itself, that is a loop. */
  chain(from: number, to: number, without?: GraphEdge): number[] | undefined {
    const includerOf = new Map([[from, from]]);
    for (const file of includerOf.keys()) {
      for (const edge of this.outgoing[file]) {
        if (edge === without || !isFollowed(edge)) continue;
        if (edge.to === to) {
          const chain = [file, to];
          while (chain[0] !== from) chain.unshift(includerOf.get(chain[0]) ?? from);
          return chain;
        }
        if (!includerOf.has(edge.to)) includerOf.set(edge.to, file);
      }
    }
    return undefined;
  }
}
