// What templates may do, as far as their words tell.
import { spellings } from '../analysis/1-preprocess/spellings.ts';
import { Punct } from '../analysis/1-preprocess/tokens.ts';
import type { Chunk, Declared } from '../analysis/3-symbols/model.ts';
import { StandardName, type Program } from '../analysis/3-symbols/program.ts';
import type { Summary } from '../analysis/3-symbols/summary.ts';
import { Role } from '../analysis/2-parse/roles.ts';
import { standardTemplateUses } from '../analysis/4-uses/standard-types.ts';

/** The identifiers of a declaration up to its body. */
export function wordsOfHead({ summary: { stream }, head, headEnd }: Chunk): number[] {
  const words: number[] = [];
  const end = stream.find(Punct.OpenBrace, head, headEnd);
  for (let at = head; at < end; at++) if (stream.roles[at] === Role.Identifier) words.push(stream.idAt(at));
  return words;
}

/** The identifiers in the types of a function's parameters. */
export function wordsOfParameters({ summary: { stream }, head, headEnd }: Chunk): number[] {
  const { roles } = stream;
  const words: number[] = [];
  for (let at = stream.find(Punct.OpenParen, head, headEnd); at < headEnd; at++) {
    const endsParameter = roles[at + 1] === Punct.Comma || roles[at + 1] === Punct.CloseParen;
    const isName = endsParameter && [Punct.Star, Punct.Amp, Role.Identifier, Role.Builtin].includes(roles[at - 1]);
    if (roles[at] === Role.Identifier && !isName && roles[at + 1] !== Punct.Scope) words.push(stream.idAt(at));
  }
  return words;
}

export function mentions({ chunk }: { chunk: Chunk }, name: number): boolean {
  const { stream } = chunk.summary;
  const symbol = /^operator(\W+)$/.exec(spellings.textOf(name))?.[1];
  const id = symbol ? spellings.idOf(symbol) : name;
  for (let at = chunk.start; at < chunk.end; at++) if (stream.idAt(at) === id) return true;
  return false;
}

/** Whether the template has the name, or names a template of its namespace that does. */
export function leadsTo(program: Program, template: Declared, name: number): boolean {
  if (mentions(template, name)) return true;
  const { summary, scope, start, end } = template.chunk;
  if (scope.kind !== 'namespace') return false;
  const { stream } = summary;
  const words = new Set<number>();
  for (let at = start; at < end; at++) if (stream.roles[at] === Role.Identifier) words.add(stream.idAt(at));
  return [...words].some((word) =>
    program.included(scope.chunks.get(word)).some((chunk) => chunk.head > chunk.start && mentions({ chunk }, name)),
  );
}

/** Whether an instantiation of the template calls a function, or selects a specialisation, of this name. */
export function reaches(program: Program, template: Declared, name: number, isSpecialisation: boolean): boolean {
  return template instanceof StandardName
    ? standardTemplateUses(template, spellings.textOf(name), isSpecialisation)
    : leadsTo(program, template, name);
}

/** Whether a template in these summaries has the name, followed by that punctuator. */
export function isNamedByTemplate(summaries: Summary[], name: number, follower: Punct): boolean {
  return summaries.some(({ names, stream, chunks }) => {
    const { roles } = stream;
    const namesIt = ({ start, end }: Chunk): boolean => {
      let isTemplate = false;
      for (let at = start; at < end; at++) {
        isTemplate ||= roles[at] === Role.Template || roles[at] === Role.Auto;
        if (!isTemplate || stream.idAt(at) !== name || roles[at + 1] !== follower) continue;
        if (roles[at - 1] !== Role.Class && roles[at - 1] !== Punct.Dot && roles[at - 1] !== Punct.Arrow) return true;
      }
      return false;
    };
    return names.includes(name) && chunks.some(namesIt);
  });
}

/**
 * The identifiers that say which types a specialisation is for. A condition, as in `Traits<T, enable_if_t<IsRange<T>>>`
 * or after `requires`, does not.
 */
export function wordsOfPattern(program: Program, chunk: Chunk, name: number): number[] {
  const { stream } = chunk.summary;
  const { roles } = stream;
  let open = chunk.head;
  while (open < chunk.headEnd && (roles[open] !== Punct.Less || stream.idAt(open - 1) !== name)) open++;
  const close = stream.afterAngles(open, chunk.headEnd);
  const isPartial = chunk.head > chunk.start + 3;
  if (!isPartial || close <= open || roles[close] === Punct.Scope) return wordsOfHead(chunk);
  const words: number[] = [];
  const bounds = stream.split(open + 1, roles[close - 1] === Punct.ShiftRight ? close : close - 1);
  for (let i = 0; i < bounds.length; i += 2) {
    const [from, to] = [bounds[i], bounds[i + 1]];
    const angle = stream.find(Punct.Less, from, to);
    const isAlias = i > 0 && angle < to && !program.index.classDefinitions.has(stream.idAt(angle - 1));
    if (isAlias || roles[from] === Role.TypeOperator || (i > 0 && roles[from] === Role.Typename)) continue;
    for (let at = from; at < to; at++) if (roles[at] === Role.Identifier) words.push(stream.idAt(at));
  }
  return words;
}
