// How the page words statuses and numbers.
import type { EdgeStatus, GraphEdge } from '../../protocol/graph.ts';
import type { KeepReason, UseKind } from '../../protocol/report.ts';
import type { AnalysisProgress } from '../bridge/methods.ts';
import type { Standing } from './model/standing.ts';

export const STATUS_MEANINGS: Record<EdgeStatus, string> = {
  used: 'It provides symbols that the file uses.',
  unused: 'The file uses nothing that this header provides.',
  kept: 'No use was found, but it has to stay.',
  exported: 'The file passes this header on to whatever includes it.',
  missing: 'The file uses this header’s symbols, but gets them only through other includes.',
  unresolved: 'The header was not found. Check the search path with `inclean doctor`.',
  unchecked: 'The including file is not checked: it is foreign, textual or excluded.',
};

export const REASON_MEANINGS: Record<KeepReason, string> = {
  pragma: 'A pragma says to keep it.',
  associated: 'It is the file’s own header.',
  textual: 'It is pasted in as text: it has no guard, or is included inside a declaration.',
  prerequisite: 'A later header needs it to come first.',
  'side-effect': 'It changes the program just by being included.',
  'other-config': 'Another build configuration may need it.',
  convention:
    'The project includes it by convention: it is the configuration header or the header that nearly every source file starts with, or it stands in one of those.',
  public:
    'It stands in a public header, and users outside the project may rely on it. `--public` judges it like any other.',
  'relied-on':
    'Other files rely on what it brings. Removing it would take more insertions than `--max-repairs` allows, or one in a file that may not be edited.',
  stdlib: 'Standard headers are judged only with `--stdlib`.',
  system: 'System headers are judged only with `--system`.',
  ignored: 'The configuration says to leave it alone.',
  uncertain: 'Code that could not be understood may need it.',
};

export const STANDING_MEANINGS: Record<Standing, string> = {
  public: 'It has users outside the project, so its includes are judged only with `--public`.',
  generated: 'A generated file is never reported on or edited.',
  vendored: 'Another project’s file is never reported on or edited.',
  outside: 'A file outside the project is never reported on or edited.',
};

export const USE_MEANINGS: Record<UseKind, string> = {
  spelled: 'The name is written in the file.',
  expanded: 'A macro used in the file expands to this name.',
  implicit: 'The file needs it without naming it, as through auto or a member call.',
};

const exact = new Intl.NumberFormat('en');
const rounded = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 3 });

export function formatNumber(value: number): string {
  return exact.format(value);
}

export function formatShort(value: number): string {
  return value < 10_000 ? exact.format(value) : rounded.format(value);
}

export function counted(count: number, noun: string): string {
  return `${formatNumber(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** An edge's status and its gist, such as `kept · pragma`. */
export function summarize({ status, reason, symbols, savedLines, inactive, forwardDeclaration }: GraphEdge): string {
  const saves = (lines: number): string => `saves ${formatShort(lines)} ${lines === 1 ? 'line' : 'lines'}`;
  if (forwardDeclaration) return `${status} · declaring ${saves(forwardDeclaration.savedLines)}`;
  if (inactive) return `${status} · inactive #if`;
  if (reason) return `${status} · ${reason}`;
  if (savedLines) return `${status} · ${saves(savedLines)}`;
  return symbols > 0 ? `${status} · ${counted(symbols, 'symbol')}` : status;
}

/** What fixing a finding does. */
export function fixTitle({ status, spelling, forwardDeclaration }: GraphEdge): string {
  if (forwardDeclaration) return `Declare instead of including ${spelling}`;
  return `${status === 'missing' ? 'Add' : 'Remove'} ${spelling}`;
}

/** No more exact than an estimate can be. */
export function formatTimeLeft(seconds: number): string {
  if (seconds <= 55) return `about ${Math.max(5, 5 * Math.ceil(seconds / 5))} s left`;
  return `about ${Math.max(1, Math.round(seconds / 60))} min left`;
}

export function describeProgress({ message, secondsLeft }: AnalysisProgress): string {
  return secondsLeft === undefined ? message : `${message} · ${formatTimeLeft(secondsLeft)}`;
}

/** Drops the first folders of a long path, since its end tells most. */
export function clipPath(path: string, length: number): string {
  if (path.length <= length) return path;
  const slash = path.indexOf('/', path.length - length + 1);
  return slash === -1 ? clipMiddle(path.slice(path.lastIndexOf('/') + 1), length) : `…${path.slice(slash)}`;
}

export function clipMiddle(text: string, length: number): string {
  const letters = [...text];
  if (letters.length <= length) return text;
  const head = Math.ceil((length - 1) / 2);
  return `${letters.slice(0, head).join('')}…${letters.slice(letters.length - (length - 1 - head)).join('')}`;
}

export function errorText(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
