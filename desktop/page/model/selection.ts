import type { GraphEdge } from '../../../protocol/graph.ts';
import type { GraphIndex } from './graph-index.ts';

export type Selected =
  | { kind: 'file'; file: number }
  /** `trail` leads from the shown file to the one that holds the directive. */
  | { kind: 'include'; edge: GraphEdge; trail: number[] }
  | { kind: 'bundle'; title: string; edges: GraphEdge[] };

/** Finds what was selected in a newer graph, where files have other indexes and lines have moved. */
export function carrySelection(selected: Selected, before: GraphIndex, after: GraphIndex): Selected | undefined {
  const carry = (file: number): number | undefined => after.fileAt(before.files[file].path);
  if (selected.kind === 'bundle') return undefined;
  const file = carry(selected.kind === 'file' ? selected.file : selected.edge.from);
  if (file === undefined) return undefined;
  if (selected.kind === 'file') return { kind: 'file', file };
  const edge = after.edgeAt(file, selected.edge);
  return edge && { kind: 'include', edge, trail: selected.trail.flatMap((step) => carry(step) ?? []) };
}
