import { messageOf } from '../../errors.ts';
import { picomatch } from '../libraries.ts';
import { isInside, withForwardSlashes } from '../paths.ts';

/** clangd and IWYU take POSIX expressions, whose named classes JavaScript lacks. */
const POSIX_CLASSES: Record<string, string> = {
  alnum: 'A-Za-z0-9',
  alpha: 'A-Za-z',
  blank: ' \\t',
  digit: '0-9',
  lower: 'a-z',
  punct: '!-/:-@\\[-`{-~',
  space: '\\s',
  upper: 'A-Z',
  xdigit: '0-9A-Fa-f',
};

export function compileRegex(written: string, anchor: 'suffix' | 'whole'): { source: string } | { fault: string } {
  const body = written.replace(/\[:([a-z]+):\]/g, (whole, name: string) =>
    Object.hasOwn(POSIX_CLASSES, name) ? POSIX_CLASSES[name] : whole,
  );
  try {
    new RegExp(body);
  } catch (error) {
    return { fault: `${written} is not a regular expression: ${messageOf(error).split(': ').at(-1)?.toLowerCase()}` };
  }
  return { source: `${anchor === 'whole' ? '^' : ''}(?:${body})$` };
}

/** With forward slashes. Undefined for a path outside the folder. */
export function pathWithin(folder: string, path: string): string | undefined {
  return isInside(path, folder) ? withForwardSlashes(path.slice(folder.length)).replace(/^\//, '') : undefined;
}

/**
 * Globs as in `.gitignore`: one without a slash matches at any depth, a folder stands for all that is in it, `!` takes
 * paths back, and the last match wins.
 */
export function globMatcher(folder: string, globs: string[]): (path: string) => boolean {
  const rules = globs.map((written) => {
    const negated = written.startsWith('!');
    const glob = written.slice(negated ? 1 : 0).replace(/\/$/, '');
    const anchored =
      glob === '.' || glob === '' ? '**' : glob.includes('/') ? glob.replace(/^\.?\//, '') : `**/${glob}`;
    return { negated, matches: picomatch()([anchored, `${anchored}/**`], { dot: true, nonegate: true }) };
  });
  return (path) => {
    const relative = pathWithin(folder, path);
    return relative !== undefined && rules.findLast((rule) => rule.matches(relative))?.negated === false;
  };
}
