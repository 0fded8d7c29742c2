// Whether what a file uses is still declared, early enough, after edits.
import { append } from '../collections.ts';
import type { SourceFile } from '../analysis/1-preprocess/source-file.ts';
import { spellings } from '../analysis/1-preprocess/spellings.ts';
import type { Inclusion } from '../analysis/1-preprocess/translation-unit.ts';
import { fileOf } from '../analysis/5-providers/providers.ts';
import { Punct } from '../analysis/1-preprocess/tokens.ts';
import type { Chunk, Declared } from '../analysis/3-symbols/model.ts';
import { StandardName, type Program } from '../analysis/3-symbols/program.ts';
import { functionLayerOf, signatureOf } from '../analysis/3-symbols/signature.ts';
import { Role } from '../analysis/2-parse/roles.ts';
import type { Use } from '../analysis/4-uses/use-log.ts';

const NO_RETURN = ['noreturn', '__noreturn__', '_Noreturn'].map((word) => spellings.idOf(word));

/** Where and when something is declared. */
interface Place {
  file: SourceFile;
  time: number;
}

/** One thing that a use needs. Any one of its places will do. */
interface Requirement {
  declarations?: Declared[];
  /** It came only after the file, and by no include of the file's: a template needs it where it is instantiated. */
  isLate?: boolean;
  placesIn(program: Program): Place[];
}

/** One file, in the translation unit before the edits and in the one after them. */
export interface Comparison {
  before: Program;
  after: Program;
  was: Inclusion;
  now: Inclusion;
  /** What the file reached by its own includes, it must still reach by them. */
  staysSelfContained: boolean;
}

const placesOfFiles = (files: SourceFile[], { graph }: Program): Place[] =>
  files.flatMap((file) => (graph.entryOf(file) ? [{ file, time: graph.entryOf(file)!.times[0] }] : []));

/** Declarations with the same key can stand in for each other. */
function keyOf(declared: Declared, needsDefinition: boolean): string {
  const { kind, templateParameters, isDefinition } = declared;
  if (kind === 'function') return `${signatureOf(declared).key} ${signatureOf(declared).fewest} ${isDefinition}`;
  if (kind !== 'class') return kind;
  const hasDefaults = templateParameters?.some(({ bounds }) => bounds![1] < bounds![2]);
  return hasDefaults && !needsDefinition ? 'class with defaults' : 'class';
}

/** What one declaration of a function may say and another leave out, as bits: its symbol, its parameters, no return. */
function extrasOf(declared: Declared): number {
  if (declared.kind !== 'function') return 0;
  const { summary, head, headEnd } = declared.chunk;
  const { stream } = summary;
  const open = declared.piece.tokens[functionLayerOf(declared).at];
  let extras = !stream.cplusplus && stream.partner[open] > open + 1 ? 1 : 0;
  for (let at = head; at < headEnd; at++) {
    if (stream.roles[at] === Role.Asm) extras |= 2;
    else if (NO_RETURN.includes(stream.idAt(at))) extras |= 4;
  }
  return extras;
}

function isInParentheses({ summary: { stream }, outermost, start }: Chunk): boolean {
  for (let at = outermost?.head ?? start; at < start; at++)
    if (stream.roles[at] === Punct.OpenParen && stream.partner[at] > start) return true;
  return false;
}

function placesOfDeclarations(
  group: Declared[],
  use: Use,
  { before, was, staysSelfContained }: Comparison,
  program: Program,
): Place[] {
  const [first] = group;
  const { needsDefinition } = use;
  const { scope } = first.chunk;
  const isListed =
    scope.kind === 'namespace' &&
    first.name !== 0 &&
    !first.complexName &&
    first.kind !== 'directive' &&
    first.kind !== 'guide';
  const key = keyOf(first, needsDefinition);
  const standsIn = (other: Declared): boolean =>
    (key === 'class' || key === 'enum' || key === 'alias'
      ? other.kind === key
      : keyOf(other, needsDefinition) === key &&
        (extrasOf(first) & ~extrasOf(other)) === 0 &&
        (fileOf(other) !== was.source || !before.placements.has(other.chunk.summary))) &&
    (other.isDefinition || !needsDefinition);
  const others = isListed ? program.membersOf(scope, first.name).filter(standsIn) : [];
  // `typedef struct foo foo_t;` declares the struct if nothing else has.
  const mentions =
    key === 'class' && !needsDefinition && (!staysSelfContained || first.chunk.outermost !== undefined)
      ? program
          .declaredIn(program.index.tagMentions.get(first.name), first.name)
          .filter(({ chunk }) => chunk.scope === scope && !isInParentheses(chunk))
      : [];
  return [...new Set([...group, ...others, ...mentions])].flatMap((declared) => {
    const file = fileOf(declared);
    const time = program.timeOf(declared.chunk);
    // A declaration of the file's own may end in a later part than that in which its uses start.
    if (time !== undefined)
      return [{ file, time: file === was.source && declared.chunk.start <= (use.token ?? 0) ? 0 : time }];
    // The file may be there in another variant, whose members were looked at above.
    const isCovered = isListed && declared.chunk.outermost === undefined && declared.kind !== 'enumerator';
    const entry = isCovered ? undefined : program.graph.entryOf(file);
    return entry ? [{ file, time: entry.times[Math.min(declared.chunk.part, entry.times.length - 1)] }] : [];
  });
}

/** Where the library defines a standard name. It forward-declares classes such as `array` and `string` far and wide. */
function filesBehind({ name, namespace, chunks }: StandardName, program: Program): SourceFile[] {
  const definitions = [name, spellings.idOf(`basic_${spellings.textOf(name).replace(/^(w|u\d+)(?=string)/, '')}`)]
    .flatMap((word) => program.included(program.index.classDefinitions.get(word)))
    .filter(
      ({ scope }) => scope.kind === 'namespace' && program.outsideInline(scope) === program.outsideInline(namespace),
    );
  return [...new Set((definitions.length > 0 ? definitions : chunks).map(({ summary }) => summary.source))];
}

function requirementsOf(use: Use, comparison: Comparison): Requirement[] {
  const { before, was } = comparison;
  const { declarations, namespace, macro, header } = use;
  const requirements: Requirement[] = [];
  const [first] = declarations;
  if (use.standardHeaders) {
    // `<stdio.h>` need not declare `std::printf`.
    const names =
      first instanceof StandardName ? use.standardHeaders.filter((name) => !name.endsWith('.h')) : use.standardHeaders;
    const listed: Requirement = {
      placesIn: (program) =>
        placesOfFiles(
          names.flatMap((name) => program.graph.filesOfStandardHeader(name)),
          program,
        ),
    };
    const reached = before.graph.closureOf(was.source);
    const places = listed.placesIn(before);
    const isListedReached = use.certainty !== 'possible' && places.some(({ file }) => reached.has(file));
    if (
      declarations.length === 0 ||
      (use.needsDefinition && first instanceof StandardName) ||
      (isListedReached && (comparison.staysSelfContained || first instanceof StandardName))
    )
      requirements.push(listed);
    if (first instanceof StandardName) {
      if (isListedReached) return requirements;
      // No header that the standard lists is reached, so the library's own layout has to do.
      const files = filesBehind(first, before);
      const within = (file: SourceFile): Requirement => ({
        placesIn: (program) => [...placesOfFiles([file], program), ...listed.placesIn(program)],
      });
      if (use.needsDefinition) return requirements;
      // For a header that is not being fixed, what its own includes give it is enough.
      return !comparison.staysSelfContained && files.some((file) => reached.has(file)) ? [] : files.map(within);
    }
    if (macro && isListedReached) return requirements;
  }
  const single = macro?.source ?? header;
  if (single) return [{ placesIn: (program) => placesOfFiles([single], program) }];
  if (namespace) {
    const openers = (program: Program): SourceFile[] =>
      [...program.placements.keys()]
        .filter(({ namespaces, source }) => namespaces.has(namespace) && source !== was.source)
        .map(({ source }) => source);
    return [{ placesIn: (program) => placesOfFiles(openers(program), program) }];
  }
  const groups = new Map<string, Declared[]>();
  for (const declared of declarations)
    append(groups, `${keyOf(declared, use.needsDefinition)} ${extrasOf(declared)}`, declared);
  for (const group of groups.values())
    requirements.push({
      declarations: group,
      placesIn: (program) => placesOfDeclarations(group, use, comparison, program),
    });
  return requirements;
}

/** The requirements of a use that held before the edits, and no longer do. */
export function unmetRequirements(use: Use, comparison: Comparison): Requirement[] {
  const { before, after, was, now, staysSelfContained } = comparison;
  const deadline = ({ times, endTime }: Inclusion): number => times[use.slot] ?? endTime;
  const isStillThere = ({ chunk }: Declared): boolean =>
    after.timeOf(chunk)! <= deadline(now) &&
    (!staysSelfContained || after.graph.closureOf(now.source).has(chunk.summary.source));
  if (!use.standardHeaders && use.declarations.length > 0 && use.declarations.every(isStillThere)) return [];
  const requirements = requirementsOf(use, comparison);
  const unmet = requirements.filter((requirement) => {
    const old = requirement.placesIn(before);
    if (old.length === 0) return false;
    const wasEarly = old.some(({ time }) => time <= deadline(was));
    const wasReached = staysSelfContained && old.some(({ file }) => before.graph.closureOf(was.source).has(file));
    // What a macro's body names, and only an includer declares, is needed where the macro is expanded.
    if (!wasReached && use.token === undefined && use.certainty === 'spelled') return false;
    // What happened to be declared before a header gives it too many things that it only may need.
    if (staysSelfContained && !wasReached && use.certainty === 'possible') return false;
    requirement.isLate = !wasEarly && !old.some(({ file }) => before.graph.closureOf(was.source).has(file));
    const holds = ({ file, time }: Place): boolean =>
      (!wasEarly || time <= deadline(now)) && (!wasReached || after.graph.closureOf(now.source).has(file));
    const places = requirement.placesIn(after);
    const heldBoth = old.some(
      ({ file, time }) => time <= deadline(was) && before.graph.closureOf(was.source).has(file),
    );
    return heldBoth || !wasReached
      ? !places.some(holds)
      : !places.some(({ time }) => !wasEarly || time <= deadline(now)) ||
          !places.some(({ file }) => after.graph.closureOf(now.source).has(file));
  });
  // Where the file or its own includes give it a function or a template, the overloads and default arguments that an
  // includer happened to add are not its concern.
  const isOwn = (declared: Declared): boolean => before.graph.closureOf(was.source).has(fileOf(declared));
  // Unless it may win the call, and takes no class through which it would be found again.
  const isRival = (declared: Declared): boolean =>
    declared.kind === 'function' &&
    !use.isOwn &&
    !declared.templateParameters &&
    !before.isSystem(declared.chunk) &&
    use.preferred.includes(declared) &&
    signatureOf(declared).parameters.every(({ type }) => type.kind === 'builtin') &&
    !use.declarations.some((other) => isOwn(other) && keyOf(other, false) === keyOf(declared, false));
  return unmet.length > 0 &&
    (use.hasOwnOverload || use.declarations.some(isOwn)) &&
    (use.declarations[0].kind === 'function' || (use.hasOwnOverload && use.declarations[0].kind === 'class'))
    ? unmet.filter(({ declarations }) => declarations?.some((declared) => isOwn(declared) || isRival(declared)) ?? true)
    : unmet;
}
