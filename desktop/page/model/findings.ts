// The edits that the page can ask for, and which of them the user has left ticked.
import type { FixRequest } from '../../../protocol/fix.ts';
import type { GraphEdge } from '../../../protocol/graph.ts';
import type { GraphIndex } from './graph-index.ts';

/** It can be removed, or replaced by forward declarations. */
export function canGo(edge: GraphEdge): boolean {
  return edge.status === 'unused' || edge.forwardDeclaration !== undefined;
}

export function linesSavedBy(edge: GraphEdge): number {
  return edge.forwardDeclaration?.savedLines ?? edge.savedLines ?? 0;
}

/** Names each finding, so that the engine makes these edits and no others. */
export function requestFor(index: GraphIndex, findings: GraphEdge[]): FixRequest {
  const pathOf = (edge: GraphEdge): string => index.files[edge.from].path;
  const isOneFile = findings.every((edge) => edge.from === findings[0].from);
  const request: FixRequest = {
    paths: isOneFile ? findings.slice(0, 1).map(pathOf) : [],
    remove: findings.filter(canGo).map((edge) => ({ path: pathOf(edge), line: edge.line })),
    add: findings
      .filter((edge) => edge.status === 'missing')
      .map((edge) => ({ path: pathOf(edge), spelling: edge.spelling })),
  };
  if (findings.some((edge) => edge.forwardDeclaration)) request.forwardDeclare = true;
  return request;
}

/**
 * Every finding is ticked until the user unticks it. A finding is known by its file and spelling, not its line, so
 * that no edit to the file ticks it again.
 */
export class Ticks {
  private readonly unticked = new Set<string>();

  has(index: GraphIndex, edge: GraphEdge): boolean {
    return this.unticked.size === 0 || !this.unticked.has(keyOf(index, edge));
  }

  set(index: GraphIndex, edges: GraphEdge[], isTicked: boolean): void {
    for (const edge of edges) {
      if (isTicked) this.unticked.delete(keyOf(index, edge));
      else this.unticked.add(keyOf(index, edge));
    }
  }
}

function keyOf({ files }: GraphIndex, { from, spelling, status }: GraphEdge): string {
  return `${status === 'missing' ? 'add' : 'remove'}\0${files[from].path}\0${spelling}`;
}

/** Keeps the findings that have every word of the query in their file's path or their spelling. */
export function matching(index: GraphIndex, findings: GraphEdge[], query: string): GraphEdge[] {
  const words = query.toLowerCase().split(/\s+/).filter(Boolean);
  if (words.length === 0) return findings;
  return findings.filter(({ from, spelling }) => {
    const text = `${index.shownPaths[from]} ${spelling}`.toLowerCase();
    return words.every((word) => text.includes(word));
  });
}
