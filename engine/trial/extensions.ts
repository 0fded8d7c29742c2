// What a header adds to types and templates that are declared elsewhere: specialisations, operators and other
// functions for argument-dependent lookup, members defined apart from their class. The file names none of these,
// and no template is instantiated here, so they are matched against the types that the file gives to templates.
import { spellings } from '../preprocess/spellings.ts';
import { Punct } from '../preprocess/tokens.ts';
import { readChunk } from '../symbols/chunk-reader.ts';
import { classScopeOf } from '../symbols/class-scope.ts';
import { qualifiedNameOf, type Chunk, type Declared } from '../symbols/model.ts';
import { StandardName, type Program } from '../symbols/program.ts';
import type { Summary } from '../symbols/summary.ts';
import { Role } from '../syntax/roles.ts';
import { lookupInClass, NOT_FOUND } from '../uses/lookup.ts';
import { Site, type Knowledge } from '../uses/site.ts';
import { standardTemplateUses } from '../uses/standard-types.ts';
import { classTypeOf } from '../uses/type-resolver.ts';
import { newUse, type Certainty, type Position, type Use, type UseLog } from '../uses/use-log.ts';

/** The identifiers of a declaration up to its body. */
export function wordsOfHead({ summary: { stream }, head, headEnd }: Chunk): number[] {
  const words: number[] = [];
  const end = stream.find(Punct.OpenBrace, head, headEnd);
  for (let at = head; at < end; at++) if (stream.roles[at] === Role.Identifier) words.push(stream.idAt(at));
  return words;
}

function mentions({ chunk }: { chunk: Chunk }, name: number): boolean {
  const { stream } = chunk.summary;
  const symbol = /^operator(\W+)$/.exec(spellings.textOf(name))?.[1];
  const id = symbol ? spellings.idOf(symbol) : name;
  for (let at = chunk.start; at < chunk.end; at++) if (stream.idAt(at) === id) return true;
  return false;
}

/** Whether the template has the name, or names a template of its namespace that does. */
function leadsTo(program: Program, template: Declared, name: number): boolean {
  if (mentions(template, name)) return true;
  const { summary, scope, head, end } = template.chunk;
  if (scope.kind !== 'namespace') return false;
  const { stream } = summary;
  const words = new Set<number>();
  for (let at = head; at < end; at++) if (stream.roles[at] === Role.Identifier) words.add(stream.idAt(at));
  return [...words].some((word) =>
    program.included(scope.chunks.get(word)).some((chunk) => chunk.head > chunk.start && mentions({ chunk }, name)),
  );
}

/** The names of the types that only these summaries define. */
export function typesDefinedIn(summaries: Summary[], program: Program): Set<number> {
  const { index } = program;
  const names = new Set<number>();
  for (const { listings } of summaries) {
    for (const { table, name, chunk } of listings) {
      const { roles } = chunk.summary.stream;
      if (
        (table === index.classDefinitions && !isForwardDeclared({ chunk, name }, program)) ||
        (roles[chunk.head] === Role.Enum && roles[chunk.headEnd - 1] === Punct.CloseBrace)
      )
        names.add(name);
    }
  }
  return names;
}

/** Whether it specialises a template for a class that others can name without it. */
export function extendsOthers(summary: Summary, program: Program): boolean {
  const own = typesDefinedIn([summary], program);
  return summary.listings.some(
    ({ table, chunk }) => table === program.index.specialisations && !concernsOnly(chunk, own),
  );
}

/** A declaration that speaks of a type that goes away with it cannot matter. */
export const concernsOnly = (chunk: Chunk, goneTypes: Set<number>): boolean =>
  wordsOfHead(chunk).some((word) => goneTypes.has(word));

export function isForwardDeclared({ chunk, name }: Pick<Declared, 'chunk' | 'name'>, program: Program): boolean {
  const isElsewhere = ({ summary }: Chunk): boolean =>
    summary.source !== chunk.summary.source && program.placements.has(summary);
  return (
    (chunk.scope.kind === 'namespace' && (chunk.scope.chunks.get(name)?.some(isElsewhere) ?? false)) ||
    (program.index.tagMentions.get(name)?.some(isElsewhere) ?? false)
  );
}

export function findExtensionUses(knowledge: Knowledge, log: UseLog, summaries: Summary[]): Use[] {
  const { program } = knowledge;
  const { index } = program;
  const { templateArguments, typeNames, unknownMembers, unknownNames } = log;
  const uses: Use[] = [];
  if (!index.cplusplus && unknownMembers.size + unknownNames.size === 0) return uses;
  const goneTypes = typesDefinedIn(summaries, program);
  const reaches = (template: Declared, name: number, isSpecialisation: boolean): boolean =>
    template instanceof StandardName
      ? standardTemplateUses(template, spellings.textOf(name), isSpecialisation)
      : leadsTo(program, template, name);
  const add = (chunk: Chunk, certainty: Certainty, position: Position, needsDefinition = false): void => {
    const [declared] = readChunk(chunk).declared;
    if (declared)
      uses.push(
        newUse(certainty, position, { name: qualifiedNameOf(declared), declarations: [declared], needsDefinition }),
      );
  };
  for (const { chunk, name, table } of summaries.flatMap(({ listings }) => listings)) {
    if (unknownNames.has(name) && chunk.scope.kind === 'namespace' && table === chunk.scope.chunks)
      add(chunk, 'possible', unknownNames.get(name)!);
    if (table === index.classDefinitions) {
      const member =
        unknownMembers.size > 0 && isForwardDeclared({ chunk, name }, program)
          ? unknownMemberOf(knowledge, chunk, unknownMembers)
          : undefined;
      const instantiation = index.cplusplus ? instantiationNeeding(knowledge, log, chunk, name) : undefined;
      if (instantiation ?? member)
        add(chunk, instantiation ? 'implicit' : 'possible', (instantiation ?? member)!, true);
    }
    if (!index.cplusplus || table === index.classDefinitions || table === index.tagMentions) continue;
    const words = wordsOfHead(chunk).filter((word) => word !== name);
    if (goneTypes.has(name) || words.some((word) => goneTypes.has(word))) continue;
    const given = words.flatMap((word) => templateArguments.get(word) ?? []);
    if (table === index.specialisations) {
      const namesClass = words.some((word) => program.included(index.classDefinitions.get(word)).length > 0);
      // Whoever has the template has the specialisations that come with it.
      if (
        !namesClass &&
        given.length === 0 &&
        chunk.scope.kind === 'namespace' &&
        chunk.scope.chunks.get(name)?.some(({ summary }) => summary === chunk.summary)
      )
        continue;
      const naming = [...log.templates].find(([template]) => mentions(template, name))?.[1];
      const [indirect] =
        !namesClass && log.templates.size > 0 && isNamedByTemplate(program, name, summaries, Punct.Less)
          ? log.templates.values()
          : [];
      const position = given.at(0)?.position ?? (namesClass ? undefined : (typeNames.get(name) ?? naming ?? indirect));
      const isSelected =
        typeNames.has(name) ||
        naming !== undefined ||
        given.some(({ templates }) => [...templates].some((template) => reaches(template, name, true)));
      const isPassedOver =
        !isSelected &&
        given.length > 0 &&
        given.every(({ templates }) => templates.size > 0 && [...templates].every(({ kind }) => kind === 'standard'));
      if (position && !isPassedOver) add(chunk, isSelected ? 'implicit' : 'possible', position);
    } else if (table === index.qualified) {
      const owner = [name, ...words].find((word) => typeNames.has(word) && qualifies(chunk, word));
      // A member that the file names has been noted as such; constructors and a template's members run unnamed.
      const isSure = owner === name || chunk.head > chunk.start;
      if (owner && chunk.summary.stream.roles[chunk.head] !== Role.Class)
        add(chunk, isSure ? 'implicit' : 'possible', typeNames.get(owner)!);
    } else if (given.length > 0 || unknownMembers.has(name)) {
      const text = spellings.textOf(name);
      const calls = (template: Declared): boolean => reaches(template, name, false);
      // The file's own templates apply it to values of unknown type.
      const caller = given.find(
        ({ templates }) => [...templates].some(calls) || (templates.size === 0 && unknownMembers.has(name)),
      );
      const mayBeCalled =
        given.length > 0 &&
        (text.startsWith('operator')
          ? given.some(({ templates }) => [...templates].some(({ kind }) => kind !== 'standard'))
          : isNamedByTemplate(program, name, summaries, Punct.OpenParen));
      const position =
        caller?.position ?? (mayBeCalled ? given[0].position : words.length > 0 ? unknownMembers.get(name) : undefined);
      if (position && readChunk(chunk).declared[0]?.kind === 'function')
        add(chunk, caller ? 'implicit' : 'possible', position);
    }
  }
  return uses;
}

/** Whether the declaration's name is written `word::name` or `word<...>::name`. */
function qualifies(chunk: Chunk, word: number): boolean {
  const [declared] = readChunk(chunk).declared;
  return (
    declared?.complexName?.parts
      .slice(0, -1)
      .some(({ at }) => chunk.summary.stream.idAt(declared.piece.tokens[at]) === word) ?? false
  );
}

/** Where the file instantiates a template that makes an object of a forward-declared class, or reaches into one. */
function instantiationNeeding({ program }: Knowledge, log: UseLog, chunk: Chunk, name: number): Position | undefined {
  if (log.templates.size === 0 || !isForwardDeclared({ chunk, name }, program)) return undefined;
  const [declared] = readChunk(chunk).declared;
  if (declared?.kind !== 'class') return undefined;
  const members = classScopeOf(declared).chunks;
  for (const [template, position] of log.templates) {
    const { summary, head, end } = template.chunk;
    if (program.graph.closureOf(summary.source).has(chunk.summary.source)) continue;
    const { stream } = summary;
    const isInvolved =
      log.templateArguments.get(name)?.templates.has(template) ||
      (summary.names.includes(name) && leadsTo(program, template, name));
    for (let at = head; isInvolved && at < end; at++) {
      const isAccess = stream.roles[at - 1] === Punct.Arrow || stream.roles[at - 1] === Punct.Dot;
      if (
        isAccess
          ? members.has(stream.idAt(at))
          : stream.idAt(at) === name &&
            stream.roles[at + 1] !== Punct.Star &&
            stream.roles[at + 1] !== Punct.Amp &&
            stream.roles[at - 1] !== Role.Class
      )
        return position;
    }
  }
  return undefined;
}

/** Whether any other template has the name, followed by that punctuator. */
function isNamedByTemplate(program: Program, name: number, besides: Summary[], follower: Punct): boolean {
  for (const summary of program.placements.keys()) {
    if (besides.includes(summary) || !summary.names.includes(name)) continue;
    const { stream } = summary;
    const callsIt = ({ start, end }: Chunk): boolean => {
      let isTemplate = false;
      for (let at = start; at < end; at++) {
        isTemplate ||= stream.roles[at] === Role.Template;
        if (
          isTemplate &&
          stream.idAt(at) === name &&
          stream.roles[at + 1] === follower &&
          stream.roles[at - 1] !== Role.Class &&
          stream.roles[at - 1] !== Punct.Dot &&
          stream.roles[at - 1] !== Punct.Arrow
        )
          return true;
      }
      return false;
    };
    if (summary.chunks.some(callsIt)) return true;
  }
  return false;
}

function unknownMemberOf(knowledge: Knowledge, chunk: Chunk, members: Map<number, Position>): Position | undefined {
  const [declared] = readChunk(chunk).declared;
  if (declared?.kind !== 'class') return undefined;
  const site = Site.at(knowledge, chunk);
  const type = classTypeOf(site, declared);
  for (const [name, position] of members) if (lookupInClass(site, type, name, 'any') !== NOT_FOUND) return position;
  return undefined;
}
