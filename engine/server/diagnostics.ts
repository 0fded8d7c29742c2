// Turns a report into diagnostics, with the codes and severities that clangd gives the same findings.
import type { Diagnostic } from 'vscode-languageserver-protocol';
import type { FileReport, IncludeReport, MissingInclude, Problem } from '../../protocol/report.ts';
import type { Document } from './document.ts';
import { forwardDeclarationMessage, missingMessage, unusedMessage } from './wording.ts';

const source = 'inclean';
const WARNING = 2;
const INFORMATION = 3;
const HINT = 4;
const UNNECESSARY = 1;

export function unusedIncludesOf(report: FileReport): IncludeReport[] {
  return report.includes.filter(({ status }) => status === 'unused');
}

export function unusedDiagnostic(document: Document, include: IncludeReport): Diagnostic {
  return {
    range: document.rangeOfDirective(include),
    severity: WARNING,
    code: 'unused-includes',
    source,
    message: unusedMessage(include),
    tags: [UNNECESSARY],
  };
}

export function replaceableIncludesOf(report: FileReport): IncludeReport[] {
  return report.includes.filter(({ forwardDeclaration }) => forwardDeclaration);
}

export function forwardDeclarationDiagnostic(document: Document, include: IncludeReport): Diagnostic {
  return {
    range: document.rangeOfDirective(include),
    severity: HINT,
    code: 'forward-declarations',
    source,
    message: forwardDeclarationMessage(include),
  };
}

export function missingDiagnostics(document: Document, missing: MissingInclude): Diagnostic[] {
  return missing.symbols.map((symbol) => ({
    range: document.rangeOf(symbol),
    severity: INFORMATION,
    code: 'missing-includes',
    source,
    message: missingMessage(symbol.name, missing),
  }));
}

/** Without it, a file that could not be checked would look clean. */
export function problemDiagnostic(document: Document, problem: Problem): Diagnostic {
  const isHere = problem.path === document.path;
  const line = isHere ? (problem.line ?? 1) : 1;
  const place = problem.line === undefined ? problem.path : `${problem.path}:${problem.line}`;
  return {
    range: document.rangeOf({ line, column: 1, length: document.lineText(line).length }),
    severity: INFORMATION,
    code: 'incomplete-analysis',
    source,
    message: isHere ? problem.message : `${place}: ${problem.message}`,
  };
}

export function diagnosticsOf(document: Document, report: FileReport): Diagnostic[] {
  const unresolved = report.includes
    .filter(({ status }) => status === 'unresolved')
    .filter(({ line }) => !report.problems.some((problem) => problem.path === report.path && problem.line === line))
    .map(({ line, spelling }) => ({ path: report.path, line, message: `${spelling} was not found` }));
  return [
    ...unusedIncludesOf(report).map((include) => unusedDiagnostic(document, include)),
    ...replaceableIncludesOf(report).map((include) => forwardDeclarationDiagnostic(document, include)),
    ...report.missing.flatMap((missing) => missingDiagnostics(document, missing)),
    ...[...unresolved, ...report.problems].map((problem) => problemDiagnostic(document, problem)),
  ];
}
