// Where in a file a new include belongs.
import { spellingOf } from '../1-preprocess/segment.ts';
import { isInclude, type SourceFile } from '../1-preprocess/source-file.ts';
import type { Edge, Inclusion } from '../1-preprocess/translation-unit.ts';
import type { Suggestion } from '../5-providers/suggestions.ts';
import { isStandardHeader } from '../../stdlib/table.ts';
import type { Chunk } from '../3-symbols/model.ts';
import type { Program } from '../3-symbols/program.ts';
import { isAssociated, isPrecompiled, laterReaderOf } from '../5-providers/leading-includes.ts';
import { compareSpellings, type Addition, type Slot } from './changes.ts';

const TOP: Slot = { directive: -1, side: 'after' };

/** Projects keep these apart: quoted, C++ standard, C and POSIX, and each library with a folder or prefix. */
function groupOf(spelling: string): string {
  if (spelling.startsWith('"')) return 'quoted';
  const name = spelling.slice(1, -1);
  if (name.endsWith('.h')) return 'c';
  return isStandardHeader(name, 'c++') ? 'c++' : 'library';
}

function likeness(a: string, b: string): number {
  const folder = (spelling: string): string => spelling.slice(0, spelling.lastIndexOf('/') + 1);
  const top = (spelling: string): string => spelling.slice(0, spelling.indexOf('/') + 1);
  return (
    8 * +(a[0] === b[0]) + 4 * +(groupOf(a) === groupOf(b)) + 2 * +(top(a) === top(b)) + +(folder(a) === folder(b))
  );
}

/** `slot` is where the file first needs the header. `source` is the file that has to be reached. */
export function placeInclude(
  program: Program,
  inclusion: Inclusion,
  { spelling, file }: Suggestion,
  slot: number,
  source = file,
): Addition {
  const { graph } = program;
  const edges = inclusion.edges.filter(
    ({ directive, header, insideDeclaration }) => directive >= 0 && header && !insideDeclaration,
  );
  const early = edges.filter(({ time }) => time < (inclusion.times[slot] ?? Infinity));
  const brings = ({ target }: Edge): boolean =>
    target !== undefined && source !== undefined && graph.closureOf(target).has(source);
  const isPlain = ({ directive }: Edge): boolean => !inclusion.source.isConditional(directive);
  const carrier = early.find((edge) => brings(edge) && isPlain(edge)) ?? early.find(brings) ?? edges.find(brings);
  const anchorEdge = carrier ?? early.findLast(isPlain);
  const anchor: Slot = anchorEdge
    ? { directive: anchorEdge.directive, side: anchorEdge.entered?.inlined && !file ? 'before' : 'after' }
    : TOP;
  const arrival = (source && graph.entryOf(source)?.endTime) ?? 0;
  const tidy = anchorEdge ? tidySlot(program, edges, anchorEdge, spelling, opensNamespace(program, file)) : undefined;
  return {
    kind: 'addition',
    path: inclusion.source.path,
    basis: inclusion.source.hash,
    spelling,
    tidy: tidy ?? anchor,
    anchor,
    arrival,
    anchored: false,
  };
}

/** Whether only includes, and conditionals with what they hold, stand between two directives. */
function isUnbroken(file: SourceFile, from: number, to: number): boolean {
  const { directives } = file;
  for (let index = from; index < to; index++) {
    const directive = directives[index];
    if (directive.end !== directives[index + 1].hash) return false;
    if (
      !isInclude(directive) &&
      (directive.kind === 'define' || directive.kind === 'undef' || directive.kind === 'pragma')
    )
      return false;
  }
  return true;
}

/** Whether a header leaks a using-directive, which can make the names in the headers after it ambiguous. */
function opensNamespace({ graph, placementOf }: Program, header: SourceFile | undefined): boolean {
  return [...(header ? graph.closureOf(header) : [])].some((file) => {
    const placement = placementOf.get(graph.entryOf(file)!);
    const isGlobal = ({ scope }: Chunk): boolean => scope.kind === 'namespace' && !scope.parent;
    return placement?.summary.directives.some(isGlobal) ?? false;
  });
}

function tidySlot(
  program: Program,
  edges: Edge[],
  anchor: Edge,
  spelling: string,
  staysLate: boolean,
): Slot | undefined {
  const { source } = anchor.from;
  const { branch } = source.directives[anchor.directive];
  const mustComeFirst = (edge: Edge): boolean =>
    (staysLate && edge.directive < anchor.directive) ||
    (edge === edges[0] && isAssociated(edge)) ||
    isPrecompiled(edge, program.unit.environment) ||
    laterReaderOf(program, edge) !== undefined;
  const region = edges.filter(
    ({ directive }) =>
      source.directives[directive].branch === branch &&
      isUnbroken(source, Math.min(directive, anchor.directive), Math.max(directive, anchor.directive)),
  );
  const pinned = region.findLastIndex(mustComeFirst);
  const neighbours = region.slice(pinned + 1).filter(({ directive, entered }) => {
    const marks = source.pragmas.marks.get(directive);
    const isInBlock = [marks?.export, marks?.keep].some(
      (line) => line !== undefined && line < source.lineOf(directive),
    );
    return !isInBlock && !entered?.inlined;
  });
  if (neighbours.length === 0) return pinned >= 0 ? { directive: region[pinned].directive, side: 'after' } : undefined;
  const written = (edge: Edge): string => spellingOf(edge.header!);
  const best = Math.max(...neighbours.map((edge) => likeness(written(edge), spelling)));
  const alike = neighbours.filter((edge) => likeness(written(edge), spelling) === best);
  if (written(alike[0])[0] !== spelling[0]) {
    return spelling.startsWith('<')
      ? { directive: neighbours[0].directive, side: 'before' }
      : { directive: neighbours.at(-1)!.directive, side: 'after' };
  }
  const isSorted = alike.every(
    (edge, i) =>
      i === 0 ||
      compareSpellings(written(alike[i - 1]), written(edge)) <= 0 ||
      source.lineOf(edge.directive) > source.endLineOf(alike[i - 1].directive) + 1,
  );
  const previous = isSorted ? alike.findLast((edge) => compareSpellings(written(edge), spelling) < 0) : alike.at(-1);
  return previous
    ? { directive: previous.directive, side: 'after' }
    : { directive: alike[0].directive, side: 'before' };
}
