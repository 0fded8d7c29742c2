// Where a header may need a declaration that it does not name: an operator, what the language asks of the standard
// library, or the class behind a pointer that it is handed.
import { append, obtain } from '../collections.ts';
import { spellings } from '../analysis/1-preprocess/spellings.ts';
import { Punct } from '../analysis/1-preprocess/tokens.ts';
import type { Summary } from '../analysis/3-symbols/summary.ts';
import { Role } from '../analysis/2-parse/roles.ts';
import { OPERATOR_NAMES } from '../analysis/2-parse/token-stream.ts';

const ORDERINGS = [Punct.Less, Punct.Greater, Punct.LessEqual, Punct.GreaterEqual];

const DECORATIONS: number[] = [Punct.Star, Punct.Amp, Punct.AmpAmp, Punct.Greater, Punct.ShiftRight, Role.Const];

const ENDS_ARGUMENT: number[] = [Punct.Greater, Punct.ShiftRight];

const STANDARD_TRIGGERS = new Map<number, number[]>(
  Object.entries({
    basic_ostream: [Punct.ShiftLeft],
    basic_istream: [Punct.ShiftRight],
    type_info: [Role.ValueOperator],
    initializer_list: [Role.For],
    'operator new': [Role.New],
  }).map(([name, roles]) => [spellings.idOf(name), roles]),
);

/** The roles of the tokens through which code can come to need a declaration of this name. */
export function triggersOf(name: number, inStandardLibrary: boolean): number[] | undefined {
  if (inStandardLibrary) return STANDARD_TRIGGERS.get(name);
  const text = spellings.textOf(name);
  if (!text.startsWith('operator')) return undefined;
  if (text.startsWith('operator""')) return [Role.Literal];
  const role = OPERATOR_NAMES.indexOf(name);
  if (role === Punct.Spaceship) return [role, ...ORDERINGS];
  return role === Punct.Equal ? [role, Punct.NotEqual] : role > 0 ? [role] : STANDARD_TRIGGERS.get(name);
}

const carriers = new WeakMap<Summary, Map<number, number[]>>();

/** By class, the functions, fields and aliases that are declared with it: `get` in `Foo *get();`. */
export function carriersIn(summary: Summary): Map<number, number[]> {
  return obtain(carriers, summary, () => {
    const { stream } = summary;
    const { roles } = stream;
    const byClass = new Map<number, number[]>();
    for (let at = 0; at < stream.length; at++) {
      if (roles[at] === Punct.OpenParen) at = stream.partner[at];
      if (roles[at] !== Role.Identifier) continue;
      let name = at + 1;
      while (DECORATIONS.includes(roles[name])) name++;
      const isAlias = roles[at - 1] === Punct.Assign && roles[at - 3] === Role.Using;
      if (isAlias || roles[name] === Role.Identifier)
        append(byClass, stream.idAt(at), stream.idAt(isAlias ? at - 2 : name));
    }
    return byClass;
  });
}

/**
 * The tokens in functions that have one of the roles or names. A parameter's type brings the body with it, and a
 * template argument in a class brings all its functions, which may destroy that member. A word that maps to false
 * stands for a class that came only later, and counts only as a template argument.
 */
export function tokensInCode(
  { stream, chunks }: Summary,
  triggers: Set<number>,
  words: Map<number, boolean>,
): number[] {
  const { roles } = stream;
  const hits: number[] = [];
  for (const { start, end } of chunks) {
    let [bodyEnd, wantsBody, wantsAll] = [-1, false, false];
    const bodies: number[] = [];
    for (let at = start; at < end; at++) {
      const role = roles[at];
      const cameEarlier = role === Role.Identifier ? words.get(stream.idAt(at)) : undefined;
      const isArgument = cameEarlier !== undefined && ENDS_ARGUMENT.includes(roles[at + 1]);
      const isWord = cameEarlier || isArgument;
      if (at < bodyEnd) {
        if (isWord || triggers.has(role)) hits.push(at);
      } else if (role === Punct.OpenBrace && followsParameters(roles, start, at)) {
        bodyEnd = stream.partner[at];
        (wantsBody ? hits : bodies).push(at);
        wantsBody = false;
      } else if (isWord) {
        wantsBody = true;
        wantsAll ||= isArgument;
        if (roles[at + 1] === Role.Identifier) hits.push(at);
      } else if (role === Punct.Semicolon) wantsBody = false;
    }
    if (wantsAll) hits.push(...bodies);
  }
  return hits;
}

function followsParameters(roles: Uint8Array, start: number, brace: number): boolean {
  let at = brace - 1;
  while (at > start && ![Punct.CloseParen, Punct.Semicolon, Punct.OpenBrace, Role.Class, Role.Enum].includes(roles[at]))
    at--;
  return roles[at] === Punct.CloseParen;
}
