// What a declaration's tokens tell without a parse.
import { IdSet, spellings } from '../1-preprocess/spellings.ts';
import { Punct } from '../1-preprocess/tokens.ts';
import { Role } from '../2-parse/roles.ts';
import { OPERATOR_NAMES } from '../2-parse/token-stream.ts';
import type { DeclSort, LazyDecl } from '../3-symbols/model.ts';

const LETTER_O = 0x6f;
const seen = new IdSet();

export function isOperatorName(name: number): boolean {
  if (spellings.firstByteOf(name) !== LETTER_O) return false;
  const text = spellings.textOf(name);
  return text.startsWith('operator') && /^operator\W/.test(text);
}

/** The name of the free function that a punctuator may call; 0 for one that calls none. */
export const operatorNameOf = (role: number): number =>
  role === Punct.Comma || (role >= Punct.ArrowStar && role < Punct.End) ? OPERATOR_NAMES[role] : 0;

export const isTemplate = ({ start, head }: LazyDecl): boolean => head > start;

/** Outside brackets. */
export const headHas = ({ variant: { stream }, head, headEnd }: LazyDecl, role: number): boolean =>
  stream.find(role, head, headEnd) < headEnd;

export const sortOf = (decl: LazyDecl): DeclSort => (decl.sort ??= guessSort(decl));

function guessSort({ variant: { stream }, head, headEnd, body }: LazyDecl): DeclSort {
  const { roles } = stream;
  const first = stream.afterAttributes(roles[head] === Role.Ignored ? head + 1 : head);
  if (roles[first] === Role.Using || roles[first] === Role.Typedef) return 'alias';
  if (body >= 0) return 'function';
  const isTag = roles[first] === Role.Class || roles[first] === Role.Enum;
  if (isTag && stream.find(Punct.OpenBrace, first, headEnd) < headEnd) return 'type';
  const open = stream.find(Punct.OpenParen, isTag ? stream.afterAttributes(first + 1) : first, headEnd);
  if (
    open < headEnd &&
    (stream.find(Role.Operator, first, open) < open || stream.find(Punct.Assign, first, open) === open)
  )
    return 'function';
  return isTag ? 'type' : 'value';
}

/** Its distinct identifiers, and the names of the operator functions that its punctuators may call. */
export function wordsOf(decl: LazyDecl): number[] {
  if (decl.words) return decl.words;
  const { stream } = decl.variant;
  const { roles } = stream;
  const words: number[] = [];
  seen.clear();
  for (let at = decl.start; at < decl.end; at++) {
    const role = roles[at];
    const name = role === Role.Identifier ? stream.idAt(at) : at > decl.head ? operatorNameOf(role) : 0;
    if (name && seen.add(name)) words.push(name);
  }
  return (decl.words = words);
}

/** Its identifiers up to its body. */
export function wordsOfHead({ variant: { stream }, head, headEnd }: LazyDecl): number[] {
  const words: number[] = [];
  const end = stream.find(Punct.OpenBrace, head, headEnd);
  for (let at = head; at < end; at++) if (stream.roles[at] === Role.Identifier) words.push(stream.idAt(at));
  return words;
}

/** The qualifiers of its name, without their arguments: `List` in `class List<Any>::Reader : Base`. */
export function qualifiersOf({ variant: { stream }, head, headEnd }: LazyDecl): number[] {
  const { roles } = stream;
  const words: number[] = [];
  for (let at = head; at < headEnd;) {
    const role = roles[at];
    if (role === Punct.Colon || role === Punct.OpenBrace || role === Role.Operator) break;
    const next = stream.afterTerm(at, headEnd);
    if (role === Role.Identifier && roles[next] === Punct.Scope) words.push(stream.idAt(at));
    at = next;
  }
  return words;
}

/** The identifiers in the types of a function's parameters. */
export function wordsOfParameters({ variant: { stream }, head, headEnd }: LazyDecl): number[] {
  const { roles } = stream;
  const words: number[] = [];
  for (let at = stream.find(Punct.OpenParen, head, headEnd); at < headEnd; at++) {
    const endsParameter = roles[at + 1] === Punct.Comma || roles[at + 1] === Punct.CloseParen;
    const isName = endsParameter && [Punct.Star, Punct.Amp, Role.Identifier, Role.Builtin].includes(roles[at - 1]);
    if (roles[at] === Role.Identifier && !isName && roles[at + 1] !== Punct.Scope) words.push(stream.idAt(at));
  }
  return words;
}

/**
 * The identifiers that say which types a specialisation is for. A condition does not:
 * `template <class T> struct Traits<T, enable_if_t<IsRange<T>>>`.
 */
export function wordsOfPattern(
  decl: LazyDecl,
  name: number,
  isClass: (word: number) => boolean,
  isNamespace: (word: number) => boolean,
): number[] {
  const { stream } = decl.variant;
  const { roles } = stream;
  let open = decl.head;
  while (open < decl.headEnd && (roles[open] !== Punct.Less || stream.idAt(open - 1) !== name)) open++;
  const close = stream.afterAngles(open, decl.headEnd);
  if (close <= open) return [];
  const words: number[] = [];
  const bounds = stream.split(open + 1, roles[close - 1] === Punct.ShiftRight ? close : close - 1);
  for (let i = 0; i < bounds.length; i += 2) {
    const [from, to] = [bounds[i], bounds[i + 1]];
    const angle = stream.find(Punct.Less, from, to);
    const isCondition = (angle < to && !isClass(stream.idAt(angle - 1))) || roles[from] === Role.Typename;
    if (isCondition || roles[from] === Role.TypeOperator) continue;
    // `Kind::Circle` may be an enumerator that is named like a class.
    for (let at = from; at < to; at++)
      if (roles[at] === Role.Identifier && (roles[at - 1] !== Punct.Scope || isNamespace(stream.idAt(at - 2))))
        words.push(stream.idAt(at));
  }
  const parameters = templateParameterNamesOf(decl);
  return words.filter((word) => !parameters.includes(word));
}

/** They hide the classes of the same names. */
function templateParameterNamesOf({ variant: { stream }, start, head }: LazyDecl): number[] {
  const names: number[] = [];
  for (let at = start; at < head; at++)
    if (
      stream.roles[at] === Role.Identifier &&
      [Role.Class, Role.Typename, Punct.Ellipsis].includes(stream.roles[at - 1])
    )
      names.push(stream.idAt(at));
  return names;
}

/** The identifiers in code that may run, and the types of the objects that it may make. */
export function wordsOfCode({ variant: { stream }, start, body, end }: LazyDecl): number[] {
  const { roles } = stream;
  const words = new Set<number>();
  // The braces of a class hold declarations; only those inside them hold code.
  for (let at = start, depth = body < 0 ? -1 : 0; at < end; at++) {
    depth += roles[at] === Punct.OpenBrace ? 1 : roles[at] === Punct.CloseBrace ? -1 : 0;
    if (roles[at] !== Role.Identifier) continue;
    const isCode = depth > 0 || roles[at - 1] === Punct.Assign || roles[at - 1] === Punct.OpenParen;
    if (isCode || ![Punct.Star, Punct.Amp, Punct.OpenParen].includes(roles[at + 1])) words.add(stream.idAt(at));
  }
  return [...words];
}
