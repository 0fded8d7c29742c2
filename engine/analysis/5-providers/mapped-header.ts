// The headers that the lines of an IWYU mapping file lead to.
import { withGroups } from '../../project/config/back-references.ts';
import type { Mapping } from '../../project/types.ts';

type IncludeMapping = Extract<Mapping, { kind: 'include' }>;

const patterns = new WeakMap<IncludeMapping, RegExp>();

/**
 * The spelling that a line gives in place of a written one; undefined where the line does not apply.
 * `@<lib/detail/(.*)>` with `<lib/\1>` turns `<lib/detail/w.h>` into `<lib/w.h>`.
 */
export function mappedHeaderOf(mapping: IncludeMapping, written: string): string | undefined {
  if (!mapping.fromIsPattern) return mapping.from === written ? mapping.header : undefined;
  let pattern = patterns.get(mapping);
  if (!pattern) patterns.set(mapping, (pattern = new RegExp(mapping.from)));
  const match = pattern.exec(written);
  return match ? withGroups(mapping.header, match) : undefined;
}

/** The spellings that the lines give for a symbol, the best first. A `fwd-decl` line never stands for a definition. */
export function headersOfSymbol(mappings: Mapping[], symbol: string, needsDefinition: boolean): string[] {
  const headersBy = (kind: 'symbol' | 'fwd-decl'): string[] =>
    mappings.flatMap((mapping) => (mapping.kind === kind && mapping.symbol === symbol ? [mapping.header] : []));
  return [...(needsDefinition ? [] : headersBy('fwd-decl')), ...headersBy('symbol')];
}
