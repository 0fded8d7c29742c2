// Where a new include goes. It starts beside the include through which its header came, which is always safe, and
// moves to where a person would write it if no header minds.
import { compareText } from '../../collections.ts';
import { isStandardHeader } from '../../stdlib/table.ts';
import { Surrounding } from '../1-preprocess/translation-unit.ts';
import type { Directive, MissingFacts } from '../6-facts/model.ts';
import { Attempt, holds, TOP, type Slot } from './attempt.ts';
import type { Change, FileNeed, FileNode, IncludeEdge } from './model.ts';
import { slotBeside, type Tools } from './removal.ts';
import { routeTo } from './repairs.ts';

/** Angled before quoted, then by name, whatever the case. */
export function compareSpellings(a: string, b: string): number {
  return (
    compareText(b[0], a[0]) ||
    compareText(a.slice(1, -1).toLowerCase(), b.slice(1, -1).toLowerCase()) ||
    compareText(a, b)
  );
}

/** Projects keep these apart: quoted, C++ standard, C and POSIX, and each library with a folder or prefix. */
function groupOf(spelling: string): string {
  if (spelling.startsWith('"')) return 'quoted';
  const name = spelling.slice(1, -1);
  if (name.endsWith('.h')) return 'c';
  return isStandardHeader(name, 'c++') ? 'c++' : 'library';
}

function likeness(a: string, b: string): number {
  const folder = (spelling: string): string => spelling.slice(0, spelling.lastIndexOf('/') + 1);
  const top = (spelling: string): string => spelling.slice(0, spelling.indexOf('/') + 1);
  return (
    8 * +(a[0] === b[0]) + 4 * +(groupOf(a) === groupOf(b)) + 2 * +(top(a) === top(b)) + +(folder(a) === folder(b))
  );
}

const before = (directive: Directive): Slot => ({ directive, position: directive.index - 0.25 });
const after = (directive: Directive): Slot => ({ directive, position: directive.index + 0.25 });

function tidySlot(
  { from: file, directive: anchor }: IncludeEdge,
  spelling: string,
  staysLate: boolean,
): Slot | undefined {
  const facts = new Map(file.variants[0].facts?.includes.map((include) => [include.index, include]));
  const isBeside = ({ directive, insertion, isActive }: IncludeEdge): boolean =>
    !insertion &&
    isActive &&
    directive.block === anchor.block &&
    directive.branch?.[0] === anchor.branch?.[0] &&
    !directive.isInsideDeclaration;
  let region = file.includes.filter(isBeside);
  // A header that wraps `malloc` stands last for a reason.
  const last = region.findIndex((edge) => edge.position > anchor.index && edge.target.sideEffect !== undefined);
  if (last >= 0) region = region.slice(0, last);
  const mustComeFirst = (edge: IncludeEdge): boolean =>
    edge.position <= anchor.index &&
    ((staysLate && edge.position < anchor.index) ||
      (!edge.isRemoved &&
        (facts.get(edge.position)?.isLeading === true ||
          edge.target.convention !== undefined ||
          (!edge.target.isLibrary &&
            edge.target.leanedOnBy.some(({ owner }) => file.mayInclude(owner) && !edge.target.mayInclude(owner))))));
  const pinned = region.findLastIndex(mustComeFirst);
  const neighbours = region
    .slice(pinned + 1)
    .filter(
      ({ directive, position, target }) =>
        !facts.get(position)?.isInMarkedBlock &&
        !directive.isTextual &&
        !target.convention &&
        !facts.get(position)?.isLeading,
    )
    .map(({ directive }) => directive);
  if (neighbours.length === 0) return pinned >= 0 ? after(region[pinned].directive) : undefined;
  const best = Math.max(...neighbours.map((other) => likeness(other.spelling, spelling)));
  const alike = neighbours.filter((other) => likeness(other.spelling, spelling) === best);
  if (alike[0].spelling[0] !== spelling[0])
    return spelling.startsWith('<') ? before(neighbours[0]) : after(neighbours[neighbours.length - 1]);
  const isSorted = alike.every(
    (other, i) =>
      i === 0 ||
      compareSpellings(alike[i - 1].spelling, other.spelling) <= 0 ||
      other.line > (alike[i - 1].endLine ?? alike[i - 1].line) + 1,
  );
  const previous = isSorted ? alike.findLast((other) => compareSpellings(other.spelling, spelling) < 0) : alike.at(-1);
  return previous ? after(previous) : before(alike[0]);
}

/** What a header brings that the file does not surely have before a position. */
function broughtBy({ from, target }: IncludeEdge, position: number): Set<FileNode> {
  const brought = new Set(holds(from, target, position, undefined) ? [] : [target]);
  for (const header of brought) {
    for (const edge of header.includes)
      if (
        !edge.isRemoved &&
        edge.target !== from &&
        !brought.has(edge.target) &&
        !holds(from, edge.target, position, undefined)
      )
        brought.add(edge.target);
  }
  return brought;
}

/** A C standard header does not keep alive an `#if` that held only the include which it replaces. */
function anchorOutsideBranch({ from, directive, insertion }: IncludeEdge): IncludeEdge | undefined {
  const { branch, index, block } = directive;
  const name = insertion?.spelling.slice(1, -1) ?? '';
  const isAlone = branch?.[0] === index - 1 && branch[1] === index + 1;
  const isReplaced = from.includes.some(({ position, isRemoved }) => position === index && isRemoved);
  if (!isAlone || !isReplaced || !isStandardHeader(name, 'c')) return undefined;
  return from.includes.find(
    (edge) => edge.position > index && edge.isFirm && !edge.insertion && edge.directive.block === block,
  );
}

export function tidy({ order }: Tools, edge: IncludeEdge): void {
  const { from: file, target, insertion } = edge;
  if (!insertion || edge.directive.index < 0) return;
  const leaksUsingDirective = [...broughtBy(edge, -Infinity)].some(({ variants }) =>
    variants.some(({ facts }) => facts?.hasUsingDirective),
  );
  const outside = anchorOutsideBranch(edge);
  const tidied = tidySlot(outside ?? edge, insertion.spelling, leaksUsingDirective);
  const slot = tidied ?? edge;
  const isFirm = edge.isFirm || (outside !== undefined && tidied !== undefined);
  const moved = broughtBy(edge, Math.min(slot.position, edge.position));
  const isMet = ({ providers, position }: FileNeed): boolean =>
    providers.some((provider) => holds(file, provider, position, edge));
  const met = file.needs.filter((need) => need.providers.some((provider) => moved.has(provider)) && isMet(need));
  const attempt = new Attempt(insertion.cause);
  attempt.remove(edge);
  attempt.insert(
    file,
    target,
    slot,
    insertion,
    isFirm,
    (other) => compareSpellings(insertion.spelling, other.insertion?.spelling ?? '') < 0,
  );
  if (!met.every(isMet) || order.find(file, moved, attempt.id, true)) attempt.undo();
}

/** Adds a missing include, unless it arrives under another header's `#if`, so that it may not exist everywhere. */
export function addMissing(
  { repairs, order }: Tools,
  file: FileNode,
  missing: MissingFacts,
  origin: FileNode | undefined,
): Change | undefined {
  const { spelling, position } = missing;
  const header = repairs.nodeOf(missing);
  if (!header || header.reaches(file) || !repairs.isFound(file, spelling, header)) return undefined;
  if (file.includes.some(({ target, isRemoved }) => target === header && !isRemoved)) return undefined;
  const usable = file.includes.filter(
    ({ isActive, directive }) => isActive && directive.index >= 0 && !directive.isInsideDeclaration,
  );
  const early = usable.filter((edge) => edge.position < position);
  const provider = origin ?? header;
  const brings = ({ target }: IncludeEdge): boolean => target.mayInclude(provider);
  const carrier =
    early.find((edge) => edge.isFirm && edge.target.reaches(provider)) ??
    early.find(({ target }) => target.reaches(provider)) ??
    early.find(brings) ??
    usable.find(brings);
  const route = carrier && routeTo(carrier.target, [provider], () => true);
  const hint = { spelling, path: header.path, isPortable: missing.isPortable };
  const repair =
    carrier && route && repairs.choose(file, { hint, providers: [provider, header] }, carrier.target, route);
  if (repair && repair.header !== header) return undefined;
  const anchor = carrier ?? early.findLast(({ isFirm }) => isFirm);
  const change: Change = { file, index: -1, insertions: [], declarations: [] };
  const attempt = new Attempt(change);
  const hasCLinkage = repair?.hasCLinkage === true && !((anchor?.directive.surroundings ?? 0) & Surrounding.CLinkage);
  const edge = attempt.insert(
    file,
    header,
    anchor ? slotBeside(anchor) : TOP,
    { spelling, hasCLinkage, cause: change },
    anchor?.isFirm ?? true,
  );
  if (!carrier && order.find(file, broughtBy(edge, edge.position), attempt.id, true)) return void attempt.undo();
  stopLeaning(file);
  return change;
}

/** What the file now includes, its includers need no longer supply. */
function stopLeaning(file: FileNode): void {
  const isMet = ({ providers, position }: FileNeed): boolean =>
    providers.some((provider) => holds(file, provider, Math.max(position, 0), undefined));
  for (const leaning of file.leanings.filter(isMet)) {
    for (const list of [file.leanings, ...leaning.providers.map(({ leanedOnBy }) => leanedOnBy)])
      list.splice(list.indexOf(leaning), 1);
    file.needs.push({ ...leaning, position: Math.max(leaning.position, 0) });
  }
}
