// Tells the references that an instantiation surely selects, which make an include `used`, from those that it only may.
import { spellings } from '../1-preprocess/spellings.ts';
import { Punct } from '../1-preprocess/tokens.ts';
import { Role } from '../2-parse/roles.ts';
import type { LazyDecl, NamedDecl } from '../3-symbols/model.ts';
import { StandardName, type SymbolTable } from '../3-symbols/symbol-table.ts';
import { namespaceOf } from '../4-uses/lookup.ts';
import { standardTemplateUses } from '../4-uses/standard-types.ts';
import type { Position, UseLog } from '../4-uses/use-log.ts';
import { isOperatorName, isTemplate, wordsOf, wordsOfHead } from './decl-words.ts';
import { NameMeanings, type Extension } from './name-meanings.ts';

export class Selection {
  private readonly meanings: NameMeanings;
  private readonly nearWords = new Map<LazyDecl, Set<number>>();

  constructor(
    private readonly symbols: SymbolTable,
    private readonly log: UseLog,
  ) {
    this.meanings = NameMeanings.of(symbols);
  }

  /** Where the file gives a type that the extension is for to a template whose text has the extension's name. */
  ofExtension({ decl, name, types, isSpecialisation }: Extension): Position | undefined {
    const { log } = this;
    const mentionsIt = (other: LazyDecl): boolean => wordsOf(other).includes(name);
    const firstTemplate = (fits: (template: NamedDecl) => boolean): Position | undefined =>
      [...log.templates].find(([template]) => fits(template))?.[1];
    const selects = (template: NamedDecl): boolean =>
      template instanceof StandardName
        ? standardTemplateUses(template, spellings.textOf(name), isSpecialisation)
        : this.leadsTo(template.decl, name);
    const naming = isSpecialisation
      ? (log.typeNames.get(name) ?? firstTemplate((template) => mentionsIt(template.decl)))
      : undefined;
    if (types.length === 0 && isSpecialisation) return naming;
    const derivesFrom = (given: number): boolean =>
      this.meanings.get(given).types.some((other) => wordsOfHead(other).some((base) => types.includes(base)));
    for (const [type, given] of log.templateArguments) {
      if (!types.includes(type) && (isSpecialisation || !derivesFrom(type))) continue;
      const isUnknownCall = given.templates.size === 0 && log.unknownMembers.has(name);
      if (naming || isUnknownCall || [...given.templates].some(selects)) return given.position;
    }
    if (!isTemplate(decl) || isSpecialisation || isOperatorName(name)) return undefined;
    // A library's template calls its own function template for built-in and standard types, which are not followed.
    return firstTemplate(
      ({ name: own, decl: other }) =>
        own !== name &&
        namespaceOf(other.scope) === decl.scope &&
        callsUnqualified(other.outermost ?? other, name) &&
        !this.symbols.graph.closureOf(other.variant.source).has(decl.variant.source),
    );
  }

  /** Where the file instantiates a template that makes an object of a class that it lacks, or reaches into one. */
  ofDefinition(decl: LazyDecl, name: number): Position | undefined {
    const { log, symbols } = this;
    for (const [template, position] of log.templates) {
      const { variant, head, end } = template.decl;
      const isInvolved = log.templateArguments.get(name)?.templates.has(template) || this.leadsTo(template.decl, name);
      if (
        !isInvolved ||
        symbols.isSystem(template.decl) ||
        symbols.graph.closureOf(variant.source).has(decl.variant.source)
      )
        continue;
      const { stream } = variant;
      const { roles } = stream;
      for (let at = head; at < end; at++) {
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
    let words = this.nearWords.get(template);
    if (!words) {
      this.nearWords.set(template, (words = new Set(wordsOf(template))));
      for (const word of wordsOf(template)) {
        if (isOperatorName(word)) continue;
        const { types, functions, values } = this.meanings.get(word);
        for (const decl of [...types, ...functions, ...values])
          if (isTemplate(decl)) for (const inner of wordsOf(decl)) words.add(inner);
      }
    }
    return words.has(name);
  }
}

/** `swap(a, b)`, but not `a.swap(b)`, `std::swap(a, b)` or `void swap(T &)`. */
function callsUnqualified({ variant: { stream }, head, end }: LazyDecl, name: number): boolean {
  const { roles } = stream;
  for (let at = head; at < end; at++) {
    if (stream.idAt(at) !== name || (roles[at + 1] !== Punct.OpenParen && roles[at + 1] !== Punct.Less)) continue;
    if (![Punct.Dot, Punct.Arrow, Punct.Scope, Role.Identifier, Role.Builtin].includes(roles[at - 1])) return true;
  }
  return false;
}
