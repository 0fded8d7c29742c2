// What the engine could not read or understand, and which includes that leaves in doubt.
import { basename } from 'node:path';
import type { Problem } from '../../protocol/report.ts';
import { spellingOf } from '../preprocess/segment.ts';
import type { SourceFile } from '../preprocess/source-file.ts';
import type { Edge } from '../preprocess/translation-unit.ts';
import type { Placement, Program } from '../symbols/program.ts';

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
    const reached = [...graph.closureOf(source)];
    // With no compiler installed the standard headers are not found, but the table knows what they hold.
    this.failures = [...unit.root.edges, ...reached.flatMap((file) => graph.edgesFrom(file))].filter(
      (edge) => !edge.target && !graph.standardNameOf(edge),
    );
    for (const { from, directive, header, failure } of this.failures) {
      if (from.source === source && !failure) continue;
      const message = failure ?? `${header ? spellingOf(header) : 'a computed include'} was not found`;
      this.problems.push(
        directive < 0
          ? { path: source.path, message }
          : { path: from.source.path, line: from.source.lineOf(directive), message },
      );
    }
    for (const file of reached) {
      const flaw = flawOf(program, file);
      if (flaw) this.problems.push({ path: file.path, line: file.text.lineAt(flaw.offset), message: flaw.message });
    }
    this.overall = flawOf(program, source)?.message ?? this.unsupported();
  }

  /** Why an include may be needed though no use of it is seen. */
  about(edge: Edge): string | undefined {
    if (this.overall) return this.overall;
    const { graph } = this.program;
    const own = graph.closureOf(edge.target!);
    const later = edge.from.edges.filter(({ time }) => time > edge.time);
    const comesLater = (failure: Edge): boolean =>
      later.some(
        (other) =>
          other === failure || (other.target !== undefined && graph.closureOf(other.target).has(failure.from.source)),
      );
    // A header that is not found may lean on those before it, or hold a macro that expands to anything.
    const failure = this.failures.find(
      (other) => this.hasUnknownName || (!own.has(other.from.source) && comesLater(other)),
    );
    if (failure) return `${failure.header ? spellingOf(failure.header) : 'a header'} was not found, and may need it`;
    const flawed = this.hasUnknownName ? [...own].find((file) => flawOf(this.program, file)) : undefined;
    return flawed && `${basename(flawed.path)} was not understood`;
  }

  private unsupported(): string | undefined {
    const { stream, chunks } = this.placement.summary;
    if (this.program.unit.environment.language.startsWith('objective')) return 'Objective-C is not understood';
    const declaresModule = chunks.some(({ start, end }) => {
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
