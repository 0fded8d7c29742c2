// What can be learnt from the source tree alone, when no database lists its files or flags.
import { existsSync, readdirSync, readFileSync, type Dirent } from 'node:fs';
import { basename, dirname, join, sep } from 'node:path';
import type { Journal } from '../journal.ts';
import { isHeaderName, sourceLanguageOf } from '../languages.ts';
import { obtain } from '../../collections.ts';
import { isFile, isFolder, isSharedFolder, realPath, statOf } from '../paths.ts';
import { isBuildFolderName } from './find-database.ts';

/** A tree with more folders than this is not one project, or has a database. */
const MAX_FOLDERS = 20_000;
/** Enough files to learn a project's include folders from, without reading a large one twice. */
const MAX_SAMPLED_FILES = 2_000;
const MAX_SAMPLED_BYTES = 2 ** 20;

export interface SourceTree {
  sources: string[];
  headers: string[];
}

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
  } catch {
    return [];
  }
}

function holdsOwnCode(folder: string): boolean {
  const name = basename(folder);
  if (name.startsWith('.') || name === 'node_modules' || name === 'CMakeFiles') return false;
  if (existsSync(join(folder, 'meson-info'))) return false;
  const hasBuildOutput = (): boolean =>
    ['CMakeCache.txt', 'build.ninja', 'config.status'].some((file) => existsSync(join(folder, file)));
  return !(name === 'build' || (isBuildFolderName(name) && hasBuildOutput()));
}

/** Links to folders are not followed, and a shared folder such as the home folder is not descended. */
export function scanTree(tops: string[], journal: Journal): SourceTree {
  const sources = new Set<string>();
  const headers = new Set<string>();
  const folders = new Set(tops);
  let visited = 0;
  for (const folder of folders) {
    if (++visited > MAX_FOLDERS) {
      journal.note(
        `The search for source files stopped after ${MAX_FOLDERS} folders. Name a smaller folder, or give a compilation database.`,
      );
      break;
    }
    const descend = !tops.includes(folder) || !isSharedFolder(folder);
    for (const entry of entriesOf(folder)) {
      const path = join(folder, entry.name);
      const list = sourceLanguageOf(path) ? sources : isHeaderName(path) ? headers : undefined;
      if (entry.isDirectory()) {
        if (descend && holdsOwnCode(path)) folders.add(path);
      } else if (entry.isFile()) list?.add(path);
      else if (list && isFile(path)) list.add(realPath(path));
    }
  }
  return { sources: [...sources].sort(), headers: [...headers].sort() };
}

function includesOf(path: string): { quoted: boolean; name: string }[] {
  try {
    if ((statOf(path)?.size ?? 0) > MAX_SAMPLED_BYTES) return [];
    const found = readFileSync(path, 'latin1').matchAll(/#[ \t]*(?:include|import)[ \t]*(["<])([^">\r\n]+)/g);
    return Array.from(found, ([, quote, name]) => ({ quoted: quote === '"', name: name.replace(/[\\/]/g, sep) }));
  } catch {
    return [];
  }
}

/**
 * Finds the folders in which the project's own includes resolve. A folder is opened to angled includes only on good
 * evidence, because a `compat/string.h` must not hide the standard header.
 */
export function guessIncludeFlags(root: string, tree: SourceTree): string[] {
  const headersByName = new Map<string, string[]>();
  for (const header of tree.headers) obtain(headersByName, basename(header), () => []).push(header);
  const headers = new Set(tree.headers);
  const isIncludeFolder = (folder: string): boolean => /^(?:includes?|inc)$/i.test(basename(folder));
  const isTop = (folder: string): boolean => folder === root || folder === join(root, 'src');

  const angled = new Set([join(root, 'include')].filter(isFolder));
  const quoted = new Set<string>();
  const files = [...tree.sources, ...tree.headers];
  const stride = Math.ceil(files.length / MAX_SAMPLED_FILES);
  for (const file of files.filter((_, i) => i % stride === 0)) {
    for (const include of includesOf(file)) {
      if (include.quoted && headers.has(join(dirname(file), include.name))) continue;
      const folders = (headersByName.get(basename(include.name)) ?? [])
        .filter((header) => header.endsWith(sep + include.name))
        .map((header) => header.slice(0, -include.name.length - 1));
      if (folders.some((folder) => angled.has(folder) || (include.quoted && quoted.has(folder)))) continue;
      const likely = folders.filter(
        (folder) => isIncludeFolder(folder) || (isTop(folder) && include.name.includes(sep)),
      );
      if (likely.length === 1) angled.add(likely[0]);
      else if (include.quoted && folders.length === 1) quoted.add(folders[0]);
      else if (include.quoted && folders.some(isTop)) quoted.add(folders.find(isTop)!);
    }
  }
  return [
    ...[...angled].map((folder) => `-I${folder}`),
    ...[...quoted].filter((folder) => !angled.has(folder)).flatMap((folder) => ['-iquote', folder]),
  ];
}
