// Joins the variants of each file into one node, and orders the nodes leaves first.
import { append, compareText, obtain } from '../../collections.ts';
import { FORCED, type Directive, type Need } from '../6-facts/model.ts';
import { FileNode, IncludeEdge, type FileNeed, type Unit, type UnreachedFile, type Variant } from './model.ts';

/** A build may be made without its precompiled header. */
const PRECOMPILED_NAME = /(pch|precomp|stdafx)[^/\\]*$/i;

export class FileGraph {
  /** In order of path. */
  readonly nodes: FileNode[];
  leavesFirst: FileNode[] = [];
  private readonly byPath = new Map<string, FileNode>();
  private readonly standardFiles = new Map<string, FileNode[]>();
  private words = 0;

  /** `conventionOf` says why a header is a convention of the project. */
  constructor(
    readonly units: Unit[],
    variants: Variant[],
    unreached: UnreachedFile[],
    conventionOf: (path: string) => string | undefined,
  ) {
    for (const variant of variants.toSorted((a, b) => a.id - b.id))
      this.obtain(variant.outline.path).variants.push(variant);
    for (const file of unreached) this.obtain(file.path).unreached = file;
    const files = [...this.byPath.values()].sort((a, b) => compareText(a.path, b.path));
    for (const node of files) {
      node.isLibrary = node.variants.length > 0 && node.variants.every(({ outline }) => outline.isLibrary);
      node.convention = node.isLibrary ? undefined : conventionOf(node.path);
      node.sideEffect = node.variants.find(({ facts }) => facts?.sideEffect)?.facts?.sideEffect;
    }
    for (const node of files) this.addIncludes(node);
    for (const node of files) this.addNeeds(node);
    this.nodes = [...this.byPath.values()].sort((a, b) => compareText(a.path, b.path));
    let bits = 1;
    this.nodes.forEach((node, index) => {
      node.index = index;
      if (node.includers.length > 0 || node.path.startsWith('<')) node.bit = bits++;
    });
    this.words = (bits + 31) >> 5;
    this.updateReach();
  }

  at(path: string): FileNode | undefined {
    return this.byPath.get(path);
  }

  /** Works out both kinds of reach anew. */
  updateReach(): void {
    this.order();
    const { words } = this;
    const rows = new Uint32Array(2 * words * this.nodes.length);
    for (const node of this.leavesFirst) {
      node.reach = rows.subarray(2 * words * node.index, words * (2 * node.index + 1));
      node.mayReach = rows.subarray(words * (2 * node.index + 1), 2 * words * (node.index + 1));
      if (node.bit) node.reach[node.bit >> 5] = node.mayReach[node.bit >> 5] = 1 << node.bit;
      for (const { target, isFirm, isRemoved } of node.includes)
        if (isFirm && !isRemoved) merge(node.reach, target.reach);
    }
    // Inactive includes and cycles lead to files that come later.
    const changedIn = new Int32Array(this.nodes.length);
    for (let pass = 1, isChanged = true; isChanged; pass++) {
      isChanged = false;
      for (const node of this.leavesFirst) {
        for (const { target, isRemoved } of node.includes) {
          if (isRemoved || changedIn[target.index] < pass - 1 || !merge(node.mayReach, target.mayReach)) continue;
          changedIn[node.index] = pass;
          isChanged = true;
        }
      }
    }
  }

  private obtain(path: string): FileNode {
    return this.byPath.get(path) ?? obtain(this.byPath, path, () => new FileNode(path));
  }

  private addIncludes(node: FileNode): void {
    const lists = node.unreached ? [node.unreached.includes] : node.variants.map(({ outline }) => outline.includes);
    const versions = new Map<number | string, Directive[]>();
    for (const includes of lists)
      for (const include of includes)
        append(versions, include.index === FORCED ? include.spelling : include.index, include);
    const parts = new Set(
      node.variants.flatMap(({ facts }) => facts?.includes.flatMap(({ index, isPart }) => (isPart ? index : [])) ?? []),
    );
    for (const all of versions.values()) {
      const edges = new Map<FileNode, IncludeEdge>();
      for (const include of all) {
        const { target: path, standard, isInactive, index } = include;
        const target = path ? this.byPath.get(path) : standard ? this.obtain(`<${standard}>`) : undefined;
        if (!target) continue;
        const edge = obtain(edges, target, () => new IncludeEdge(node, target, include, index));
        edge.isActive ||= !isInactive;
        edge.isPart = parts.has(index);
        const files = standard && obtain(this.standardFiles, `<${standard}>`, () => []);
        if (files && !files.includes(target)) files.push(target);
      }
      const isEverywhere =
        all.length >= lists.length && all.every(({ isInactive, isPartial }) => !isInactive && !isPartial);
      // C and C++ find different files for one standard header.
      const isOneHeader = edges.size === 1 || [...edges.keys()].every(({ isLibrary }) => isLibrary);
      for (const edge of edges.values()) {
        const { directive, target } = edge;
        // What a library or a convention header chooses is there for all who use it.
        const isChosen = directive.branch !== undefined && !node.isLibrary && !node.convention && !target.convention;
        const isOptional = directive.index === FORCED && PRECOMPILED_NAME.test(target.path);
        edge.isFirm = isEverywhere && isOneHeader && !isChosen && !isOptional;
        node.includes.push(edge);
        target.includers.push(edge);
      }
    }
    node.includes.sort((a, b) => a.position - b.position);
  }

  private providersOf({ providers }: Need): FileNode[] {
    const nodes: FileNode[] = [];
    for (const path of providers) {
      if (path[0] === '<') nodes.push(this.obtain(path), ...(this.standardFiles.get(path) ?? []));
      else {
        const node = this.byPath.get(path);
        if (node) nodes.push(node);
      }
    }
    return nodes;
  }

  private addNeeds(owner: FileNode): void {
    const seen = owner.variants.length > 1 ? new Set<string>() : undefined;
    for (const { facts } of owner.variants) {
      for (const need of facts?.needs ?? []) {
        const { name, certainty, position, leans, hint, declaration } = need;
        const key = seen && `${need.providers.join()} ${position} ${leans} ${declaration?.name}`;
        if (key && seen.has(key)) continue;
        if (key) seen.add(key);
        const providers = this.providersOf(need);
        const fileNeed: FileNeed = {
          owner,
          name,
          certainty,
          providers,
          position,
          hint,
          declaration,
          isLate: leans === 'anywhere',
        };
        if (leans) addLeaning(fileNeed);
        else owner.needs.push(fileNeed);
        if (hint?.spelling.startsWith('<') && !this.byPath.has(hint.path ?? '')) this.obtain(hint.spelling);
      }
      for (const { spelling, path } of facts?.missing ?? [])
        if (!this.byPath.has(path ?? '')) this.obtain(`<${spelling.slice(1, -1)}>`);
    }
  }

  /** Tarjan's algorithm, from the source files. An include that closes a cycle is not firm: a guard may skip it. */
  private order(): void {
    const order: FileNode[] = (this.leavesFirst = []);
    const lowest = new Int32Array(this.nodes.length);
    const stack: FileNode[] = [];
    let clock = 0;
    for (const node of this.nodes) [node.rank, node.cycle] = [-1, 0];
    const visit = (node: FileNode): void => {
      const time = (lowest[node.index] = ++clock);
      stack.push(node);
      for (const edge of node.includes) {
        const { target } = edge;
        if (!edge.isActive || edge.isRemoved) continue;
        if (lowest[target.index] === 0) visit(target);
        else if (target.rank < 0) edge.isFirm = false;
        lowest[node.index] = Math.min(lowest[node.index], lowest[target.index]);
      }
      node.rank = order.push(node) - 1;
      if (lowest[node.index] < time) return;
      const members = stack.splice(stack.lastIndexOf(node));
      for (const member of members) lowest[member.index] = 2 ** 31 - 1;
      if (members.length > 1 && caresForOrder(members)) for (const member of members) member.cycle = time;
    };
    for (const node of this.nodes) if (node.includers.length === 0 && !node.unreached) visit(node);
    for (const node of this.nodes) if (lowest[node.index] === 0) visit(node);
  }
}

function caresForOrder(members: FileNode[]): boolean {
  const cycle = new Set(members);
  return members.some(
    ({ isLibrary, needs, leanings }) =>
      !isLibrary && [...needs, ...leanings].some(({ providers }) => providers.some((provider) => cycle.has(provider))),
  );
}

export function addLeaning(need: FileNeed): void {
  need.owner.leanings.push(need);
  for (const provider of need.providers) provider.leanedOnBy.push(need);
}

/** Returns whether that added a bit. */
export function merge(into: Uint32Array, from: Uint32Array): boolean {
  let added = 0;
  for (let i = 0; i < from.length; i++) {
    added |= from[i] & ~into[i];
    into[i] |= from[i];
  }
  return added !== 0;
}
