import type { FileFix } from '../../protocol/fix.ts';
import type { FileReport } from '../../protocol/report.ts';

/** A header that a file gets indirectly today, and that a fix would include in it rather than lose. */
export interface Need {
  /** As in the directive, without its quotes or angle brackets. */
  name: string;
  resolved?: string;
}

export function nameOf(spelling: string): string {
  return spelling.slice(1, -1).replaceAll('\\', '/');
}

/** The needs of each file, by its path. */
export function collectNeeds(reports: FileReport[], fixes: Pick<FileFix, 'path' | 'inserted'>[]): Map<string, Need[]> {
  const needs = new Map<string, Need[]>();
  const add = (path: string, spelling: string, resolved?: string): void => {
    const name = nameOf(spelling);
    const known = needs.get(path) ?? [];
    if (!known.some((need) => need.name === name)) known.push({ name, resolved });
    needs.set(path, known);
  };
  for (const { path, includes, missing } of reports) {
    for (const { spelling, resolved } of missing) add(path, spelling, resolved ?? undefined);
    for (const { replacements } of includes) for (const spelling of replacements ?? []) add(path, spelling);
  }
  for (const { path, inserted } of fixes) for (const spelling of inserted) add(path, spelling);
  return needs;
}
