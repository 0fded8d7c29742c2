// Changes to includes, as plain data that passes between threads. Directives go by their index in the file.
import type { KeepReason } from '../../../protocol/report.ts';
import { compareText, obtain } from '../../collections.ts';
import type { IncludeEdits, Insertion } from '../1-preprocess/translation-unit.ts';

interface ChangeBase {
  path: string;
  /** The hash of the content that the change was worked out for. */
  basis: string;
  spelling: string;
}

export interface Removal extends ChangeBase {
  kind: 'removal';
  directive: number;
  line: number;
}

export type Slot = Pick<Insertion, 'directive' | 'side'>;

export interface Addition extends ChangeBase {
  kind: 'addition';
  /** Where the file's author would write it. */
  tidy: Slot;
  /** Beside the include through which the header arrives today, for when the tidy place changes too much. */
  anchor: Slot;
  /** When the header arrives today, which orders the additions beside one anchor. */
  arrival: number;
  anchored: boolean;
}

export type Change = Removal | Addition;

export interface Refusal {
  change: Change;
  reason: KeepReason;
  detail: string;
}

export const keyOf = (change: Change): string =>
  `${change.path}\0${change.kind === 'removal' ? change.directive : change.spelling}`;

export function editsOf(changes: readonly Change[]): Map<string, IncludeEdits> {
  const edits = new Map<string, IncludeEdits>();
  const editsFor = ({ path }: Change): IncludeEdits => obtain(edits, path, () => ({ removed: [], inserted: [] }));
  const rank = ({ anchored, arrival }: Addition): number => (anchored ? arrival : Infinity);
  const additions = changes.filter((change) => change.kind === 'addition');
  for (const change of changes) if (change.kind === 'removal') editsFor(change).removed.push(change.directive);
  for (const addition of additions.sort((a, b) => rank(a) - rank(b) || compareSpellings(a.spelling, b.spelling))) {
    editsFor(addition).inserted.push({
      spelling: addition.spelling,
      ...(addition.anchored ? addition.anchor : addition.tidy),
    });
  }
  return edits;
}

/** Angled before quoted, then as formatters sort them. */
export function compareSpellings(a: string, b: string): number {
  return (
    compareText(b[0], a[0]) ||
    compareText(a.slice(1, -1).toLowerCase(), b.slice(1, -1).toLowerCase()) ||
    compareText(a, b)
  );
}
