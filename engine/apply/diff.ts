// A plan as a patch. It is made from bytes, not text, so that it applies whatever the encoding and the line ends.
import { relative, sep } from 'node:path';
import { structuredPatch } from 'diff';
import type { Rewrite } from './apply.ts';

const CONTEXT_LINES = 3;

/**
 * Paths are relative to `root`. There is no `diff --git` line: with one, `git apply` in a subfolder of a repository
 * would read the paths from the repository's top, and pass over them in silence.
 */
export function unifiedDiff(files: Rewrite[], root: string): Buffer {
  return Buffer.from(files.map((file) => patchFor(file, root)).join(''), 'latin1');
}

function patchFor({ path, before, after }: Rewrite, root: string): string {
  const { hunks } = structuredPatch('', '', asLatin1(before), asLatin1(after), '', '', { context: CONTEXT_LINES });
  if (hunks.length === 0) return '';
  const name = asLatin1(Buffer.from(relative(root, path).replaceAll(sep, '/')));
  const body = hunks.flatMap((hunk) => [
    `@@ -${range(hunk.oldStart, hunk.oldLines)} +${range(hunk.newStart, hunk.newLines)} @@`,
    ...hunk.lines,
  ]);
  return [`--- ${quoted(`a/${name}`)}`, `+++ ${quoted(`b/${name}`)}`, ...body, ''].join('\n');
}

function asLatin1(bytes: Uint8Array): string {
  return Buffer.from(bytes).toString('latin1');
}

/** An empty range names the line before it. */
function range(start: number, lines: number): string {
  return `${lines === 0 ? start - 1 : start},${lines}`;
}

/** As git writes a name: C escapes in quotes where it has an odd byte, and a closing tab where it has a space. */
function quoted(name: string): string {
  const escaped = name.replace(
    /["\\]|[^ -~\x80-\xff]/g,
    (byte) => `\\${byte.charCodeAt(0).toString(8).padStart(3, '0')}`,
  );
  if (escaped !== name) return `"${escaped}"`;
  return name.includes(' ') ? `${name}\t` : name;
}
