// Edits to the graph that can be taken back.
import type { ForwardDeclaration } from '../1-preprocess/translation-unit.ts';
import type { Directive } from '../6-facts/model.ts';
import { merge } from './file-graph.ts';
import { IncludeEdge, isImpliedBy, type Change, type FileNeed, type FileNode } from './model.ts';

export const qualifiedNameOfDeclaration = ({ namespaces, name }: ForwardDeclaration): string =>
  [...namespaces.map((namespace) => namespace.name), name].join('::');

/** Beside a directive, or at the top of the file. */
export interface Slot {
  directive: Directive;
  position: number;
}

export const TOP: Slot = { directive: { index: -1, line: 0, spelling: '', block: -1 }, position: -0.75 };

let attempts = 0;

export class Attempt {
  readonly id = ++attempts;
  /** The files whose includes, or whose includes' includes, it has changed. */
  readonly affected = new Set<FileNode>();
  private readonly undoings: (() => void)[] = [];
  private readonly copied = new Set<FileNode>();

  constructor(readonly change: Change) {}

  undo(): void {
    for (let undoing = this.undoings.pop(); undoing; undoing = this.undoings.pop()) undoing();
  }

  remove(edge: IncludeEdge): void {
    edge.isRemoved = true;
    edge.removedIn = this.id;
    this.undoings.push(() => (edge.isRemoved = false));
  }

  /** Puts back an include that an earlier attempt took out. */
  restore(edge: IncludeEdge): void {
    edge.isRemoved = false;
    edge.addedIn = this.id;
    this.undoings.push(() => (edge.isRemoved = true));
    this.widenReach(edge);
  }

  /** `precedes` orders it among the other insertions in the slot; it is last otherwise. */
  insert(
    file: FileNode,
    header: FileNode,
    { directive, position }: Slot,
    insertion: NonNullable<IncludeEdge['insertion']>,
    isFirm: boolean,
    precedes?: (other: IncludeEdge) => boolean,
  ): IncludeEdge {
    const edge = Object.assign(new IncludeEdge(file, header, directive, position), {
      insertion,
      isFirm,
      isActive: true,
      addedIn: this.id,
    });
    const { includes } = file;
    const next = includes.findIndex(
      (other) => other.position > position || (other.position === position && precedes?.(other)),
    );
    file.includes = includes.toSpliced(next < 0 ? includes.length : next, 0, edge);
    header.includers.push(edge);
    insertion.cause.insertions.push(edge);
    this.undoings.push(() => {
      file.includes = includes;
      header.includers.pop();
      insertion.cause.insertions.pop();
    });
    this.widenReach(edge);
    return edge;
  }

  declare(file: FileNode, declaration: ForwardDeclaration, position: number): void {
    const name = qualifiedNameOfDeclaration(declaration);
    file.declaredAhead.set(name, position);
    this.change.declarations.push(declaration);
    this.undoings.push(() => file.declaredAhead.delete(name));
  }

  narrowReach(file: FileNode, lost: Iterable<FileNode>): void {
    for (const node of lost) if (file.reaches(node)) this.ownReachOf(file)[node.bit >> 5] &= ~(1 << node.bit);
  }

  private widenReach({ from, target, isFirm }: IncludeEdge): void {
    if (isFirm) merge(this.ownReachOf(from), target.reach);
    merge(from.mayReach, target.mayReach);
  }

  private ownReachOf(file: FileNode): Uint32Array {
    const { reach } = file;
    if (this.copied.has(file)) return reach;
    this.copied.add(file);
    this.undoings.push(() => (file.reach = reach));
    return (file.reach = reach.slice());
  }
}

/** Whether the file surely includes the header before a position, wherever it follows `guard`. */
export function holds(file: FileNode, header: FileNode, position: number, guard: IncludeEdge | undefined): boolean {
  for (const edge of file.includes) {
    if (edge.position >= position) return false;
    // A guard may skip a header that includes the file in turn.
    if (
      !edge.isRemoved &&
      edge.target.reaches(header) &&
      isImpliedBy(edge, guard) &&
      !(file.cycle && edge.target.cycle === file.cycle)
    )
      return true;
  }
  return false;
}

/** Whether a declaration that a fix writes serves a need for the name of a class. */
export function isDeclaredAhead({ owner, declaration, position }: FileNeed, declarers: Iterable<FileNode>): boolean {
  if (!declaration) return false;
  const name = qualifiedNameOfDeclaration(declaration);
  if ((owner.declaredAhead.get(name) ?? Infinity) < position) return true;
  for (const declarer of declarers)
    if (declarer.declaredAhead.has(name) && holds(owner, declarer, position, undefined)) return true;
  return false;
}
