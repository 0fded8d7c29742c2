// Whether headers still come in an order that suits them, once a file's includes have changed.
import { basename } from 'node:path';
import { Surrounding } from '../1-preprocess/translation-unit.ts';
import type { NameHash } from '../6-facts/model.ts';
import type { FileNeed, FileNode, IncludeEdge, Refusal } from './model.ts';

const NEVER = 2 ** 31 - 1;

/** When the compiler would first enter each header, if it started at one file. */
class EntryOrder {
  readonly times: Int32Array;
  /** When it is first reached by includes that every configuration has. */
  readonly firmTimes: Int32Array;
  /** When an inactive include first names it. */
  readonly inactiveTimes: Int32Array;
  readonly surroundings: Uint8Array;
  /** How many of a library's headers came before it. */
  readonly librariesBefore: Int32Array;
  /** By cycle, the member that comes first. */
  readonly cycleEntries = new Map<number, FileNode>();
  private readonly visited: number[] = [];
  private clock = 0;
  private libraries = 0;

  constructor(size: number) {
    this.times = new Int32Array(size).fill(NEVER);
    this.firmTimes = this.times.slice();
    this.inactiveTimes = this.times.slice();
    this.surroundings = new Uint8Array(size);
    this.librariesBefore = new Int32Array(size);
  }

  /** With `undone`, as it was before that attempt. */
  walk(start: FileNode, undone: number): void {
    const { times, firmTimes, inactiveTimes, visited } = this;
    for (const index of visited.splice(0)) times[index] = firmTimes[index] = inactiveTimes[index] = NEVER;
    this.cycleEntries.clear();
    this.clock = this.libraries = 0;
    const visit = (node: FileNode, isFirm: boolean, surroundings: number): void => {
      const { index } = node;
      visited.push(index);
      if (isFirm) firmTimes[index] = ++this.clock;
      if (times[index] === NEVER) this.enter(node, surroundings);
      for (const edge of node.includes) {
        if (edge.addedIn === undone || (edge.isRemoved && edge.removedIn !== undone)) continue;
        const next = edge.target.index;
        const staysFirm = isFirm && edge.isFirm;
        if (!edge.isActive) {
          if (inactiveTimes[next] === NEVER) visited.push(next);
          inactiveTimes[next] = Math.min(inactiveTimes[next], ++this.clock);
        } else if ((staysFirm ? firmTimes : times)[next] === NEVER)
          visit(edge.target, staysFirm, surroundings | surroundingsOf(edge));
      }
    };
    visit(start, true, 0);
  }

  private enter(node: FileNode, surroundings: number): void {
    const { index, cycle } = node;
    this.times[index] = ++this.clock;
    this.surroundings[index] = surroundings;
    this.librariesBefore[index] = this.libraries;
    if (node.isLibrary) this.libraries++;
    if (cycle && !this.cycleEntries.has(cycle)) this.cycleEntries.set(cycle, node);
  }

  /** When a file's code is read, or would be in another configuration. */
  possibleTimeOf({ index }: FileNode): number {
    return this.times[index] === NEVER ? this.inactiveTimes[index] : this.times[index];
  }
}

export function surroundingsOf({ directive, insertion, from }: IncludeEdge): number {
  // The C library opens `extern "C"` around includes that are safe in either linkage.
  if (from.isLibrary && !from.variants[0].outline.hasOnlyDirectives) return 0;
  return (directive.surroundings ?? 0) | (insertion?.hasCLinkage ? Surrounding.CLinkage : 0);
}

/** A header would no longer get what it leans on; or else why the order must stay. */
export type Disorder = { leaning: FileNeed; provider: FileNode } | Refusal;

/** Leanings of one owner that follow each other in a list. A header may have thousands on another. */
interface Leaner {
  owner: FileNode;
  leanings: FileNeed[];
}

export class OrderCheck {
  private readonly before: EntryOrder;
  private readonly after: EntryOrder;
  /** By index, with the length of the list that they are from: a fix only ever shortens it. */
  private readonly leaners: ({ list: Leaner[]; outOf: number } | undefined)[];

  constructor(
    size: number,
    private readonly nameIn: (path: string, hash: NameHash) => string | undefined,
  ) {
    this.before = new EntryOrder(size);
    this.after = new EntryOrder(size);
    this.leaners = new Array<undefined>(size).fill(undefined);
  }

  /** `moved` are the headers that `file` may now enter at another time, or not at all. */
  find(file: FileNode, moved: ReadonlySet<FileNode>, attempt: number, mayComeEarlier: boolean): Disorder | undefined {
    const delicate = [...moved].filter((node) => isDelicate(file, node, this.leanersOn(node), mayComeEarlier));
    if (delicate.length === 0) return undefined;
    this.before.walk(file, attempt);
    this.after.walk(file, -1);
    for (const node of delicate) {
      const leaners = this.leanersOn(node);
      for (const leaner of mayComeEarlier ? [...leaners, { owner: node, leanings: node.leanings }] : leaners) {
        const disorder = leaner.owner === file ? undefined : this.lostBy(leaner, moved);
        if (disorder) return disorder;
      }
      const refusal =
        this.after.times[node.index] === NEVER || this.before.times[node.index] === NEVER
          ? undefined
          : this.changeOfMeaning(file, node);
      if (refusal) return refusal;
    }
    return undefined;
  }

  private leanersOn({ index, leanedOnBy }: FileNode): Leaner[] {
    const known = this.leaners[index];
    if (known?.outOf === leanedOnBy.length) return known.list;
    const list: Leaner[] = [];
    for (const leaning of leanedOnBy) {
      const last = list.at(-1);
      if (last?.owner === leaning.owner) last.leanings.push(leaning);
      else list.push({ owner: leaning.owner, leanings: [leaning] });
    }
    this.leaners[index] = { list, outOf: leanedOnBy.length };
    return list;
  }

  private lostBy({ owner, leanings }: Leaner, moved: ReadonlySet<FileNode>): Disorder | undefined {
    const { before, after } = this;
    const was = before.possibleTimeOf(owner);
    const now = after.possibleTimeOf(owner);
    if (now === NEVER || was === NEVER) return undefined;
    for (const leaning of leanings) {
      const { providers, isLate } = leaning;
      let provider: FileNode | undefined;
      let holds = false;
      for (let i = 0; i < providers.length && !holds; i++) {
        const other = providers[i];
        const { index } = other;
        if (before.times[index] < (isLate ? NEVER : was)) provider ??= other;
        if (after.times[index] === NEVER) continue;
        // What came before the change is as it was.
        const isUnchanged = (!isLate && was === now && before.times[index] === after.times[index]) || !moved.has(other);
        holds = (isUnchanged ? after.times : after.firmTimes)[index] < (isLate ? NEVER : now);
      }
      if (provider && !holds) return { leaning, provider };
    }
    return undefined;
  }

  private changeOfMeaning(file: FileNode, node: FileNode): Refusal | undefined {
    const { before, after } = this;
    const { index, cycle } = node;
    const name = basename(node.path);
    const hasSwapped = (other: FileNode): boolean =>
      before.times[other.index] !== NEVER &&
      after.times[other.index] !== NEVER &&
      before.times[other.index] < before.times[index] !== after.times[other.index] < after.times[index];
    const conflict = node.conflicts.find(({ other }) => hasSwapped(other));
    if (conflict) {
      const macro = this.nameIn(conflict.definer.path, conflict.macro) ?? 'a macro';
      return {
        reason: 'prerequisite',
        detail: `${name} and ${basename(conflict.other.path)} would change places, and one defines ${macro}, which the other names`,
      };
    }
    if (before.times[index] !== after.times[index] && definesNameOf(file, node))
      return { reason: 'prerequisite', detail: `${name} may come to follow a macro of ${basename(file.path)}` };
    const changed = before.surroundings[index] ^ after.surroundings[index];
    const minds =
      (node.variants.some(({ outline }) => outline.dependsOnLinkage) ? Surrounding.CLinkage : 0) |
      Surrounding.Packed |
      (node.isLibrary ? 0 : Surrounding.Settings);
    if (changed & minds)
      return { reason: 'prerequisite', detail: `${name} would be read with other linkage or pragmas` };
    if (cycle && before.cycleEntries.get(cycle) !== after.cycleEntries.get(cycle))
      return { reason: 'prerequisite', detail: `${name} is in a cycle of includes, which would be entered elsewhere` };
    if (node.convention && file.bit === 0 && after.librariesBefore[index] > before.librariesBefore[index])
      return { reason: 'convention', detail: `${basename(file.path)} would no longer start with ${name}` };
    return undefined;
  }
}

/** `#define NDEBUG` between two includes. */
function definesNameOf(file: FileNode, header: FileNode): boolean {
  return file.variants.some(({ names }) =>
    names.earlyMacros.some((name) => header.variants.some((variant) => variant.names.nonMacros.includes(name))),
  );
}

function isDelicate(file: FileNode, node: FileNode, leaners: Leaner[], mayComeEarlier: boolean): boolean {
  return (
    node.isWrapped ||
    node.cycle !== 0 ||
    node.convention !== undefined ||
    (mayComeEarlier && node.leanings.length > 0) ||
    leaners.some(({ owner }) => owner !== file && file.mayInclude(owner)) ||
    node.conflicts.some(({ other }) => file.mayInclude(other)) ||
    definesNameOf(file, node)
  );
}
