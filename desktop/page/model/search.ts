import type { GraphIndex } from './graph-index.ts';

/** Searches for files by every word of a query. Names rank above folders, and the project above system headers. */
export function fileSearcher(index: GraphIndex): (query: string, limit: number) => number[] {
  const paths = index.shownPaths.map((path) => path.toLowerCase());
  return (query, limit) => {
    const words = query.toLowerCase().split(/\s+/).filter(Boolean);
    if (words.length === 0) return [];
    const found: { file: number; rank: number }[] = [];
    paths.forEach((path, file) => {
      const name = path.slice(path.lastIndexOf('/') + 1);
      const rank = words.reduce((sum, word) => sum + rankWord(word, name, path), 0);
      if (rank < Infinity) found.push({ file, rank: rank + (index.files[file].kind === 'system' ? 2.5 : 0) });
    });
    found.sort((a, b) => a.rank - b.rank || paths[a.file].length - paths[b.file].length || a.file - b.file);
    return found.slice(0, limit).map(({ file }) => file);
  };
}

function rankWord(word: string, name: string, path: string): number {
  if (name === word || name.startsWith(`${word}.`)) return 0;
  if (name.startsWith(word)) return 1;
  if (name.includes(word)) return 2;
  if (path.includes(word)) return 3;
  return hasLettersInOrder(name, word) ? 6 : Infinity;
}

function hasLettersInOrder(text: string, word: string): boolean {
  let position = -1;
  for (const letter of word) {
    position = text.indexOf(letter, position + 1);
    if (position === -1) return false;
  }
  return true;
}
