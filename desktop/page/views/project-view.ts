// The whole project as a ring of folders that unfold into files, with the includes between them.
import { select } from 'd3';
import type { GraphEdge } from '../../../protocol/graph.ts';

import type { PageContext, View } from '../context.ts';

import {
  allEntries,
  buildFolderTree,
  bundleEdges,
  entryPath,
  firstOpenFolders,
  lineage,
  unfold,
  type Bundle,
  type Entry,
} from '../model/folders.ts';
import type { GraphIndex } from '../model/graph-index.ts';
import { counted, formatNumber } from '../words.ts';
import { layOutRing, type Ring, type RingLeaf } from './ring-layout.ts';
import { defineArrowheads, drawLines, IMPORTANCE } from './ring-lines.ts';
import { drawBand, drawLeaf } from './ring-marks.ts';
import type { Layer, Viewport } from './viewport.ts';

/** More lines than this are a haze, and slow to paint. The rest appear when one of their ends is pointed at. */
const MAX_LINES = 1200;

/** What the project view remembers while a file is shown. */
export interface RingMemory {
  open?: Set<string>;
}

export class ProjectView implements View {
  private readonly layers: Record<'bands' | 'lines' | 'focus' | 'leaves', Layer>;
  private treeIndex?: GraphIndex;
  private tree!: Entry;
  private ring!: Ring;
  private bundles: Bundle[] = [];
  private selectedId?: string;
  private selectedBundle?: Bundle;
  private pointed?: Entry;

  constructor(
    private readonly page: PageContext,
    private readonly viewport: Viewport,
    private readonly memory: RingMemory,
  ) {
    const layer = viewport.newLayer('Includes between the project’s folders and files').attr('class', 'ring');
    defineArrowheads(layer);
    const add = (name: string): Layer => layer.append('g').attr('class', name);
    this.layers = { bands: add('bands'), lines: add('lines'), focus: add('focus'), leaves: add('leaves') };
  }

  private get open(): Set<string> {
    return (this.memory.open ??= firstOpenFolders(this.folderTree()));
  }

  private folderTree(): Entry {
    if (this.treeIndex !== this.page.index) this.tree = buildFolderTree(this.page.index);
    this.treeIndex = this.page.index;
    return this.tree;
  }

  draw(): void {
    const { index, filtered } = this.page;
    this.ring = layOutRing(this.folderTree(), this.open);
    const weight = (bundle: Bundle): number =>
      bundle.inCycle ? Infinity : IMPORTANCE[bundle.status] * bundle.edges.length;
    const leaves = this.ring.leaves.map((leaf) => leaf.entry);
    this.bundles = bundleEdges(index, leaves, filtered).sort((a, b) => weight(b) - weight(a) || 0);
    this.selectedBundle = undefined;
    this.drawLines(this.layers.lines, this.bundles.slice(0, MAX_LINES));
    this.drawBands();
    this.drawLeaves();
    this.showFocus();
    const shortfall =
      this.bundles.length > MAX_LINES
        ? `\nThese are the ${formatNumber(MAX_LINES)} heaviest of ${counted(this.bundles.length, 'line')}. Point at a name for all its own.`
        : '';
    this.page.describeView(
      this.edgesInScope(),
      `Click a folder to unfold it, its band to fold it. Double-click a file to open it.${shortfall}`,
    );
  }

  frame(): void {
    const radius = this.ring.outerRadius;
    this.viewport.fit({ x: -radius, y: -radius, width: 2 * radius, height: 2 * radius });
  }

  /** System headers are not on the ring, but findings about them are counted. */
  private edgesInScope(): GraphEdge[] {
    const { files, graph } = this.page.index;
    return graph.edges.filter(({ from, to, status }) => {
      const isFinding = status === 'unused' || status === 'missing';
      return files[from].kind !== 'system' && (isFinding || to === null || files[to].kind !== 'system');
    });
  }

  clearSelection(): void {
    this.selectedId = this.selectedBundle = undefined;
    this.showFocus();
  }

  /** Unfolds the folder with this shown path, if the graph has it. */
  unfoldPath(path: string): void {
    const folder = allEntries(this.folderTree()).find(
      (entry) => entry.file === undefined && entry.id.startsWith(`${path}/`),
    );
    if (folder) unfold(this.tree, this.open, folder);
  }

  pressKey(key: string): boolean {
    const { leaves } = this.ring;
    const position = leaves.findIndex(({ entry }) => entry.id === this.selectedId);
    const current = leaves[position]?.entry as Entry | undefined;
    if (key === 'ArrowDown' || key === 'ArrowUp') {
      const next = key === 'ArrowDown' ? (position + 1) % leaves.length : Math.max(position, 0) - 1;
      this.choose((leaves.at(next) as RingLeaf).entry);
    } else if (!current) {
      return false;
    } else if (key === 'ArrowLeft') {
      if (current.parent?.parent) this.choose(this.fold(current.parent));
    } else if (key === 'ArrowRight' || key === 'Enter' || key === ' ') {
      if (current.file !== undefined) this.page.openFile(current.file);
      else this.choose(this.unfold(current));
    } else {
      return false;
    }
    return true;
  }

  private choose(entry: Entry): void {
    this.page.select(entry.file === undefined ? undefined : { kind: 'file', file: entry.file });
    this.selectedId = entry.id;
    this.selectedBundle = undefined;
    this.showFocus();
  }

  private chooseBundle(bundle: Bundle): void {
    const { from, to, edges } = bundle;
    const title = `${entryPath(from)} → ${entryPath(to)}`;
    this.page.select(
      edges.length === 1
        ? { kind: 'include', edge: edges[0], trail: [edges[0].from] }
        : { kind: 'bundle', title, edges },
    );
    this.selectedId = undefined;
    this.selectedBundle = bundle;
    this.showFocus();
  }

  /** Returns the first of the entries that it shows. */
  private unfold(folder: Entry): Entry {
    unfold(this.tree, this.open, folder);
    this.draw();
    this.frame();
    return this.ring.leaves.find(({ entry }) => lineage(entry).includes(folder))?.entry ?? folder;
  }

  private fold(folder: Entry): Entry {
    for (const { id } of allEntries(folder)) this.open.delete(id);
    this.draw();
    this.frame();
    return folder;
  }

  private drawBands(): void {
    this.layers.bands.selectChildren().remove();
    this.ring.bands.forEach((band, order) => {
      const group = this.layers.bands.append('g').attr('class', 'band');
      drawBand(group, this.ring, band, `band-${order}`);
      group.on('click', () => this.fold(band.entry));
    });
  }

  private drawLeaves(): void {
    this.layers.leaves.selectChildren().remove();
    this.layers.leaves
      .selectChildren('g')
      .data(this.ring.leaves)
      .join('g')
      .attr('class', ({ entry }) => `leaf ${entry.file === undefined ? 'folder' : 'file'}`)
      .on('click', (_, { entry }) => (entry.file === undefined ? this.unfold(entry) : this.choose(entry)))
      .on(
        'dblclick',
        (_, { entry }) => entry.file !== undefined && entry.id === this.selectedId && this.page.openFile(entry.file),
      )
      .on('pointermove', (event: PointerEvent, { entry }) => event.buttons === 0 && this.showFocus(entry))
      .on('pointerleave', () => this.showFocus())
      .each((leaf, order, nodes) => drawLeaf(select(nodes[order] as SVGGElement), this.page.index, this.ring, leaf));
  }

  private drawLines(layer: Layer, bundles: Bundle[]): void {
    drawLines(layer, this.ring, bundles, (bundle) => this.chooseBundle(bundle));
  }

  /** Lifts out the lines of the entry that is pointed at, or else those of the selection. */
  private showFocus(pointed?: Entry): void {
    if (pointed && pointed === this.pointed) return;
    this.pointed = pointed;
    const entry = pointed ?? this.ring.leaves.find((leaf) => leaf.entry.id === this.selectedId)?.entry;
    const bundles = this.bundles.filter((it) =>
      entry ? it.from === entry || it.to === entry : it === this.selectedBundle,
    );
    const hasFocus = entry !== undefined || bundles.length > 0;
    const linked = new Set([entry, ...bundles.flatMap(({ from, to }) => [from, to])]);
    this.drawLines(this.layers.focus, bundles);
    this.layers.lines.classed('dimmed', hasFocus);
    this.layers.leaves
      .selectChildren<SVGGElement, RingLeaf>('g')
      .classed('selected', (leaf) => leaf.entry.id === this.selectedId)
      .classed('dimmed', (leaf) => hasFocus && !linked.has(leaf.entry));
  }
}
