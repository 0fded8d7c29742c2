// What a file's comments say: IWYU pragmas, clang-tidy's `NOLINT`, and the `/* #undef X */` lines of configuration headers.
import type { SourceFile } from './source-file.ts';
import { spellings } from './spellings.ts';

export type IncludeMark = 'keep' | 'export' | 'associated' | 'nolint';

export interface Pragmas {
  /** By directive index, each mark with the line of its pragma. */
  marks: Map<number, Partial<Record<IncludeMark, number>>>;
  alwaysKeepLine?: number;
  /** `publicHeader` has its quotes or brackets. */
  private?: { line: number; publicHeader?: string };
  friends: string[];
  noInclude: string[];
  commentedMacros: number[];
}

const HEADER = /"[^"]+"|<[^>]+>/;
const NOLINT = /\bNOLINT(NEXTLINE|BEGIN|END)?\b(?:\(([^)]*)\))?/;

/** Without a list, it silences every check. The list may have globs: `NOLINT(misc-*)`. */
function coversIncludeCleaner(checks: string | undefined): boolean {
  const covers = (glob: string): boolean =>
    new RegExp(`^${glob.replace(/[^\w*]/g, '\\$&').replaceAll('*', '.*')}$`).test('misc-include-cleaner');
  return checks === undefined || checks.split(',').some((glob) => covers(glob.trim()));
}

export function readPragmas(file: SourceFile, comments: number[]): Pragmas {
  const pragmas: Pragmas = { marks: new Map(), friends: [], noInclude: [], commentedMacros: [] };
  const open = new Map<IncludeMark, number>();
  const mark = (kind: IncludeMark, from: number, to: number): void =>
    file.directives.forEach(({ hash, endOffset }, index) => {
      if (endOffset < from || file.offsets[hash] > to) return;
      pragmas.marks.set(index, { ...pragmas.marks.get(index), [kind]: file.text.lineAt(from) });
    });
  for (let i = 0; i < comments.length; i += 2) {
    const at = comments[i];
    const text = file.text
      .slice(at + 2, comments[i + 1])
      .replace(/\*\/$/, '')
      .trim();
    const undefinedName = /^#\s*undef\s+(\w+)/.exec(text)?.[1];
    if (undefinedName) pragmas.commentedMacros.push(spellings.idOf(undefinedName));
    const [nolint, scope, checks] = NOLINT.exec(text) ?? [];
    if (nolint && coversIncludeCleaner(checks)) {
      if (scope === 'BEGIN') open.set('nolint', at);
      else if (scope === 'END') {
        mark('nolint', open.get('nolint') ?? Infinity, at);
        open.delete('nolint');
      } else {
        const line = file.text.lineAt(at) + +(scope === 'NEXTLINE');
        const directive = file.directives.find((_, index) => file.lineOf(index) === line);
        if (directive) mark('nolint', Math.min(at, directive.endOffset) + +(scope === 'NEXTLINE'), directive.endOffset);
      }
    }
    const [, word, rest] = /^IWYU\s+pragma:\s*(\w+)(.*)/s.exec(text) ?? [];
    const block = word?.endsWith('_keep') ? 'keep' : 'export';
    switch (word) {
      case 'keep':
      case 'export':
      case 'associated':
        mark(word, at, at);
        break;
      case 'begin_keep':
      case 'begin_exports':
        open.set(block, at);
        break;
      case 'end_keep':
      case 'end_exports':
        mark(block, open.get(block) ?? Infinity, at);
        open.delete(block);
        break;
      case 'always_keep':
        pragmas.alwaysKeepLine = file.text.lineAt(at);
        break;
      case 'private': {
        const named = /^\s*[,;]\s*include\s+(\S.*)/.exec(rest)?.[1];
        const publicHeader = named && (HEADER.exec(named)?.[0] ?? `"${named.trim()}"`);
        pragmas.private = { line: file.text.lineAt(at), publicHeader };
        break;
      }
      case 'friend':
        pragmas.friends.push(rest.trim().replace(/^"(.*)"$/, '$1'));
        break;
      case 'no_include':
        pragmas.noInclude.push(HEADER.exec(rest)?.[0].slice(1, -1) ?? rest.trim());
        break;
    }
  }
  // A block that is never closed runs to the end of the file: that keeps more, never less.
  for (const [kind, from] of open) mark(kind, from, Infinity);
  return pragmas;
}
