// One file, with its includers on the left and its includes in layers on the right.
import { least, max, min, select } from 'd3';
import type { GraphEdge } from '../../../protocol/graph.ts';
import type { PageContext, View } from '../context.ts';
import { appendBadge, ICONS } from '../icons.ts';
import { buildIncludeTree, firstOpenCards, statusOf, trailOf, type Card } from '../model/include-tree.ts';
import { lookOf, type Standing } from '../model/standing.ts';
import { fileOf, isInCycle, placeCards, TEXT_INSET, type PlacedCard } from './card-layout.ts';
import { motionMs, type Box, type Layer, type Viewport } from './viewport.ts';

/** Smaller than this, names are hard to read, so a large file opens on its first cards instead. */
const READABLE_SCALE = 0.86;
const TAG_LETTER = 4.7;

export class FileView implements View {
  private readonly links: Layer;
  private readonly cards: Layer;
  private readonly open: Set<string>;
  private placed: PlacedCard[] = [];
  private selectedId?: string;

  constructor(
    private readonly page: PageContext,
    private readonly viewport: Viewport,
    private readonly path: string,
  ) {
    const layer = viewport.newLayer(`Includes of ${page.index.show(path)}`);
    this.links = layer.append('g');
    this.cards = layer.append('g');
    this.open = firstOpenCards(page.index, this.file);
  }

  private get file(): number {
    return this.page.index.fileAt(this.path) ?? 0;
  }

  draw(): void {
    const { index, filtered } = this.page;
    const duration = this.placed.length > 0 ? motionMs() : 0;
    this.placed = placeCards(index, buildIncludeTree(index, this.file, { open: this.open, filtered }));
    this.drawLinks(duration);
    this.drawCards(duration);
    this.markSelection();
    const unfolded = this.placed.flatMap(({ card }) =>
      card.kind === 'include' && card.open ? (card.edge.to ?? []) : [],
    );
    const edges = [...index.incoming[this.file], ...[this.file, ...unfolded].flatMap((file) => index.outgoing[file])];
    this.page.describeView(
      [...new Set(edges)],
      'Click a header for its evidence, its number for what it includes. Double-click to open it.',
    );
  }

  frame(): void {
    this.viewport.fit(boxAround(this.placed), READABLE_SCALE);
  }

  clearSelection(): void {
    this.selectedId = undefined;
    this.markSelection();
  }

  /** Selects one of the file's own includes, unfolding whatever hides it. */
  selectEdge(edge: GraphEdge): void {
    const hider = (): PlacedCard | undefined =>
      this.placed.find(
        ({ card, layer }) => layer === 1 && card.kind === 'fold' && !card.open && card.edges.includes(edge),
      );
    for (let fold = hider(); fold; fold = hider()) {
      this.open.add(fold.card.id);
      this.draw();
    }
    const found = this.placed.find(({ card }) => card.kind === 'include' && card.edge === edge);
    if (found) this.choose(found);
    else this.page.select({ kind: 'include', edge, trail: [edge.from] });
  }

  pressKey(key: string): boolean {
    const current = this.placed.find(({ card }) => card.id === (this.selectedId ?? ''));
    if (!current) return false;
    const { card, layer } = current;
    const nearest = (cards: PlacedCard[]): PlacedCard | undefined => least(cards, (it) => Math.abs(it.y - current.y));
    const inLayer = (wanted: number): PlacedCard[] => this.placed.filter((it) => it.layer === wanted);
    const isOpen = (card.kind === 'include' || card.kind === 'fold') && card.open;
    let next: PlacedCard | undefined;
    switch (key) {
      case 'ArrowDown':
        next = layer === 0 ? inLayer(1)[0] : nearest(inLayer(layer).filter((it) => it.y > current.y));
        break;
      case 'ArrowUp':
        next = nearest(inLayer(layer).filter((it) => it.y < current.y));
        break;
      case 'ArrowRight':
        if (canToggle(card) && !isOpen) this.toggle(card);
        else next = layer < 0 ? inLayer(0)[0] : inLayer(layer + 1).find((it) => it.card.parent === card);
        break;
      case 'ArrowLeft':
        if (isOpen) this.toggle(card);
        else next = layer > 0 ? this.placed.find((it) => it.card === card.parent) : nearest(inLayer(layer - 1));
        break;
      case ' ':
        if (canToggle(card)) this.toggle(card);
        break;
      case 'Enter':
        if (card.kind === 'fold') this.toggle(card);
        else this.enter(card);
        break;
      default:
        return false;
    }
    if (next) this.choose(next);
    return true;
  }

  private choose(placed: PlacedCard): void {
    const { card } = placed;
    this.page.select('edge' in card ? { kind: 'include', edge: card.edge, trail: trailOf(card) } : undefined);
    this.selectedId = card.id;
    this.markSelection();
    this.viewport.reveal(placed);
  }

  private enter(card: Card): void {
    const file = fileOf(card);
    if (file !== null && card.kind !== 'root') this.page.openFile(file);
  }

  private toggle({ id }: Card): void {
    if (!this.open.delete(id)) this.open.add(id);
    this.draw();
    this.viewport.reveal(boxAround(this.placed.filter(({ card }) => card.id === id || card.parent?.id === id)));
  }

  private drawLinks(duration: number): void {
    const byCard = new Map(this.placed.map((it) => [it.card, it]));
    const curve = (placed: PlacedCard): string => {
      const parent = (placed.card.parent && byCard.get(placed.card.parent)) ?? placed;
      const [from, to] = placed.layer < 0 ? [placed, parent] : [parent, placed];
      const [x0, y0, x1, y1] = [from.x + from.width, from.y + from.height / 2, to.x, to.y + to.height / 2];
      return `M${x0},${y0}C${(x0 + x1) / 2},${y0} ${(x0 + x1) / 2},${y1} ${x1},${y1}`;
    };
    this.links
      .selectChildren<SVGGElement, PlacedCard>('g')
      // Reversed, so that findings are drawn on top.
      .data(this.placed.filter(({ card }) => card.parent).reverse(), ({ card }) => card.id)
      .join((enter) => {
        const link = enter.append('g').attr('class', 'link');
        for (const part of ['line', 'reach']) link.append('path').attr('class', part).attr('d', curve);
        return link;
      })
      .attr('data-status', ({ card }) => statusOf(card) ?? 'unchecked')
      .on('click', (_, placed) => this.choose(placed))
      .each(function (placed) {
        select(this).selectChildren().transition().duration(duration).attr('d', curve(placed));
      });
  }

  private drawCards(duration: number): void {
    const position = ({ x, y }: PlacedCard): string => `translate(${x},${y})`;
    this.cards
      .selectChildren<SVGGElement, PlacedCard>('g')
      .data(this.placed, ({ card }) => card.id)
      .join((enter) => enter.append('g').attr('transform', position))
      .attr('class', ({ card }) => `card ${card.kind}`)
      .attr('data-status', ({ card }) => statusOf(card) ?? null)
      .attr('data-look', ({ standing }) => lookOf(standing) ?? null)
      .attr('role', 'button')
      .attr('aria-label', ({ name, note, standing }) => [name, note, standing].filter(Boolean).join(', '))
      .on('click', (_, placed) => (placed.card.kind === 'fold' ? this.toggle(placed.card) : this.choose(placed)))
      .on('dblclick', (_, { card }) => this.enter(card))
      .each((placed, order, nodes) => this.fillCard(select(nodes[order]), placed))
      .transition()
      .duration(duration)
      .attr('transform', position);
  }

  private fillCard(group: Layer, { card, name, note, standing, width, height }: PlacedCard): void {
    const { index } = this.page;
    const middle = height / 2;
    const file = fileOf(card);
    group.selectChildren().remove();
    if (file !== null) {
      const why = standing && [standing, index.files[file].why].filter(Boolean).join(': ');
      group.append('title').text([index.shownPaths[file], why].filter(Boolean).join('\n'));
    }
    const radius = card.kind === 'fold' ? middle : lookOf(standing) === 'foreign' ? 0 : 9;
    const box = (part: string, inset: number): void => {
      const rect = group
        .append('rect')
        .attr('class', part)
        .attr('x', inset)
        .attr('y', inset)
        .attr('rx', radius - inset);
      rect.attr('width', width - 2 * inset).attr('height', height - 2 * inset);
    };
    box('ground', 0);
    box('face', 0);
    if (standing === 'public') box('lining', 2.5);
    if (standing) drawTag(group, standing, width);
    const symbol = (path: string, x: number): void =>
      void group.append('path').attr('class', 'symbol').attr('d', path).attr('transform', `translate(${x},${middle})`);
    const badge = ({ status, forwardDeclaration }: GraphEdge): void =>
      void appendBadge(group, forwardDeclaration ? 'declare' : status).attr(
        'transform',
        `translate(19,${middle}) scale(1.12)`,
      );
    if ('edge' in card) badge(card.edge);
    else symbol(card.kind === 'root' ? ICONS.file : card.open ? ICONS.unchecked : ICONS.missing, 19);
    if (isInCycle(index, card)) symbol(ICONS.cycle, width - 25);

    const text = (className: string, content: string, y: number): void =>
      void group.append('text').attr('class', className).attr('x', TEXT_INSET).attr('y', y).text(content);
    text('name', name, note ? middle - 2 : middle + 4);
    if (note) text('note', note, middle + 12);

    if (card.kind !== 'include' || !canToggle(card)) return;
    const toggle = group.append('g').attr('class', 'toggle').attr('transform', `translate(${width},${middle})`);
    toggle.append('title').text(card.open ? 'Fold its includes' : 'Unfold its includes');
    toggle.append('circle').attr('r', 10);
    if (card.open) toggle.append('path').attr('d', ICONS.unchecked);
    else toggle.append('text').attr('y', 3.5).text(card.hidden);
    toggle.on('dblclick', (event: Event) => event.stopPropagation());
    toggle.on('click', (event: Event) => {
      event.stopPropagation();
      this.toggle(card);
    });
  }

  /** Marks the selected card, the way to it, and the other cards of the same header. */
  private markSelection(): void {
    const selected = this.placed.find(({ card }) => card.id === this.selectedId)?.card;
    const file = selected ? fileOf(selected) : null;
    const way = new Set<Card>();
    for (let card = selected; card; card = card.parent) way.add(card);
    this.cards
      .selectChildren<SVGGElement, PlacedCard>('g')
      .classed('selected', ({ card }) => card === selected)
      .classed('twin', ({ card }) => card !== selected && file !== null && fileOf(card) === file);
    this.links.selectChildren<SVGGElement, PlacedCard>('g').classed('selected', ({ card }) => way.has(card));
  }
}

/** A word astride the card's upper edge. */
function drawTag(group: Layer, standing: Standing, cardWidth: number): void {
  const width = 10 + standing.length * TAG_LETTER;
  const tag = group.append('g').attr('class', 'tag');
  tag.attr('transform', `translate(${cardWidth - 14 - width / 2},0)`);
  const rect = tag
    .append('rect')
    .attr('x', -width / 2)
    .attr('y', -5.5);
  rect
    .attr('width', width)
    .attr('height', 11)
    .attr('rx', standing === 'public' ? 5.5 : 0);
  tag.append('text').attr('y', 2.8).text(standing);
}

function canToggle(card: Card): boolean {
  return card.kind === 'fold' || (card.kind === 'include' && (card.open || card.hidden > 0));
}

function boxAround(boxes: Box[]): Box {
  const [x, y] = [min(boxes, (box) => box.x) ?? 0, min(boxes, (box) => box.y) ?? 0];
  const [right, bottom] = [max(boxes, (box) => box.x + box.width) ?? 1, max(boxes, (box) => box.y + box.height) ?? 1];
  return { x, y, width: right - x + 12, height: bottom - y };
}
