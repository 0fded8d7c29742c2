// What a header adds to types and templates that are declared elsewhere: specialisations, operators and other
// functions for argument-dependent lookup, members defined apart from their class. The file names none of these,
// and no template is instantiated here, so they are matched against the types that the file gives to templates.
import { spellings } from '../analysis/1-preprocess/spellings.ts';
import { Punct } from '../analysis/1-preprocess/tokens.ts';
import { readChunk } from '../analysis/3-symbols/chunk-reader.ts';
import { classScopeOf } from '../analysis/3-symbols/class-scope.ts';
import { qualifiedNameOf, type Chunk, type Declared } from '../analysis/3-symbols/model.ts';
import type { Program } from '../analysis/3-symbols/program.ts';
import type { Listing, Summary } from '../analysis/3-symbols/summary.ts';
import { Role } from '../analysis/2-parse/roles.ts';
import { OPERATOR_NAMES } from '../analysis/2-parse/token-stream.ts';
import { lookupInClass, namespaceOf, NOT_FOUND } from '../analysis/4-uses/lookup.ts';
import { Site, type Knowledge } from '../analysis/4-uses/site.ts';
import { classTypeOf } from '../analysis/4-uses/type-resolver.ts';
import { newUse, type Position, type Use, type UseLog } from '../analysis/4-uses/use-log.ts';
import { callerOfDefinition } from './definitions-apart.ts';
import { GivenTypes, ownClassesNamed, type Given } from './given-types.ts';
import {
  isNamedByTemplate,
  leadsTo,
  mentions,
  reaches,
  wordsOfHead,
  wordsOfParameters,
  wordsOfPattern,
} from './template-text.ts';

const COMPARISONS = [Punct.Less, Punct.Equal, Punct.Spaceship].map((role) => OPERATOR_NAMES[role]);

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

/** Whether it specialises a template, or adds a comparison, for a class that others can name without it. */
export function extendsOthers(summary: Summary, program: Program): boolean {
  const own = typesDefinedIn([summary], program);
  return summary.listings.some(({ table, chunk, name }) =>
    table === program.index.specialisations
      ? !own.has(name) && !wordsOfPattern(program, chunk, name).some((word) => own.has(word))
      : COMPARISONS.includes(name) && table !== program.index.qualified && !concernsOnly(chunk, own),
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

interface Need {
  position: Position;
  isSure: boolean;
}

const need = (position: Position | undefined, isSure = false): Need | undefined => position && { position, isSure };
const isOwnTemplate = ({ kind }: Declared): boolean => kind !== 'standard';

/** What the file needs, without naming it, of the declarations in these summaries. */
export function findExtensionUses(knowledge: Knowledge, log: UseLog, summaries: Summary[]): Use[] {
  const { index } = knowledge.program;
  const matcher = new Matcher(knowledge, log, summaries);
  const uses: Use[] = [];
  for (const { listings } of summaries) {
    for (const listing of listings) {
      const found = matcher.needOf(listing);
      const declared = found && readChunk(listing.chunk).declared[0];
      if (!declared) continue;
      const needsDefinition = listing.table === index.classDefinitions;
      const subject = { name: qualifiedNameOf(declared), declarations: [declared], needsDefinition };
      uses.push(newUse(found.isSure ? 'implicit' : 'possible', found.position, subject));
    }
  }
  return uses;
}

class Matcher {
  private readonly program: Program;
  private readonly goneTypes: Set<number>;
  /** The summaries that stay. */
  private readonly others: Summary[];

  constructor(
    private readonly knowledge: Knowledge,
    private readonly log: UseLog,
    summaries: Summary[],
  ) {
    const program = (this.program = knowledge.program);
    const gone = new Set(summaries);
    this.goneTypes = typesDefinedIn(summaries, program);
    this.others = [...program.placements.keys()].filter((summary) => !gone.has(summary));
  }

  private get givenTypes(): GivenTypes {
    return GivenTypes.of(this.program, this.log);
  }

  needOf(listing: Listing): Need | undefined {
    const { chunk, name, table } = listing;
    const { index } = this.program;
    if (table === index.tagMentions) return undefined;
    if (table === index.classDefinitions) return this.ofClass(chunk, name);
    const isPlain = chunk.scope.kind === 'namespace' && table === chunk.scope.chunks;
    return (
      (index.cplusplus ? this.ofExtension(listing) : undefined) ??
      need(isPlain ? this.log.unknownNames.get(name) : undefined) ??
      need(callerOfDefinition(this.program, this.log, listing, this.others))
    );
  }

  private ofExtension({ chunk, name, table }: Listing): Need | undefined {
    const { program, goneTypes } = this;
    const isSpecialisation = table === program.index.specialisations;
    const words = (isSpecialisation ? wordsOfPattern(program, chunk, name) : wordsOfHead(chunk)).filter(
      (word) => word !== name,
    );
    if (goneTypes.has(name) || words.some((word) => goneTypes.has(word))) return undefined;
    if (isSpecialisation) return this.ofSpecialisation(chunk, name, words);
    return table === program.index.qualified ? this.ofMember(chunk, name, words) : this.ofFunction(chunk, name, words);
  }

  private ofClass(chunk: Chunk, name: number): Need | undefined {
    const { knowledge, program, log } = this;
    if (log.templates.size + log.unknownMembers.size === 0 || !isForwardDeclared({ chunk, name }, program))
      return undefined;
    const [declared] = readChunk(chunk).declared;
    if (declared?.kind !== 'class') return undefined;
    const instantiation = this.instantiationNeeding(declared);
    if (instantiation) return need(instantiation, true);
    const site = Site.at(knowledge, chunk);
    const type = classTypeOf(site, declared);
    for (const [member, position] of log.unknownMembers)
      if (lookupInClass(site, type, member, 'any') !== NOT_FOUND) return need(position);
    const isReached = ({ templates, member }: Required<Given>): boolean =>
      log.unknownMembers.has(member) ||
      [...templates].some((template) => isOwnTemplate(template) && mentions(template, member));
    if (!program.index.cplusplus) return undefined;
    return need(this.givenTypes.membersOfType(name).find(isReached)?.position ?? this.traitYielding(name));
  }

  /** Where the file instantiates a template that asks a trait, a specialisation of which names the class. */
  private traitYielding(name: number): Position | undefined {
    const { index, namespaces } = this.program;
    // One for the class itself is selected only by code that has the class. `Kind::Name` is an enumerator.
    const isFor = ({ summary: { stream }, head, headEnd }: Chunk): boolean => {
      for (let at = head, body = stream.find(Punct.OpenBrace, head, headEnd); at < body; at++) {
        if (stream.idAt(at) !== name) continue;
        if (stream.roles[at - 1] !== Punct.Scope || [...namespaces].some((outer) => outer.name === stream.idAt(at - 2)))
          return true;
      }
      return false;
    };
    for (const { names, listings } of this.others) {
      if (!names.includes(name)) continue;
      for (const { chunk, name: trait, table } of listings) {
        if (table !== index.specialisations || !mentions({ chunk }, name) || isFor(chunk)) continue;
        for (const [template, position] of this.log.templates) if (mentions(template, trait)) return position;
      }
    }
    return undefined;
  }

  /** Where the file instantiates a template that makes an object of a forward-declared class, or reaches into one. */
  private instantiationNeeding(declared: Declared): Position | undefined {
    const { program, log } = this;
    const { name, chunk } = declared;
    const members = classScopeOf(declared).chunks;
    for (const [template, position] of log.templates) {
      const { summary, head, end } = template.chunk;
      if (program.graph.closureOf(summary.source).has(chunk.summary.source)) continue;
      const { stream } = summary;
      const { roles } = stream;
      const isInvolved =
        log.templateArguments.get(name)?.templates.has(template) ||
        (summary.names.includes(name) && leadsTo(program, template, name));
      for (let at = head; isInvolved && at < end; at++) {
        const isAccess = roles[at - 1] === Punct.Arrow || roles[at - 1] === Punct.Dot;
        const isMereMention =
          roles[at + 1] === Punct.Star || roles[at + 1] === Punct.Amp || roles[at - 1] === Role.Class;
        if (isAccess ? members.has(stream.idAt(at)) : stream.idAt(at) === name && !isMereMention) return position;
      }
    }
    return undefined;
  }

  private ofSpecialisation(chunk: Chunk, name: number, words: number[]): Need | undefined {
    const { program, log } = this;
    const { scope, summary } = chunk;
    const all = words.flatMap((word) => this.givenTypes.named(word));
    const given = all.filter(({ member }) => member === undefined);
    const naming = log.typeNames.get(name) ?? [...log.templates].find(([template]) => mentions(template, name))?.[1];
    if (given.length > 0) {
      const selects = (template: Declared): boolean => reaches(program, template, name, true);
      const isSelected = naming !== undefined || given.some(({ templates }) => [...templates].some(selects));
      if (isSelected || given.some(({ templates }) => templates.size === 0 || [...templates].some(isOwnTemplate)))
        return need(given[0].position, isSelected);
    }
    if (words.some((word) => ownClassesNamed(program, word).length > 0)) {
      const held = all.find(({ templates }) => this.mayInstantiate([...templates], name));
      return need(held?.position);
    }
    // Whoever has the template has the specialisations that come with it.
    if (scope.kind === 'namespace' && scope.chunks.get(name)?.some((other) => other.summary === summary))
      return undefined;
    // Built-in and standard types are not followed well enough to tell that the file never gives this one.
    const isForStandardClass = words.some((word) => program.index.classDefinitions.has(word));
    if (naming) return need(naming, !isForStandardClass);
    return need([...log.templates].find(([template]) => this.mayInstantiate([template], name))?.[1]);
  }

  /** Whether these templates come with one that names the template `name`. */
  private mayInstantiate(templates: Declared[], name: number): boolean {
    const { graph } = this.program;
    return templates.filter(isOwnTemplate).some(({ chunk }) => {
      const reached = graph.closureOf(chunk.summary.source);
      const along = this.others.filter(({ source }) => reached.has(source));
      return isNamedByTemplate(along, name, Punct.Less);
    });
  }

  private ofMember(chunk: Chunk, name: number, words: number[]): Need | undefined {
    const { typeNames } = this.log;
    const owner = [name, ...words].find((word) => typeNames.has(word) && qualifies(chunk, word));
    if (!owner || chunk.summary.stream.roles[chunk.head] === Role.Class) return undefined;
    // A member that the file names has been noted as such; constructors and a template's members run unnamed.
    return need(typeNames.get(owner), owner === name || chunk.head > chunk.start);
  }

  private ofFunction(chunk: Chunk, name: number, words: number[]): Need | undefined {
    const { program } = this;
    const { unknownMembers } = this.log;
    const isOperator = spellings.textOf(name).startsWith('operator');
    const calls = (template: Declared): boolean => reaches(program, template, name, false);
    const all = wordsOfParameters(chunk).flatMap((word) => this.givenTypes.named(word));
    const given = all.filter(({ member }) => member === undefined);
    // The file's own templates apply it to values of unknown type.
    const caller = given.find(
      ({ templates }) => [...templates].some(calls) || (templates.size === 0 && unknownMembers.has(name)),
    );
    const takesAnyType =
      isOperator && chunk.head > chunk.start && !words.some((word) => program.index.classDefinitions.has(word));
    const candidates = takesAnyType ? this.givenTypes.inNamespace(chunk.scope) : all;
    const mayCall = ({ templates, member }: Given): boolean =>
      member === undefined && !takesAnyType
        ? [...templates].some(isOwnTemplate)
        : [...templates].some((template) => (takesAnyType || isOwnTemplate(template)) && calls(template));
    const possibleCaller = isOperator
      ? candidates.find(mayCall)
      : all.length > 0 && isNamedByTemplate(this.others, name, Punct.OpenParen)
        ? all[0]
        : undefined;
    const position =
      (caller ?? possibleCaller)?.position ??
      (isOperator ? undefined : this.callerInSameLibrary(chunk, name, words)) ??
      (words.length > 0 ? unknownMembers.get(name) : undefined);
    return position && readChunk(chunk).declared[0]?.kind === 'function' ? need(position, !!caller) : undefined;
  }

  /** A library's template calls its own function template for built-in and standard types, which are not followed. */
  private callerInSameLibrary(chunk: Chunk, name: number, words: number[]): Position | undefined {
    if (chunk.head === chunk.start) return undefined;
    for (const [template, position] of this.log.templates) {
      const { scope } = template.chunk;
      if (namespaceOf(scope) !== chunk.scope || template.name === name || !mentions(template, name)) continue;
      const owner = scope.kind === 'class' ? scope.declared.name : template.name;
      const takesOtherClass = words.some((word) => word !== owner && ownClassesNamed(this.program, word).length > 0);
      if (!takesOtherClass && isNamedByTemplate([template.chunk.summary], name, Punct.OpenParen)) return position;
    }
    return undefined;
  }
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
