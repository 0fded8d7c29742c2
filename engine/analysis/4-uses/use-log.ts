import { Punct } from '../1-preprocess/tokens.ts';
import { isVirtSpecifier } from '../2-parse/declared-names.ts';
import { Role } from '../2-parse/roles.ts';
import type { UseKind } from '../../../protocol/report.ts';
import { lastAtOrBefore, obtain } from '../../collections.ts';
import type { Macro } from '../1-preprocess/macro.ts';
import type { SourceFile } from '../1-preprocess/source-file.ts';
import { spellings } from '../1-preprocess/spellings.ts';
import { standardHeadersFor } from '../../stdlib/table.ts';
import { qualifiedNameOf, type NamedDecl, type Namespace } from '../3-symbols/model.ts';
import { StandardName, type EnteredVariant, type SymbolTable } from '../3-symbols/symbol-table.ts';
import type { TokenStream } from '../2-parse/token-stream.ts';
import type { ClassEntity } from './types.ts';

/**
 * How sure a use is, surest first. The first three make an include `used`. `inactive` and `unparsed` keep an include
 * that provides the symbol. `shared` (any header that opens the namespace will do) and `possible` only ask that the
 * symbol stay reachable.
 */
const CERTAINTIES = ['spelled', 'expanded', 'implicit', 'shared', 'inactive', 'unparsed', 'possible'] as const;
export type Certainty = (typeof CERTAINTIES)[number];
export const RANK = Object.fromEntries(CERTAINTIES.map((certainty, rank) => [certainty, rank])) as Record<
  Certainty,
  number
>;
export const isCertain = (certainty: Certainty): certainty is UseKind => RANK[certainty] <= RANK.implicit;

/** Its second operand is a member of the first. */
const OFFSETOF = spellings.idOf('__builtin_offsetof');

/** A place in the analysed file. `segmentIndex` counts its own segments: what an earlier include brings is known there. */
export interface Position {
  offset: number;
  segmentIndex: number;
  /** Its index in the file's code; absent for a place outside that. */
  token?: number;
  /** The file has it only in templates of its own, so that it matters where those are instantiated. */
  isDependent?: boolean;
}

export interface Use extends Position {
  name: string;
  certainty: Certainty;
  /** Other files' declarations of the symbol, or of the overloads that can take the call. */
  declarations: NamedDecl[];
  /** Those of them that fit the call best. */
  preferred: NamedDecl[];
  /** Where the definition of a class is needed: its other declarations, which provide it but do not suffice. */
  forwardDeclarations: NamedDecl[];
  macro: Macro | undefined;
  namespace: Namespace | undefined;
  /** A header that would declare or define the name in another configuration. */
  header: SourceFile | undefined;
  /** For a symbol of the standard library, the headers that the standard lists for it. */
  standardHeaders: readonly string[] | undefined;
  /** The class's definition is needed, and not just a declaration. */
  needsDefinition: boolean;
  /** The file declares it too. */
  isOwn: boolean;
  /** The file declares it, or an overload of it. */
  hasOwnOverload: boolean;
}

type Subject = Partial<
  Pick<
    Use,
    | 'declarations'
    | 'preferred'
    | 'forwardDeclarations'
    | 'macro'
    | 'namespace'
    | 'header'
    | 'standardHeaders'
    | 'needsDefinition'
    | 'isOwn'
    | 'hasOwnOverload'
  >
> & { name: string };

export type Findings = Pick<
  UseLog,
  | 'uses'
  | 'unknownMembers'
  | 'typeNames'
  | 'templates'
  | 'templateArguments'
  | 'localNames'
  | 'localTokens'
  | 'unknownNames'
  | 'unvisited'
>;

/** All that one file uses, each symbol once, with its surest use. */
export class UseLog {
  readonly uses = new Map<unknown, Use>();
  /** Members and operators applied to values whose type is not known. */
  readonly unknownMembers = new Map<number, Position>();
  /** By name: the classes that the file gives to templates, with those templates. */
  readonly templateArguments = new Map<number, { templates: Set<NamedDecl>; position: Position }>();
  /** The templates that it instantiates, the standard ones aside. */
  readonly templates = new Map<NamedDecl, Position>();
  /** By name: the classes that it needs whole, and the templates that it names. */
  readonly typeNames = new Map<number, Position>();
  /** Names in inactive branches that nothing compiled declares. */
  readonly inactiveNames = new Map<number, Position>();
  readonly inactiveCode: { stream: TokenStream; segmentIndex: number }[] = [];
  readonly localNames = new Set<number>();
  /** Where each local is declared. */
  readonly localTokens: number[] = [];
  /** The identifiers that the walk neither looked up nor saw declared. Members are among `unknownMembers`. */
  readonly unvisited = new Map<number, Position>();
  /** By token of the file's code. */
  private readonly accounted: Uint8Array;
  /** The members whose definitions have been looked for. */
  readonly membersSeen = new Set<NamedDecl>();
  /** The classes whose fields have been looked at for what they own. */
  readonly objectsSeen = new Set<ClassEntity>();
  /** Names that lookup did not find. They may come from a header that was not found, or by a way that it missed. */
  readonly unknownNames = new Map<number, Position>();
  inTemplate = false;
  segmentIndex = 0;
  /** The tokens that are being read: the file's code, or its macro bodies and inactive branches. */
  stream: TokenStream;
  /** When set, members and function bodies that it does not pick are passed over. */
  onlyWhereNamed: ((from: number, to: number) => boolean) | undefined;
  /** Called for every written name, not only the first of each. */
  onSpelled: ((use: Use, position: Position) => void) | undefined;

  constructor(
    private readonly symbols: SymbolTable,
    readonly enteredVariant: EnteredVariant,
    /** The log of the whole file, when this one is for a single declaration. */
    whole?: UseLog,
  ) {
    this.accounted = whole?.accounted ?? new Uint8Array(enteredVariant.variant.stream.length);
    this.stream = enteredVariant.variant.stream;
  }

  accountFor(token: number): void {
    if (token >= 0 && this.stream === this.enteredVariant.variant.stream) this.accounted[token] = 1;
  }

  /** Goes by the tokens, so that syntax which the walk does not know cannot hide a name. */
  noteUnvisited(from: number, to: number): void {
    const { stream, accounted, symbols } = this;
    const { roles } = stream;
    for (let at = from; at < to; at++) {
      if (roles[at] === Role.ValueOperator && stream.idAt(at) === OFFSETOF) {
        const member = stream.find(Punct.Comma, at + 2, stream.partner[at + 1]) + 1;
        if (!accounted[member] && !accounted[member - 2] && roles[member] === Role.Identifier)
          this.noteName(this.unknownMembers, stream.idAt(member), member);
        accounted[member] = 1;
      }
      if (roles[at] !== Role.Identifier || accounted[at]) continue;
      const isMember = roles[at - 1] === Punct.Dot || roles[at - 1] === Punct.Arrow;
      const name = stream.idAt(at);
      if (!isMember && isVirtSpecifier(name) && !symbols.includesAny(symbols.index.anywhere.get(name))) continue;
      if (isMember) this.noteName(this.unknownMembers, name, at);
      // `auto f() -> Result`
      if (!isMember || roles[at - 2] !== Role.Identifier) this.noteName(this.unvisited, name, at);
    }
  }

  /** After a limit, what lookup found may not be all. */
  distrustAll(): void {
    this.accounted.fill(0);
    const { variant, times, inclusion } = this.enteredVariant;
    for (const { start, end } of variant.decls) {
      this.segmentIndex = lastAtOrBefore(inclusion.times, times[variant.partAt(start)]);
      this.noteUnvisited(start, end);
    }
  }

  noteLocal({ name, token }: NamedDecl): void {
    this.localNames.add(name);
    if (this.stream === this.enteredVariant.variant.stream) this.localTokens.push(token);
    this.accountFor(token);
  }

  certaintyOf(token: number): Certainty {
    return token >= 0 && this.stream.isSpelled(token) ? 'spelled' : 'expanded';
  }

  /** Code from a textual file counts as written at its include. */
  positionOf(token: number, isDependent?: boolean): Position {
    const { stream, segmentIndex } = this;
    const { variant, inclusion } = this.enteredVariant;
    const at = Math.min(Math.max(token, 0), stream.length - 1);
    let part = stream === variant.stream ? variant.partAt(at) : -1;
    if (part < 0 || variant.parts[part].source === variant.source) {
      return { offset: stream.offsetAt(at), segmentIndex, token: part < 0 ? undefined : at, isDependent };
    }
    while (variant.parts[part].source !== variant.source) part--;
    const { hash } = inclusion.source.directives[variant.parts[part].include?.directive ?? 0] ?? { hash: 0 };
    return { offset: inclusion.source.offsets[hash], segmentIndex, token: at, isDependent };
  }

  noteDeclarations(
    declarations: NamedDecl[],
    certainty: Certainty,
    token: number,
    preferred: NamedDecl[] = declarations,
  ): void {
    const { variant } = this.enteredVariant;
    const first = preferred[0];
    const key = first.decl.variant === variant ? declarations.find(({ decl }) => decl.variant !== variant) : first;
    if (!key) return;
    const known = this.uses.get(key);
    if (
      known &&
      !this.onSpelled &&
      RANK[known.certainty] <= RANK[certainty] &&
      (known.declarations.length >= declarations.length ||
        (known.hasOwnOverload &&
          declarations.every((declared) => declared.decl.variant === variant || known.declarations.includes(declared))))
    )
      return;
    if (first instanceof StandardName) return this.noteStandard(first, first.headers, certainty, token);
    const foreign = declarations.filter(({ decl }) => decl.variant !== variant);
    const name = qualifiedNameOf(first);
    const isSystem = foreign.some(({ decl }) => this.symbols.isSystem(decl));
    this.note(key, certainty, this.positionOf(token), {
      name,
      declarations: foreign,
      preferred: preferred.filter(({ decl }) => decl.variant !== variant),
      hasOwnOverload: foreign.length < declarations.length,
      isOwn: preferred.some(({ decl }) => decl.variant === variant),
      standardHeaders: isSystem ? standardHeadersFor(name, this.symbols.language) : undefined,
    });
  }

  noteStandard(
    declared: StandardName,
    headers: readonly string[],
    certainty: Certainty,
    token: number,
    needsDefinition = false,
  ): void {
    const key = headers === declared.headers ? declared.qualifiedName : `${declared.qualifiedName} ${headers.join()}`;
    if (this.isKnown(key, certainty)) return;
    const subject = {
      name: declared.qualifiedName,
      declarations: [declared],
      standardHeaders: headers,
      needsDefinition,
    };
    this.note(key, certainty, this.positionOf(token), subject);
  }

  /** What the language itself asks for, or a literal suffix. */
  noteStandardHeaders(name: string, standardHeaders: readonly string[], certainty: Certainty, token: number): void {
    this.note(`${name} ${standardHeaders.join()}`, certainty, this.positionOf(token), { name, standardHeaders });
  }

  noteDefinition(entity: ClassEntity, certainty: Certainty, token: number): void {
    const { declared } = entity;
    const { variant } = this.enteredVariant;
    if (!declared.isDefinition || declared.decl.variant === variant || this.isKnown(declared.decl, certainty)) return;
    const name = qualifiedNameOf(declared);
    const standardHeaders = this.symbols.isSystem(declared.decl)
      ? standardHeadersFor(name, this.symbols.language)
      : undefined;
    const position = this.positionOf(token);
    if (isCertain(certainty)) this.noteName(this.typeNames, declared.name, token);
    this.note(declared.decl, certainty, position, {
      name,
      declarations: [declared],
      forwardDeclarations: entity.declarations.filter(({ decl }) => decl.variant !== variant),
      needsDefinition: true,
      standardHeaders,
    });
  }

  noteNamespace(namespace: Namespace, token: number): void {
    if (this.isKnown(namespace, 'shared')) return;
    this.note(namespace, 'shared', this.positionOf(token), { name: namespace.prefix.slice(0, -2), namespace });
  }

  noteMacro(macro: Macro, certainty: Certainty, offset: number): void {
    if (this.isKnown(macro, certainty)) return;
    const name = spellings.textOf(macro.name);
    const standardHeaders = this.symbols.graph.isSystem(macro.source)
      ? standardHeadersFor(name, this.symbols.language)
      : undefined;
    this.note(macro, certainty, { offset, segmentIndex: this.segmentIndex }, { name, macro, standardHeaders });
  }

  noteOtherConfiguration(header: SourceFile, name: number, position: Position): void {
    this.note(header, 'inactive', position, { name: spellings.textOf(name), header });
  }

  noteName<Key>(names: Map<Key, Position>, name: Key, token: number, isDependent = this.inTemplate): void {
    const known = names.get(name);
    if (!known) names.set(name, this.positionOf(token, isDependent));
    else if (!isDependent) known.isDependent = false;
  }

  noteTemplateArgument(
    name: number,
    template: NamedDecl | undefined,
    token: number,
    isDependent = this.inTemplate,
  ): void {
    const { templates, position } = obtain(this.templateArguments, name, () => ({
      templates: new Set<NamedDecl>(),
      position: this.positionOf(token, isDependent),
    }));
    position.isDependent &&= isDependent;
    if (template) templates.add(template);
  }

  noteTemplate(template: NamedDecl, token: number, isDependent = this.inTemplate): void {
    this.noteName(this.typeNames, template.name, token, isDependent);
    if (template.kind !== 'standard') this.noteName(this.templates, template, token, isDependent);
  }

  /** Takes in the findings on one declaration, whose tokens have since moved by `shift`. */
  absorb(findings: Findings, shift: number): void {
    const moved = ({ token }: Position): number => token! + shift;
    const absorbNames = <Key>(names: Map<Key, Position>, found: Map<Key, Position>): void =>
      found.forEach((position, name) => this.noteName(names, name, moved(position), position.isDependent));
    findings.uses.forEach((use, key) => {
      const known = this.uses.get(key);
      if (!known || RANK[use.certainty] < RANK[known.certainty] || use.declarations.length > 1)
        this.note(key, use.certainty, this.positionOf(moved(use)), use);
    });
    absorbNames(this.unknownMembers, findings.unknownMembers);
    absorbNames(this.typeNames, findings.typeNames);
    findings.templates.forEach((position, template) =>
      this.noteTemplate(template, moved(position), position.isDependent),
    );
    findings.templateArguments.forEach(({ templates, position }, name) => {
      this.noteTemplateArgument(name, undefined, moved(position), position.isDependent);
      templates.forEach((template) => this.templateArguments.get(name)?.templates.add(template));
    });
    absorbNames(this.unvisited, findings.unvisited);
    findings.localTokens.forEach((token) => this.localTokens.push(token + shift));
    findings.localNames.forEach((name) => this.localNames.add(name));
    absorbNames(this.unknownNames, findings.unknownNames);
  }

  findings(): Findings {
    const {
      uses,
      unknownMembers,
      typeNames,
      templates,
      templateArguments,
      localNames,
      localTokens,
      unknownNames,
      unvisited,
    } = this;
    return {
      uses,
      unknownMembers,
      typeNames,
      templates,
      templateArguments,
      localNames,
      localTokens,
      unknownNames,
      unvisited,
    };
  }

  private isKnown(key: unknown, certainty: Certainty): boolean {
    const known = this.uses.get(key);
    return known !== undefined && RANK[known.certainty] <= RANK[certainty] && !this.onSpelled;
  }

  private note(key: unknown, certainty: Certainty, position: Position, subject: Subject): void {
    let use = this.uses.get(key);
    if (!use) this.uses.set(key, (use = newUse(certainty, position, subject)));
    else {
      const { declarations } = use;
      const more = subject.declarations?.filter((declared) => !declarations.includes(declared));
      if (more?.length) use.declarations = declarations.concat(more);
      if (RANK[certainty] < RANK[use.certainty]) {
        const segmentIndex = isCertain(use.certainty)
          ? Math.min(use.segmentIndex, position.segmentIndex)
          : position.segmentIndex;
        Object.assign(use, { certainty, segmentIndex, offset: position.offset, token: position.token ?? use.token });
      }
    }
    if (certainty === 'spelled') this.onSpelled?.(use, position);
  }
}

export function newUse(certainty: Certainty, { offset, segmentIndex, token }: Position, subject: Subject): Use {
  const {
    name,
    declarations = [],
    preferred = declarations,
    forwardDeclarations = [],
    macro,
    namespace,
    header,
    standardHeaders,
    needsDefinition = false,
    isOwn = false,
    hasOwnOverload = false,
  } = subject;
  return {
    name,
    certainty,
    offset,
    segmentIndex,
    token,
    declarations,
    preferred,
    forwardDeclarations,
    macro,
    namespace,
    header,
    standardHeaders,
    needsDefinition,
    isOwn,
    hasOwnOverload,
  };
}
