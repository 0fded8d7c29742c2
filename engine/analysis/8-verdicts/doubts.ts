// What the engine could not read or understand, and which includes that leaves in doubt.
import { spellings } from '../1-preprocess/spellings.ts';
import { basename } from 'node:path';
import type { Problem } from '../../../protocol/report.ts';
import { spellingOf } from '../1-preprocess/segment.ts';
import type { SourceFile } from '../1-preprocess/source-file.ts';
import type { Edge } from '../1-preprocess/translation-unit.ts';
import type { Placement, Program } from '../3-symbols/program.ts';

const MODULE_WORDS = new Set(['export', 'module', 'import'].map((word) => spellings.idOf(word)));

interface Faults {
  failures: Edge[];
  flawed: Map<SourceFile, NonNullable<SourceFile['flaw']>>;
}

const knownFaults = new WeakMap<Program, Faults>();

function faultsOf(program: Program): Faults {
  const { graph, unit } = program;
  let faults = knownFaults.get(program);
  if (faults) return faults;
  knownFaults.set(program, (faults = { failures: [], flawed: new Map() }));
  // With no compiler installed the standard headers are not found, but the table knows what they hold.
  for (const { edges } of [unit.root, ...unit.inclusions])
    for (const edge of edges) if (!edge.target && !graph.standardNameOf(edge)) faults.failures.push(edge);
  for (const file of unit.entries.keys()) {
    const flaw = flawOf(program, file);
    if (flaw) faults.flawed.set(file, flaw);
  }
  return faults;
}

export class Doubts {
  readonly problems: Problem[] = [];
  /** Why nothing in the file can be called unused. */
  private readonly overall: string | undefined;
  /** The includes, direct or not, that brought in nothing. */
  private readonly failures: Edge[];

  constructor(
    private readonly program: Program,
    private readonly placement: Placement,
    private readonly hasUnknownName: boolean,
  ) {
    const { graph, unit } = program;
    const { source } = placement.summary;
    const { failures, flawed } = faultsOf(program);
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
    this.overall = flawed.get(source)?.message ?? this.unsupported();
  }

  /** Why an include may be needed though no use of it is seen. */
  about(edge: Edge): string | undefined {
    if (this.overall) return this.overall;
    const { failures } = this;
    if (failures.length === 0 && !this.hasUnknownName) return undefined;
    const { graph } = this.program;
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
      ? [...faultsOf(this.program).flawed.keys()].find((file) => own.has(file))
      : undefined;
    return flawed && `${basename(flawed.path)} was not understood`;
  }

  private unsupported(): string | undefined {
    const { stream, chunks } = this.placement.summary;
    if (this.program.unit.environment.language.startsWith('objective')) return 'Objective-C is not understood';
    const declaresModule = chunks.some(({ start, end }) => {
      if (!MODULE_WORDS.has(stream.idAt(start))) return false;
      const words = Array.from({ length: Math.min(3, end - start) }, (_, i) => stream.textAt(start + i));
      return /^(export )?(module|import) (;|:|<|"|\w+( [.:;]|$))/.test(words.join(' '));
    });
    return declaresModule && stream.cplusplus ? 'C++20 modules are not understood' : undefined;
  }
}

function flawOf({ graph, placementOf }: Program, file: SourceFile): SourceFile['flaw'] {
  const entry = graph.entryOf(file);
  const flaw = file.flaw ?? entry?.segments.find((segment) => segment.flaw)?.flaw;
  const summary = entry && placementOf.get(entry)?.summary;
  if (flaw || !summary || summary.stream.unpaired < 0 || entry.system) return flaw;
  const { stream } = summary;
  const isOwn = summary.parts[summary.partAt(stream.unpaired)].source === file;
  return {
    offset: isOwn ? stream.offsetAt(stream.unpaired) : 0,
    message: `this ${stream.textAt(stream.unpaired)} has no partner`,
  };
}
