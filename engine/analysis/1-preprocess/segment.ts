import type { Macro } from './macro.ts';
import type { SourceFile } from './source-file.ts';

export interface HeaderName {
  name: string;
  angled: boolean;
  /** `#include_next`. */
  next: boolean;
}

export const spellingOf = ({ name, angled }: Pick<HeaderName, 'name' | 'angled'>): string =>
  angled ? `<${name}>` : `"${name}"`;

export const headerNameOf = (spelling: string): HeaderName => ({
  name: spelling.slice(1, -1),
  angled: spelling.startsWith('<'),
  next: false,
});

export interface MacroUse {
  macro: Macro;
  offset: number;
  spelled: boolean;
  /** Only tested or undefined, not expanded into code. */
  inDirective: boolean;
}

/** What a stretch of tokens does to the open braces. */
export interface BraceEffect {
  closed: number;
  /** For each brace left open, whether it is a mere `extern "C" {`. */
  opened: boolean[];
  /** Whether it stops in the middle of a declaration; undefined when it has no tokens. */
  unfinished: boolean | undefined;
}

/**
 * A stretch of one file, preprocessed: from the file's start or an active include to the next one or the end.
 * It is reused wherever `macrosRead`, `namesUndefined` and `probes` hold, and is never changed once built.
 */
export interface Segment {
  source: SourceFile;
  macrosRead: Macro[];
  namesUndefined: Int32Array;
  probes: { header: HeaderName; found: boolean }[];
  /** In order: a definition, or the name that is undefined. */
  writes: (Macro | number)[];
  /** Two numbers a token: the token, and its offset in the file or that of the macro call that made it. */
  output: Int32Array;
  braces: BraceEffect;
  /** Of other files' macros: the first written use of each, and the first that came from an expansion. */
  macroUses: MacroUse[];
  ownMacrosUsed: Macro[];
  /** Name and offset of each undefined macro that a conditional tested. */
  testedUndefined: number[];
  /** Name and offset of each word that is not compiled: in a macro argument that was dropped, or in a pragma. */
  droppedNames: number[];
  /** For each skipped branch, the directives that open and end it. */
  skipped: number[];
  once: boolean;
  /** A `#pragma` that reaches beyond the file, and how many more packings it pushes than pops. */
  linkerPragma: boolean;
  packDepth: number;
  /** For each `#pragma` on warnings or code generation: 1 saves the state, -1 restores it, 0 changes it. */
  settings: number[] | undefined;
  /** `#pragma GCC system_header`, which silences the rest of the file and what it includes. */
  systemHeader: boolean;
  flaw: { offset: number; message: string } | undefined;
  /** The include that ends it; absent at the end of the file. `header` is absent when the operand is malformed. */
  include: { directive: number; header: HeaderName | undefined } | undefined;
  /** `__COUNTER__` counts within one file, so that a header means the same wherever it is included. */
  counter: number;
  /** The ways in which the next stretch has been preprocessed. */
  variants: Segment[];
}

/** Takes out the variants that read a macro of a file that is gone, and returns them with all that followed them. */
export function discardReaders(
  variants: Segment[],
  gone: SourceFile,
  discarded = new Set<Segment>(),
  all = false,
): Set<Segment> {
  for (const segment of [...variants]) {
    const isStale = all || segment.macrosRead.some(({ source }) => source === gone);
    discardReaders(segment.variants, gone, discarded, isStale);
    if (!isStale) continue;
    discarded.add(segment);
    variants.splice(variants.indexOf(segment), 1);
  }
  return discarded;
}
