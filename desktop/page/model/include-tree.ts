// The file view's content. Each card is one directive, so it has exactly one status and no edges cross; a header
// that arrives twice has two cards.
import type { EdgeStatus, GraphEdge } from '../../../protocol/graph.ts';
import { canGo } from './findings.ts';
import type { GraphIndex } from './graph-index.ts';

/** Unused includes come first, to be in sight in a long list. Those that are not written come last. */
const ORDER: EdgeStatus[] = ['unused', 'unresolved', 'used', 'exported', 'kept', 'unchecked', 'missing'];
/** A longer list shows the first few of each status, and folds the rest into one card for each. */
const MAX_ROWS = 18;
const MIN_FOLDED = 3;
/** Unused includes are what the user came for, so a list of them is folded only when it is far longer. */
const MAX_UNUSED_ROWS = 40;
/** An unfolded card shows this many, and folds the rest again: a header can have thousands of includers. */
const MAX_UNFOLDED_ROWS = 100;
/** A file opens with as many indirect includes as fit in this many rows. */
const FIRST_ROWS = 16;

type Folded = 'system' | EdgeStatus;
type EdgeCard = Card & { edge: GraphEdge };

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
    | { kind: 'fold'; of: Folded; edges: GraphEdge[]; open: boolean }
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
      .sort((a, b) => Number(canGo(b)) - Number(canGo(a)) || ORDER.indexOf(a.status) - ORDER.indexOf(b.status));

  const fold = (parent: Card, listId: string, of: Folded, cards: EdgeCard[]): Card[] => {
    if (cards.length === 0) return [];
    const id = `${listId}\0${of}`;
    const card: Card = {
      kind: 'fold',
      id,
      parent,
      children: [],
      of,
      edges: cards.map((it) => it.edge),
      open: open.has(id),
    };
    if (!card.open) return [card];
    const shown = cards.length < MAX_UNFOLDED_ROWS + MIN_FOLDED ? cards.length : MAX_UNFOLDED_ROWS;
    return [card, ...cards.slice(0, shown), ...fold(parent, id, of, cards.slice(shown))];
  };

  const shorten = (parent: Card, listId: string, cards: EdgeCard[]): Card[] => {
    if (cards.length <= MAX_ROWS) return cards;
    const groups = ORDER.map((status) => cards.filter((card) => card.edge.status === status));
    const shownOf = (group: EdgeCard[], share: number): number => {
      const limit = group[0]?.edge.status === 'unused' ? MAX_UNUSED_ROWS : share;
      return group.length < limit + MIN_FOLDED ? group.length : limit;
    };
    const rows = (share: number): number =>
      groups.reduce((sum, group) => sum + Math.min(group.length, shownOf(group, share) + 1), 0);
    let share = MAX_ROWS;
    while (share > 2 && rows(share) > MAX_ROWS) share--;
    return groups.flatMap((group, order) => {
      group.sort((a, b) => Number(canGo(b.edge)) - Number(canGo(a.edge)) || b.edge.symbols - a.edge.symbols);
      const rest = group.splice(shownOf(group, share));
      return [...group, ...fold(parent, listId, ORDER[order], rest)];
    });
  };

  const childrenOf = (parent: Card, from: number, ancestors: number[]): Card[] => {
    const idOf = idMaker(parent.id);
    const own: EdgeCard[] = [];
    const system: EdgeCard[] = [];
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
    return [...shorten(parent, parent.id, own), ...fold(parent, parent.id, 'system', system)];
  };

  const root: Card = { kind: 'root', id: '', children: [], file };
  root.children = childrenOf(root, file, [file]);
  const idOf = idMaker('includer');
  const includers = visible(index.incoming[file]).map((edge): EdgeCard => {
    return { kind: 'includer', id: idOf(index.files[edge.from].path), parent: root, children: [], edge };
  });
  return { root, includers: shorten(root, 'includer', includers) };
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

export function statusOf(card: Card): EdgeStatus | undefined {
  if (card.kind === 'fold') return card.of === 'system' ? undefined : card.of;
  return card.kind === 'root' ? undefined : card.edge.status;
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
