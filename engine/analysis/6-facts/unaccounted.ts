// The net under the resolver. An identifier that lookup did not settle needs every header that declares that name, in
// any scope; and what is needed makes a possible need of what it refers to.
import { obtain } from '../../collections.ts';
import type { Macro } from '../1-preprocess/macro.ts';
import type { SourceFile } from '../1-preprocess/source-file.ts';
import { spellings } from '../1-preprocess/spellings.ts';
import { Punct } from '../1-preprocess/tokens.ts';
import { Role } from '../2-parse/roles.ts';
import type { TokenStream } from '../2-parse/token-stream.ts';
import { qualifiedNameOf, type LazyDecl } from '../3-symbols/model.ts';
import { parseDecl } from '../3-symbols/parse-decl.ts';
import { StandardName, type SymbolTable } from '../3-symbols/symbol-table.ts';
import { newUse, type Certainty, type Position, type Use, type UseLog } from '../4-uses/use-log.ts';
import { isOperatorName, operatorNameOf } from './decl-words.ts';
import { definitionsCalledBy } from './definitions-apart.ts';
import { forEachInBody, otherDefinitionsOf, wordsGivenTo } from './other-definitions.ts';
import { ReferenceClosure, type Reference } from './reference-closure.ts';
import { Selection } from './selection.ts';

/** What the language itself may ask for, with no name written. */
const LANGUAGE_SUPPORT = ['new', 'typeinfo', 'initializer_list', 'compare', 'coroutine'];
const IMPORT = spellings.idOf('import');

/** A use that names alone have found. */
export interface NetUse extends Use {
  reference?: 'definition' | 'extension';
}

export class NameNet {
  readonly uses: NetUse[] = [];
  /** What nothing in the translation unit declares. */
  readonly openNames = new Map<number, Position>();
  private readonly referenced = new Map<SourceFile, Set<string>>();
  private selection: Selection | undefined;
  private readonly cast = new Set<number>();
  /** The words of code that was not parsed, and of code that is compiled only in another configuration. */
  private readonly unparsed = new Map<number, Position>();
  private readonly inactive = new Map<number, Position>();
  private hasInactiveBraces = false;

  /** `isBlind`: the resolver was off, or reached a limit. `declaresAhead`: a fix may declare any class ahead. */
  constructor(
    private readonly symbols: SymbolTable,
    private readonly log: UseLog,
    private readonly isBlind: boolean,
    private readonly declaresAhead: boolean,
    /** Whether one of the file's includes provides a header. */
    private readonly isPassedOn: (header: SourceFile) => boolean,
  ) {
    for (const [name, position] of [...log.unvisited, ...log.unknownNames]) this.castFor(name, position);
    if (isBlind) this.castForUnwritten();
    for (const { stream, segmentIndex } of log.inactiveCode) {
      for (let at = 0; at < stream.length; at++) {
        const role = stream.roles[at];
        const name = role === Role.Identifier ? stream.idAt(at) : operatorNameOf(role);
        this.hasInactiveBraces ||= role === Punct.OpenBrace;
        if (name && !this.inactive.has(name)) this.inactive.set(name, { offset: stream.offsetAt(at), segmentIndex });
      }
    }
    this.widenThroughMacros();
    this.closeOverReferences();
  }

  private closeOverReferences(): void {
    const { symbols, log } = this;
    const closure = new ReferenceClosure(symbols, log, this.declaresAhead);
    const isSource = log.enteredVariant.inclusion === symbols.unit.main;
    closure.addFollowed(({ isDependent }) => isSource || !isDependent);
    if (this.importsModule() && log.unknownNames.size > 0) closure.addUnknownCallee();
    this.addReferences([...closure.close(), ...definitionsCalledBy(symbols, log, this.unparsed)], 'possible');
    // Where it has read a template, it asks for every definition anyway, and need not be worked out again.
    const next = (mayPassBraces = true): ReferenceClosure =>
      closure.readsTemplate ? closure : new ReferenceClosure(symbols, log, this.declaresAhead, mayPassBraces);
    if (this.unparsed.size > 0) this.addReferences(this.closeOver(next(), this.unparsed), 'possible');
    if ([...this.inactive.keys()].some((name) => !isOperatorName(name)))
      this.addReferences(this.closeOver(next(this.hasInactiveBraces), this.inactive), 'inactive');
    if (isSource || !symbols.index.cplusplus) return;
    // What a header's own templates need of its includers is found in the files that instantiate them.
    closure.addFollowed(({ isDependent }) => isDependent === true);
    this.addReferences(closure.close(), 'possible', true);
  }

  /** Such code may do anything with what it names. */
  private closeOver(closure: ReferenceClosure, words: Map<number, Position>): Reference[] {
    const { log } = this;
    const { stream, decls } = log.enteredVariant.variant;
    // The type of a local is somewhere in the statement that declares it.
    for (const token of log.localTokens) {
      const position = words.get(stream.idAt(token));
      if (position) for (const word of wordsAround(stream, token)) if (!words.has(word)) words.set(word, position);
    }
    for (const [name, position] of words) closure.addUnfollowed(name, position);
    for (const decl of decls) closure.addOwnClassOf(decl);
    if (this.isBlind) closure.addUnknownCallee();
    return closure.close();
  }

  private importsModule(): boolean {
    const { decls, stream } = this.log.enteredVariant.variant;
    return decls.some(({ start }) => stream.idAt(start) === IMPORT || stream.idAt(start + 1) === IMPORT);
  }

  private castFor(name: number, position: Position): void {
    if (this.cast.has(name)) return;
    this.cast.add(name);
    const { symbols, log } = this;
    const { index } = symbols;
    const tables = this.isBlind ? [index.anywhere, index.qualified, index.specialisations] : [index.anywhere];
    const decls = tables.flatMap((table) => symbols.included(table.get(name)));
    for (const decl of decls) this.addDecl(decl, name, position, 'unparsed');
    if (log.unvisited.has(name)) this.unparsed.set(name, position);
    const [standard] = index.cplusplus ? symbols.standardMembers(name) : [];
    if (standard instanceof StandardName) {
      const standardHeaders = standard.headers.filter((header) => header !== 'iosfwd');
      const certainty = this.isBlind && decls.length === 0 ? 'unparsed' : 'possible';
      this.uses.push(
        newUse(certainty, position, { name: standard.qualifiedName, declarations: [standard], standardHeaders }),
      );
    }
    for (const namespace of this.isBlind ? symbols.namespaces : []) {
      if (namespace.name === name)
        this.uses.push(newUse('shared', position, { name: namespace.prefix.slice(0, -2), namespace }));
      else if (namespace.isStandard)
        for (const decl of symbols.included(namespace.decls.get(name))) this.addDecl(decl, name, position, 'possible');
    }
    if (decls.length === 0 && !standard && !log.localNames.has(name)) this.openNames.set(name, position);
  }

  private addDecl(decl: LazyDecl, name: number, position: Position, certainty: Certainty): void {
    const header = decl.variant.source;
    if (decl.variant !== this.log.enteredVariant.variant)
      this.uses.push(newUse(certainty, position, { name: spellings.textOf(name), header }));
  }

  /** Operators, literal suffixes, using-directives and what the language asks for have no identifier in the file. */
  private castForUnwritten(): void {
    const { symbols, log } = this;
    const { decls } = log.enteredVariant.variant;
    for (const [name, position] of log.unknownMembers) this.unparsed.set(name, position);
    if (decls.length === 0 || !symbols.index.cplusplus) return;
    const position = log.unvisited.values().next().value ?? log.positionOf(0);
    for (const header of LANGUAGE_SUPPORT)
      this.uses.push(newUse('possible', position, { name: `<${header}>`, standardHeaders: [header] }));
    for (const { variant } of symbols.enteredVariants.values()) {
      for (const decl of variant.directives)
        this.addDecl(decl, variant.stream.idAt(decl.headEnd - 1), position, 'possible');
      for (const { decl, name } of variant.listings) {
        if (!isOperatorName(name)) continue;
        this.addDecl(decl, name, position, 'possible');
        this.unparsed.set(name, position);
      }
    }
  }

  private widenThroughMacros(): void {
    const { symbols, log, inactive } = this;
    const { inclusion, variant } = log.enteredVariant;
    const { source } = inclusion;
    const seen = new Set<number>();
    const read = (macro: Macro, position: Position): void =>
      forEachInBody(macro, (id, isMember) => {
        const name = id < Punct.End ? operatorNameOf(id) : id;
        this.hasInactiveBraces ||= id === Punct.OpenBrace;
        if (name && !inactive.has(name)) inactive.set(name, position);
        if (id < Punct.End || isMember || seen.has(id)) return;
        seen.add(id);
        const inner = symbols.macroAt(id, inclusion.endTime);
        if (!inner) return this.castForOtherConfiguration(id, position);
        if (inner.source !== source)
          this.uses.push(newUse('inactive', position, { name: spellings.textOf(id), macro: inner }));
        if (!symbols.graph.isSystem(inner.source))
          for (const definition of [inner, ...otherDefinitionsOf(inner)]) read(definition, position);
      });
    const used = [...log.uses.values()].flatMap((use) => (use.macro ? { macro: use.macro, position: use } : []));
    const end: Position = { offset: 0, segmentIndex: inclusion.segments.length - 1 };
    const own = variant.parts.flatMap(({ ownMacrosUsed }) => ownMacrosUsed.map((macro) => ({ macro, position: end })));
    for (const { macro, position } of [...used, ...own]) {
      const others = symbols.graph.isSystem(macro.source) ? [] : otherDefinitionsOf(macro);
      for (const other of others) read(other, position);
      if (others.some(looksIntoArguments))
        for (const word of wordsGivenTo(macro.name, source)) inactive.set(word, inactive.get(word) ?? position);
    }
    for (const [name, position] of inactive) {
      const macro = seen.has(name) ? undefined : symbols.macroAt(name, inclusion.endTime);
      seen.add(name);
      if (macro && !symbols.graph.isSystem(macro.source))
        for (const definition of [macro, ...otherDefinitionsOf(macro)]) read(definition, position);
    }
  }

  private castForOtherConfiguration(name: number, position: Position): void {
    const { symbols } = this;
    const declarations = symbols
      .included(symbols.index.anywhere.get(name))
      .flatMap((decl) => parseDecl(decl).declared.filter((declared) => declared.name === name));
    if (declarations.length === 0) this.openNames.set(name, position);
    else this.uses.push(newUse('inactive', position, { name: spellings.textOf(name), declarations }));
  }

  /** One for each header is enough, unless it is evidence for an include. */
  private addReferences(references: Reference[], certainty: Certainty, isDependent = false): void {
    const { symbols, referenced } = this;
    const { inclusion } = this.log.enteredVariant;
    for (const { decl, position, subject } of references) {
      const header = decl.variant.source;
      const reference = 'definitionOf' in subject ? 'definition' : 'extension';
      const isLate = (symbols.timeOf(decl) ?? 0) > inclusion.endTime;
      const sureAt =
        certainty === 'possible' && (isLate || this.isPassedOn(header))
          ? this.selectionOf(decl, subject, position)
          : undefined;
      const key = `${reference} ${isDependent} ${certainty} ${position.segmentIndex}`;
      const keys = obtain(referenced, header, () => new Set<string>());
      if (!sureAt && keys.has(key)) continue;
      keys.add(key);
      const [declared] = parseDecl(decl).declared;
      const { stream } = decl.variant;
      const name = declared
        ? qualifiedNameOf(declared)
        : stream.textAt(stream.find(Role.Identifier, decl.head, decl.headEnd));
      const use = newUse(sureAt ? 'implicit' : certainty, sureAt ?? position, {
        name,
        header,
        declarations: declared ? [declared] : [],
      });
      this.uses.push(Object.assign(use, { reference, isDependent } as const));
    }
  }

  private selectionOf(decl: LazyDecl, subject: Reference['subject'], position: Position): Position | undefined {
    if ('isSure' in subject) return subject.isSure ? position : undefined;
    const selection = (this.selection ??= new Selection(this.symbols, this.log));
    return 'extension' in subject
      ? selection.ofExtension(subject.extension)
      : selection.ofDefinition(decl, subject.definitionOf);
  }
}

/** Whether it may do more with an argument than pass it on as it is: `(x)->next`, `sizeof *(x)`, `take(x)`. */
function looksIntoArguments(macro: Macro): boolean {
  let looks = false;
  forEachInBody(macro, (id) => (looks ||= id !== Punct.OpenParen && id !== Punct.CloseParen && id !== Punct.Comma));
  return looks && macro.parameters.length > 0;
}

/** The identifiers of the declaration, or the parameter, that has this token as its name. */
function wordsAround(stream: TokenStream, token: number): number[] {
  const { roles, partner } = stream;
  const isBoundary = (at: number): boolean =>
    roles[at] === Punct.Semicolon || roles[at] === Punct.OpenBrace || roles[at] === Punct.CloseBrace;
  let from = token;
  while (from > 0 && !isBoundary(from - 1) && partner[from - 1] <= token) from--;
  let to = token;
  while (to < stream.length && roles[to] !== Punct.Semicolon && roles[to] !== Punct.Comma && partner[to] >= to)
    to = stream.after(to);
  const words: number[] = [];
  for (let at = from; at < to; at++) if (roles[at] === Role.Identifier) words.push(stream.idAt(at));
  return words;
}
