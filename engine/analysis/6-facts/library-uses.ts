// What a library's header takes from outside its own includes, as `<jpeglib.h>` takes `FILE`. Only the declarations
// that have such a name are read.
import { lastAtOrBefore } from '../../collections.ts';
import { isCommandLine } from '../1-preprocess/preprocessor.ts';
import type { SourceFile } from '../1-preprocess/source-file.ts';
import { spellings } from '../1-preprocess/spellings.ts';
import type { Inclusion } from '../1-preprocess/translation-unit.ts';
import { Role } from '../2-parse/roles.ts';
import type { EnteredVariant, SymbolTable } from '../3-symbols/symbol-table.ts';
import { findSomeUses } from '../4-uses/file-uses.ts';
import type { Sema } from '../4-uses/lookup-context.ts';
import { isCertain, newUse, type Use } from '../4-uses/use-log.ts';

/**
 * Libraries settle among themselves which of their headers defines what. What counts is a feature macro of the
 * project's, and a macro that a header expands without including what defines it.
 */
export function macroUsesOfLibrary(
  symbols: SymbolTable,
  inclusion: Inclusion,
  reaches: (file: SourceFile) => boolean,
): Use[] {
  const isStandard = symbols.enteredVariantOf.get(inclusion)?.inStandardLibrary ?? true;
  return inclusion.segments.flatMap(({ macroUses }, segmentIndex) =>
    macroUses.flatMap(({ macro, offset, inDirective }) => {
      const { source } = macro;
      if (isCommandLine(source)) return [];
      const name = spellings.textOf(macro.name);
      // A stand-in for a compiler's `__has_feature` answers no, as its absence does.
      const counts = symbols.graph.isSystem(source)
        ? !isStandard && !inDirective && !reaches(source)
        : !name.startsWith('__has_');
      return counts ? newUse('spelled', { offset, segmentIndex }, { name, macro }) : [];
    }),
  );
}

export function nameUsesOfLibrary(sema: Sema, entered: EnteredVariant, reaches: (file: SourceFile) => boolean): Use[] {
  const { symbols } = sema;
  const { variant, inclusion } = entered;
  const { stream } = variant;
  const isSuspect = (name: number): boolean => {
    let comesFromOutside = false;
    for (const decl of symbols.index.anywhere.get(name) ?? []) {
      const time = symbols.timeOf(decl);
      if (time === undefined) continue;
      if (decl.variant === variant || reaches(decl.variant.source)) return false;
      comesFromOutside ||= time < inclusion.endTime;
    }
    return comesFromOutside;
  };
  const suspects = new Set(variant.names.filter(isSuspect));
  if (suspects.size === 0) return [];
  const tokens: number[] = [];
  for (let at = 0; at < stream.length; at++)
    if (stream.roles[at] === Role.Identifier && suspects.has(stream.idAt(at))) tokens.push(at);
  const log = findSomeUses(
    sema,
    entered,
    (from, to) => tokens[lastAtOrBefore(tokens, to - 1)] >= from && tokens[0] < to,
  );
  return [...log.uses.values()].filter(({ certainty }) => isCertain(certainty) || certainty === 'unparsed');
}
