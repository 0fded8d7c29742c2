// The changes that stand on the graph, as edits to each file's directives.
import { obtain } from '../../collections.ts';
import type { IncludeEdits } from '../1-preprocess/translation-unit.ts';
import type { Change, IncludeEdge } from '../7-decide/model.ts';

/** `insertions` are in order of position. */
export function editsOf(changes: Change[], insertions: IncludeEdge[]): Map<string, IncludeEdits> {
  const edits = new Map<string, IncludeEdits>();
  const of = (path: string): IncludeEdits => obtain(edits, path, () => ({ removed: [], inserted: [] }));
  for (const { file, index, declarations } of changes) {
    if (index < 0) continue;
    of(file.path).removed.push(index);
    for (const declaration of declarations) (of(file.path).declared ??= []).push({ directive: index, declaration });
  }
  for (const { from, directive, position, insertion } of insertions) {
    if (!insertion) continue;
    const { spelling, hasCLinkage } = insertion;
    of(from.path).inserted.push({
      spelling,
      directive: directive.index,
      side: position < directive.index ? 'before' : 'after',
      hasCLinkage,
    });
  }
  return edits;
}
