// The geometry of the project view. Files and folded folders stand around a ring, and each include is routed by way
// of the folders above its ends, so that includes between the same folders run together (Holten's edge bundling).
import { cluster, curveBundle, hierarchy, lineRadial, max, type HierarchyPointNode } from 'd3';
import type { EdgeStatus } from '../../../protocol/graph.ts';
import type { Bundle, Entry } from '../model/folders.ts';
import { clipMiddle } from '../words.ts';

export const LABEL_LETTER = 6.9;
export const LABEL_INSET = 20;
export const BAND_WIDTH = 20;
const MAX_LABEL_LETTERS = 19;
const LEAF_PITCH = 15.5;
const MIN_RADIUS = 215;
const FOLDER_GAP = 1.7;
/**
 * From 0 for straight chords to 1 for lines that follow the folder tree exactly. Each status has its own, so that two
 * lines between the same ends do not cover each other.
 */
const BUNDLING: Record<EdgeStatus, number> = {
  unused: 0.7,
  unresolved: 0.73,
  exported: 0.76,
  kept: 0.79,
  used: 0.84,
  unchecked: 0.88,
  missing: 0.92,
};

export interface RingLeaf {
  entry: Entry;
  label: string;
  /** Clockwise from the top, in radians. */
  angle: number;
}

/** The arc outside the names that stands for an unfolded folder. */
export interface RingBand {
  entry: Entry;
  startAngle: number;
  endAngle: number;
  radius: number;
}

export interface Ring {
  radius: number;
  /** Where the names end, and where the bands do. */
  labelRadius: number;
  outerRadius: number;
  leaves: RingLeaf[];
  bands: RingBand[];
  curve(bundle: Bundle): string;
}

export function layOutRing(root: Entry, open: ReadonlySet<string>): Ring {
  const shown = hierarchy(root, (entry) => (entry === root || open.has(entry.id) ? entry.children : undefined));
  const tips = shown.leaves();
  const separation = (a: { parent: unknown }, b: { parent: unknown }): number =>
    a.parent === b.parent ? 1 : FOLDER_GAP;
  const slots = tips.reduce((sum, tip, order) => sum + separation(tip, tips[(order + 1) % tips.length]), 0);
  const radius = Math.max(MIN_RADIUS, (slots * LEAF_PITCH) / (2 * Math.PI));
  const top = cluster<Entry>()
    .size([2 * Math.PI, radius - 7])
    .separation(separation)(shown);

  const leaves = top.leaves().map(({ data, x }) => ({ entry: data, label: labelOf(data), angle: x }));
  const labelRadius = radius + LABEL_INSET + (max(leaves, labelWidth) ?? 0) + 6;
  const halfSlot = Math.PI / slots;
  const folders = top.descendants().filter((node) => node.parent && node.children);
  const bands = folders.map((node) => {
    const inside = node.leaves();
    return {
      entry: node.data,
      startAngle: inside[0].x - halfSlot,
      endAngle: inside[inside.length - 1].x + halfSlot,
      radius: labelRadius + (node.height - 1) * (BAND_WIDTH + 3),
    };
  });

  const nodes = new Map(top.leaves().map((node) => [node.data, node]));
  const line = lineRadial<HierarchyPointNode<Entry>>()
    .angle((node) => node.x)
    // Folders stand well inside the ring, or the lines within one would pile up along its rim.
    .radius((node) => (node.children ? (radius * node.depth) / (node.depth + 2) : node.y));
  return {
    radius,
    labelRadius,
    outerRadius: max(bands, (band) => band.radius + BAND_WIDTH) ?? labelRadius,
    leaves,
    bands,
    curve: ({ from, to, status }) =>
      line.curve(curveBundle.beta(BUNDLING[status]))((nodes.get(from) ?? top).path(nodes.get(to) ?? top)) ?? '',
  };
}

/** A name of several steps loses its first ones before it is cut. */
function labelOf({ name }: Entry): string {
  return clipMiddle(name.length > MAX_LABEL_LETTERS ? name.replace(/^.*\/(?=\S)/, '') : name, MAX_LABEL_LETTERS);
}

/** The name, and after it the count of unused includes and the mark of a cycle. */
export function labelWidth({ entry, label }: RingLeaf): number {
  return (
    [...label].length * LABEL_LETTER + (entry.unused > 0 ? countWidth(entry.unused) + 5 : 0) + (entry.hasCycle ? 16 : 0)
  );
}

export function countWidth(count: number): number {
  return 7 + String(count).length * 6;
}
