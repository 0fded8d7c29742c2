// The headers that a project includes by custom, whether or not a file uses them.
import { dirname } from 'node:path';
import { append, obtain } from '../../collections.ts';
import type { Outline } from '../6-facts/model.ts';

/** Fewer sources than this may start alike by chance. */
const FEWEST_SOURCES = 6;
/** What "nearly every source" means. */
const LEAST_SHARE = 0.8;

export interface ConventionInputs {
  /** The source files of the project's commands, or of those in the folders that matter. */
  sources: string[];
  outlines: Outline[];
  /** For a file that has no outline. */
  firstIncludeOf(path: string): string | undefined;
  isConfigurationHeader(path: string): boolean;
  isProjects(path: string): boolean;
}

/** By path, why a header is a convention, as a phrase. */
export function conventionsOf({
  sources,
  outlines,
  firstIncludeOf,
  isConfigurationHeader,
  isProjects,
}: ConventionInputs): Map<string, string> {
  const byPath = new Map(outlines.filter(({ isLibrary }) => !isLibrary).map((outline) => [outline.path, outline]));
  const firsts = new Map<string, string | undefined>();
  const firstOf = (path: string): string | undefined =>
    obtain(firsts, path, () => {
      const outline = byPath.get(path);
      const first = outline ? outline.includes.find(({ index }) => index >= 0)?.target : firstIncludeOf(path);
      return first && isProjects(first) ? first : undefined;
    });
  const conventions = new Map<string, string>();
  const byFolder = new Map<string, string[]>();
  for (const source of new Set(sources)) append(byFolder, dirname(source), source);
  for (const members of byFolder.values()) {
    const counts = new Map<string, number>();
    for (const source of members.length >= FEWEST_SOURCES ? members : []) {
      const first = firstOf(source);
      for (const header of new Set([first, first && firstOf(first)]))
        if (header) counts.set(header, (counts.get(header) ?? 0) + 1);
    }
    for (const [header, count] of counts)
      if (count >= LEAST_SHARE * members.length)
        conventions.set(header, 'the header that nearly every source of a folder starts with');
  }
  for (const { path, includes, hasOnlyDirectives } of byPath.values()) {
    if (isConfigurationHeader(path)) conventions.set(path, "the project's configuration header");
    else if (hasOnlyDirectives && includes.length > 0 && wrapsConfiguration(path))
      conventions.set(path, "a wrapper of the project's configuration header");
  }
  return conventions;

  /** It declares nothing, and includes nothing else of the project's. */
  function wrapsConfiguration(path: string): boolean {
    const own =
      byPath
        .get(path)
        ?.includes.flatMap(({ target, isInactive }) => (target && !isInactive && byPath.has(target) ? target : [])) ??
      [];
    return own.length > 0 && own.every(isConfigurationHeader) && !sources.includes(path);
  }
}
