// All that a name may stand for in one translation unit, in any scope. The standard library is left out.
import { append, obtain } from '../../collections.ts';
import { Punct } from '../1-preprocess/tokens.ts';
import { Role } from '../2-parse/roles.ts';
import { classScopeOf } from '../3-symbols/class-scope.ts';
import type { FileVariant, Listing } from '../3-symbols/file-variant.ts';
import { CONSTRUCTOR, type LazyDecl } from '../3-symbols/model.ts';
import { parseDecl } from '../3-symbols/parse-decl.ts';
import type { SymbolTable } from '../3-symbols/symbol-table.ts';
import {
  headHas,
  isOperatorName,
  isTemplate,
  sortOf,
  wordsOf,
  wordsOfHead,
  qualifiersOf,
  wordsOfParameters,
  wordsOfPattern,
} from './decl-words.ts';

/** A specialisation, a function, or a member defined apart. It counts once the types that it is for have come up. */
export interface Extension {
  decl: LazyDecl;
  name: number;
  types: number[];
  /** All of its types must come up, and not just one. */
  isSpecialisation: boolean;
  isLibrary: boolean;
  /** `class Outer::Inner { ... };` */
  isNestedClass?: true;
}

const NONE: never[] = [];
const MAX_ALIAS_CHAIN = 4;

export class Meaning {
  /** Classes, enumerations and aliases. */
  readonly types: LazyDecl[] = [];
  readonly functions: LazyDecl[] = [];
  readonly values: LazyDecl[] = [];
  extensions: Extension[] | undefined = undefined;
  specialisations: Extension[] | undefined = undefined;
}

const NO_MEANING = new Meaning();
const byUnit = new WeakMap<SymbolTable, NameMeanings>();
const orphansByVariant = new WeakMap<FileVariant, Listing[]>();
const templateWordsByVariant = new WeakMap<FileVariant, Set<number>>();

function templateWordsOf({ decls, stream }: FileVariant): Set<number> {
  const words = new Set<number>();
  const { roles } = stream;
  for (const { start, end } of decls) {
    // A class may have member templates.
    for (let at = start, isInTemplate = false; at < end; at++) {
      isInTemplate ||= roles[at] === Role.Template;
      if (
        isInTemplate &&
        roles[at] === Role.Identifier &&
        (roles[at + 1] === Punct.OpenParen || roles[at + 1] === Punct.Less)
      )
        words.add(stream.idAt(at));
    }
  }
  return words;
}

export class NameMeanings {
  private readonly meanings = new Map<number, Meaning>();
  private readonly calledByLibrary = new Map<number, boolean>();
  private readonly nestedClasses = new Map<number, Extension[]>();
  private readonly operatorsApart = new Map<number, LazyDecl[]>();
  private readonly nearWords = new Map<LazyDecl, Set<number>>();
  private libraryOrphans: Map<number, Extension[]> | undefined;
  private libraryWords: Set<number>[] | undefined;
  private orphanList: Extension[] | undefined;

  private constructor(private readonly symbols: SymbolTable) {}

  static of(symbols: SymbolTable): NameMeanings {
    return obtain(byUnit, symbols, () => new NameMeanings(symbols));
  }

  get(name: number): Meaning {
    if (!this.symbols.index.filedNames.has(name)) return NO_MEANING;
    let meaning = this.meanings.get(name);
    if (meaning) return meaning;
    const decls = this.declsIn(this.symbols.index.anywhere, name);
    meaning = decls.length > 0 ? new Meaning() : NO_MEANING;
    for (const decl of decls) {
      const sort = sortOf(decl);
      (sort === 'function' ? meaning.functions : sort === 'value' ? meaning.values : meaning.types).push(decl);
    }
    this.meanings.set(name, meaning);
    return meaning;
  }

  declsIn(table: Map<number, LazyDecl[]>, name: number): LazyDecl[] {
    return this.symbols.included(table.get(name), false);
  }

  /** The project's. */
  functionsNamed(name: number): Extension[] {
    const meaning = this.get(name);
    if (meaning.functions.length === 0) return NONE;
    return (meaning.extensions ??= meaning.functions
      .filter((decl) => !this.symbols.isSystem(decl))
      .map((decl) => this.functionOf(decl, name)));
  }

  /** The project's, and its member templates that are defined apart. */
  specialisationsOf(name: number): Extension[] {
    const { index } = this.symbols;
    if (!index.specialisations.has(name) && !index.qualified.has(name)) return NONE;
    if (this.get(name) === NO_MEANING) this.meanings.set(name, new Meaning());
    const isOwn = (decl: LazyDecl): boolean => !this.symbols.isSystem(decl);
    const memberOf = (decl: LazyDecl): Extension => {
      const owners = wordsOfHead(decl).filter((word) => index.byQualifier.get(word)?.includes(decl));
      return { decl, name, types: this.typesAmong(owners), isSpecialisation: true, isLibrary: false };
    };
    return (this.get(name).specialisations ??= [
      ...this.declsIn(index.specialisations, name)
        .filter(isOwn)
        .map((decl) => this.specialisationOf(decl, name)),
      ...this.declsIn(index.qualified, name)
        .filter((decl) => isOwn(decl) && isTemplate(decl))
        .map(memberOf),
    ]);
  }

  /** The project's, where they are defined outside their class. */
  nestedClassesNamed(name: number): Extension[] {
    const { symbols } = this;
    if (!symbols.index.qualified.has(name)) return NONE;
    return obtain(this.nestedClasses, name, () =>
      this.declsIn(symbols.index.qualified, name)
        .filter((decl) => sortOf(decl) === 'type' && !symbols.isSystem(decl))
        .map((decl): Extension => {
          const types = this.typesAmong(qualifiersOf(decl));
          return { decl, name, types, isSpecialisation: true, isLibrary: false, isNestedClass: true };
        }),
    );
  }

  /** `bool Less::operator()(A, A) const { ... }` in another header than the class. A container calls it unnamed. */
  operatorsApartFrom(owner: number): LazyDecl[] {
    const { symbols } = this;
    const { byQualifier, classDefinitions } = symbols.index;
    if (!byQualifier.has(owner)) return NONE;
    const isBesideClass = (decl: LazyDecl): boolean =>
      qualifiersOf(decl).some((word) => classDefinitions.get(word)?.some(({ variant }) => variant === decl.variant));
    return obtain(this.operatorsApart, owner, () =>
      this.declsIn(byQualifier, owner).filter(
        (decl) => headHas(decl, Role.Operator) && !symbols.isSystem(decl) && !isBesideClass(decl),
      ),
    );
  }

  /** The specialisations and functions that stand apart from the types that they are for, and so can be lost alone. */
  get orphans(): Extension[] {
    const { index, enteredVariants } = this.symbols;
    if (this.orphanList) return this.orphanList;
    const orphans: Extension[] = [];
    enteredVariants.forEach(({ inStandardLibrary }, variant) => {
      if (inStandardLibrary) return;
      for (const { decl, name, table } of obtain(orphansByVariant, variant, () => this.orphansIn(variant)))
        orphans.push(table === index.specialisations ? this.specialisationOf(decl, name) : this.functionOf(decl, name));
    });
    return (this.orphanList = orphans);
  }

  /** A library's other extensions come with their types. */
  libraryOrphansNamed(name: number): Extension[] {
    const { functions } = this.get(name);
    if (!functions.some((decl) => this.symbols.isSystem(decl)) && !this.symbols.index.specialisations.has(name))
      return NONE;
    if (!this.libraryOrphans) {
      this.libraryOrphans = new Map();
      for (const orphan of this.orphans) if (orphan.isLibrary) append(this.libraryOrphans, orphan.name, orphan);
    }
    return this.libraryOrphans.get(name) ?? NONE;
  }

  /** Whether the text of some library's template has the name. That text is not followed. */
  isCalledByLibrary(name: number): boolean {
    const { enteredVariants } = this.symbols;
    const libraries = (this.libraryWords ??= [...enteredVariants.values()]
      .filter(({ inclusion, inStandardLibrary }) => inclusion.system && !inStandardLibrary)
      .map(({ variant }) => obtain(templateWordsByVariant, variant, () => templateWordsOf(variant)))
      .filter(({ size }) => size > 0));
    return obtain(this.calledByLibrary, name, () => isOperatorName(name) || libraries.some((words) => words.has(name)));
  }

  /** Unless it is a class whose constructors are all explicit, or take nothing or another of its kind. */
  mayConvertTo(name: number): boolean {
    const converts = (constructor: LazyDecl): boolean => {
      const { stream } = constructor.variant;
      const open = stream.find(Punct.OpenParen, constructor.head, constructor.headEnd);
      const isEmpty = stream.roles[open + 1] === Punct.CloseParen;
      return !isEmpty && !headHas(constructor, Role.Explicit) && wordsOfParameters(constructor).join() !== `${name}`;
    };
    return this.get(name).types.some((decl) => {
      const [declared] = parseDecl(decl).declared;
      if (declared?.kind !== 'class' || headHas(decl, Punct.Colon)) return true;
      return declared.isDefinition && (classScopeOf(declared).decls.get(CONSTRUCTOR) ?? []).some(converts);
    });
  }

  /** Whether a template has the name, or names a template that does. */
  leadsTo(template: LazyDecl, name: number): boolean {
    let words = this.nearWords.get(template);
    if (!words) {
      this.nearWords.set(template, (words = new Set(wordsOf(template))));
      for (const word of wordsOf(template)) {
        const meaning = this.get(word);
        if (meaning === NO_MEANING || isOperatorName(word)) continue;
        for (const decl of meaning.types.concat(meaning.functions, meaning.values))
          if (isTemplate(decl)) for (const inner of wordsOf(decl)) words.add(inner);
      }
    }
    return words.has(name);
  }

  typesAmong(words: readonly number[]): number[] {
    return words.filter((word) => this.get(word).types.length > 0);
  }

  private orphansIn({ listings }: FileVariant): Listing[] {
    const { index } = this.symbols;
    const defined = new Set(listings.filter(({ table }) => table === index.classDefinitions).map(({ name }) => name));
    return listings.filter(({ decl, name, table }) => {
      if (table === index.specialisations)
        return !defined.has(name) && !wordsOfHead(decl).some((word) => defined.has(word));
      if (table !== index.anywhere || sortOf(decl) !== 'function') return false;
      // What has C linkage is no overload.
      const isPlain = !isTemplate(decl) && (decl.variant.hasCLinkage(decl) || wordsOfParameters(decl).length === 0);
      return !isPlain && !wordsOfParameters(decl).some((word) => defined.has(word));
    });
  }

  private functionOf(decl: LazyDecl, name: number): Extension {
    return {
      decl,
      name,
      types: this.typesAmong(wordsOfParameters(decl)).filter((type) => !this.namesBuiltinType(type)),
      isSpecialisation: false,
      isLibrary: this.symbols.isSystem(decl),
    };
  }

  /** `typedef unsigned uint;` has no associated namespace. */
  private namesBuiltinType(name: number, depth = 0): boolean {
    const { types } = this.get(name);
    const isBuiltin = (word: number): boolean =>
      word === name || (depth < MAX_ALIAS_CHAIN && this.namesBuiltinType(word, depth + 1));
    return (
      types.length > 0 &&
      types.every(
        (decl) =>
          sortOf(decl) === 'alias' &&
          !isTemplate(decl) &&
          ![Role.Class, Role.Enum].some((role) => headHas(decl, role)) &&
          wordsOfHead(decl).every(isBuiltin),
      )
    );
  }

  private specialisationOf(decl: LazyDecl, name: number): Extension {
    const { symbols } = this;
    const isClass = (word: number): boolean => symbols.includesAny(symbols.index.classDefinitions.get(word));
    const pattern = wordsOfPattern(decl, name, isClass, (word) => this.get(word).types.length === 0);
    return { decl, name, types: this.typesAmong(pattern), isSpecialisation: true, isLibrary: symbols.isSystem(decl) };
  }
}
