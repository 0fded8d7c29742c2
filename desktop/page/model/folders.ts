// The project view's content: the folder tree, and the includes between whatever of it is unfolded.
import type { EdgeStatus, GraphEdge } from '../../../protocol/graph.ts';
import type { GraphIndex } from './graph-index.ts';
import { lookOf, standingOf, type Look } from './standing.ts';

/** A folder with more entries than this is split into alphabetical runs, so that unfolding it stays readable. */
const MAX_ENTRIES = 60;
const RUN_ENTRIES = 32;

/** How many names fit around the ring at first, and before the folders unfolded longest ago fold again. */
const FIRST_LEAVES = 72;
const MAX_LEAVES = 130;

export interface Entry {
  /** The path as shown; a folder's ends in a slash. */
  id: string;
  name: string;
  parent?: Entry;
  children: Entry[];
  /** Absent for a folder. */
  file?: number;
  files: number;
  unused: number;
  hasCycle: boolean;
  /** A folder has one when all its files have the same. */
  look?: Look;
}

/** The includes of one status from one shown entry to another. */
export interface Bundle {
  from: Entry;
  to: Entry;
  status: EdgeStatus;
  edges: GraphEdge[];
  inCycle: boolean;
}

const compareNames = new Intl.Collator('en', { numeric: true }).compare;

function newFolder(id: string, name: string, children: Entry[] = []): Entry {
  return { id, name, children, files: 0, unused: 0, hasCycle: false };
}

export function buildFolderTree(index: GraphIndex): Entry {
  const root = newFolder('', index.projectName);
  const folders = new Map([['', root]]);
  const folderOf = (path: string): Entry => {
    const id = path.slice(0, path.slice(0, -1).lastIndexOf('/') + 1);
    let folder = folders.get(id);
    if (!folder) {
      const parent = folderOf(id);
      folder = newFolder(id, id.slice(parent.id.length));
      parent.children.push(folder);
      folders.set(id, folder);
    }
    return folder;
  };
  index.shownPaths.forEach((id, file) => {
    if (index.files[file].kind === 'system') return;
    const unused = index.outgoing[file].filter((edge) => edge.status === 'unused').length;
    const hasCycle = index.isInCycle(file);
    const look = lookOf(standingOf(index.files[file]));
    folderOf(id).children.push({ id, name: index.nameOf(file), children: [], file, files: 1, unused, hasCycle, look });
  });
  arrange(root, true);
  sumUp(root);
  return root;
}

function arrange(folder: Entry, isTop: boolean): void {
  // A folder that holds only a folder is one step, as in `include/llvm/`.
  while (folder.children.length === 1 && folder.children[0].file === undefined) {
    const [only] = folder.children;
    Object.assign(folder, { id: only.id, name: folder.name + only.name, children: only.children });
  }
  for (const child of folder.children) arrange(child, false);
  // So is a folder that holds only a file. The top folders stay, since they are the map of the project.
  folder.children = folder.children.map((child) =>
    !isTop && child.children.length === 1 ? { ...child.children[0], name: child.name + child.children[0].name } : child,
  );
  const isFile = (entry: Entry): number => Number(entry.file !== undefined);
  folder.children.sort((a, b) => isFile(a) - isFile(b) || compareNames(a.name, b.name));
  if (folder.children.length <= MAX_ENTRIES) return;
  const firstFile = folder.children.findIndex(isFile);
  const files = firstFile === -1 ? [] : folder.children.splice(firstFile);
  folder.children = [...inRuns(folder.id, folder.children), ...inRuns(folder.id, files)];
}

function inRuns(folderId: string, entries: Entry[]): Entry[] {
  if (entries.length <= MAX_ENTRIES) return entries;
  const count = Math.min(Math.ceil(entries.length / RUN_ENTRIES), RUN_ENTRIES);
  return Array.from({ length: count }, (_, run) => {
    const members = entries.slice(
      Math.floor((run * entries.length) / count),
      Math.floor(((run + 1) * entries.length) / count),
    );
    const id = `${folderId}\0${members[0].file === undefined ? 'folders' : 'files'} ${run}`;
    return newFolder(
      id,
      `${members[0].name.replace(/(?<=.)\.[^./]*$/, '')} +${members.length - 1}`,
      inRuns(id, members),
    );
  });
}

function sumUp(folder: Entry): void {
  for (const child of folder.children) {
    child.parent = folder;
    sumUp(child);
    folder.look = folder.files === 0 || folder.look === child.look ? child.look : undefined;
    folder.files += child.files;
    folder.unused += child.unused;
    folder.hasCycle ||= child.hasCycle;
  }
}

export function allEntries(entry: Entry): Entry[] {
  return [entry, ...entry.children.flatMap(allEntries)];
}

/** The entry and the folders above it, but for the root. */
export function lineage(entry: Entry): Entry[] {
  return entry.parent ? [...lineage(entry.parent), entry] : [];
}

/** The files and folded folders that are shown, in order. */
export function shownLeaves(folder: Entry, open: ReadonlySet<string>): Entry[] {
  return folder.children.flatMap((child) => (open.has(child.id) ? shownLeaves(child, open) : [child]));
}

/** A small project opens in full. In a large one, only its own folders that hold a good share of it do. */
export function firstOpenFolders(root: Entry): Set<string> {
  const open = new Set<string>();
  const isWorthOpening = ({ files, children, look }: Entry, leavesAfter: number): boolean => {
    if (root.files <= FIRST_LEAVES) return true;
    if (look === 'foreign') return false;
    const share = files / root.files;
    // Runs say less than their folder's name, and a small folder should not take over the ring.
    const isLarge = share >= (children.some(isRun) ? 1 / 3 : 1 / 12);
    return isLarge && leavesAfter <= FIRST_LEAVES && children.length / leavesAfter <= 6 * share;
  };
  for (;;) {
    const leaves = shownLeaves(root, open);
    const [largest] = leaves
      .filter((it) => it.file === undefined && isWorthOpening(it, leaves.length + it.children.length - 1))
      .sort((a, b) => b.files - a.files);
    if (!largest) return open;
    open.add(largest.id);
  }
}

function isRun(entry: Entry): boolean {
  return entry.id.includes('\0');
}

/** An entry's path as it is shown. */
export function entryPath(entry: Entry): string {
  return isRun(entry) ? entry.id.slice(0, entry.id.indexOf('\0')) + entry.name : entry.id;
}

/** Unfolds a folder and those above it, and folds others if the ring would be too full to read. */
export function unfold(root: Entry, open: Set<string>, folder: Entry): void {
  const wanted = lineage(folder).map((entry) => entry.id);
  // Innermost first, so that a folder never folds before those in it.
  for (const id of wanted.toReversed()) {
    open.delete(id);
    open.add(id);
  }
  for (const id of open) {
    if (wanted.includes(id) || shownLeaves(root, open).length <= MAX_LEAVES) break;
    open.delete(id);
  }
}

export function bundleEdges(index: GraphIndex, leaves: Entry[], filtered: ReadonlySet<EdgeStatus>): Bundle[] {
  const leafOf = new Int32Array(index.files.length).fill(-1);
  leaves.forEach((leaf, position) => {
    for (const { file } of allEntries(leaf)) if (file !== undefined) leafOf[file] = position;
  });
  const bundles = new Map<string, Bundle>();
  for (const edge of index.graph.edges) {
    const [from, to] = [leafOf[edge.from], edge.to === null ? -1 : leafOf[edge.to]];
    if (from === -1 || to === -1 || from === to || filtered.has(edge.status)) continue;
    const key = `${from} ${to} ${edge.status}`;
    const bundle = bundles.get(key) ?? {
      from: leaves[from],
      to: leaves[to],
      status: edge.status,
      edges: [],
      inCycle: false,
    };
    bundle.edges.push(edge);
    bundle.inCycle ||= index.closesCycle(edge);
    bundles.set(key, bundle);
  }
  return [...bundles.values()];
}
