// Tells the references that an instantiation surely selects, which make an include `used`, from those that it only may.
import { obtain } from '../../collections.ts';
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
  private readonly templates: [NamedDecl, Position][];
  private readonly bases = new Map<number, number[]>();

  constructor(
    private readonly symbols: SymbolTable,
    private readonly log: UseLog,
  ) {
    this.meanings = NameMeanings.of(symbols);
    this.templates = [...log.templates];
  }

  /** Where the file gives a type that the extension is for to a template whose text has the extension's name. */
  ofExtension({ decl, name, types, isSpecialisation }: Extension): Position | undefined {
    const { log } = this;
    const mentionsIt = (other: LazyDecl): boolean => wordsOf(other).includes(name);
    const firstTemplate = (fits: (template: NamedDecl) => boolean): Position | undefined =>
      this.templates.find((entry) => fits(entry[0]))?.[1];
    const selects = (template: NamedDecl): boolean =>
      template instanceof StandardName
        ? standardTemplateUses(template, spellings.textOf(name), isSpecialisation)
        : this.meanings.leadsTo(template.decl, name);
    const naming = isSpecialisation
      ? (log.typeNames.get(name) ?? firstTemplate((template) => mentionsIt(template.decl)))
      : undefined;
    if (types.length === 0 && isSpecialisation) return naming;
    const derivesFrom = (given: number): boolean => this.basesOf(given).some((base) => types.includes(base));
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
    const givenTo = log.templateArguments.get(name)?.templates;
    for (const [template, position] of this.templates) {
      const { variant, head, end } = template.decl;
      if (symbols.isSystem(template.decl)) continue;
      const isInvolved = givenTo?.has(template) || this.meanings.leadsTo(template.decl, name);
      if (!isInvolved || symbols.graph.closureOf(variant.source).has(decl.variant.source)) continue;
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

  /** The words in the heads of a type's declarations, which has its bases among them. */
  private basesOf(type: number): number[] {
    return this.bases.get(type) ?? obtain(this.bases, type, () => this.meanings.get(type).types.flatMap(wordsOfHead));
  }
}

/** `swap(a, b)`, but not `a.swap(b)`, `std::swap(a, b)` or `void swap(T &)`. */
function callsUnqualified(decl: LazyDecl, name: number): boolean {
  if (!wordsOf(decl).includes(name)) return false;
  const { variant, head, end } = decl;
  const { stream } = variant;
  const { roles } = stream;
  for (let at = head; at < end; at++) {
    if (stream.idAt(at) !== name || (roles[at + 1] !== Punct.OpenParen && roles[at + 1] !== Punct.Less)) continue;
    if (![Punct.Dot, Punct.Arrow, Punct.Scope, Role.Identifier, Role.Builtin].includes(roles[at - 1])) return true;
  }
  return false;
}
