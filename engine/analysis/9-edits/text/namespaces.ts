// What a file's own lines show of its namespaces: where they open, how they are written, what they declare ahead.
import { namespaceHead, type Namespaces } from '../../7-decide/forward-declaration.ts';
import { isSpace, nearest, type LogicalLine } from './logical-line.ts';

const NAME = String.raw`[^\s;:{}()<>=]+`;
const HEAD = String.raw`(?:inline )?namespace (${NAME}(?: :: (?:inline )?${NAME})*) \{`;
const DECLARATION = String.raw`(?:template < [^;{}]*> )?(?:class|struct|union) (${NAME}) ;`;
const ONLY_HEADS = new RegExp(`^(?:${HEAD} ?)+$`);
const ONLY_DECLARATION = new RegExp(`^${DECLARATION}$`);
/** A declaration is one only at the start of a statement: `enum class E;` and `friend class F;` are not. */
const PIECE = new RegExp(
  String.raw`${HEAD}|(?<=^|[;{}] )${DECLARATION}|(extern "C(?:\+\+)?" \{)|"(?:[^"\\]|\\.)*"|'[^']+'|[^ ]+`,
  'g',
);

const namesIn = (qualified: string): string[] => qualified.replaceAll('inline ', '').split(' :: ');

export const isRemark = (line: LogicalLine): boolean => isSpace(line) || line.kind === 'comment';

/** The name that a line such as `class Engine;` declares. */
export const nameDeclaredBy = (line: LogicalLine | undefined): string | undefined =>
  line && ONLY_DECLARATION.exec(line.words)?.[1];

/** The namespaces that the next code after `from` opens, if it does nothing else, and the index of its last line. */
export function namespacesOpenedAfter(
  lines: readonly LogicalLine[],
  from: number,
): { names: string[]; end: number } | undefined {
  let end = nearest(lines, from, 1, isRemark);
  let words = lines[end]?.words ?? '';
  if (lines[end + 1]?.words === '{') words += ` ${lines[++end].words}`;
  if (!ONLY_HEADS.test(words)) return undefined;
  return { names: [...words.matchAll(new RegExp(HEAD, 'g'))].flatMap((head) => namesIn(head[1])), end };
}

/** The qualified names of the classes that are declared above a line, or below it and before any other code. */
export function classesDeclaredAt(lines: readonly LogicalLine[], index: number): Set<string> {
  const declared = new Set<string>();
  /** For each open brace, the namespaces that it opens; undefined for a class or a function. */
  const scopes: (string[] | undefined)[] = [];
  const code = (from: number, to?: number): string[] =>
    lines
      .slice(from, to)
      .filter(({ kind, branches }) => kind === 'code' && lines[index].branches.startsWith(branches))
      .map(({ words }) => words);
  const firstOther = lines.findIndex(
    ({ kind, branches }, at) => at > index && kind === 'code' && !lines[index].branches.startsWith(branches),
  );
  const above = code(0, index).join(' ');
  const text = `${above} ${code(index, firstOther < 0 ? undefined : firstOther).join(' ')}`.trimStart();
  for (const { 0: piece, 1: opened, 2: name, 3: linkage, index: offset } of text.matchAll(PIECE)) {
    if (opened || linkage) scopes.push(opened ? namesIn(opened) : []);
    else if (piece === '}') scopes.pop();
    else if (name && scopes.every(Boolean)) declared.add([...scopes.flat(), name].join('::'));
    else if (offset >= above.length) break;
    else if (piece === '{') scopes.push(undefined);
  }
  return declared;
}

/** The lines that open and close namespaces, written as the file writes its own. */
export function namespaceLines(
  lines: readonly LogicalLine[],
  namespaces: Namespaces,
): { opening: string[]; closing: string[] } {
  if (namespaces.length === 0) return { opening: [], closing: [] };
  const own = lines.filter(({ kind, words }) => kind === 'code' && /^(inline )?namespace [^=]*$/.test(words));
  // `namespace a::inline b` would need C++20.
  const isJoined =
    own.some(({ words }) => /^namespace \S+ ::/.test(words)) && namespaces.every(({ isInline }) => !isInline);
  const qualified = namespaces.map(({ name }) => name).join('::');
  const heads = isJoined ? [`namespace ${qualified}`] : namespaces.map(namespaceHead);
  const hasBraceBelow = heads.length === 1 && own.length > 0 && !own[0].words.includes('{');
  const remark = lines.map(({ text }) => /^\}([ \t]*\/\/ namespace)\b/.exec(text)?.[1]).find(Boolean);
  return {
    opening: hasBraceBelow ? [heads[0], '{'] : [heads.map((head) => `${head} {`).join(' ')],
    closing: [heads.map(() => '}').join(' ') + (remark ? `${remark} ${qualified}` : '')],
  };
}
