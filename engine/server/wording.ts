// What the editor's user reads about a verdict.
import type { DeclinedEdit } from '../../protocol/fix.ts';
import type { ForwardDeclarationAdvice, IncludeReport, KeepReason, MissingInclude } from '../../protocol/report.ts';

const NAMED_ITEMS = 3;

export const KEEP_REASONS: Record<KeepReason, string> = {
  pragma: 'an IWYU pragma keeps it',
  associated: "it is this file's own header",
  textual: 'its text is part of this file',
  prerequisite: 'a later header needs it',
  'side-effect': 'including it changes the program',
  'other-config': 'another configuration may need it',
  convention: "the project's files include it by convention",
  public: 'it stands in a public header, whose users cannot be seen',
  'relied-on': 'too many files rely on it, or one that may not be edited',
  stdlib: 'standard headers are checked only with --stdlib',
  system: 'system headers are checked only with --system',
  ignored: 'the configuration ignores it',
  uncertain: 'code that could not be understood may need it',
};

const OVERRIDES: Partial<Record<KeepReason, { flag: string; advice: string }>> = {
  public: { flag: '--public', advice: 'To judge it anyway, pass --public, or set "public: true" in .inclean.yaml' },
  'relied-on': {
    flag: '--max-repairs',
    advice: 'To allow more repairs, raise --max-repairs, or "maxRepairs" in .inclean.yaml',
  },
  stdlib: { flag: '--stdlib', advice: 'To judge it anyway, pass --stdlib, or set "stdlib: true" in .inclean.yaml' },
  system: { flag: '--system', advice: 'To judge it anyway, pass --system, or set "system: true" in .inclean.yaml' },
};

/** How to have a kept include judged, unless no option does that or its explanation names the option already. */
export function overrideOf(reason: KeepReason, explanation: string): string | undefined {
  const override = OVERRIDES[reason];
  return override && !explanation.includes(override.flag) ? override.advice : undefined;
}

export function refusalMessage({ spelling, reason, detail }: DeclinedEdit): string {
  const override = overrideOf(reason, detail);
  return `${spelling} stays: ${detail}${override ? `. ${override}` : ''}`;
}

/** `a`, `a and b`, or `a, b, c and 4 more`. */
export function listOf(items: string[]): string {
  const named =
    items.length > NAMED_ITEMS + 1 ? [...items.slice(0, NAMED_ITEMS), `${items.length - NAMED_ITEMS} more`] : items;
  return named.length > 1 ? `${named.slice(0, -1).join(', ')} and ${named.at(-1)}` : named.join('');
}

export function unusedMessage({ spelling, replacements = [], detail }: IncludeReport): string {
  if (replacements.length > 0) return `${spelling} is not used directly; replace with ${listOf(replacements)}`;
  return detail ? `${spelling} is not used: ${detail}` : `${spelling} is not used`;
}

/** For an include whose report has `forwardDeclaration`. */
export function forwardDeclarationMessage({ spelling, forwardDeclaration: advice }: IncludeReport): string {
  if (!advice) return `${spelling} cannot be replaced by forward declarations`;
  return `${spelling} is used only for names; replace with ${standInsOf(advice)} to save ${savingOf(advice)}`;
}

/** Declarations are quoted, since they end in a semicolon or a brace. */
function standInsOf({ declarations, replacements }: ForwardDeclarationAdvice): string {
  return listOf([...declarations.map((declaration) => `'${declaration}'`), ...replacements]);
}

/** `1,200 lines and 3 rebuilds`. */
export function savingOf({ savedLines, savedRebuilds }: ForwardDeclarationAdvice): string {
  return `${countOf(savedLines, 'line')} and ${countOf(savedRebuilds, 'rebuild')}`;
}

/** `toLocaleString` would load the locale's data, which slows the first answer. */
function countOf(count: number, noun: string): string {
  return `${String(count).replace(/\B(?=(?:\d{3})+$)/g, ',')} ${noun}${count === 1 ? '' : 's'}`;
}

export function missingMessage(name: string, { spelling }: MissingInclude): string {
  return `${name} needs ${spelling}, which is not included directly`;
}

export function removalTitle({ spelling, replacements = [] }: IncludeReport): string {
  return replacements.length > 0 ? `Replace ${spelling} with ${listOf(replacements)}` : `Remove ${spelling}`;
}

export function forwardDeclarationTitle(spelling: string, advice: ForwardDeclarationAdvice): string {
  return `Replace ${spelling} with ${standInsOf(advice)}`;
}
