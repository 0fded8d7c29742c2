// What the engine could not read or understand, and which includes that leaves in doubt.
import { basename } from 'node:path';
import type { Problem } from '../../../protocol/report.ts';
import { spellingOf } from '../1-preprocess/segment.ts';
import type { SourceFile } from '../1-preprocess/source-file.ts';
import type { Edge, Inclusion } from '../1-preprocess/translation-unit.ts';
import type { EnteredVariant, SymbolTable } from '../3-symbols/symbol-table.ts';

interface Faults {
  failures: Edge[];
  flawed: Map<SourceFile, NonNullable<SourceFile['flaw']>>;
}

const knownFaults = new WeakMap<SymbolTable, Faults>();

function faultsOf(symbols: SymbolTable): Faults {
  const { graph, unit } = symbols;
  let faults = knownFaults.get(symbols);
  if (faults) return faults;
  knownFaults.set(symbols, (faults = { failures: [], flawed: new Map() }));
  // With no compiler installed the standard headers are not found, but the table knows what they hold.
  for (const { edges } of [unit.root].concat(unit.inclusions))
    for (let i = 0; i < edges.length; i++)
      if (!edges[i].target && !graph.standardNameOf(edges[i])) faults.failures.push(edges[i]);
  const { flawed } = faults;
  unit.entries.forEach((entries, file) => {
    const flaw = flawOf(symbols, entries[0]);
    if (flaw) flawed.set(file, flaw);
  });
  return faults;
}

export class Doubts {
  readonly problems: Problem[] = [];
  /** Why nothing in the file can be called unused. */
  private readonly overall: string | undefined;
  /** The includes, direct or not, that brought in nothing. */
  private readonly failures: Edge[];

  constructor(
    private readonly symbols: SymbolTable,
    enteredVariant: EnteredVariant,
    private readonly hasUnknownName: boolean,
  ) {
    const { graph, unit } = symbols;
    const { source } = enteredVariant.variant;
    const { failures, flawed } = faultsOf(symbols);
    this.failures = failures.filter(({ from }) => from === unit.root || graph.closureOf(source).has(from.source));
    for (const { from, directive, header, failure } of this.failures) {
      if (from.source === source && !failure) continue;
      const message = failure ?? `${header ? spellingOf(header) : 'a computed include'} was not found`;
      this.problems.push(
        directive < 0
          ? { path: source.path, message }
          : { path: from.source.path, line: from.source.lineOf(directive), message },
      );
    }
    for (const [file, { offset, message }] of flawed)
      if (graph.closureOf(source).has(file))
        this.problems.push({ path: file.path, line: file.text.lineAt(offset), message });
    const isObjective = unit.environment.language.startsWith('objective');
    this.overall = flawed.get(source)?.message ?? (isObjective ? 'Objective-C is not understood' : undefined);
  }

  /** Why an include may be needed though no use of it is seen. */
  about(edge: Edge): string | undefined {
    if (this.overall) return this.overall;
    const { failures } = this;
    if (failures.length === 0 && !this.hasUnknownName) return undefined;
    const { graph } = this.symbols;
    const own = graph.closureOf(edge.target!);
    const later = edge.from.edges.filter(({ time }) => time > edge.time);
    const comesLater = (failure: Edge): boolean =>
      later.some(
        (other) =>
          other === failure || (other.target !== undefined && graph.closureOf(other.target).has(failure.from.source)),
      );
    // A header that is not found may lean on those before it, or hold a macro that expands to anything.
    const failure = failures.find((other) => this.hasUnknownName || (!own.has(other.from.source) && comesLater(other)));
    if (failure) return `${failure.header ? spellingOf(failure.header) : 'a header'} was not found, and may need it`;
    const flawed = this.hasUnknownName
      ? [...faultsOf(this.symbols).flawed.keys()].find((file) => own.has(file))
      : undefined;
    return flawed && `${basename(flawed.path)} was not understood`;
  }
}

function flawOf({ enteredVariantOf }: SymbolTable, entry: Inclusion): SourceFile['flaw'] {
  const { source: file, segments } = entry;
  let { flaw } = file;
  for (let i = 0; i < segments.length; i++) flaw ??= segments[i].flaw;
  const variant = flaw || entry.system ? undefined : enteredVariantOf.get(entry)?.variant;
  if (!variant || variant.stream.unpaired < 0) return flaw;
  const { stream } = variant;
  const isOwn = variant.parts[variant.partAt(stream.unpaired)].source === file;
  return {
    offset: isOwn ? stream.offsetAt(stream.unpaired) : 0,
    message: `this ${stream.textAt(stream.unpaired)} has no partner`,
  };
}
