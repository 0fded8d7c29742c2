// What a file's own text says of each of its includes: which uses it provides, and what else speaks for it.
import { basename } from 'node:path';
import { append } from '../../collections.ts';
import { sourceLanguageOf } from '../../project/languages.ts';
import { isForwarding } from '../1-preprocess/preprocessor.ts';
import type { SourceFile } from '../1-preprocess/source-file.ts';
import type { Edge } from '../1-preprocess/translation-unit.ts';
import { isCertain, type Use } from '../4-uses/use-log.ts';
import { isAssociated, isPrecompiled } from '../5-providers/leading-includes.ts';
import { fileOf, spells, type Providers } from '../5-providers/providers.ts';
import type { Doubts } from './doubts.ts';
import { evidenceOf } from './evidence.ts';
import type { Evidence, IncludeFacts, Keep } from './model.ts';

/** An include whose header was found. */
type Resolved = Edge & { target: SourceFile };

/** A reserved name that a library's macro expands to is that library's own affair. */
const isLibraryInternal = ({ certainty, name }: Use): boolean => certainty === 'expanded' && /^_[_A-Z]/.test(name);

const withoutIosfwd = (use: Use): Use =>
  use.standardHeaders?.includes('iosfwd')
    ? { ...use, standardHeaders: use.standardHeaders.filter((name) => name !== 'iosfwd') }
    : use;

export class IncludeReader {
  readonly symbols: Evidence['symbols'] = {};
  /** The uses that speak for an include which provides them. */
  private evident: Use[];
  private readonly shared: Use[];
  /** Indexes of evident uses, so that an include is not asked about them all. */
  private readonly byFile = new Map<SourceFile, number[]>();
  private readonly standard: number[] = [];
  private readonly unfiled: number[] = [];

  constructor(
    private readonly providers: Providers,
    uses: Use[],
    private readonly doubts: Doubts,
    private readonly isDeclarable: (use: Use) => boolean,
    private readonly limitReached: string | undefined,
  ) {
    this.evident = uses.filter(
      (use) => use.certainty !== 'possible' && use.certainty !== 'shared' && !isLibraryInternal(use),
    );
    this.shared = uses.filter(({ certainty }) => certainty === 'shared');
  }

  factsOf(edges: Edge[]): IncludeFacts[] {
    // `<iosfwd>` is not used for a class where the header that defines it is included too.
    this.evident = this.evident.map((use) => {
      const defining = withoutIosfwd(use);
      return defining !== use && edges.some((edge) => this.providers.provides(edge, defining)) ? defining : use;
    });
    this.evident.forEach((use, index) => {
      const files = this.providers.filesDeciding(use);
      if (!files) (this.providers.needsStandardHeader(use) ? this.standard : this.unfiled).push(index);
      for (const file of files ?? []) append(this.byFile, file, index);
    });
    return edges.filter((edge): edge is Resolved => edge.target !== undefined).map((edge) => this.read(edge));
  }

  private read(edge: Resolved): IncludeFacts {
    const { providers } = this;
    const { graph, unit } = providers.symbols;
    const { source } = edge.from;
    const provided = this.usesNear(edge).filter(
      (use) =>
        providers.provides(edge, use) ||
        (use.forwardDeclarations.length > 1 && providers.provides(edge, use, use.forwardDeclarations)),
    );
    const certain = provided.filter(({ certainty }) => isCertain(certainty));
    const shown = certain.length > 0 ? certain : this.shared.filter((use) => providers.provides(edge, use));
    const files = providers.filesProvidedBy(edge);
    if (shown.length > 0)
      this.symbols[source.lineOf(edge.directive)] = evidenceOf(source, shown, ({ declarations }) => {
        const own = declarations.filter((declared) => files.has(fileOf(declared)));
        return own.length > 0 ? own : declarations;
      });
    // Of a class that the file needs whole, the header may have only a forward declaration.
    const takesOnlyName = (use: Use): boolean => this.isDeclarable(use) || !providers.provides(edge, use);
    const marks = source.pragmas.marks.get(edge.directive);
    const line = source.lineOf(edge.directive);
    const keep =
      this.keptByRule(edge) ??
      (certain.length > 0
        ? this.doubtAbout(
            edge,
            provided.filter((use) => !certain.includes(use) && !takesOnlyName(use)),
          )
        : this.doubtAbout(edge, provided));
    const isOnlyAhead =
      certain.length > 0 &&
      certain.every((use) => use.standardHeaders?.includes('iosfwd') && !providers.provides(edge, withoutIosfwd(use)));
    const isLeading =
      (edge === edge.from.edges[0] && isAssociated(edge)) || isPrecompiled(edge.target.path, unit.environment);
    return {
      index: edge.directive,
      exported: this.exportOf(edge),
      repeats: this.earlierLineOf(edge),
      isUsed: certain.length > 0 || undefined,
      isDeclarable: (certain.length > 0 && certain.every(takesOnlyName)) || undefined,
      supersededBy: isOnlyAhead
        ? [...new Set(certain.map(({ standardHeaders }) => `<${standardHeaders?.find((name) => name !== 'iosfwd')}>`))]
        : undefined,
      isSystem: graph.isSystem(edge.target) || undefined,
      isPart: providers.isPart(edge) || undefined,
      isLeading: isLeading || undefined,
      isInMarkedBlock: [marks?.export, marks?.keep].some((from) => from !== undefined && from < line) || undefined,
      keptByPragma: keptByPragma(edge),
      keep,
    };
  }

  /** The evident uses that an include may provide, in order. */
  private usesNear(edge: Edge): Use[] {
    const { providers } = this;
    let indexes = providers.providesStandardHeaders(edge) ? this.unfiled.concat(this.standard) : this.unfiled;
    for (const file of providers.filesProvidedBy(edge)) {
      const filed = this.byFile.get(file);
      if (filed) indexes = indexes.concat(filed);
    }
    const sorted = new Int32Array(indexes).sort();
    const uses: Use[] = [];
    for (let i = 0; i < sorted.length; i++)
      if (i === 0 || sorted[i] !== sorted[i - 1]) uses.push(this.evident[sorted[i]]);
    return uses;
  }

  private keptByRule(edge: Resolved): Keep | undefined {
    const { environment } = this.providers.symbols.unit;
    if (isAssociated(edge)) return { reason: 'associated', detail: "it is the file's own header" };
    if (isPrecompiled(edge.target.path, environment))
      return { reason: 'prerequisite', detail: 'it is the precompiled header' };
    if (isPrecompiled(edge.from.source.path, environment))
      return { reason: 'prerequisite', detail: 'it stands in the precompiled header' };
    if (edge.header?.next) return { reason: 'prerequisite', detail: 'the file wraps it by #include_next' };
    if (edge.insideDeclaration) return { reason: 'textual', detail: 'it is included inside a declaration' };
    return this.isTextual(edge)
      ? { reason: 'textual', detail: 'it has no include guard, and is pasted text' }
      : undefined;
  }

  private doubtAbout(edge: Resolved, provided: Use[]): Keep | undefined {
    const use = provided.find(({ certainty }) => certainty === 'inactive') ?? provided.at(0);
    const where = use && `${use.name} on line ${edge.from.source.text.lineAt(use.offset)}`;
    if (use?.certainty === 'inactive') return { reason: 'other-config', detail: `another configuration uses ${where}` };
    const cause = this.limitReached
      ? `the search reached ${this.limitReached}, and the file`
      : 'code that was not understood';
    const doubt = use ? `${cause} names ${where}` : this.doubts.about(edge);
    return doubt ? { reason: 'uncertain', detail: doubt } : undefined;
  }

  private isTextual(edge: Resolved): boolean {
    const { target, entered, insideDeclaration } = edge;
    if (insideDeclaration || entered?.inlined) return true;
    if (!entered?.system || target.guard || this.providers.symbols.graph.standardNameOf(edge) || isForwarding(target))
      return false;
    const isOnce =
      entered.segments.some(({ once }) => once) || edge.from.source.directives[edge.directive].kind === 'import';
    // System headers are often guarded in ways of their own.
    const hasOwnGuard = target.directives.some(
      (directive, index) =>
        directive.kind === 'ifndef' &&
        target.operandOf(target.directives[index + 1] ?? directive) === target.operandOf(directive),
    );
    return !isOnce && !hasOwnGuard;
  }

  private exportOf(edge: Resolved): IncludeFacts['exported'] {
    const { providers } = this;
    const { target } = edge;
    const { source } = edge.from;
    const name = basename(source.path);
    const line = source.pragmas.marks.get(edge.directive)?.export;
    if (line) return { detail: 'IWYU pragma: export', pragma: { path: source.path, line } };
    if (providers.publicNamesOf(target).some((face) => spells(face, source))) {
      const pragma = target.pragmas.private && { path: target.path, line: target.pragmas.private.line };
      return { detail: `${name} is its public face`, pragma };
    }
    if (sourceLanguageOf(source.path)) return undefined;
    if (providers.isUmbrella(source)) return { detail: `${name} is an umbrella` };
    if (edge.entered?.inlined || providers.symbols.graph.isSystem(target)) return undefined;
    if (providers.isPart(edge)) return { detail: `it is a part of ${name}` };
    return providers.isPrivate(target) && providers.passesOn(edge) ? { detail: `it is private to ${name}` } : undefined;
  }

  private earlierLineOf(edge: Resolved): number | undefined {
    const { source, edges } = edge.from;
    const isRepeatable =
      !edge.entered ||
      edge.target.guard ||
      /^(?!c?assert|stddef)./.test(this.providers.symbols.graph.standardNameOf(edge) ?? '');
    if (!isRepeatable || this.isTextual(edge)) return undefined;
    const { branch } = source.directives[edge.directive];
    const earlier = edges.find(
      ({ target, directive }) =>
        target === edge.target && directive < edge.directive && source.directives[directive].branch === branch,
    );
    return earlier && source.lineOf(earlier.directive);
  }
}

function keptByPragma({ from: { source }, directive, target }: Resolved): Keep | undefined {
  const { keep, nolint } = source.pragmas.marks.get(directive) ?? {};
  const { alwaysKeepLine } = target.pragmas;
  const by = (detail: string, { path }: SourceFile, line: number): Keep => ({
    reason: 'pragma',
    detail,
    pragma: { path, line },
  });
  if (keep) return by('IWYU pragma: keep', source, keep);
  if (nolint) return by('NOLINT', source, nolint);
  return alwaysKeepLine ? by('IWYU pragma: always_keep', target, alwaysKeepLine) : undefined;
}
