// What a file may need without naming it. No template is instantiated here, so the names decide: those in the text of
// every template that the file may instantiate, and those of every type that it may hand to one.
import { spellings } from '../1-preprocess/spellings.ts';
import { Punct } from '../1-preprocess/tokens.ts';
import { Role } from '../2-parse/roles.ts';
import { CONVERSION, OPERATOR_NAMES } from '../2-parse/token-stream.ts';
import { classScopeOf } from '../3-symbols/class-scope.ts';
import { CONSTRUCTOR, type ClassScope, type LazyDecl, type NamedDecl } from '../3-symbols/model.ts';
import { parseDecl } from '../3-symbols/parse-decl.ts';
import { StandardName, type SymbolTable } from '../3-symbols/symbol-table.ts';
import { virtualNamesIn } from './virtual-names.ts';
import { namespaceOf } from '../4-uses/lookup.ts';
import { mayBeCalledOnElements, standardTemplateUses } from '../4-uses/standard-types.ts';
import type { Position, UseLog } from '../4-uses/use-log.ts';
import {
  isOperatorName,
  isTemplate,
  sortOf,
  wordsOf,
  wordsOfHead,
  wordsOfParameters,
  wordsOfPattern,
} from './decl-words.ts';

/** A declaration that the file may need. `isSure`: an instantiation that the file asks for by name selects it. */
export interface Reference {
  decl: LazyDecl;
  position: Position;
  kind: 'definition' | 'extension';
  isSure: boolean;
}

/** A specialisation or a function whose name has come up. It counts once a type that it is for has come up too. */
interface Candidate {
  decl: LazyDecl;
  name: number;
  types: number[];
  isSpecialisation: boolean;
}

/** What the language calls with no name written. */
const CALLED_UNNAMED = [
  CONVERSION,
  CONSTRUCTOR,
  ...['operator()', 'operator[]', 'operator->', 'operator=', 'begin', 'end', 'get'].map((name) => spellings.idOf(name)),
];
/** `a != b` may call `operator==`, and `a < b` `operator<=>`. */
const REWRITTEN = new Map(
  [
    [Punct.NotEqual, Punct.Equal],
    ...[Punct.Less, Punct.Greater, Punct.LessEqual, Punct.GreaterEqual].map((role) => [role, Punct.Spaceship]),
  ].map(([written, called]) => [OPERATOR_NAMES[written], [OPERATOR_NAMES[called]]]),
);
const NONE: never[] = [];
const NO_POSITION: Position = { offset: 0, segmentIndex: Infinity };
const earlier = (a: Position, b: Position): Position => (a.segmentIndex <= b.segmentIndex ? a : b);

export class ReferenceClosure {
  private readonly references = new Map<LazyDecl, Reference>();
  /** The names in the text that may be instantiated. */
  private readonly code = new Set<number>();
  /** Those that the project's own text has, and the members that the file applies to values of unknown type. */
  private readonly members = new Set<number>(CALLED_UNNAMED);
  /** The names of the types that this text may come by. */
  private readonly types = new Set<number>();
  private readonly entered = new Set<LazyDecl>();
  private readonly seenMembers = new Set<LazyDecl>();
  private readonly toEnter: LazyDecl[] = [];
  private readonly classes: { scope: ClassScope; isLibrary: boolean }[] = [];
  private candidates: Candidate[] = [];
  /** Where the file first does anything that the names decide. */
  private position = NO_POSITION;
  /** A value goes to code of which nothing is known, so that every name counts as called. */
  private callsAnything = false;
  private needsEveryDefinition = false;
  private readsOwnTemplate = false;
  private readonly standardTemplates: StandardName[] = [];

  constructor(
    private readonly symbols: SymbolTable,
    private readonly log: UseLog,
    /** A fix may declare any class ahead. */
    private readonly declaresAhead: boolean,
    /** Which of the log's findings it starts from. */
    private readonly counts: (position: Position) => boolean = () => true,
  ) {}

  /** For what the resolver has followed. */
  addInstantiations(): void {
    const { log } = this;
    for (const [template, position] of log.templates) {
      if (!this.counts(position)) continue;
      this.noteAt(position);
      this.addTemplate(template);
    }
    for (const [name, { templates, position }] of log.templateArguments) {
      if (!this.counts(position)) continue;
      this.noteAt(position);
      this.addType(name);
      for (const template of templates) this.addTemplate(template);
    }
    // The members that the compiler writes for a class instantiate those of its fields and bases.
    for (const [name, position] of log.typeNames) {
      if (!this.counts(position)) continue;
      this.noteAt(position);
      this.addSpecialisationsOf(name);
      this.addMembersDefinedApart(name);
      for (const decl of this.declsOf(this.symbols.index.classDefinitions, name))
        if (!this.symbols.isSystem(decl)) this.addTemplatesNamedBy(decl);
    }
  }

  /** `x.name`, or an operator, where the type of `x` is not known. It may be any that the file has come by. */
  addUnknownMembers(): void {
    const { log } = this;
    for (const [name, position] of log.unknownMembers) {
      if (!this.counts(position)) continue;
      this.noteAt(position);
      this.members.add(name);
      this.addName(name);
    }
  }

  /** A word in code that was not followed: it may be a member, a template or a function, with any type in its head. */
  addUnfollowed(name: number, position: Position): void {
    const { index } = this.symbols;
    this.noteAt(position);
    this.members.add(name);
    this.addName(name);
    for (const decl of isOperatorName(name) ? NONE : this.declsOf(index.anywhere, name)) this.addTypesOf(decl);
    this.addType(name);
  }

  /** The types of the values that code may get from a declaration. */
  addValuesOf({ decl, name, kind }: NamedDecl): void {
    if (kind === 'function') this.addResultTypeOf(decl, name);
    else if (kind !== 'standard') this.addTypesOf(decl);
  }

  /** A result that is deduced may be of any type that the body has. */
  addTypesOf(decl: LazyDecl): void {
    if (this.isInStandardLibrary(decl)) return;
    const { stream } = decl.variant;
    const isDeduced = [Role.Auto, Role.TypeOperator].some(
      (role) => stream.find(role, decl.head, decl.headEnd) < decl.headEnd,
    );
    if (isDeduced) this.enter(decl);
    for (const word of wordsOfHead(decl)) this.addType(word);
    // `Traits::type`
    for (let at = decl.head; at < decl.headEnd && stream.roles[at] !== Punct.OpenBrace; at++)
      if (stream.roles[at] === Punct.Scope) this.members.add(stream.idAt(at + 1));
  }

  /** For `class Foo { ... };` and `void Foo::bar() { ... }`. */
  addOwnClassOf(decl: LazyDecl): void {
    const { stream } = decl.variant;
    if (!stream.cplusplus) return;
    const end = Math.min(
      stream.find(Punct.OpenParen, decl.head, decl.headEnd),
      stream.find(Punct.OpenBrace, decl.head, decl.headEnd),
    );
    for (let at = decl.head; at < end; at++)
      if (stream.roles[at + 1] === Punct.Scope || stream.roles[at - 1] === Role.Class) this.addType(stream.idAt(at));
  }

  addUnknownCallee(): void {
    this.callsAnything = true;
  }

  /** `needsEveryDefinition`: some code that was not followed may need any of these types whole. */
  close(needsEveryDefinition: boolean): Reference[] {
    this.needsEveryDefinition = needsEveryDefinition;
    let asked = 0;
    for (let size = -1; size !== this.size;) {
      size = this.size;
      const askers = this.standardTemplates.length + +this.callsAnything;
      if (askers > asked) this.addExtensionsByType();
      asked = askers;
      for (let decl = this.toEnter.pop(); decl; decl = this.toEnter.pop()) this.read(decl);
      for (const { scope, isLibrary } of this.classes) this.addNamedMembers(scope, isLibrary);
      const waiting = this.candidates.splice(0).filter((candidate) => !this.accept(candidate));
      this.candidates = waiting.concat(this.candidates);
    }
    for (const name of this.types) this.needDefinitions(name);
    return [...this.references.values()];
  }

  private get size(): number {
    return this.code.size + this.types.size + this.entered.size + this.members.size + this.standardTemplates.length;
  }

  private noteAt(position: Position): void {
    this.position = earlier(this.position, position);
  }

  private declsOf(table: Map<number, LazyDecl[]>, name: number): LazyDecl[] {
    const decls = table.get(name);
    return decls ? this.symbols.included(decls) : NONE;
  }

  private isInStandardLibrary({ variant }: LazyDecl): boolean {
    return this.symbols.enteredVariants.get(variant)?.inStandardLibrary ?? false;
  }

  private need(decl: LazyDecl, kind: Reference['kind'], sureAt?: Position): void {
    if (decl.variant === this.log.enteredVariant.variant || this.references.get(decl)?.isSure) return;
    this.references.set(decl, { decl, kind, position: sureAt ?? this.position, isSure: sureAt !== undefined });
  }

  private addTemplate(template: NamedDecl): void {
    if (template instanceof StandardName) {
      if (!this.standardTemplates.includes(template)) this.standardTemplates.push(template);
      return;
    }
    const { decl } = template;
    this.enter(decl);
    this.addSpecialisationsOf(template.name);
    if (decl.outermost && isTemplate(decl.outermost)) this.enter(decl.outermost);
    else if (decl.scope.kind === 'class') this.addType(decl.scope.declared.name);
    // `template <class T> T Setting::get() const { ... }` has the text that the class lacks.
    for (const apart of this.declsOf(this.symbols.index.qualified, template.name))
      if (isTemplate(apart)) this.enter(apart);
    if (decl.body < 0)
      for (const other of this.declsOf(this.symbols.index.anywhere, template.name))
        if (isTemplate(other)) this.enter(other);
  }

  private enter(decl: LazyDecl): void {
    if (this.entered.has(decl) || this.isInStandardLibrary(decl)) return;
    this.entered.add(decl);
    this.toEnter.push(decl);
  }

  /** A library's templates have the definitions that they need, but may call on what the project adds. */
  private read(decl: LazyDecl): void {
    const isLibrary = this.symbols.isSystem(decl);
    this.readsOwnTemplate ||= !isLibrary && isTemplate(decl);
    for (const word of wordsOf(decl)) {
      this.addName(word);
      if (isLibrary) continue;
      this.members.add(word);
      this.addType(word);
    }
  }

  private addName(name: number): void {
    if (this.code.has(name)) return;
    this.code.add(name);
    for (const other of REWRITTEN.get(name) ?? NONE) this.addName(other);
    const { index } = this.symbols;
    for (const decl of this.declsOf(index.anywhere, name)) {
      if (this.isInStandardLibrary(decl)) continue;
      const sort = sortOf(decl);
      if (sort === 'function') this.addFunction(decl, name);
      else if (isTemplate(decl) || sort === 'alias') this.enter(decl);
      if (sort === 'value' && !this.symbols.isSystem(decl)) this.addTypesOf(decl);
    }
    const [standard] = index.cplusplus ? this.symbols.standardMembers(name) : NONE;
    if (standard instanceof StandardName && this.members.has(name)) this.addTemplate(standard);
    this.addSpecialisationsOf(name);
    this.addMembersDefinedApart(name);
    for (const decl of this.declsOf(index.qualified, name)) {
      if (!isTemplate(decl) || this.isInStandardLibrary(decl)) continue;
      const owners = wordsOfHead(decl).filter((word) => index.byQualifier.get(word)?.includes(decl));
      this.candidates.push({ decl, name, types: this.typesAmong(owners), isSpecialisation: true });
    }
  }

  private addFunction(decl: LazyDecl, name: number): void {
    const types = this.typesAmong(wordsOfParameters(decl));
    // Lookup at the instantiation is by the arguments' types alone, so it cannot find `void f(int)`.
    if (types.length > 0 || isTemplate(decl)) this.candidates.push({ decl, name, types, isSpecialisation: false });
    if (isOperatorName(name)) return;
    if (isTemplate(decl)) this.enter(decl);
    else if (!this.symbols.isSystem(decl)) this.addResultTypeOf(decl, name);
  }

  private addResultTypeOf(decl: LazyDecl, name: number): void {
    const { stream } = decl.variant;
    const { roles } = stream;
    const { head, headEnd } = decl;
    if ([Role.Auto, Role.TypeOperator].some((role) => stream.find(role, head, headEnd) < headEnd))
      return this.addTypesOf(decl);
    for (
      let at = head;
      at < headEnd && roles[at] !== Role.Operator && !(stream.idAt(at) === name && roles[at + 1] === Punct.OpenParen);
      at++
    ) {
      if (roles[at] === Role.Identifier) this.addType(stream.idAt(at));
      if (roles[at - 1] === Punct.Scope) this.members.add(stream.idAt(at));
    }
  }

  private addSpecialisationsOf(name: number): void {
    const { index } = this.symbols;
    for (const decl of this.declsOf(index.specialisations, name)) {
      if (
        this.isInStandardLibrary(decl) ||
        this.entered.has(decl) ||
        this.candidates.some((other) => other.decl === decl)
      )
        continue;
      const pattern = wordsOfPattern(
        decl,
        name,
        (word) => this.declsOf(index.classDefinitions, word).length > 0,
        (word) => this.typesAmong([word]).length === 0,
      );
      this.candidates.push({ decl, name, types: this.typesAmong(pattern), isSpecialisation: true });
    }
  }

  /** `template <class T> void Box<T>::fill() { ... }` may run unnamed: it may be virtual, a constructor or an operator. */
  private addMembersDefinedApart(owner: number): void {
    for (const decl of this.declsOf(this.symbols.index.byQualifier, owner)) {
      const { stream } = decl.variant;
      if (this.isInStandardLibrary(decl) || stream.roles[decl.head] === Role.Class) continue;
      const isSpecialMember = this.symbols.index.qualified.get(owner)?.includes(decl) ?? false;
      const isOfTemplate = this.declsOf(this.symbols.index.classDefinitions, owner).some(isTemplate);
      const sureAt = isSpecialMember || isOfTemplate ? this.log.typeNames.get(owner) : undefined;
      if (!sureAt && !isOfTemplate && !(this.log.typeNames.has(owner) && this.mayRunUnnamed(decl))) continue;
      this.need(decl, 'extension', sureAt);
      if (isOfTemplate) this.enter(decl);
    }
  }

  /** An operator, or a function that some class declares virtual. */
  private mayRunUnnamed(decl: LazyDecl): boolean {
    const [declared] = parseDecl(decl).declared;
    return !declared || isOperatorName(declared.name) || virtualNamesIn(this.symbols).has(declared.name);
  }

  /** The standard library's text is not read: what it asks of a type is known by name. */
  private addExtensionsByType(): void {
    const { index, enteredVariants } = this.symbols;
    for (const { variant, inStandardLibrary } of enteredVariants.values()) {
      for (const { decl, name, table } of inStandardLibrary ? NONE : variant.listings) {
        const isSpecialisation = table === index.specialisations;
        if (!isSpecialisation && (table !== index.anywhere || !(this.callsAnything || isCalledByLibrary(name))))
          continue;
        const isAsked = isSpecialisation
          ? this.symbols.standardMembers(name).length > 0 &&
            this.standardTemplates.some((template) => standardTemplateUses(template, spellings.textOf(name), true))
          : this.standardTemplates.some((template) => standardTemplateUses(template, spellings.textOf(name), false));
        if (!isAsked && !this.callsAnything) continue;
        if (isSpecialisation) this.addSpecialisationsOf(name);
        else if (sortOf(decl) === 'function') this.addFunction(decl, name);
      }
    }
  }

  /** The words that name a type outside the standard library. */
  private typesAmong(words: number[]): number[] {
    const isType = (decl: LazyDecl): boolean => !this.isInStandardLibrary(decl) && /type|alias/.test(sortOf(decl));
    return words.filter((word) => this.declsOf(this.symbols.index.anywhere, word).some(isType));
  }

  /** Whether the file may come by the type. It may come by the one behind an alias under any other name. */
  private hasType(name: number, seen = new Set<number>()): boolean {
    if (
      this.types.has(name) ||
      (this.code.has(name) &&
        this.declsOf(this.symbols.index.anywhere, name).some((decl) => this.symbols.isSystem(decl)))
    )
      return true;
    seen.add(name);
    return this.declsOf(this.symbols.index.anywhere, name).some(
      (decl) =>
        sortOf(decl) === 'alias' &&
        this.typesAmong(wordsOfHead(decl)).every((word) => seen.has(word) || this.hasType(word, seen)),
    );
  }

  private accept(candidate: Candidate): boolean {
    const { decl, types, isSpecialisation } = candidate;
    const has = (type: number): boolean => this.hasType(type);
    const fits = isSpecialisation ? types.every(has) : types.length > 0 ? types.some(has) : this.hasTypeIn(decl);
    if (!fits) return false;
    this.need(decl, 'extension', this.selectionOf(candidate));
    if (isTemplate(decl)) this.enter(decl);
    else this.addTypesOf(decl);
    return true;
  }

  /** For `template <class T> bool operator==(T, T)`, which is found for the types of its namespace. */
  private hasTypeIn({ scope }: LazyDecl): boolean {
    for (const name of this.types)
      if (this.symbols.index.anywhere.get(name)?.some((decl) => decl.scope === scope && sortOf(decl) === 'type'))
        return true;
    return false;
  }

  /** Where the file gives a type that the candidate is for to a template whose own text has the candidate's name. */
  private selectionOf({ decl, name, types, isSpecialisation }: Candidate): Position | undefined {
    const { log } = this;
    const mentionsIt = (other: LazyDecl): boolean => wordsOf(other).includes(name);
    const selects = (template: NamedDecl): boolean =>
      template instanceof StandardName
        ? standardTemplateUses(template, spellings.textOf(name), isSpecialisation)
        : this.leadsTo(template.decl, name);
    const naming = isSpecialisation
      ? (log.typeNames.get(name) ?? [...log.templates].find(([template]) => mentionsIt(template.decl))?.[1])
      : undefined;
    // A library's template calls its own function template for built-in and standard types, which are not followed.
    const isSibling = (template: NamedDecl): boolean =>
      template.name !== name &&
      namespaceOf(template.decl.scope) === decl.scope &&
      mentionsIt(template.decl.outermost ?? template.decl);
    if (types.length === 0 && isSpecialisation) return naming;
    const derivesFrom = (given: number): boolean =>
      this.declsOf(this.symbols.index.classDefinitions, given).some((other) =>
        wordsOfHead(other).some((base) => types.includes(base)),
      );
    for (const [type, given] of log.templateArguments) {
      if (!types.includes(type) && (isSpecialisation || !derivesFrom(type))) continue;
      const isUnknownCall = given.templates.size === 0 && log.unknownMembers.has(name);
      if (naming || isUnknownCall || [...given.templates].some(selects)) return given.position;
    }
    const isFunctionTemplate = isTemplate(decl) && !isSpecialisation && !isOperatorName(name);
    return isFunctionTemplate ? [...log.templates].find(([template]) => isSibling(template))?.[1] : undefined;
  }

  private addType(name: number): void {
    if (this.types.has(name)) return;
    const decls = this.declsOf(this.symbols.index.anywhere, name).filter((decl) => !this.isInStandardLibrary(decl));
    if (!decls.some((decl) => /type|alias/.test(sortOf(decl)))) return;
    this.types.add(name);
    for (const decl of decls) {
      const sort = sortOf(decl);
      if (sort !== 'type' && sort !== 'alias') continue;
      // An alias gives what it stands for, and a class its bases.
      this.addTypesOf(decl);
      if (isTemplate(decl)) this.addName(name);
      const { stream } = decl.variant;
      if (stream.find(Punct.OpenBrace, decl.head, decl.headEnd) === decl.headEnd) continue;
      const defined = parseDecl(decl).declared.find(({ kind }) => kind === 'class');
      if (defined) this.classes.push({ scope: classScopeOf(defined), isLibrary: this.symbols.isSystem(decl) });
    }
  }

  private addTemplatesNamedBy({ variant: { stream }, head, headEnd }: LazyDecl): void {
    const { roles } = stream;
    for (let at = head; at < headEnd; at++) {
      if (roles[at] === Punct.OpenParen) at = stream.after(at) - 1;
      else if (roles[at] === Punct.OpenBrace && roles[at - 1] !== Role.Identifier && roles[at - 1] !== Punct.Greater)
        at = stream.after(at) - 1;
      else if (roles[at] === Role.Identifier && roles[at + 1] === Punct.Less) {
        this.addMembersDefinedApart(stream.idAt(at));
      }
    }
  }

  /** Code comes by the type of a member only by naming the member. */
  private addNamedMembers({ decls }: ClassScope, isLibrary: boolean): void {
    for (const [name, members] of decls) {
      const isNamed = this.callsAnything || this.members.has(name) || (!isLibrary && this.code.has(name));
      if (!isNamed && !this.needsEveryDefinition) continue;
      for (const member of members) {
        // Destroying an object destroys what a field such as `unique_ptr<Impl> impl;` owns.
        const owns = (): boolean =>
          !isLibrary &&
          sortOf(member) === 'value' &&
          member.variant.stream.find(Punct.Less, member.head, member.headEnd) < member.headEnd;
        if (this.entered.has(member) || (!isNamed && !owns())) continue;
        if (isTemplate(member) || sortOf(member) === 'type') this.enter(member);
        else if (!this.seenMembers.has(member)) {
          this.seenMembers.add(member);
          if (sortOf(member) === 'function' && name !== CONVERSION && !this.needsEveryDefinition)
            this.addResultTypeOf(member, name);
          else this.addTypesOf(member);
        }
      }
    }
  }

  /** Whoever has a class that is nowhere declared ahead has its definition too. */
  private needDefinitions(name: number): void {
    const { index } = this.symbols;
    for (const decl of this.declsOf(index.classDefinitions, name)) {
      const isElsewhere = ({ variant }: LazyDecl): boolean => variant.source !== decl.variant.source;
      const isDeclaredAhead = [index.anywhere, index.tagMentions].some((table) =>
        this.declsOf(table, name).some(isElsewhere),
      );
      if (!isDeclaredAhead && !this.declaresAhead) continue;
      const isInstantiated = this.readsOwnTemplate;
      if (this.needsEveryDefinition || isInstantiated || this.hasUnknownMember(decl))
        this.need(decl, 'definition', this.instantiationNeeding(decl, name));
    }
  }

  /** Where the file instantiates a template that makes an object of a class that it lacks, or reaches into one. */
  private instantiationNeeding(decl: LazyDecl, name: number): Position | undefined {
    const { log, symbols } = this;
    for (const [template, position] of log.templates) {
      const { variant, head, end } = template.decl;
      if (symbols.isSystem(template.decl) || symbols.graph.closureOf(variant.source).has(decl.variant.source)) continue;
      const { stream } = variant;
      const { roles } = stream;
      const isInvolved = log.templateArguments.get(name)?.templates.has(template) || this.leadsTo(template.decl, name);
      for (let at = head; isInvolved && at < end; at++) {
        const isAccess = roles[at - 1] === Punct.Arrow || roles[at - 1] === Punct.Dot;
        const isMereMention =
          roles[at + 1] === Punct.Star || roles[at + 1] === Punct.Amp || roles[at - 1] === Role.Class;
        if (isAccess ? wordsOf(decl).includes(stream.idAt(at)) : stream.idAt(at) === name && !isMereMention)
          return position;
      }
    }
    return undefined;
  }

  /** Whether a template has the name, or names a template that does. */
  private leadsTo(template: LazyDecl, name: number): boolean {
    const mentionsIt = (decl: LazyDecl): boolean => isTemplate(decl) && wordsOf(decl).includes(name);
    const words = wordsOf(template);
    return (
      words.includes(name) ||
      words.some((word) => !isOperatorName(word) && this.declsOf(this.symbols.index.anywhere, word).some(mentionsIt))
    );
  }

  private hasUnknownMember(decl: LazyDecl): boolean {
    const hasBases = decl.variant.stream.find(Punct.Colon, decl.head, decl.headEnd) < decl.headEnd;
    return (
      this.log.unknownMembers.size > 0 &&
      (hasBases || wordsOf(decl).some((word) => this.log.unknownMembers.has(word) && !isOperatorName(word)))
    );
  }
}

const libraryCalls = new Map<number, boolean>();

/** A cheap test that spares asking each template. */
function isCalledByLibrary(name: number): boolean {
  let isCalled = libraryCalls.get(name);
  if (isCalled === undefined) libraryCalls.set(name, (isCalled = mayBeCalledOnElements(spellings.textOf(name))));
  return isCalled;
}
