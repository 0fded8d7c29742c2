// Types that each of several headers declares if none has yet:
// `#ifndef __pid_t_defined`, `typedef __pid_t pid_t;`, `#define __pid_t_defined`.
import { append, obtain } from '../../collections.ts';
import type { SourceFile } from '../1-preprocess/source-file.ts';
import type { Segment } from '../1-preprocess/segment.ts';
import { Punct } from '../1-preprocess/tokens.ts';
import type { SymbolTable } from '../3-symbols/symbol-table.ts';

const bySegment = new WeakMap<Segment, number[]>();
const byUnit = new WeakMap<SymbolTable, Map<number, SourceFile[]>>();

function skippedTypedefsIn({ source, skipped }: Segment): number[] {
  const { directives } = source;
  const names: number[] = [];
  for (let i = 0; i < skipped.length; i += 2) {
    const [test, body] = [directives[skipped[i]], directives.slice(skipped[i] + 1, skipped[i + 1] + 1)];
    const isOnce =
      test.kind === 'ifndef' &&
      body.length === 2 &&
      body[0].kind === 'define' &&
      source.operandOf(body[0]) === source.operandOf(test);
    for (let at = test.end; isOnce && at < body[1].hash; at++)
      if (source.idAt(at + 1) === Punct.Semicolon) names.push(source.idAt(at));
  }
  return names;
}

/** The system headers that would have declared the name, had another not come first. */
export function standInsFor(symbols: SymbolTable, name: number): SourceFile[] {
  const index = obtain(byUnit, symbols, () => {
    const files = new Map<number, SourceFile[]>();
    for (const { segments, system, source } of symbols.unit.inclusions) {
      for (const segment of system ? segments : [])
        if (segment.skipped.length > 0)
          for (const typedef of obtain(bySegment, segment, () => skippedTypedefsIn(segment)))
            append(files, typedef, source);
    }
    return files;
  });
  return index.get(name) ?? [];
}
