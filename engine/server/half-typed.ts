// Tells an edit that is still under way from a finished one, by its text alone. Half-typed code often parses: `Widge w;`
// is a good declaration, and a fresh `/*` ends at the next comment.

const COMMENT = String.raw`//(?:\\\r?\n|[^\r\n])*|/\*[^]*?(?:\*/|$)`;
const RAW_STRING = String.raw`\b(?:u8|[uUL])?R"(?<delimiter>[^\s()\\]{0,16})\([^]*?(?:(?<rawEnd>\)\k<delimiter>")|$)`;
const NUMBER = String.raw`\b\d[\w.]*(?:'\w[\w.]*)*`;
const QUOTED = String.raw`(?<quote>["'])(?:\\\r?\n|\\.|(?!\k<quote>)[^\r\n])*(?<quoteEnd>\k<quote>)?`;
const CONDITIONAL = String.raw`#[ \t]*(?<conditional>if|el|endif)`;
const PAIRED_SYNTAX = new RegExp([COMMENT, RAW_STRING, NUMBER, QUOTED, CONDITIONAL, '[(){}[\\]]'].join('|'), 'g');
const WORD = /[\p{L}_$][\p{L}\p{N}_$]*/gu;
/** Names joined by `::`, `.` or `->`, or what an edit takes from their end. */
const QUALIFIED_NAME = /^(?:[\p{L}\p{N}_$]*(?::|\.|-?>))+[\p{L}\p{N}_$]*$/u;
const WORD_CHARACTER = /[\p{L}\p{N}_$]/u;

/** Two slips of the finger. */
const MAX_TYPO_LENGTH = 2;

export interface LooseEnds {
  /** Comments, literals, brackets and conditionals that lack their other half. */
  count: number;
  /** A comment or raw string runs to the end of the file. */
  swallowsRest: boolean;
}

export function findLooseEnds(text: string): LooseEnds {
  let count = 0;
  let swallowsRest = false;
  let depths = [0, 0, 0];
  const conditionals: number[][] = [];
  for (const { 0: token, groups = {} } of text.matchAll(PAIRED_SYNTAX)) {
    if (token.startsWith('/*')) {
      if (token.length < 4 || !token.endsWith('*/')) swallowsRest = true;
      else if (token.includes('/*', 2)) count++;
    } else if (groups.delimiter !== undefined) {
      if (!groups.rawEnd) swallowsRest = true;
    } else if (groups.quote) {
      if (!groups.quoteEnd) count++;
    } else if (groups.conditional === 'if') {
      conditionals.push([...depths]);
    } else if (groups.conditional === 'el') {
      // Each branch may open the same bracket.
      depths = [...(conditionals.at(-1) ?? depths)];
    } else if (groups.conditional === 'endif') {
      if (!conditionals.pop()) count++;
    } else if ('([{'.includes(token)) {
      depths['([{'.indexOf(token)]++;
    } else if (')]}'.includes(token)) {
      depths[')]}'.indexOf(token)]--;
    }
  }
  count += conditionals.length + depths.reduce((sum, depth) => sum + Math.abs(depth), 0);
  return { count, swallowsRest };
}

/** How often each name is written outside comments and literals. */
export function countNames(text: string): Map<string, number> {
  const counts = new Map<string, number>();
  for (const [name] of text.replace(PAIRED_SYNTAX, ' ').matchAll(WORD)) counts.set(name, (counts.get(name) ?? 0) + 1);
  return counts;
}

/** How an edit left the names: one erased or cut short, or some that may be unfinished. */
export interface RetypedNames {
  erased: boolean;
  /** `resemblesOld` is false for a name that merely stands where another stood. */
  names: { name: string; offset: number; resemblesOld: boolean }[];
}

export function findRetypedNames(before: string, after: string): RetypedNames {
  let [start, tail] = commonEnds(before, after);
  while (start > 0 && WORD_CHARACTER.test(after[start - 1])) start--;
  while (tail > 0 && WORD_CHARACTER.test(after[after.length - tail])) tail--;
  const oldText = before.slice(start, before.length - tail);
  const newText = after.slice(start, after.length - tail);

  const gain = new Map<string, number>();
  for (const [word] of oldText.matchAll(WORD)) gain.set(word, (gain.get(word) ?? 0) - 1);
  for (const [word] of newText.matchAll(WORD)) gain.set(word, (gain.get(word) ?? 0) + 1);
  const lost = [...gain].filter(([, change]) => change < 0).map(([word]) => word);
  const replacesOneName = lost.length === 1 && lost[0] === oldText;

  const names: RetypedNames['names'] = [];
  for (const { 0: name, index } of newText.matchAll(WORD)) {
    if (!(Number(gain.get(name)) > 0)) continue;
    gain.delete(name);
    const resemblesOld = lost.some((old) => resembles(name, old));
    if (resemblesOld || (replacesOneName && name === newText))
      names.push({ name, offset: start + index, resemblesOld });
  }
  const leavesRestOfLine = /\S/.test(lineAround(after, start));
  const isCutShort = replacesOneName ? newText === '' : QUALIFIED_NAME.test(oldText) && oldText.startsWith(newText);
  return { erased: isCutShort && leavesRestOfLine, names };
}

/** The lengths of the longest common prefix, and of the longest common suffix of the rest. */
function commonEnds(first: string, second: string): [number, number] {
  const shorter = Math.min(first.length, second.length);
  let prefix = 0;
  while (prefix < shorter && first[prefix] === second[prefix]) prefix++;
  let suffix = 0;
  while (suffix < shorter - prefix && first[first.length - 1 - suffix] === second[second.length - 1 - suffix]) suffix++;
  return [prefix, suffix];
}

/** One name is the other with a run of letters added, erased or mistyped. */
function resembles(name: string, old: string): boolean {
  const [prefix, suffix] = commonEnds(name, old);
  const shared = prefix + suffix;
  const differing = Math.max(name.length, old.length) - shared;
  return shared === Math.min(name.length, old.length) || (differing <= MAX_TYPO_LENGTH && shared > differing);
}

function lineAround(text: string, offset: number): string {
  const end = text.indexOf('\n', offset);
  return text.slice(offset === 0 ? 0 : text.lastIndexOf('\n', offset - 1) + 1, end < 0 ? text.length : end);
}
