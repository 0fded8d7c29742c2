// The lines that people put around includes: a linkage specification, a push and pop of warnings, a tool's markers.
import { isSpace, nearest, type LogicalLine } from './logical-line.ts';

export interface Bracket {
  family: string;
  /** A `setting` lasts until its family's bracket closes. */
  role: 'open' | 'setting' | 'close';
  /** The `#if` lines that it stands under within its run. An enclosing condition is a prefix. */
  condition: string;
}

/** One bracket, or a whole conditional that holds nothing else. `end` is the index of its far line. */
export interface BracketRun {
  end: number;
  brackets: Bracket[];
}

type Pattern = [RegExp, family: string, Bracket['role']];

const IN_CODE: Pattern[] = [
  [/^extern "C"( \{)?$/, 'linkage', 'open'],
  [/^\{$/, 'linkage', 'setting'],
  [/^\}( ;)?$/, 'linkage', 'close'],
  [/^(# pragma |_Pragma \( ")(GCC|clang) diagnostic push(" \))?$/, 'diagnostic', 'open'],
  [/^(# pragma |_Pragma \( ")(GCC|clang) diagnostic (ignored|warning|error|fatal)\b[^;]*$/, 'diagnostic', 'setting'],
  [/^(# pragma |_Pragma \( ")(GCC|clang) diagnostic pop(" \))?$/, 'diagnostic', 'close'],
  [/^# pragma warning \( push\b/, 'warning', 'open'],
  [/^# pragma warning \( pop \)$/, 'warning', 'close'],
  [/^# pragma warning \(/, 'warning', 'setting'],
];

const IN_COMMENTS: Pattern[] = [
  [/IWYU\s+pragma:\s*begin_/, 'iwyu', 'open'],
  [/IWYU\s+pragma:\s*end_/, 'iwyu', 'close'],
  [/\bNOLINTBEGIN\b/, 'nolint', 'open'],
  [/\bNOLINTEND\b/, 'nolint', 'close'],
  [/\bclang-format off\b/, 'format', 'open'],
  [/\bclang-format on\b/, 'format', 'close'],
];

export function bracketOf(line: LogicalLine): Omit<Bracket, 'condition'> | undefined {
  const [patterns, text] = line.kind === 'comment' ? [IN_COMMENTS, line.text] : [IN_CODE, line.words];
  const found = patterns.find(([pattern]) => pattern.test(text));
  return found && { family: found[1], role: found[2] };
}

/** A licence, documentation, or a comment that a tool reads. No edit takes it for debris. */
export const isLasting = ({ text }: LogicalLine): boolean =>
  /copyright|\(c\)|licen[cs]e|SPDX-|IWYU\s+pragma|NOLINT(BEGIN|END)|clang-format|#\s*undef\b|-\*-|\bvim?:/i.test(
    text,
  ) || /[@\\](file|brief|author|mainpage|page|(def|addto|in)group|(end)?cond|[{}])/.test(text);

/** Blank, or a comment that would mean nothing without the code around it. */
export const isFiller = (line: LogicalLine): boolean => isSpace(line) || (line.kind === 'comment' && !isLasting(line));

/** The run next to a line, before it (`step` -1) or after it (1). */
export function bracketRunBeside(lines: readonly LogicalLine[], from: number, step: 1 | -1): BracketRun | undefined {
  const start = nearest(lines, from, step, isFiller);
  const end = lines[start]?.kind === (step > 0 ? 'if' : 'endif') ? otherEndOf(lines, start, step) : start;
  if (!lines[end]) return undefined;
  const brackets: Bracket[] = [];
  const conditions: string[] = [];
  for (const line of lines.slice(Math.min(start, end), Math.max(start, end) + 1)) {
    if (line.isRemoved || isFiller(line)) continue;
    if (start !== end && line.kind === 'if') conditions.push(conditionOf(line));
    else if (start !== end && line.kind === 'else') conditions.push(`${conditions.pop()}\0${conditionOf(line)}`);
    else if (start !== end && line.kind === 'endif') conditions.pop();
    else {
      const bracket = bracketOf(line);
      if (!bracket) return undefined;
      brackets.push({ ...bracket, condition: conditions.map((condition) => `${condition}\n`).join('') });
    }
  }
  return brackets.length > 0 ? { end, brackets } : undefined;
}

/** From an `#if` forwards to its `#endif`, or back. The index is outside the file if there is none. */
export function otherEndOf(lines: readonly LogicalLine[], from: number, step: 1 | -1): number {
  let index = from;
  for (let depth = 0; lines[index]; index += step) {
    depth += Number(lines[index].kind === 'if') - Number(lines[index].kind === 'endif');
    if (depth === 0) break;
  }
  return index;
}

/** The same for `#ifdef X`, `#if defined X` and `#if defined(X)`. */
const conditionOf = ({ words }: LogicalLine): string =>
  words.replace(/^# (el)?ifdef /, '# $1if defined ').replace(/defined \( (\w+) \)/g, 'defined $1');

/** Whether the closing brackets undo all that the opening ones did, in every configuration. */
export function cancelOut(opening: readonly Bracket[], closing: readonly Bracket[]): boolean {
  const keys = (brackets: readonly Bracket[]): string =>
    JSON.stringify(brackets.map(({ family, condition }) => family + condition).sort());
  const isEnclosed = ({ role, family, condition }: Bracket, index: number): boolean =>
    role === 'open' ||
    opening
      .slice(0, index)
      .some((other) => other.role === 'open' && other.family === family && condition.startsWith(other.condition));
  return opening.every(isEnclosed) && keys(opening.filter(({ role }) => role === 'open')) === keys(closing);
}
