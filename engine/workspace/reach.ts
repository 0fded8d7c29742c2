// What each command reads.
import type { Outline, VariantId } from '../analysis/6-facts/model.ts';
import { obtain } from '../collections.ts';
import type { ProjectRun } from './project-run.ts';
import type { Reach, ReachedFile } from './types.ts';

/** A list is made each time that it is asked for: those of a large project would not fit in memory together. */
export function reachesOf({ survey, scope, parts: { records }, variantsOf, owners }: ProjectRun): Reach[] {
  const outlines = new Map<VariantId, Outline>([...owners.keys()].map((id) => [id, records.outlineOf(id)]));
  const covered = new Set([...variantsOf].flatMap(([path, ids]) => (scope.covers(path) ? ids : [])));
  return survey.units.flatMap(({ command, record }): Reach[] => {
    if (!record?.variants.some((id) => covered.has(id))) return [];
    let known: WeakRef<ReachedFile[]> | undefined;
    return [
      {
        command,
        get files(): ReachedFile[] {
          const files = known?.deref() ?? filesOf(Array.from(record.variants).flatMap((id) => outlines.get(id) ?? []));
          known = new WeakRef(files);
          return files;
        },
      },
    ];
  });
}

function filesOf(outlines: Outline[]): ReachedFile[] {
  const indexes = new Map<string, number>();
  const files: ReachedFile[] = [];
  for (const { path, lines, isLibrary } of outlines)
    obtain(indexes, path, () => files.push({ path, lines, system: isLibrary, includes: [] }) - 1);
  for (const { path, includes } of outlines) {
    const listed = files[indexes.get(path) ?? 0].includes;
    const isFirstVariant = listed.length === 0;
    for (const { line, spelling, target: header, isInactive } of includes) {
      const target = isInactive ? undefined : indexes.get(header ?? '');
      if (
        target !== undefined &&
        (isFirstVariant || !listed.some((other) => other.line === line && other.target === target))
      )
        listed.push({ line, spelling, target });
    }
  }
  return files;
}
