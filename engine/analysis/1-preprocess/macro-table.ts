import type { Macro } from './macro.ts';
import type { Segment } from './segment.ts';
import { IdSet, spellings } from './spellings.ts';
import { IntList, Kind } from './tokens.ts';

/** The macros in force. While a segment is built, it notes which of them the segment depends on. */
export class MacroTable {
  macrosRead: Macro[] = [];
  writes: (Macro | number)[] = [];
  readonly namesUndefined = new IntList();
  private readonly macros: (Macro | undefined)[] = [];
  private readonly defined = new IntList();
  private readonly touched = new IdSet();

  clear(): void {
    for (let i = 0; i < this.defined.length; i++) this.macros[this.defined.data[i]] = undefined;
    this.defined.length = 0;
  }

  startSegment(): void {
    this.touched.clear();
    this.macrosRead = [];
    this.writes = [];
    this.namesUndefined.length = 0;
  }

  /** Looks without noting a dependency. */
  peek(name: number): Macro | undefined {
    return name < this.macros.length ? this.macros[name] : undefined;
  }

  read(name: number): Macro | undefined {
    const macro = this.peek(name);
    if (this.touched.add(name)) {
      if (macro) this.macrosRead.push(macro);
      else this.namesUndefined.push(name);
    }
    return macro;
  }

  write(change: Macro | number): void {
    this.touched.add(typeof change === 'number' ? change : change.name);
    this.writes.push(change);
    this.apply(change);
  }

  agreesWith(segment: Segment): boolean {
    const { macrosRead, namesUndefined } = segment;
    const { macros } = this;
    const known = macros.length;
    for (let i = 0; i < macrosRead.length; i++) {
      const read = macrosRead[i];
      const now = macros[read.name];
      if (now !== read && !(read.isCommandLineString && now?.isCommandLineString && !namesHeaderByMacro(segment)))
        return false;
    }
    for (let i = 0; i < namesUndefined.length; i++)
      if (namesUndefined[i] < known && macros[namesUndefined[i]] !== undefined) return false;
    return true;
  }

  replay({ writes }: Segment): void {
    for (let i = 0; i < writes.length; i++) this.apply(writes[i]);
  }

  apply(change: Macro | number): void {
    const { macros } = this;
    const name = typeof change === 'number' ? change : change.name;
    while (macros.length <= name) macros.push(undefined);
    macros[name] = typeof change === 'number' ? undefined : change;
    this.defined.push(name);
  }
}

/** `#include PLUGIN` and `__has_include(PLUGIN)` are where a string's text counts. */
function namesHeaderByMacro({ source, include, probes }: Segment): boolean {
  const operand = include && source.operandOf(source.directives[include.directive]);
  return probes.length > 0 || (operand !== undefined && spellings.kinds[operand] !== Kind.String);
}
