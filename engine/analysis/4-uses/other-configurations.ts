// Headers that give the file nothing today, but would under other macros.
import { spellings } from '../1-preprocess/spellings.ts';
import type { SourceFile } from '../1-preprocess/source-file.ts';
import { Kind, Punct } from '../1-preprocess/tokens.ts';
import type { Inclusion } from '../1-preprocess/translation-unit.ts';
import type { Program } from '../3-symbols/program.ts';
import type { Position, UseLog } from './use-log.ts';

const definable = new WeakMap<SourceFile, Set<number>>();
const declarable = new WeakMap<object, Set<number>>();

/** The macros that a file defines in any branch, or shows as `#undef` in a comment. */
export function definableBy(file: SourceFile): Set<number> {
  let names = definable.get(file);
  if (!names) {
    names = new Set(file.pragmas.commentedMacros);
    for (const directive of file.directives) if (directive.kind === 'define') names.add(file.operandOf(directive));
    definable.set(file, names);
  }
  return names;
}

/** The words in a file's skipped branches that stand where a declared name can. */
function declarableBy({ source, segments }: Inclusion): Set<number> {
  const key = segments[segments.length - 1];
  let names = declarable.get(key);
  if (names) return names;
  declarable.set(key, (names = new Set()));
  for (const { skipped } of segments) {
    for (let i = 0; i < skipped.length; i += 2) {
      for (let index = skipped[i], depth = 0; index < skipped[i + 1]; index++) {
        const end = source.directives[index + 1]?.hash ?? source.tokens.length;
        for (let at = source.directives[index].end; at < end; at++) {
          const id = source.idAt(at);
          const next = source.idAt(at + 1);
          if (id === Punct.OpenParen) depth++;
          else if (id === Punct.CloseParen) depth--;
          const isEnded = (next >= Punct.OpenParen && next <= Punct.Colon) || next === Punct.Assign;
          if (depth <= 0 && isEnded && spellings.kinds[id] === Kind.Identifier) names.add(id);
        }
      }
    }
  }
  return names;
}

export function noteOtherConfigurations({ graph, placementOf }: Program, log: UseLog): void {
  const { source, segments } = log.placement.inclusion;
  const tested = new Map<number, Position>();
  segments.forEach(({ testedUndefined }, slot) => {
    for (let i = 0; i < testedUndefined.length; i += 2) {
      const name = testedUndefined[i];
      if (name !== source.guard?.name && !tested.has(name)) tested.set(name, { offset: testedUndefined[i + 1], slot });
    }
  });
  if (tested.size + log.inactiveNames.size === 0) return;
  const direct = new Set(graph.edgesFrom(source).map(({ target }) => target));
  for (const header of graph.closureOf(source)) {
    const entry = graph.entryOf(header);
    // Deep inside the standard library, what is inactive serves other platforms' builds of that library.
    if (header === source || !entry || (placementOf.get(entry)?.inStandardLibrary && !direct.has(header))) continue;
    const macros = definableBy(header);
    for (const [name, position] of tested) if (macros.has(name)) log.noteOtherConfiguration(header, name, position);
    if (log.inactiveNames.size === 0 || (entry.system && !direct.has(header))) continue;
    const words = declarableBy(entry);
    for (const [name, position] of log.inactiveNames)
      if (macros.has(name) || words.has(name)) log.noteOtherConfiguration(header, name, position);
  }
}
