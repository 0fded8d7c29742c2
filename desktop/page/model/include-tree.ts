// The file view's content. Each card is one directive, so it has exactly one status and no edges cross; a header
// that arrives twice has two cards.
import type { EdgeStatus, GraphEdge } from '../../../protocol/graph.ts';
import type { GraphIndex } from './graph-index.ts';

/** Unused includes come first, to be in sight in a long list. Those that are not written come last. */
const ORDER: EdgeStatus[] = ['unused', 'unresolved', 'used', 'exported', 'kept', 'unchecked', 'missing'];
/** Beyond these, cards are folded into one. */
const MAX_INCLUDES = 80;
const MAX_INCLUDERS = 10;
/** A file opens with as many indirect includes as fit in this many rows. */
const FIRST_ROWS = 16;

interface CardBase {
  /** The same after a refresh, though lines move. */
  id: string;
  parent?: Card;
  children: Card[];
}

export type Card = CardBase &
  (
    | { kind: 'root'; file: number }
    | { kind: 'include'; edge: GraphEdge; hidden: number; open: boolean; repeatsAncestor: boolean }
    | { kind: 'includer'; edge: GraphEdge }
    | { kind: 'fold'; of: 'system' | 'includes' | 'includers'; count: number; open: boolean }
  );

export interface IncludeTree {
  root: Card;
  includers: Card[];
}

export interface TreeSettings {
  /** The ids of the cards that are unfolded. */
  open: ReadonlySet<string>;
  filtered: ReadonlySet<EdgeStatus>;
}

export function buildIncludeTree(index: GraphIndex, file: number, { open, filtered }: TreeSettings): IncludeTree {
  const visible = (edges: GraphEdge[]): GraphEdge[] =>
    edges
      .filter((edge) => !filtered.has(edge.status))
      .sort((a, b) => ORDER.indexOf(a.status) - ORDER.indexOf(b.status));

  const fold = (parent: Card, of: 'system' | 'includes' | 'includers', cards: Card[]): Card[] => {
    if (cards.length === 0) return [];
    const id = `${parent.id}\0${of}`;
    const card: Card = { kind: 'fold', id, parent, children: [], of, count: cards.length, open: open.has(id) };
    return card.open ? [card, ...cards] : [card];
  };

  const childrenOf = (parent: Card, from: number, ancestors: number[]): Card[] => {
    const idOf = idMaker(parent.id);
    const own: Card[] = [];
    const system: Card[] = [];
    for (const edge of visible(index.outgoing[from])) {
      const { to } = edge;
      const id = idOf(edge.spelling);
      const repeatsAncestor = to !== null && ancestors.includes(to);
      const count = to === null || repeatsAncestor ? 0 : visible(index.outgoing[to]).length;
      const isOpen = count > 0 && open.has(id);
      const hidden = isOpen ? 0 : count;
      const card: Card = { kind: 'include', id, parent, children: [], edge, hidden, open: isOpen, repeatsAncestor };
      if (isOpen && to !== null) card.children = childrenOf(card, to, [...ancestors, to]);
      (isFoldedSystemInclude(index, edge) ? system : own).push(card);
    }
    const rest = own.splice(MAX_INCLUDES);
    return [...own, ...fold(parent, 'includes', rest), ...fold(parent, 'system', system)];
  };

  const root: Card = { kind: 'root', id: '', children: [], file };
  root.children = childrenOf(root, file, [file]);
  const idOf = idMaker('includer');
  const includers = visible(index.incoming[file]).map((edge): Card => {
    return { kind: 'includer', id: idOf(index.files[edge.from].path), parent: root, children: [], edge };
  });
  const rest = includers.splice(MAX_INCLUDERS);
  return { root, includers: [...includers, ...fold(root, 'includers', rest)] };
}

/** A finding is never folded away. */
function isFoldedSystemInclude({ files }: GraphIndex, { from, to, status }: GraphEdge): boolean {
  const entersSystem = to !== null && files[to].kind === 'system' && files[from].kind !== 'system';
  return entersSystem && status !== 'unused' && status !== 'missing';
}

function idMaker(parentId: string): (name: string) => string {
  const seen = new Map<string, number>();
  return (name) => {
    seen.set(name, (seen.get(name) ?? 0) + 1);
    return `${parentId}\0${name}\0${seen.get(name)}`;
  };
}

export function descendants(card: Card): Card[] {
  return [card, ...card.children.flatMap(descendants)];
}

/** The files from the root to the one that holds the card's directive. */
export function trailOf({ kind, parent }: Card): number[] {
  if (kind === 'includer' || !parent) return [];
  if (parent.kind === 'root') return [parent.file];
  return parent.kind === 'include' && parent.edge.to !== null ? [...trailOf(parent), parent.edge.to] : [];
}

/** The cards to unfold when a file is first shown. */
export function firstOpenCards(index: GraphIndex, file: number): Set<string> {
  const open = new Set<string>();
  const cards = (): Card[] => descendants(buildIncludeTree(index, file, { open, filtered: new Set() }).root);
  const shown = new Set([file]);

  for (const card of cards()) {
    if (card.kind !== 'include' || card.hidden === 0 || card.edge.status === 'missing') continue;
    const { to } = card.edge;
    // Unfolding a header just to show its folded system headers tells nothing.
    if (to === null || shown.has(to) || index.outgoing[to].every((it) => isFoldedSystemInclude(index, it))) continue;
    open.add(card.id);
    if (cards().filter((it) => it.children.length === 0).length > FIRST_ROWS) open.delete(card.id);
    else shown.add(to);
  }
  return open;
}
