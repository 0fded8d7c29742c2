// What a change spares the compiler.
import { append, obtain } from '../../collections.ts';
import type { Attempt } from './attempt.ts';
import type { FileGraph } from './file-graph.ts';
import type { FileNode, Saving, Unit } from './model.ts';

export class Savings {
  private readonly units = new Map<string, Unit[]>();
  private readonly filesRead = new Map<Unit, Set<FileNode>>();
  private readonly byVariant = new Map<number, FileNode>();

  constructor({ units, nodes }: FileGraph) {
    for (const unit of units) append(this.units, unit.path, unit);
    for (const node of nodes) for (const { id } of node.variants) this.byVariant.set(id, node);
  }

  /** Over the compile commands that the attempt has reached, and over the header itself, which editors read alone. */
  of({ affected, id, change: { file } }: Attempt): Saving {
    const saving = { lines: 0, rebuilds: 0 };
    if (!this.units.has(file.path))
      saving.lines = this.costOf(file, undefined, id).lines - this.costOf(file, undefined, -1).lines;
    for (const source of affected) {
      for (const unit of this.units.get(source.path) ?? []) {
        const [was, now] = [this.costOf(source, unit, id), this.costOf(source, unit, -1)];
        saving.lines += was.lines - now.lines;
        saving.rebuilds += was.rebuilds - now.rebuilds;
      }
    }
    return saving;
  }

  /** With `undone`, as it was before that attempt. */
  private costOf(source: FileNode, unit: Unit | undefined, undone: number): Saving {
    const read =
      unit &&
      obtain(
        this.filesRead,
        unit,
        () => new Set(Array.from(unit.variants).flatMap((id) => this.byVariant.get(id) ?? [])),
      );
    const reached = new Set([source]);
    const cost = { lines: 0, rebuilds: 0 };
    for (const { includes, variants, isLibrary } of reached) {
      cost.lines += variants[0]?.outline.lines ?? 0;
      cost.rebuilds += +(!isLibrary && variants.length > 0);
      for (const { target, isActive, isRemoved, addedIn, removedIn, insertion } of includes)
        if (
          isActive &&
          addedIn !== undone &&
          (!isRemoved || removedIn === undone) &&
          (insertion || !read || read.has(target))
        )
          reached.add(target);
    }
    return cost;
  }
}
