// What a file's macros would expand to in another configuration:
// `#define MARK(label) ((void)0)` may be `#define MARK(label) timeline_add(label)` there.
import { obtain } from '../../collections.ts';
import { Macro } from '../1-preprocess/macro.ts';
import type { SourceFile } from '../1-preprocess/source-file.ts';
import { Flag, Punct } from '../1-preprocess/tokens.ts';
import { operatorNameOf } from './decl-words.ts';
import { isWord } from './raw-names.ts';

const conditionalByFile = new WeakMap<SourceFile, Map<number, number[]>>();
const othersByMacro = new WeakMap<Macro, Macro[]>();

/** The definitions of the same name in the other branches of its file. */
export function otherDefinitionsOf(macro: Macro): Macro[] {
  const { source, name, start } = macro;
  return obtain(othersByMacro, macro, () => {
    const conditional = obtain(conditionalByFile, source, () => {
      const indexes = new Map<number, number[]>();
      source.directives.forEach((directive, index) => {
        if (directive.kind === 'define' && source.isConditional(index))
          obtain(indexes, source.operandOf(directive), () => []).push(index);
      });
      return indexes;
    });
    const others = (conditional.get(name) ?? [])
      .map((index) => source.directives[index])
      .filter((directive) => directive.start !== start);
    return others.map((directive) => new Macro(name, source, directive.start, directive.end));
  });
}

/** Calls `found` with each name and operator in a macro's body. */
export function forEachInBody(
  { source, bodyStart, end, parameters }: Macro,
  found: (id: number, isMember: boolean) => void,
): void {
  for (let at = bodyStart; at < end; at++) {
    const [previous, id] = [source.idAt(at - 1), source.idAt(at)];
    if ((id < Punct.End || isWord(id)) && !parameters.includes(id))
      found(id, previous === Punct.Dot || previous === Punct.Arrow);
  }
}

/** The names and operators in the arguments of every call of a macro that a file has. */
export function wordsGivenTo(name: number, file: SourceFile): number[] {
  const words: number[] = [];
  const { tokens } = file;
  for (let at = 0; at < tokens.length; at++) {
    if (tokens[at] >> Flag.Bits !== name || file.idAt(at + 1) !== Punct.OpenParen) continue;
    for (let depth = 1, inner = at + 2; depth > 0 && inner < file.tokens.length; inner++) {
      const id = file.idAt(inner);
      depth += id === Punct.OpenParen ? 1 : id === Punct.CloseParen ? -1 : 0;
      if (isWord(id) || operatorNameOf(id)) words.push(isWord(id) ? id : operatorNameOf(id));
    }
  }
  return words;
}
