// Lists the code actions for a place in a file. It reads only the report, since editors ask at every move of the
// cursor; an action carries a `FixChoice` until it is picked.
import type { CodeAction, Diagnostic, Range, TextEdit, WorkspaceEdit } from 'vscode-languageserver-protocol';
import type { FileReport, IncludeReport } from '../../protocol/report.ts';
import {
  forwardDeclarationDiagnostic,
  missingDiagnostics,
  replaceableIncludesOf,
  unusedDiagnostic,
  unusedIncludesOf,
} from './diagnostics.ts';
import type { Document } from './document.ts';
import type { FixChoice } from './params.ts';
import { forwardDeclarationTitle, listOf, removalTitle } from './wording.ts';

export const ACTION_KINDS = { quickFix: 'quickfix', fixAll: 'source.fixAll.inclean' };
const KEEP_PRAGMA = 'IWYU pragma: keep';

/** One that needs no plan has its `edit` too. */
export type OfferedAction = CodeAction & { kind: string; data: FixChoice };

export interface ActionQuery {
  range: Range;
  only: string[] | undefined;
  /** Other files may include this one, so a removal may edit them too. */
  isHeader: boolean;
  editOf(edits: TextEdit[]): WorkspaceEdit;
}

export function listActions(document: Document, report: FileReport, query: ActionQuery): OfferedAction[] {
  const { range, only, isHeader } = query;
  const choose = (remove: IncludeReport[], add: string[]): FixChoice => ({
    uri: document.uri,
    version: document.version,
    remove: remove.map(({ line }) => line),
    add,
    ...(remove.some(({ forwardDeclaration }) => forwardDeclaration) && { forwardDeclare: true }),
  });
  // By line, so that the cursor need not be on the very symbol.
  const isHere = ({ range: own }: Diagnostic): boolean =>
    own.start.line <= range.end.line && own.end.line >= range.start.line;
  const repairs = isHeader ? ', and repair the files that rely on it' : '';
  const kind = ACTION_KINDS.quickFix;
  const unused = unusedIncludesOf(report);
  const replaceable = replaceableIncludesOf(report);
  const actions: OfferedAction[] = [];

  for (const include of unused) {
    const diagnostics = [unusedDiagnostic(document, include)].filter(isHere);
    if (diagnostics.length === 0) continue;
    const title = removalTitle(include) + repairs;
    actions.push({ title, kind, diagnostics, isPreferred: true, data: choose([include], []) });
    const edit = query.editOf([keepEdit(document, include)]);
    const data = { ...choose([], []), keep: include.line };
    actions.push({ title: `Keep ${include.spelling}: mark it with ${KEEP_PRAGMA}`, kind, diagnostics, edit, data });
  }
  for (const include of replaceable) {
    const diagnostics = [forwardDeclarationDiagnostic(document, include)].filter(isHere);
    if (diagnostics.length === 0 || !include.forwardDeclaration) continue;
    const title = forwardDeclarationTitle(include.spelling, include.forwardDeclaration) + repairs;
    actions.push({ title, kind, diagnostics, isPreferred: true, data: choose([include], []) });
  }
  for (const missing of report.missing) {
    const diagnostics = missingDiagnostics(document, missing).filter(isHere);
    if (diagnostics.length === 0) continue;
    const title = `Include ${missing.spelling}`;
    actions.push({ title, kind, diagnostics, isPreferred: true, data: choose([], [missing.spelling]) });
  }

  const added = report.missing.map(({ spelling }) => spelling);
  const fixAll = {
    title: fixAllTitle(unused, replaceable, added, isHeader),
    data: choose([...unused, ...replaceable], added),
  };
  const findings = unused.length + replaceable.length + added.length;
  if (actions.length > 0 && findings > 1) actions.push({ ...fixAll, kind });
  if (!only) return actions;
  const isWanted = (candidate: string): boolean =>
    only.some((wanted) => wanted === '' || candidate === wanted || candidate.startsWith(`${wanted}.`));
  if (findings > 0) actions.push({ ...fixAll, kind: ACTION_KINDS.fixAll });
  return actions.filter((action) => isWanted(action.kind));
}

function fixAllTitle(
  unused: IncludeReport[],
  replaceable: IncludeReport[],
  added: string[],
  isHeader: boolean,
): string {
  const inserted = [...new Set([...unused.flatMap(({ replacements = [] }) => replacements), ...added])];
  const steps = [
    unused.length > 0 && `remove ${listOf(unused.map(({ spelling }) => spelling))}`,
    replaceable.length > 0 && `replace ${listOf(replaceable.map(({ spelling }) => spelling))} with declarations`,
    inserted.length > 0 && `include ${listOf(inserted)}`,
    unused.length + replaceable.length > 0 && isHeader && 'repair the files that rely on them',
  ];
  return `Fix all includes: ${steps.filter(Boolean).join('; ')}`;
}

/** A pragma must start its comment, so it goes before any comment that the line has. */
export function keepEdit(document: Document, include: IncludeReport): TextEdit {
  const line = include.endLine ?? include.line;
  const text = document.lineText(line);
  const spelled = text.indexOf(include.spelling);
  const endOfCode = spelled >= 0 ? spelled + include.spelling.length : text.search(/\s*(?:\/[/*]|$)/);
  const position = document.positionOf(line, endOfCode);
  // C89 has no `//`.
  const needsBlock = document.languageId === 'c' || text.slice(endOfCode).trim() !== '';
  return {
    range: { start: position, end: position },
    newText: needsBlock ? ` /* ${KEEP_PRAGMA} */` : `  // ${KEEP_PRAGMA}`,
  };
}
