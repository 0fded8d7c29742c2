// The written symbols that no direct include provides.
import type { MissingInclude } from '../../../protocol/report.ts';
import { compareText, obtain } from '../../collections.ts';
import type { Edge, Inclusion } from '../1-preprocess/translation-unit.ts';
import type { SourceFile } from '../1-preprocess/source-file.ts';
import type { FileOptions } from '../../project/types.ts';
import { fileOf, type Providers } from '../5-providers/providers.ts';
import { matchesAny } from '../5-providers/spelling.ts';
import type { Suggester, Suggestion } from '../5-providers/suggestions.ts';
import { isCertain, type Use, type UseLog } from '../4-uses/use-log.ts';
import { evidenceOf } from './evidence.ts';
import type { MissingFacts } from './model.ts';
import { hintOf, positionOf } from './needs.ts';

export interface Missing {
  report: MissingInclude;
  facts: MissingFacts;
}

type MissingOptions = Pick<FileOptions, 'stdlib' | 'system' | 'ignoreHeaders'>;

function originOf({ macro, header, declarations: [first] }: Use): SourceFile | undefined {
  return macro?.source ?? header ?? (first && fileOf(first));
}

/** The file's includes, and those of the textual files that are part of it. */
export function directEdgesOf({ edges }: Inclusion): Edge[] {
  return edges.flatMap((edge) => (edge.entered?.inlined ? [edge, ...directEdgesOf(edge.entered)] : [edge]));
}

export function findMissing(
  providers: Providers,
  suggester: Suggester,
  log: UseLog,
  options: MissingOptions,
): Missing[] {
  const { symbols } = providers;
  const { graph, unit } = symbols;
  const { inclusion } = log.enteredVariant;
  const { source } = inclusion;
  const edges = [...unit.root.edges.filter(({ header }) => header), ...directEdgesOf(inclusion)];
  const all = [...log.uses.values()];
  const definitions = new Map(
    all.filter((use) => use.needsDefinition && isCertain(use.certainty)).map((use) => [use.name, use]),
  );
  const found = new Map<string, { suggestion: Suggestion; uses: Use[] }>();
  for (const written of all) {
    if (written.certainty !== 'spelled') continue;
    const definition = definitions.get(written.name);
    const use = definition ?? written;
    const declarations = use.preferred.length > 0 ? use.preferred : use.declarations;
    if (use.isOwn || edges.some((edge) => providers.provides(edge, use, declarations, true))) continue;
    // A header that declares the class and includes its definition gives more than a forward declaration.
    const bringsWhole = (edge: Edge): boolean =>
      providers.provides(edge, written) &&
      edge.target !== undefined &&
      use.declarations.some((declared) => edge.target && graph.closureOf(edge.target).has(fileOf(declared)));
    if (definition && !use.standardHeaders && edges.some(bringsWhole)) continue;
    const suggestion = suggester.suggest(use);
    if (!suggestion || !isWanted(suggestion)) continue;
    obtain(found, suggestion.spelling, () => ({ suggestion, uses: [] })).uses.push({
      ...use,
      certainty: 'spelled',
      offset: written.offset,
      segmentIndex: written.segmentIndex,
    });
  }
  return [...found.values()]
    .map(({ suggestion, uses }): Missing => {
      const [first] = uses.sort((a, b) => a.segmentIndex - b.segmentIndex || a.offset - b.offset);
      const origin = suggestion.file ?? originOf(first);
      const chain = origin ? graph.chain(source, origin).map(({ target }) => target!.path) : [];
      return {
        report: {
          spelling: suggestion.spelling,
          resolved: suggestion.path ?? null,
          symbols: evidenceOf(source, uses),
          chain,
        },
        facts: {
          ...hintOf(suggestion, source, first),
          origin: origin?.path,
          position: positionOf(inclusion, first.segmentIndex),
        },
      };
    })
    .sort(
      ({ report: a }, { report: b }) => a.symbols[0].line - b.symbols[0].line || compareText(a.spelling, b.spelling),
    );

  function isWanted({ kind, spelling, path, file }: Suggestion): boolean {
    if ((kind === 'standard' && !options.stdlib) || (kind === 'system' && !options.system)) return false;
    if (
      path &&
      (matchesAny(options.ignoreHeaders, path) ||
        edges.some(({ target, header }) => target?.path === path || header?.name === spelling.slice(1, -1)))
    )
      return false;
    const closesCycle = file && graph.closureOf(file).has(source) && !graph.closureOf(source).has(file);
    if (file === unit.main.source || closesCycle) return false;
    return !source.pragmas.noInclude.some(
      (name) => name === spelling.slice(1, -1) || path?.replaceAll('\\', '/').endsWith(`/${name}`),
    );
  }
}
