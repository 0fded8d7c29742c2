// What each card of the file view says, and where it stands.
import { hierarchy, max, tree } from 'd3';
import type { GraphIndex } from '../model/graph-index.ts';
import type { Card, IncludeTree } from '../model/include-tree.ts';
import { standingOf, type Standing } from '../model/standing.ts';
import { clipPath, counted, formatNumber, summarize } from '../words.ts';
import type { Box } from './viewport.ts';

/** Names are set in a fixed-width font, so a card's width is known without measuring, and holds in an export. */
const NAME_LETTER = 7.5;
const NOTE_LETTER = 5.9;
const MAX_NAME_LETTERS = 36;
export const TEXT_INSET = 36;
const CARD_HEIGHT = 40;
const ROW_PITCH = 46;
const LAYER_GAP = 84;
/** In a long list the file stays near the top, where the findings are, rather than in the middle. */
const MAX_ROOT_DROP = 9 * ROW_PITCH;

export interface PlacedCard extends Box {
  card: Card;
  name: string;
  note: string;
  standing?: Standing;
  /** Negative on the includers' side. */
  layer: number;
}

function describe(index: GraphIndex, card: Card): { name: string; note: string } {
  switch (card.kind) {
    case 'root': {
      const { kind, lines } = index.files[card.file];
      return { name: index.nameOf(card.file), note: lines > 0 ? `${kind} · ${counted(lines, 'line')}` : kind };
    }
    case 'include': {
      const { spelling } = card.edge;
      return { name: spelling.startsWith('"') ? spelling.slice(1, -1) : spelling, note: summarize(card.edge) };
    }
    case 'includer':
      return { name: index.briefPath(card.edge.from), note: summarize(card.edge) };
    case 'fold': {
      const name =
        card.of === 'system'
          ? counted(card.edges.length, 'system header')
          : `${formatNumber(card.edges.length)} more ${card.of}`;
      return { name, note: '' };
    }
  }
}

export function placeCards(index: GraphIndex, { root, includers }: IncludeTree): PlacedCard[] {
  const place = (card: Card, layer: number, middle: number): PlacedCard => {
    const { name, note } = describe(index, card);
    const file = fileOf(card);
    const height = card.kind === 'root' ? CARD_HEIGHT + 10 : card.kind === 'fold' ? CARD_HEIGHT - 12 : CARD_HEIGHT;
    return {
      card,
      name: clipPath(name, MAX_NAME_LETTERS),
      note,
      standing: file === null ? undefined : standingOf(index.files[file]),
      layer,
      x: 0,
      y: middle - height / 2,
      width: 0,
      height,
    };
  };

  const laidOut = tree<Card>()
    .nodeSize([ROW_PITCH, 1])
    .separation((a, b) => (a.parent === b.parent ? 1 : 1.2))(hierarchy(root, (card) => card.children));
  laidOut.each((node) => (node.x = Math.min(node.x, (node.children?.[0].x ?? node.x) + MAX_ROOT_DROP)));
  const firstIncluder = laidOut.x - Math.min(MAX_ROOT_DROP, ((includers.length - 1) * ROW_PITCH) / 2);
  const placed = [
    ...includers.map((card, row) => place(card, -1, firstIncluder + row * ROW_PITCH)),
    ...laidOut.descendants().map((node) => place(node.data, node.depth, node.x)),
  ];

  let x = 0;
  for (let layer = -1; layer <= laidOut.height; layer++) {
    const cards = placed.filter((it) => it.layer === layer);
    const width = max(cards, (it) => widthOf(index, it)) ?? 0;
    if (layer === -1) x = -width - LAYER_GAP;
    for (const it of cards) Object.assign(it, { x, width });
    x += width + LAYER_GAP;
  }
  return placed;
}

function widthOf(index: GraphIndex, { card, name, note }: PlacedCard): number {
  const nameWidth = [...name].length * (card.kind === 'fold' ? NOTE_LETTER : NAME_LETTER);
  return TEXT_INSET + Math.max(nameWidth, note.length * NOTE_LETTER) + (isInCycle(index, card) ? 40 : 22);
}

export function fileOf(card: Card): number | null {
  if (card.kind === 'fold') return null;
  return card.kind === 'root' ? card.file : card.kind === 'include' ? card.edge.to : card.edge.from;
}

export function isInCycle(index: GraphIndex, card: Card): boolean {
  const file = fileOf(card);
  return file !== null && index.isInCycle(file);
}
