// Explains the include or the symbol under the cursor, and links each include to its header.
import { isAbsolute, relative } from 'node:path';
import type { DocumentLink, Hover } from 'vscode-languageserver-protocol';
import type { FileReport, IncludeReport, SourceLine, SymbolUse } from '../../protocol/report.ts';
import type { SymbolInfo } from '../workspace/types.ts';
import type { Document } from './document.ts';
import { isInside } from '../project/paths.ts';
import { KEEP_REASONS, overrideOf, savingOf } from './wording.ts';

const MAX_LISTED_SYMBOLS = 12;
const USE_NOTES = { spelled: '', expanded: ', through a macro', implicit: ', implicitly' };

/** Names and paths come from the user's code, and must stay text in Markdown. */
interface Markup {
  kind: 'markdown' | 'plaintext';
  code(text: string): string;
  prose(text: string): string;
}

const PLAIN_TEXT: Markup = { kind: 'plaintext', code: (text) => text, prose: (text) => text };

const MARKDOWN: Markup = {
  kind: 'markdown',
  code(text) {
    const longestRun = Math.max(0, ...(text.match(/`+/g) ?? []).map((run) => run.length));
    const fence = '`'.repeat(longestRun + 1);
    const padding = longestRun > 0 ? ' ' : '';
    return `${fence}${padding}${text.replace(/[\r\n]/g, ' ')}${padding}${fence}`;
  },
  prose: (text) => text.replace(/[\\`*_[\]<>&~]/g, '\\$&'),
};

export interface HoverStyle {
  markdown: boolean;
  /** Paths within it are shown relative to it. */
  root: string;
}

export function includeAt(report: FileReport, line: number): IncludeReport | undefined {
  return report.includes.find((include) => include.line <= line && line <= (include.endLine ?? include.line));
}

export function includeHover(document: Document, include: IncludeReport, style: HoverStyle): Hover {
  const { kind, code, prose } = style.markdown ? MARKDOWN : PLAIN_TEXT;
  const {
    spelling,
    status,
    reason,
    replacements = [],
    symbols,
    resolved,
    pragma,
    forwardDeclaration: advice,
  } = include;
  const why = include.detail ?? (reason && KEEP_REASONS[reason]);
  const override = reason && overrideOf(reason, why ?? '');
  const standIns = advice ? [...advice.declarations, ...advice.replacements] : [];
  const describe = ({ name, line, use }: SymbolUse): string => `- ${code(name)}, line ${line}${USE_NOTES[use]}`;
  const unlisted = symbols.length - MAX_LISTED_SYMBOLS;
  const paragraphs = [
    `${code(spelling)} is ${status}${why ? `: ${prose(why)}` : ''}.`,
    override && `${prose(override)}.`,
    advice && `Replacing it with ${standIns.map(code).join(', ')} saves ${savingOf(advice)}.`,
    replacements.length > 0 && `Removing it inserts ${replacements.map(code).join(', ')}.`,
    [...symbols.slice(0, MAX_LISTED_SYMBOLS).map(describe), ...(unlisted > 0 ? [`- and ${unlisted} more`] : [])].join(
      '\n',
    ),
    pragma && `The pragma is at ${code(placeOf(pragma, style))}.`,
    resolved && code(shortPath(resolved, style)),
  ];
  return {
    contents: { kind, value: paragraphs.filter(Boolean).join('\n\n') },
    range: document.rangeOfDirective(include),
  };
}

export function symbolHover(document: Document, line: number, symbol: SymbolInfo, style: HoverStyle): Hover | null {
  if (symbol.providers.length === 0) return null;
  const { kind, code } = style.markdown ? MARKDOWN : PLAIN_TEXT;
  const providers = symbol.providers.map(
    ({ spelling, included }) => `${code(spelling)}${included ? '' : ' (not included directly)'}`,
  );
  const paragraphs = [
    `${code(symbol.name)} is provided by ${providers.join(', ')}.`,
    symbol.declaration && `Declared at ${code(placeOf(symbol.declaration, style))}.`,
  ];
  return {
    contents: { kind, value: paragraphs.filter(Boolean).join('\n\n') },
    range: document.rangeOf({ ...symbol, line }),
  };
}

export function linksOf(document: Document, report: FileReport, uriOf: (path: string) => string): DocumentLink[] {
  return report.includes.flatMap((include) => {
    if (include.resolved === null || !isAbsolute(include.resolved)) return [];
    const range = document.rangeOfSpelling(include) ?? document.rangeOfDirective(include);
    return [{ range, target: uriOf(include.resolved) }];
  });
}

function shortPath(path: string, { root }: HoverStyle): string {
  return isInside(path, root) ? relative(root, path) : path;
}

function placeOf({ path, line }: SourceLine, style: HoverStyle): string {
  return `${shortPath(path, style)}:${line}`;
}
