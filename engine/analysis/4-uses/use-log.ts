import type { UseKind } from '../../../protocol/report.ts';
import { obtain } from '../../collections.ts';
import type { Macro } from '../1-preprocess/macro.ts';
import type { SourceFile } from '../1-preprocess/source-file.ts';
import { spellings } from '../1-preprocess/spellings.ts';
import { standardHeadersFor } from '../../stdlib/table.ts';
import { qualifiedNameOf, type Declared, type Namespace } from '../3-symbols/model.ts';
import { StandardName, type Placement, type Program } from '../3-symbols/program.ts';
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

/** A place in the analysed file. `slot` counts its own segments: what an earlier include brings is known there. */
export interface Position {
  offset: number;
  slot: number;
  /** Its index in the file's code; absent for a place outside that. */
  token?: number;
}

export interface Use extends Position {
  name: string;
  certainty: Certainty;
  /** Other files' declarations of the symbol, or of the overloads that can take the call. */
  declarations: Declared[];
  /** Those of them that fit the call best. */
  preferred: Declared[];
  /** Where the definition of a class is needed: its other declarations, which provide it but do not suffice. */
  forwardDeclarations: Declared[];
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
  'uses' | 'unknownMembers' | 'typeNames' | 'templates' | 'templateArguments' | 'localNames' | 'unknownNames'
>;

/** All that one file uses, each symbol once, with its surest use. */
export class UseLog {
  readonly uses = new Map<unknown, Use>();
  /** Members and operators applied to values whose type is not known. */
  readonly unknownMembers = new Map<number, Position>();
  /** By name: the classes that the file gives to templates, with those templates. */
  readonly templateArguments = new Map<number, { templates: Set<Declared>; position: Position }>();
  /** Other files' templates that it instantiates, the standard ones aside. */
  readonly templates = new Map<Declared, Position>();
  /** By name: the classes that it needs whole, and the templates that it names. */
  readonly typeNames = new Map<number, Position>();
  /** Names in inactive branches that nothing compiled declares. */
  readonly inactiveNames = new Map<number, Position>();
  readonly localNames = new Set<number>();
  /** The members whose definitions have been looked for. */
  readonly membersSeen = new Set<Declared>();
  /** The classes whose fields have been looked at for what they own. */
  readonly objectsSeen = new Set<ClassEntity>();
  /** Names that lookup did not find. They may come from a header that was not found, or by a way that it missed. */
  readonly unknownNames = new Map<number, Position>();
  inTemplate = false;
  slot = 0;
  /** The tokens that are being read: the file's code, or its macro bodies and inactive branches. */
  stream: TokenStream;
  /** When set, members and function bodies that it does not pick are passed over. */
  onlyWhereNamed: ((from: number, to: number) => boolean) | undefined;
  /** Called for every written name, not only the first of each. */
  onSpelled: ((use: Use, position: Position) => void) | undefined;

  constructor(
    private readonly program: Program,
    readonly placement: Placement,
  ) {
    this.stream = placement.summary.stream;
  }

  certaintyOf(token: number): Certainty {
    return token >= 0 && this.stream.isSpelled(token) ? 'spelled' : 'expanded';
  }

  /** Code from a textual file counts as written at its include. */
  positionOf(token: number): Position {
    const { stream, slot } = this;
    const { summary, inclusion } = this.placement;
    const at = Math.min(Math.max(token, 0), stream.length - 1);
    let part = stream === summary.stream ? summary.partAt(at) : -1;
    if (part < 0 || summary.parts[part].source === summary.source) {
      return { offset: stream.offsetAt(at), slot, token: part < 0 ? undefined : at };
    }
    while (summary.parts[part].source !== summary.source) part--;
    const { hash } = inclusion.source.directives[summary.parts[part].include?.directive ?? 0] ?? { hash: 0 };
    return { offset: inclusion.source.offsets[hash], slot, token: at };
  }

  noteDeclarations(
    declarations: Declared[],
    certainty: Certainty,
    token: number,
    preferred: Declared[] = declarations,
  ): void {
    const { summary } = this.placement;
    const first = preferred[0];
    const key = first.chunk.summary === summary ? declarations.find(({ chunk }) => chunk.summary !== summary) : first;
    if (!key) return;
    const known = this.uses.get(key);
    if (
      known &&
      !this.onSpelled &&
      RANK[known.certainty] <= RANK[certainty] &&
      (known.declarations.length >= declarations.length ||
        (known.hasOwnOverload &&
          declarations.every(
            (declared) => declared.chunk.summary === summary || known.declarations.includes(declared),
          )))
    )
      return;
    if (first instanceof StandardName) return this.noteStandard(first, first.headers, certainty, token);
    const foreign = declarations.filter(({ chunk }) => chunk.summary !== summary);
    const name = qualifiedNameOf(first);
    const isSystem = foreign.some(({ chunk }) => this.program.isSystem(chunk));
    this.note(key, certainty, this.positionOf(token), {
      name,
      declarations: foreign,
      preferred: preferred.filter(({ chunk }) => chunk.summary !== summary),
      hasOwnOverload: foreign.length < declarations.length,
      isOwn: preferred.some(({ chunk }) => chunk.summary === summary),
      standardHeaders: isSystem ? standardHeadersFor(name, this.program.language) : undefined,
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
    const { summary } = this.placement;
    if (!declared.isDefinition || declared.chunk.summary === summary || this.isKnown(declared.chunk, certainty)) return;
    const name = qualifiedNameOf(declared);
    const standardHeaders = this.program.isSystem(declared.chunk)
      ? standardHeadersFor(name, this.program.language)
      : undefined;
    const position = this.positionOf(token);
    if (isCertain(certainty)) this.noteName(this.typeNames, declared.name, token);
    this.note(declared.chunk, certainty, position, {
      name,
      declarations: [declared],
      forwardDeclarations: entity.declarations.filter(({ chunk }) => chunk.summary !== summary),
      needsDefinition: true,
      standardHeaders,
    });
  }

  noteNamespace(namespace: Namespace, token: number): void {
    this.note(namespace, 'shared', this.positionOf(token), { name: namespace.prefix.slice(0, -2), namespace });
  }

  noteMacro(macro: Macro, certainty: Certainty, offset: number): void {
    const name = spellings.textOf(macro.name);
    const standardHeaders = this.program.graph.isSystem(macro.source)
      ? standardHeadersFor(name, this.program.language)
      : undefined;
    this.note(macro, certainty, { offset, slot: this.slot }, { name, macro, standardHeaders });
  }

  noteOtherConfiguration(header: SourceFile, name: number, position: Position): void {
    this.note(header, 'inactive', position, { name: spellings.textOf(name), header });
  }

  noteName(names: Map<number, Position>, name: number, token: number): void {
    if (!names.has(name)) names.set(name, this.positionOf(token));
  }

  noteTemplateArgument(name: number, template: Declared | undefined, token: number): void {
    const { templates } = obtain(this.templateArguments, name, () => ({
      templates: new Set<Declared>(),
      position: this.positionOf(token),
    }));
    if (template && template.chunk.summary !== this.placement.summary) templates.add(template);
  }

  noteTemplate(template: Declared, token: number): void {
    this.noteName(this.typeNames, template.name, token);
    if (
      template.kind !== 'standard' &&
      template.chunk.summary !== this.placement.summary &&
      !this.templates.has(template)
    )
      this.templates.set(template, this.positionOf(token));
  }

  /** Takes in the findings on one declaration, whose tokens have since moved by `shift`. */
  absorb(findings: Findings, shift: number): void {
    const moved = ({ token }: Position): number => token! + shift;
    for (const [key, use] of findings.uses) {
      const known = this.uses.get(key);
      if (!known || RANK[use.certainty] < RANK[known.certainty] || use.declarations.length > 1)
        this.note(key, use.certainty, this.positionOf(moved(use)), use);
    }
    for (const [name, position] of findings.unknownMembers) this.noteName(this.unknownMembers, name, moved(position));
    for (const [name, position] of findings.typeNames) this.noteName(this.typeNames, name, moved(position));
    for (const [template, position] of findings.templates) this.noteTemplate(template, moved(position));
    for (const [name, { templates, position }] of findings.templateArguments) {
      for (const template of [undefined, ...templates]) this.noteTemplateArgument(name, template, moved(position));
    }
    for (const name of findings.localNames) this.localNames.add(name);
    for (const [name, position] of findings.unknownNames) this.noteName(this.unknownNames, name, moved(position));
  }

  /** Holds nothing of the file itself, so keeping it does not keep an old version of the file alive. */
  findings(): Findings {
    const { uses, unknownMembers, typeNames, templates, templateArguments, localNames, unknownNames } = this;
    return { uses, unknownMembers, typeNames, templates, templateArguments, localNames, unknownNames };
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
      use.declarations = declarations.concat(
        subject.declarations?.filter((declared) => !declarations.includes(declared)) ?? [],
      );
      if (RANK[certainty] < RANK[use.certainty]) {
        const slot = isCertain(use.certainty) ? Math.min(use.slot, position.slot) : position.slot;
        Object.assign(use, { certainty, slot, offset: position.offset, token: position.token ?? use.token });
      }
    }
    if (certainty === 'spelled') this.onSpelled?.(use, position);
  }
}

export function newUse(certainty: Certainty, { offset, slot, token }: Position, subject: Subject): Use {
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
    slot,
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
