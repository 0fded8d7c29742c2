// Writes forward declarations where a person would.
import { append, compareText, obtain } from '../../../collections.ts';
import type { ForwardDeclaration, IncludeEdits } from '../../1-preprocess/translation-unit.ts';
import { unqualifiedText } from '../../7-decide/forward-declaration.ts';
import { bracketRunBeside, isFiller, otherEndOf } from './brackets.ts';
import { indentOf, isSpace, nearest, newLine, type LogicalLine } from './logical-line.ts';
import { classesDeclaredAt, isRemark, nameDeclaredBy, namespaceLines, namespacesOpenedAfter } from './namespaces.ts';

const namespaceOf = ({ namespaces }: ForwardDeclaration): string => namespaces.map(({ name }) => `${name}::`).join('');
const compareNames = (a: string, b: string): number =>
  compareText(a.toLowerCase(), b.toLowerCase()) || compareText(a, b);

/** Returns those that it wrote. `end` is the file's line end. */
export function insertDeclarations(
  lines: LogicalLine[],
  declared: NonNullable<IncludeEdits['declared']>,
  end: string,
): ForwardDeclaration[] {
  const written: { declaration: ForwardDeclaration; branches: string }[] = [];
  const byBlock = new Map<LogicalLine, ForwardDeclaration[]>();
  const blocks = declared.map(({ directive, declaration }) => {
    const index = lines.findIndex((line) => line.directive === directive);
    return { declaration, index, last: endOfIncludes(lines, index) };
  });
  const known = new Map<number, Set<string>>();
  for (const { declaration, index, last } of blocks.sort((a, b) => a.last - b.last)) {
    const { branches } = lines[index];
    const name = namespaceOf(declaration) + declaration.name;
    const isRepeat =
      obtain(known, index, () => classesDeclaredAt(lines, index)).has(name) ||
      written.some(
        (other) =>
          namespaceOf(other.declaration) + other.declaration.name === name && branches.startsWith(other.branches),
      );
    if (isRepeat) continue;
    written.push({ declaration, branches });
    append(byBlock, lines[last], declaration);
  }
  for (const [last, declarations] of byBlock) writeAfter(lines, lines.indexOf(last), declarations, end);
  return written.map(({ declaration }) => declaration).sort(compareDeclarations);
}

const compareDeclarations = (a: ForwardDeclaration, b: ForwardDeclaration): number =>
  compareNames(namespaceOf(a), namespaceOf(b)) || compareNames(a.name, b.name);

/** The last line of the includes that stand with one, in its `#if` branch, with the brackets around them. */
function endOfIncludes(lines: readonly LogicalLine[], include: number): number {
  let last = include;
  let depth = 0;
  for (let index = include + 1; index < lines.length; index++) {
    const { kind } = lines[index];
    if (isFiller(lines[index])) continue;
    const run = kind === 'include' ? undefined : bracketRunBeside(lines, index - 1, 1);
    if (run) {
      index = run.end;
      const closes = run.brackets.every(({ role }) => role === 'close');
      depth = Math.max(0, depth + (closes ? -1 : Number(run.brackets.some(({ role }) => role === 'open'))));
      if (closes && depth === 0) last = index;
    } else if (kind !== 'comment') {
      const to = kind === 'if' ? otherEndOf(lines, index, 1) : index;
      const isIncludes = (line: LogicalLine): boolean =>
        line.kind === 'include' || (to > index && line.kind !== 'code' && line.kind !== 'directive');
      if (to === lines.length || !lines.slice(index, to + 1).every(isIncludes)) break;
      index = to;
      if (depth === 0) last = index;
    }
  }
  return last;
}

/** Each goes into the innermost of its namespaces that opens right after the line; `depth` of them are open there. */
function writeAfter(
  lines: LogicalLine[],
  index: number,
  declarations: ForwardDeclaration[],
  end: string,
  depth = 0,
): void {
  const opened = namespacesOpenedAfter(lines, index);
  const inner = declarations.filter(({ namespaces }) =>
    opened?.names.every((name, level) => namespaces[depth + level]?.name === name),
  );
  if (opened && inner.length > 0) writeAfter(lines, opened.end, inner, end, depth + opened.names.length);

  const groups = new Map<string, ForwardDeclaration[]>();
  for (const declaration of declarations.filter((other) => !inner.includes(other)).sort(compareDeclarations)) {
    if (declaration.namespaces.length > depth || !joinNeighbours(lines, index, declaration, end))
      append(groups, namespaceOf(declaration), declaration);
  }
  const next = lines[nearest(lines, index, 1, isRemark)];
  const indent = depth > 0 && next?.kind === 'code' ? indentOf(next.text) : '';
  const added = [...groups.values()].flatMap((group) => {
    const { opening, closing } = namespaceLines(lines, group[0].namespaces.slice(depth));
    const texts = [...opening, ...group.map(unqualifiedText), ...closing];
    return [...texts.map((text) => newLine('code', indent + text + end)), newLine('gap', end)];
  });
  const isApart = depth === 0 || (lines[index + 1] !== undefined && isSpace(lines[index + 1]));
  if (added.length > 0) lines.splice(index + 1, 0, ...(isApart ? [newLine('gap', end)] : []), ...added);
}

/** Sorts it into the forward declarations that follow a line, if any do. */
function joinNeighbours(lines: LogicalLine[], index: number, declaration: ForwardDeclaration, end: string): boolean {
  const isHeading = (line: LogicalLine): boolean => line.kind === 'comment' && /forward|declarations/i.test(line.text);
  let at = nearest(lines, index, 1, (line) => isSpace(line) || isHeading(line));
  if (nameDeclaredBy(lines[at]) === undefined) return false;
  const added = newLine('code', indentOf(lines[at].text) + unqualifiedText(declaration) + end);
  added.words = `${declaration.classKey} ${declaration.name} ;`;
  while (compareNames(nameDeclaredBy(lines[at]) ?? declaration.name, declaration.name) < 0) at++;
  lines.splice(at, 0, added);
  return true;
}
