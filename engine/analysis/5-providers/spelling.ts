// How a file writes the include of a header: as the project does, with no absolute path and no detour.
import { basename, dirname, isAbsolute, posix, relative } from 'node:path';
import { compareText } from '../../collections.ts';
import type { FileOptions } from '../../project/types.ts';
import type { FoundHeader, HeaderSearch } from '../1-preprocess/header-search.ts';
import { headerNameOf } from '../1-preprocess/segment.ts';

export type Style = Pick<FileOptions, 'quotedHeaders' | 'angledHeaders'>;

export interface HeaderToSpell {
  path: string;
  isSystem: boolean;
  /** Its includes in the project's files. */
  written: { spelling: string; includer: string }[];
  /** How libraries write it. */
  elsewhere: string[];
}

export interface Includer {
  path: string;
  found: FoundHeader;
  search: HeaderSearch;
  style: Style;
  /** Its present includes. */
  siblings: { spelling: string; path: string | undefined }[];
}

export const matchesAny = (patterns: string[], path: string): boolean =>
  patterns.some((pattern) => new RegExp(pattern).test(path.replaceAll('\\', '/')));

const nameOf = (spelling: string): string => spelling.slice(1, -1);
const renamed = (spelling: string, name: string): string => spelling[0] + name + spelling.at(-1);

function isPlain(spelling: string): boolean {
  const name = nameOf(spelling);
  return !isAbsolute(name) && posix.normalize(name) === name;
}

function commonestFirst(spellings: string[]): string[] {
  const counts = new Map<string, number>();
  for (const spelling of spellings) counts.set(spelling, (counts.get(spelling) ?? 0) + 1);
  return [...counts].sort(([a, m], [b, n]) => n - m || compareText(a, b)).map(([spelling]) => spelling);
}

function* candidatesFor({ path, isSystem, written, elsewhere }: HeaderToSpell, includer: Includer): Generator<string> {
  const folder = dirname(includer.path);
  const nameFrom = (directory: string): string => relative(directory, path).replaceAll('\\', '/');
  yield* commonestFirst(written.filter((use) => dirname(use.includer) === folder).map(({ spelling }) => spelling));
  // A neighbour of a header that the file includes is reached the same way, through the same links.
  for (const sibling of includer.siblings) {
    if (sibling.path && dirname(sibling.path) === dirname(path) && !isSystem && dirname(path) !== folder)
      yield renamed(sibling.spelling, posix.join(posix.dirname(nameOf(sibling.spelling)), basename(path)));
  }
  // A detour that suits another folder is none of this one's.
  yield* commonestFirst(written.map(({ spelling }) => spelling)).filter((spelling) => !spelling.includes('../'));
  const searched = [...includer.search.directories.map((directory) => directory.path), includer.found.directory]
    .map(nameFrom)
    .filter((name) => !name.startsWith('../'))
    .sort((a, b) => a.length - b.length);
  yield* searched.flatMap((name) => (isSystem ? [`<${name}>`, `"${name}"`] : [`"${name}"`]));
  yield* elsewhere;
}

export function spellHeader(header: HeaderToSpell, includer: Includer): string {
  const { path } = header;
  const { search, found, style, siblings } = includer;
  const finds = (spelling: string): boolean => search.find(headerNameOf(spelling), found)?.path === path;
  let spelling = `"${relative(found.directory, path).replaceAll('\\', '/')}"`;
  for (const candidate of candidatesFor(header, includer)) {
    if (!isPlain(candidate) || !finds(candidate)) continue;
    spelling = candidate;
    break;
  }
  const name = nameOf(spelling);
  const top = name.slice(0, name.indexOf('/') + 1);
  const sibling = top ? siblings.find((other) => nameOf(other.spelling).startsWith(top)) : undefined;
  const styled = matchesAny(style.angledHeaders, path)
    ? `<${name}>`
    : matchesAny(style.quotedHeaders, path)
      ? `"${name}"`
      : renamed(sibling?.spelling ?? spelling, name);
  return finds(styled) ? styled : spelling;
}
