// What a file may need without naming it. No template is instantiated here, so names decide: those in the text of every
// template of the project that the file may instantiate, and those of every type that it may hand to one.
import { append } from '../../collections.ts';
import { IdBits, spellings } from '../1-preprocess/spellings.ts';
import { Punct } from '../1-preprocess/tokens.ts';
import { Role } from '../2-parse/roles.ts';
import { CONVERSION, OPERATOR_NAMES, type TokenStream } from '../2-parse/token-stream.ts';
import { classScopeOf } from '../3-symbols/class-scope.ts';
import { CONSTRUCTOR, type LazyDecl, type NamedDecl } from '../3-symbols/model.ts';
import { parseDecl } from '../3-symbols/parse-decl.ts';
import { StandardName, type SymbolTable } from '../3-symbols/symbol-table.ts';
import { mayBeCalledOnElements, standardTemplateUses } from '../4-uses/standard-types.ts';
import type { Position, UseLog } from '../4-uses/use-log.ts';
import { headHas, isOperatorName, isTemplate, sortOf, wordsOf, wordsOfHead } from './decl-words.ts';
import { NameMeanings, type Extension } from './name-meanings.ts';
import { virtualNamesIn } from './virtual-names.ts';

/** A declaration that the file may need. */
export interface Reference {
  decl: LazyDecl;
  position: Position;
  /** The class whose definition it is, or else what it adds to a template or a type. */
  subject: { definitionOf: number } | { extension: Extension } | { isSure: boolean };
}

/** What the language calls with no name written. */
const CALLED_UNNAMED = [
  CONVERSION,
  CONSTRUCTOR,
  ...['operator()', 'operator[]', 'operator->', 'operator=', 'begin', 'end', 'get'].map((name) => spellings.idOf(name)),
];
/** `a != b` may call `operator==`, and `a < b` `operator<=>`. */
const REWRITTEN = new Map([
  [OPERATOR_NAMES[Punct.NotEqual], OPERATOR_NAMES[Punct.Equal]],
  ...[Punct.Less, Punct.Greater, Punct.LessEqual, Punct.GreaterEqual].map((role): [number, number] => [
    OPERATOR_NAMES[role],
    OPERATOR_NAMES[Punct.Spaceship],
  ]),
]);

/** It only grows: each `close` returns what the additions since the last one have brought. */
export class ReferenceClosure {
  /** It has read a template of the project, which may need any of its types whole. */
  readsTemplate = false;
  private readonly meanings: NameMeanings;
  private found: Reference[] = [];
  private readonly needed = new Set<LazyDecl>();
  /** The names in the text that may be instantiated. */
  private readonly code = new IdBits();
  /** Those that may name a member. */
  private readonly members = new IdBits(CALLED_UNNAMED);
  /** The names of the types that this text may come by, and the scopes that declare them. */
  private readonly types = new Set<number>();
  /** Every name that was taken for a type's, with those of nested classes. */
  private readonly typeWords = new IdBits();
  private readonly nestedClasses: Extension[] = [];
  private readonly typeScopes = new Set<LazyDecl['scope']>();
  private readonly convertibleScopes = new Set<LazyDecl['scope']>();
  private readonly seen = new Set<LazyDecl>();
  /** Work that is yet to be done, which keeps the recursion flat. */
  private readonly toRead: LazyDecl[] = [];
  private readonly toOpen: LazyDecl[] = [];
  /** By name, the members of those types that no code has named so far. */
  private readonly unnamedMembers = new Map<number, LazyDecl[][]>();
  private readonly offered = new Set<LazyDecl>();
  private waiting: Extension[] = [];
  private readonly owners = new Set<number>();
  /** Where the file first does anything that the names decide. */
  private position: Position = { offset: 0, segmentIndex: Infinity };
  private readonly standardTemplates = new Set<StandardName>();
  private instantiatesLibrary = false;
  /** A value goes to code of which nothing is known, so that every name counts as called. */
  private callsAnything = false;
  /** Some code was not followed, and may need any of the types whole. */
  private needsEveryDefinition = false;

  /** `declaresAhead`: a fix may declare any class ahead. `mayPassBraces`: its code may have `f({1, 2})`. */
  constructor(
    private readonly symbols: SymbolTable,
    private readonly log: UseLog,
    private readonly declaresAhead: boolean,
    private readonly mayPassBraces = true,
  ) {
    this.meanings = NameMeanings.of(symbols);
  }

  /** Starts from those of the resolver's findings that `counts` picks. */
  addFollowed(counts: (position: Position) => boolean): void {
    const { log, meanings, symbols } = this;
    const starts = (position: Position): boolean => counts(position) && this.noteAt(position);
    for (const [template, position] of log.templates) if (starts(position)) this.addTemplate(template);
    for (const [name, { templates, position }] of log.templateArguments) {
      if (!starts(position)) continue;
      this.addType(name);
      for (const template of templates) this.addTemplate(template);
    }
    for (const [name, position] of symbols.index.cplusplus ? log.typeNames : []) {
      if (!starts(position)) continue;
      this.offer(meanings.specialisationsOf(name));
      this.addMembersDefinedApart(name);
      // The members that the compiler writes for a class instantiate those of its fields and bases.
      for (const decl of meanings.get(name).types) if (!symbols.isSystem(decl)) this.addTemplatesNamedBy(decl);
    }
    const unknown = [...log.unknownMembers].filter(([, position]) => starts(position));
    for (const [name] of unknown) this.addWord(name);
    // In `x.name`, an `x` of unknown type may have that of anything that the file names.
    for (const { certainty, declarations } of unknown.length > 0 ? log.uses.values() : []) {
      for (const { kind, decl, name } of certainty === 'possible' ? [] : declarations) {
        if (kind === 'function') this.addResultTypeOf(decl, name);
        else if (kind !== 'standard') this.addTypesOf(decl);
      }
    }
  }

  /** A word in code that was not followed: it may be a member, a template or a function, with any type in its head. */
  addUnfollowed(name: number, position: Position): void {
    this.needsEveryDefinition = true;
    this.noteAt(position);
    this.addWord(name);
    const { functions, values } = this.meanings.get(name);
    if (functions.length + values.length === 0 || isOperatorName(name)) return;
    for (const decl of functions.concat(values)) this.addTypesOf(decl);
  }

  /** For `class Foo { ... };` and `void Foo::bar() { ... }`, whose code may name the fields of `Foo`. */
  addOwnClassOf({ variant: { stream }, head, headEnd }: LazyDecl): void {
    const end = Math.min(stream.find(Punct.OpenParen, head, headEnd), stream.find(Punct.OpenBrace, head, headEnd));
    for (let at = head; stream.cplusplus && at < end; at++)
      if (stream.roles[at + 1] === Punct.Scope || stream.roles[at - 1] === Role.Class) this.addType(stream.idAt(at));
  }

  addUnknownCallee(): void {
    this.callsAnything = true;
    for (const name of [...this.unnamedMembers.keys()]) this.addMemberName(name);
  }

  close(): Reference[] {
    for (let asked = 0, size = -1; size !== this.size;) {
      size = this.size;
      while (this.toRead.length + this.toOpen.length > 0) {
        for (let decl = this.toRead.pop(); decl; decl = this.toRead.pop()) this.read(decl);
        for (let decl = this.toOpen.pop(); decl; decl = this.toOpen.pop()) this.open(decl);
      }
      const askers = this.standardTemplates.size + +this.instantiatesLibrary + +this.callsAnything;
      if (askers > asked)
        this.offer(this.meanings.orphans.filter((orphan) => !this.offered.has(orphan.decl) && this.isAskedFor(orphan)));
      asked = askers;
      const { waiting } = this;
      this.waiting = [];
      this.waiting = waiting.filter((extension) => !this.accept(extension)).concat(this.waiting);
    }
    if (this.needsEveryDefinition || this.readsTemplate || this.log.unknownMembers.size > 0) {
      for (const name of this.types) this.needDefinitions(name);
      for (const { decl, name } of this.nestedClasses) this.needDefinition(decl, name);
    }
    return this.found.splice(0);
  }

  private get size(): number {
    return (
      this.code.size +
      this.typeWords.size +
      this.seen.size +
      this.members.size +
      this.offered.size +
      this.nestedClasses.length
    );
  }

  private noteAt(position: Position): true {
    if (position.segmentIndex < this.position.segmentIndex) this.position = position;
    return true;
  }

  private need(decl: LazyDecl, subject: Reference['subject'], position = this.position): void {
    if (decl.variant === this.log.enteredVariant.variant || this.needed.has(decl)) return;
    this.needed.add(decl);
    this.found.push({ decl, position, subject });
  }

  private addTemplate(template: NamedDecl): void {
    if (template instanceof StandardName) return void this.standardTemplates.add(template);
    const { decl, name } = template;
    this.enter(decl);
    this.offer(this.meanings.specialisationsOf(name));
    if (decl.outermost && isTemplate(decl.outermost)) this.enter(decl.outermost);
    else if (decl.scope.kind === 'class') this.addType(decl.scope.declared.name);
    // Its text may be in another declaration.
    if (decl.body < 0 && decl.scope.kind === 'namespace') this.addName(name);
  }

  /** A library's templates have the definitions that they need. What they ask of others is known by name. */
  private enter(decl: LazyDecl): void {
    if (this.seen.has(decl)) return;
    this.seen.add(decl);
    if (!this.symbols.isSystem(decl)) this.toRead.push(decl);
    else if (isTemplate(decl) && !this.instantiatesLibrary) {
      this.instantiatesLibrary = true;
      for (const [name, lists] of [...this.unnamedMembers])
        if (this.isMemberForLibrary(name, lists.flat())) this.addMemberName(name);
    }
  }

  private read(decl: LazyDecl): void {
    this.readsTemplate ||= isTemplate(decl);
    const words = wordsOf(decl);
    for (let i = 0; i < words.length; i++) if (!this.code.has(words[i])) this.addWord(words[i]);
  }

  private addWord(name: number): void {
    this.addMemberName(name);
    this.addName(name);
  }

  private addName(name: number): void {
    if (!this.code.add(name)) return;
    const { meanings, symbols } = this;
    const { cplusplus, filedNames } = symbols.index;
    const isFiled = filedNames.has(name);
    if (isFiled) this.addDeclsNamed(name);
    if (!cplusplus) return;
    const rewritten = REWRITTEN.get(name);
    if (rewritten) this.addName(rewritten);
    const standard = symbols.standardMembers(name).at(0);
    if (standard instanceof StandardName) this.standardTemplates.add(standard);
    if (!isFiled) return;
    this.offer(meanings.functionsNamed(name));
    this.offer(meanings.specialisationsOf(name));
    this.offer(meanings.libraryOrphansNamed(name));
    this.addMembersDefinedApart(name);
  }

  private addDeclsNamed(name: number): void {
    const { symbols } = this;
    const { types, functions, values } = this.meanings.get(name);
    this.addType(name);
    for (const decl of types) if (isTemplate(decl)) this.enter(decl);
    for (const decl of values) {
      if (isTemplate(decl)) this.enter(decl);
      if (!symbols.isSystem(decl)) this.addTypesOf(decl);
    }
    if (functions.length === 0 || isOperatorName(name)) return;
    for (const decl of functions) {
      if (isTemplate(decl)) this.enter(decl);
      else if (!symbols.isSystem(decl)) this.addResultTypeOf(decl, name);
    }
  }

  private offer(extensions: Extension[]): void {
    for (let i = 0; i < extensions.length; i++) {
      const extension = extensions[i];
      if (this.offered.has(extension.decl)) continue;
      this.offered.add(extension.decl);
      this.waiting.push(extension);
    }
  }

  private isAskedFor({ name, isSpecialisation }: Extension): boolean {
    if (this.callsAnything || (this.instantiatesLibrary && this.meanings.isCalledByLibrary(name))) return true;
    const text = spellings.textOf(name);
    if (isSpecialisation ? this.symbols.standardMembers(name).length === 0 : !mayBeCalledOnElements(text)) return false;
    for (const template of this.standardTemplates)
      if (standardTemplateUses(template, text, isSpecialisation)) return true;
    return false;
  }

  private accept(extension: Extension): boolean {
    const { decl, types, isSpecialisation } = extension;
    const has = (type: number): boolean => this.types.has(type) || this.hasAliased(type, [type]);
    // `template <class T> bool operator==(T, T)` is found for the types of its namespace, and `void f(int)` for
    // those that convert.
    const fits = isSpecialisation
      ? types.every(has)
      : types.length > 0
        ? types.some(has)
        : (isTemplate(decl) ? this.typeScopes : this.convertibleScopes).has(decl.scope);
    if (!fits) return false;
    if (extension.isNestedClass) {
      this.nestedClasses.push(extension);
      this.toOpen.push(decl);
    } else this.need(decl, { extension });
    if (isTemplate(decl)) this.enter(decl);
    else if (!extension.isLibrary) this.addTypesOf(decl);
    return true;
  }

  /** The file may come by the type behind an alias under any other name. */
  private hasAliased(name: number, way: number[]): boolean {
    const { meanings } = this;
    const has = (word: number): boolean =>
      way.includes(word) || this.types.has(word) || this.hasAliased(word, [...way, word]);
    return meanings
      .get(name)
      .types.some((decl) => sortOf(decl) === 'alias' && meanings.typesAmong(wordsOfHead(decl)).every(has));
  }

  /** `template <class T> void Box<T>::fill() { ... }` may run unnamed: it may be virtual, a constructor or an operator. */
  private addMembersDefinedApart(owner: number): void {
    const { meanings, symbols, log } = this;
    const { index } = symbols;
    if (!index.byQualifier.has(owner) || this.owners.has(owner)) return;
    this.owners.add(owner);
    const definitions = meanings.declsIn(index.classDefinitions, owner);
    const isOfTemplate = definitions.some(isTemplate);
    const namedAt = log.typeNames.get(owner);
    for (const decl of isOfTemplate || namedAt ? meanings.declsIn(index.byQualifier, owner) : []) {
      if (decl.variant.stream.roles[decl.head] === Role.Class) continue;
      const isSure = namedAt !== undefined && (isOfTemplate || index.qualified.get(owner)?.includes(decl) === true);
      if (isOfTemplate) this.enter(decl);
      if (definitions.some(({ variant }) => variant === decl.variant)) continue;
      if (isSure || isOfTemplate || this.mayRunUnnamed(decl)) this.need(decl, { isSure }, isSure ? namedAt : undefined);
    }
  }

  /** An operator, or a function that some class declares virtual. */
  private mayRunUnnamed(decl: LazyDecl): boolean {
    const [declared] = parseDecl(decl).declared;
    return !declared || isOperatorName(declared.name) || virtualNamesIn(this.symbols).has(declared.name);
  }

  private addTemplatesNamedBy({ variant: { stream }, head, headEnd }: LazyDecl): void {
    const { roles } = stream;
    for (let at = head; at < headEnd; at++) {
      const opensCode =
        roles[at] === Punct.OpenBrace && roles[at - 1] !== Role.Identifier && roles[at - 1] !== Punct.Greater;
      if (roles[at] === Punct.OpenParen || opensCode) at = stream.after(at) - 1;
      else if (roles[at] === Role.Identifier && roles[at + 1] === Punct.Less)
        this.addMembersDefinedApart(stream.idAt(at));
    }
  }

  private addType(name: number): void {
    if (!this.symbols.index.filedNames.has(name) || !this.typeWords.add(name)) return;
    this.offer(this.meanings.nestedClassesNamed(name));
    for (const decl of this.meanings.operatorsApartFrom(name)) this.need(decl, { isSure: false });
    const { types } = this.meanings.get(name);
    if (types.length === 0) return;
    this.types.add(name);
    for (const decl of types) {
      this.typeScopes.add(decl.scope);
      if (headHas(decl, Role.Enum) && !headHas(decl, Role.Class)) this.convertibleScopes.add(decl.scope);
      this.toOpen.push(decl);
    }
    if (types.some(isTemplate)) this.addName(name);
  }

  /** An alias gives what it stands for, and a class its bases. Code comes by a member's type only by naming the member. */
  private open(decl: LazyDecl): void {
    this.addTypesOf(decl);
    const defined = headHas(decl, Punct.OpenBrace)
      ? parseDecl(decl).declared.find(({ kind }) => kind === 'class')
      : undefined;
    if (!defined) return;
    const { decls } = classScopeOf(defined);
    if (decls.has(CONVERSION)) this.convertibleScopes.add(decl.scope);
    if (
      this.symbols.isSystem(decl) &&
      !this.log.unknownMembers.size &&
      !this.readsTemplate &&
      !this.needsEveryDefinition
    )
      return;
    for (const [name, members] of decls) {
      if (this.callsAnything || this.members.has(name) || this.isMemberForLibrary(name, members))
        this.addMembers(name, members);
      else if (this.needsEveryDefinition && members.some(ownsByTemplate))
        this.addMembers(name, members.filter(ownsByTemplate));
      else append(this.unnamedMembers, name, members);
    }
  }

  /** `template <class Archive> void serialize(Archive &)` */
  private isMemberForLibrary(name: number, members: LazyDecl[]): boolean {
    return (
      this.instantiatesLibrary &&
      members.some((member) => isTemplate(member) && !this.symbols.isSystem(member)) &&
      this.meanings.isCalledByLibrary(name)
    );
  }

  private addMemberName(name: number): void {
    if (!this.members.add(name)) return;
    const lists = this.unnamedMembers.get(name);
    if (!lists) return;
    this.unnamedMembers.delete(name);
    for (const members of lists) this.addMembers(name, members);
  }

  private addMembers(name: number, members: LazyDecl[]): void {
    for (const member of members) {
      const sort = sortOf(member);
      if (isTemplate(member) || sort === 'type') this.enter(member);
      else if (name === CONSTRUCTOR) this.addTypesBuiltFor(member);
      else if (sort === 'function' && name !== CONVERSION && !this.needsEveryDefinition)
        this.addResultTypeOf(member, name);
      else this.addTypesOf(member);
    }
  }

  private addTypesOf(decl: LazyDecl): void {
    this.addTypesIn(decl, decl.headEnd);
  }

  /** A call may build a constructor's arguments, from `{1, 2}` or by a conversion, but not what they point to. */
  private addTypesBuiltFor({ variant: { stream }, head, headEnd }: LazyDecl): void {
    for (let at = head; at < headEnd; at++) {
      const next = stream.roles[at + 1];
      if (stream.roles[at] !== Role.Identifier || next === Punct.Star) continue;
      if (next !== Punct.Amp || this.mayPassBraces || this.meanings.mayConvertTo(stream.idAt(at)))
        this.addTypeAt(stream, at);
    }
  }

  private addResultTypeOf(decl: LazyDecl, name: number): void {
    const { stream } = decl.variant;
    const { roles } = stream;
    let at = headHas(decl, Role.Auto) ? decl.headEnd : decl.head;
    while (at < decl.headEnd && roles[at] !== Role.Operator) {
      if (roles[at + 1] === Punct.OpenParen && stream.idAt(at) === name) break;
      at++;
    }
    this.addTypesIn(decl, at);
  }

  private addTypesIn(decl: LazyDecl, end: number): void {
    const { stream } = decl.variant;
    const { roles } = stream;
    for (let at = decl.head; at < end && roles[at] !== Punct.OpenBrace; at++) {
      // A type that is deduced may be any that the declaration has.
      if (roles[at] === Role.Auto || roles[at] === Role.TypeOperator) this.enter(decl);
      if (roles[at] === Role.Identifier) this.addTypeAt(stream, at);
    }
  }

  private addTypeAt(stream: TokenStream, at: number): void {
    const name = stream.idAt(at);
    this.addType(name);
    if (stream.roles[at - 1] === Punct.Scope && !this.members.has(name)) this.addMemberName(name);
  }

  /** Whoever has a class that is nowhere declared ahead has its definition too. */
  private needDefinitions(name: number): void {
    const { meanings, symbols } = this;
    const { types } = meanings.get(name);
    // `typedef enum mode mode_t;` declares an enumeration ahead in GNU C.
    const mayBeAhead =
      this.declaresAhead || (!symbols.index.cplusplus && types.some((decl) => headHas(decl, Role.Enum)));
    if (types.length === 1 && !mayBeAhead && !symbols.index.tagMentions.has(name)) return;
    const others = [...types, ...meanings.declsIn(symbols.index.tagMentions, name)];
    for (const decl of types) {
      if (!headHas(decl, Punct.OpenBrace)) continue;
      const isDeclaredAhead = mayBeAhead || others.some(({ variant }) => variant.source !== decl.variant.source);
      if (isDeclaredAhead) this.needDefinition(decl, name);
    }
  }

  private needDefinition(decl: LazyDecl, name: number): void {
    if (this.needsEveryDefinition || this.readsTemplate || this.hasUnknownMember(decl))
      this.need(decl, { definitionOf: name });
  }

  private hasUnknownMember(decl: LazyDecl): boolean {
    return (
      headHas(decl, Punct.Colon) ||
      wordsOf(decl).some((word) => this.log.unknownMembers.has(word) && !isOperatorName(word))
    );
  }
}

/** Destroying an object destroys what a field such as `unique_ptr<Impl> impl;` owns. */
const ownsByTemplate = (member: LazyDecl): boolean => sortOf(member) === 'value' && headHas(member, Punct.Less);
