// What the views and the panel know of the page around them.
import type { FixRequest } from '../../protocol/fix.ts';
import type { EdgeStatus, Explanation, GraphEdge } from '../../protocol/graph.ts';
import type { GraphIndex } from './model/graph-index.ts';
import type { Selected } from './model/selection.ts';

export interface PageContext {
  readonly index: GraphIndex;
  readonly filtered: ReadonlySet<EdgeStatus>;
  select(selected: Selected | undefined): void;
  /** Goes to a file's view, with one of its includes selected if given. */
  openFile(file: number, edge?: GraphEdge): void;
  /** A view tells what the legend should count, and how it is used. */
  describeView(edges: GraphEdge[], caption: string): void;
  explain(edge: GraphEdge): Promise<Explanation>;
  previewFix(title: string, request: FixRequest): void;
}

export interface View {
  /** Draws the present graph, filters and selection. */
  draw(): void;
  /** Brings the drawing into sight, at a size that can be read. */
  frame(): void;
  clearSelection(): void;
  /** Returns whether the key meant something. */
  pressKey(key: string): boolean;
}
