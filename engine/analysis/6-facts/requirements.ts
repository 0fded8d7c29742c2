// The files that can serve a use. A call may need several things at once, such as a prototype and its default arguments.
import { append } from '../../collections.ts';
import type { SourceFile } from '../1-preprocess/source-file.ts';
import { spellings } from '../1-preprocess/spellings.ts';
import { Punct } from '../1-preprocess/tokens.ts';
import { Role } from '../2-parse/roles.ts';
import type { LazyDecl, NamedDecl } from '../3-symbols/model.ts';
import { functionLayerOf, signatureOf } from '../3-symbols/signature.ts';
import { StandardName, type SymbolTable } from '../3-symbols/symbol-table.ts';
import type { Use } from '../4-uses/use-log.ts';
import { fileOf } from '../5-providers/providers.ts';
import { requestsOf } from './outline.ts';
import { standInsFor } from './shared-typedefs.ts';

/** One thing that a use needs. Any one of these will do. */
export interface Requirement {
  /** Each with the time at which it comes. */
  files: Map<SourceFile, number>;
  standardHeaders: readonly string[];
  declarations: NamedDecl[];
}

const NO_DECLARATIONS: NamedDecl[] = [];
const NO_RETURN = ['noreturn', '_Noreturn'].map((word) => spellings.idOf(word));

/** What one declaration may say and another leave out: `extern "C"`, attributes, an array's bound, C's parameters. */
function extrasOf(declared: NamedDecl): string {
  const { kind, decl, piece } = declared;
  if (kind !== 'function' && kind !== 'variable') return '';
  const { variant, head, headEnd } = decl;
  const { stream } = variant;
  const { roles } = stream;
  let extras = variant.hasCLinkage(decl) ? 'C' : '';
  if (kind === 'function' && !stream.cplusplus) {
    const open = piece.tokens[functionLayerOf(declared).at];
    if (stream.partner[open] > open + 1) extras += '()';
  }
  for (let at = head; at < headEnd; at = stream.after(at)) {
    const isBracketed = roles[at] === Punct.OpenBracket && stream.partner[at] > at + 1;
    if (roles[at] === Role.Attribute || roles[at] === Role.Asm || isBracketed) {
      for (const end = stream.after(isBracketed ? at : at + 1); at < end; at++) extras += stream.textAt(at);
      at--;
    } else if (NO_RETURN.includes(stream.idAt(at)) || roles[at] === Role.Static) extras += stream.textAt(at);
  }
  return extras;
}

/** Declarations with the same key can stand in for each other. */
function keyOf(declared: NamedDecl, needsDefinition: boolean): string {
  const { kind, templateParameters, isDefinition } = declared;
  if (kind === 'function') {
    const { key, fewest } = signatureOf(declared);
    return `${key} ${fewest} ${isDefinition} ${extrasOf(declared)}`;
  }
  if (kind !== 'class')
    return `${kind} ${kind === 'unparsed' ? fileOf(declared).path : kind === 'enum' && isDefinition} ${extrasOf(declared)}`;
  const hasDefaults = templateParameters?.some(({ bounds }) => bounds && bounds[1] < bounds[2]);
  return hasDefaults && !needsDefinition ? 'class with defaults' : 'class';
}

function isInParentheses({ variant: { stream }, outermost, start }: LazyDecl): boolean {
  for (let at = outermost?.head ?? start; at < start; at++)
    if (stream.roles[at] === Punct.OpenParen && stream.partner[at] > start) return true;
  return false;
}

export class Requirements {
  constructor(
    private readonly symbols: SymbolTable,
    private readonly source: SourceFile,
    /** Whether the file's own includes lead to a header. */
    private readonly reaches: (file: SourceFile) => boolean,
  ) {}

  of(use: Use): Requirement[] {
    const { declarations, macro, standardHeaders } = use;
    if (!standardHeaders) return this.byDeclaration(use);
    const [first] = declarations;
    const requirements: Requirement[] = [];
    // `<stdio.h>` need not declare `std::printf`.
    const names =
      first instanceof StandardName ? standardHeaders.filter((name) => !name.endsWith('.h')) : standardHeaders;
    const listed = names.flatMap((name) => this.symbols.graph.filesOfStandardHeader(name));
    const isListedReached = listed.some(this.reaches);
    if (first instanceof StandardName) {
      if (isListedReached && use.certainty !== 'possible') return [this.inFiles(listed, names)];
      // The library's own layout has to do.
      return this.filesBehind(first).map((file) => this.inFiles([file, ...listed], names));
    }
    if (!isListedReached && !use.needsDefinition && (first || macro))
      return this.byDeclaration(use).map(({ files, declarations }) => ({
        files: new Map([...this.inFiles(listed, names).files, ...files]),
        standardHeaders: names,
        declarations,
      }));
    if (isListedReached || !first) requirements.push(this.inFiles(listed, names));
    if (isListedReached && (macro || declarations.some((declared) => requestsOf(fileOf(declared)).size > 0)))
      return requirements;
    return [...requirements, ...this.byDeclaration(use)];
  }

  private byDeclaration(use: Use): Requirement[] {
    const { declarations, namespace, macro, header } = use;
    const single = macro?.source ?? header;
    if (single) return [this.inFiles([single], [])];
    if (namespace) {
      const openers = [...this.symbols.enteredVariants.keys()].filter(({ namespaces }) => namespaces.has(namespace));
      return [
        this.inFiles(
          openers.map(({ source }) => source).filter((source) => source !== this.source),
          [],
        ),
      ];
    }
    if (declarations.length === 1) return this.ofGroup(declarations, use);
    const groups = new Map<string, NamedDecl[]>();
    for (const declared of declarations) append(groups, keyOf(declared, use.needsDefinition), declared);
    return [...groups.values()].flatMap((group) => (this.concernsFile(group, use) ? this.ofGroup(group, use) : []));
  }

  /**
   * Where the file or its own includes give it a function, the overloads that an includer happened to add are not its
   * concern, unless one may win the call and takes no class through which it would be found again.
   */
  private concernsFile(group: NamedDecl[], { declarations, hasOwnOverload, preferred, isOwn }: Use): boolean {
    const isReached = (declared: NamedDecl): boolean => this.reaches(fileOf(declared));
    if (group.some(isReached) || !(hasOwnOverload || declarations.some(isReached))) return true;
    return group.some((declared) => declared.kind === 'function' && !isOwn && preferred.includes(declared));
  }

  private inFiles(files: SourceFile[], standardHeaders: readonly string[]): Requirement {
    const times = new Map<SourceFile, number>();
    for (const file of files) times.set(file, this.symbols.graph.entryOf(file)?.times[0] ?? Infinity);
    return { files: times, standardHeaders, declarations: NO_DECLARATIONS };
  }

  /** None when the file's own declaration serves. */
  private ofGroup(group: NamedDecl[], use: Use): Requirement[] {
    const { symbols } = this;
    const [first] = group;
    const { scope } = first.decl;
    const all = [...group];
    if (
      first.kind === 'class' &&
      !use.needsDefinition &&
      scope.kind === 'namespace' &&
      keyOf(first, false) === 'class'
    ) {
      if (first.name !== 0 && !first.complexName)
        all.push(...symbols.membersOf(scope, first.name).filter(({ kind }) => kind === 'class'));
      // `typedef struct foo foo_t;` declares the struct if nothing else has.
      if (first.decl.outermost !== undefined || !group.some((declared) => this.reaches(fileOf(declared)))) {
        const mentions = symbols.declaredIn(symbols.index.tagMentions.get(first.name), first.name);
        all.push(...mentions.filter(({ decl }) => decl.scope === scope && !isInParentheses(decl)));
      }
    }
    const files = new Map<SourceFile, number>();
    for (const declared of all) {
      const file = fileOf(declared);
      if (file === this.source && declared.decl.start <= (use.token ?? 0)) return [];
      if (file !== this.source)
        files.set(file, Math.min(files.get(file) ?? Infinity, symbols.timeOf(declared.decl) ?? Infinity));
    }
    for (const file of first.kind === 'alias' && symbols.isSystem(first.decl) ? standInsFor(symbols, first.name) : [])
      if (!files.has(file)) files.set(file, symbols.graph.entryOf(file)?.times[0] ?? Infinity);
    return [{ files, standardHeaders: [], declarations: group }];
  }

  /** Where the library defines a standard name. It declares classes such as `array` and `string` ahead far and wide. */
  private filesBehind({ name, namespace, decls }: StandardName): SourceFile[] {
    const { symbols } = this;
    const isBeside = ({ scope }: LazyDecl): boolean =>
      scope.kind === 'namespace' && symbols.outsideInline(scope) === symbols.outsideInline(namespace);
    const definitions = [name, spellings.idOf(`basic_${spellings.textOf(name).replace(/^(w|u\d+)(?=string)/, '')}`)]
      .flatMap((word) => symbols.included(symbols.index.classDefinitions.get(word)))
      .filter(isBeside);
    return [...new Set((definitions.length > 0 ? definitions : decls).map(({ variant }) => variant.source))];
  }
}
