// Tells pasted text from a header that merely lacks a guard, as many C headers do.
import { spellings } from './spellings.ts';
import { Flag, Punct } from './tokens.ts';
import type { Inclusion } from './translation-unit.ts';

const HEADER_NAME = /\.(h|hh|hpp|hxx|h\+\+)$/i;
const ASSERTIONS = ['static_assert', '_Static_assert'].map((word) => spellings.idOf(word));

/** For a file without a guard that is included at file scope. */
export function isPastedText({ source, segments, via }: Inclusion): boolean {
  if (!HEADER_NAME.test(source.path)) return true;
  // An X-macro table: `#define COLOUR(name) name,` and then `#include "colours.h"`.
  const includer = via!.from.source;
  if (
    segments.some(({ macroUses }) =>
      macroUses.some(({ macro, inDirective }) => macro.source === includer && !inDirective),
    )
  )
    return true;
  // Checks do their work by being read.
  if (source.directives.some(({ kind }) => kind === 'error') && segments.every(({ output }) => output.length === 0))
    return true;
  return segments.some(({ output }) => {
    for (let at = 0, depth = 0; at < output.length; at += 2) {
      const id = output[at] >> Flag.Bits;
      if (id === Punct.OpenBrace) depth++;
      else if (id === Punct.CloseBrace) depth--;
      else if (depth === 0 && ASSERTIONS.includes(id)) return true;
    }
    return false;
  });
}

/** A file that one includer reads twice, or that reads differently the second time, is meant to be read again. */
export function markRepeatedText(entries: Inclusion[]): void {
  const latest = entries[entries.length - 1];
  const hasSameCode = ({ segments }: Inclusion): boolean =>
    segments.length === latest.segments.length &&
    segments.every(({ output }, i) => output.length === latest.segments[i].output.length);
  const isRepeat = (other: Inclusion): boolean =>
    other !== latest && (other.via?.from === latest.via!.from || !hasSameCode(other));
  const [first] = entries;
  if (first.inlined) latest.inlined ||= first !== latest && latest.via?.from.via !== undefined;
  else if (entries.slice(-2).some(isRepeat) || isRepeat(first))
    for (const entry of entries) entry.inlined = entry.via?.from.via !== undefined;
}
