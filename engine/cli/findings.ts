// What `check` has to say, in the one form that every output format and the baseline start from.
import type { FileReport, IncludeReport, MissingInclude, Problem } from '../../protocol/report.ts';
import { forwardDeclarationMessage, listOf, unusedMessage } from '../server/wording.ts';

export type Rule = 'unused-includes' | 'missing-includes' | 'forward-declarations';

export interface Finding {
  rule: Rule;
  path: string;
  line: number;
  /** The symbol that calls for a missing include. Absent when the finding covers a whole directive. */
  span?: { column: number; length: number };
  spelling: string;
  message: string;
  /** What forward declarations would save. */
  saving?: { savedLines: number; savedRebuilds: number };
}

export interface CheckResult {
  root: string;
  reports: FileReport[];
  /** Without those that the baseline accepts. */
  findings: Finding[];
  baselined: number;
  problems: Problem[];
  /** `--max-repairs all` is in force for every file. */
  allowsAllRepairs?: boolean;
}

export function findingsOf(reports: FileReport[]): Finding[] {
  return reports.flatMap(({ path, includes, missing }) =>
    [
      ...includes.filter(({ status }) => status === 'unused').map((include) => unusedFinding(path, include)),
      ...includes.flatMap((include) => forwardDeclarationFinding(path, include) ?? []),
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

function unusedFinding(path: string, include: IncludeReport): Finding {
  const { line, spelling } = include;
  return { rule: 'unused-includes', path, line, spelling, message: unusedMessage(include) };
}

function forwardDeclarationFinding(path: string, include: IncludeReport): Finding | undefined {
  const { line, spelling, forwardDeclaration: advice } = include;
  if (!advice) return undefined;
  const saving = { savedLines: advice.savedLines, savedRebuilds: advice.savedRebuilds };
  return { rule: 'forward-declarations', path, line, spelling, message: forwardDeclarationMessage(include), saving };
}

function missingFinding(path: string, { spelling, symbols }: MissingInclude): Finding {
  const uses = symbols.toSorted((a, b) => a.line - b.line || a.column - b.column);
  const { line, column, length } = uses[0] ?? { line: 1, column: 1, length: 0 };
  const message = `${spelling} is not included directly; it provides ${listOf(uses.map(({ name }) => name))}`;
  return { rule: 'missing-includes', path, line, span: { column, length }, spelling, message };
}
