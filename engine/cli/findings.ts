// What `check` has to say, in the one form that every output format and the baseline start from.
import type { FileReport, IncludeReport, MissingInclude, Problem } from '../../protocol/report.ts';

export type Rule = 'unused-includes' | 'missing-includes';

export interface Finding {
  rule: Rule;
  path: string;
  line: number;
  /** The symbol that calls for a missing include. Absent when the finding covers a whole directive. */
  span?: { column: number; length: number };
  spelling: string;
  message: string;
}

export interface CheckResult {
  root: string;
  reports: FileReport[];
  /** Without those that the baseline accepts. */
  findings: Finding[];
  baselined: number;
  problems: Problem[];
}

const SYMBOLS_NAMED = 3;

export function findingsOf(reports: FileReport[]): Finding[] {
  return reports.flatMap(({ path, includes, missing }) =>
    [
      ...includes.filter(({ status }) => status === 'unused').map((include) => unusedFinding(path, include)),
      ...missing.map((include) => missingFinding(path, include)),
    ].sort((a, b) => a.line - b.line),
  );
}

/** Each problem once, though many files may meet it in one header. */
export function problemsOf(reports: FileReport[]): Problem[] {
  const problems = new Map<string, Problem>();
  for (const report of reports) {
    const unresolved = report.includes
      .filter(({ status }) => status === 'unresolved')
      .filter(({ line }) => !report.problems.some((problem) => problem.path === report.path && problem.line === line))
      .map(({ line, spelling }) => ({ path: report.path, line, message: `${spelling} was not found` }));
    for (const problem of [...report.problems, ...unresolved]) {
      problems.set(JSON.stringify([problem.path, problem.line, problem.message]), problem);
    }
  }
  return [...problems.values()];
}

function unusedFinding(path: string, { line, spelling, replacements, detail }: IncludeReport): Finding {
  const verdict = replacements?.length
    ? `is not used directly; replace with ${replacements.join(', ')}`
    : `is not used${detail ? ` (${detail})` : ''}`;
  return { rule: 'unused-includes', path, line, spelling, message: `${spelling} ${verdict}` };
}

function missingFinding(path: string, { spelling, symbols }: MissingInclude): Finding {
  const uses = symbols.toSorted((a, b) => a.line - b.line || a.column - b.column);
  const { line, column, length } = uses[0] ?? { line: 1, column: 1, length: 0 };
  const names = uses.slice(0, SYMBOLS_NAMED).map(({ name }) => name);
  const more = uses.length > SYMBOLS_NAMED ? ` and ${uses.length - SYMBOLS_NAMED} more` : '';
  const message = `${spelling} is not included directly; it provides ${names.join(', ')}${more}`;
  return { rule: 'missing-includes', path, line, span: { column, length }, spelling, message };
}
