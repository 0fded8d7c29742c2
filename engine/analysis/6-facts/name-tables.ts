// The names of a variant, or of a file that no command reaches.
import type { SourceFile } from '../1-preprocess/source-file.ts';
import { IdSet, spellings } from '../1-preprocess/spellings.ts';
import { Flag, IntList, Punct } from '../1-preprocess/tokens.ts';
import type { Inclusion } from '../1-preprocess/translation-unit.ts';
import type { Macro } from '../1-preprocess/macro.ts';
import { CPLUSPLUS_ROLES, Role, roleOf } from '../2-parse/roles.ts';
import type { FileVariant } from '../3-symbols/file-variant.ts';
import type { SymbolTable } from '../3-symbols/symbol-table.ts';
import { isOperatorName, wordsOfHead } from './decl-words.ts';
import type { NameTables } from './model.ts';
import { forEachRawDeclaration, isWord } from './raw-names.ts';

const seen = new IdSet();
const hashes = new IntList();
const NOTHING = new Int32Array(0);

/** The hashes of the distinct names that `fill` adds. */
function tableOf(fill: (add: (name: number) => void) => void): Int32Array {
  seen.clear();
  hashes.length = 0;
  fill((name) => seen.add(name) && hashes.push(spellings.hashes[name]));
  return hashes.toArray();
}

function addWords(tokens: Int32Array, from: number, to: number, step: number, add: (name: number) => void): void {
  for (let at = from; at < to; at += step) {
    const id = tokens[at] >> Flag.Bits;
    if (!seen.has(id) && isWord(id)) add(id);
  }
}

/** The name that a directive defines or undefines, and the word for the directive itself, are no uses. */
function addWrittenWords({ tokens, directives }: SourceFile, add: (name: number) => void): void {
  let from = 0;
  for (const { kind, hash, start, end } of directives) {
    addWords(tokens, from, hash, 1, add);
    from = kind === 'error' || kind === 'other' ? end : kind === 'define' ? start + 1 : start;
  }
  addWords(tokens, from, tokens.length, 1, add);
}

function macroWordsOf({ tokens, directives }: SourceFile): Int32Array {
  return tableOf((add) => {
    for (const { kind, start, end } of directives) if (kind === 'define') addWords(tokens, start + 1, end, 1, add);
  });
}

/** What the C library defines only for C, such as `bool`, is a keyword wherever it is no macro. */
function lastingMacrosOf({ segments, source, system }: Inclusion): Macro[] {
  const macros = new Map<number, Macro>();
  for (const { writes } of segments) {
    for (const change of writes) {
      if (typeof change === 'number') macros.delete(change);
      else if (
        change.source === source &&
        !change.pushed &&
        (!system || roleOf(change.name, CPLUSPLUS_ROLES) === Role.Identifier)
      )
        macros.set(change.name, change);
    }
  }
  return [...macros.values()];
}

function alternativesOf({ source, segments, system }: Inclusion, declared: Set<number>): Int32Array {
  const { directives } = source;
  const isSkipped = new Uint8Array(directives.length);
  for (const { skipped } of segments)
    for (let i = 0; i < skipped.length; i += 2) isSkipped.fill(1, skipped[i], skipped[i + 1]);
  return tableOf((add) => {
    const offer = (name: number): unknown => declared.has(name) || add(name);
    const defined = new Set<number>();
    const lasting = new Set<number>(source.pragmas.commentedMacros);
    directives.forEach((directive, index) => {
      const name = source.operandOf(directive);
      if (directive.kind === 'define') {
        defined.add(name);
        if (isSkipped[index]) lasting.add(name);
      } else if (directive.kind === 'undef') {
        // A macro that the file defines and then undefines is its own affair.
        if (defined.has(name) && !isSkipped[index]) lasting.delete(name);
        else if (!system) lasting.add(name);
      }
    });
    lasting.forEach(offer);
    if (isSkipped.includes(1)) forEachRawDeclaration(source, (name, directive) => isSkipped[directive] && offer(name));
  });
}

function membersOf({ listings, stream }: FileVariant, symbols: SymbolTable): Int32Array {
  const { roles } = stream;
  return tableOf((add) => {
    for (const { decl, table } of listings) {
      if (table !== symbols.index.classDefinitions) continue;
      for (let at = stream.find(Punct.OpenBrace, decl.head, decl.headEnd); at < decl.headEnd; at++) {
        const isPointerName = roles[at] === Punct.OpenParen && roles[at + 1] === Punct.Star;
        if (roles[at] === Punct.OpenParen && !isPointerName) at = stream.partner[at];
        else if (roles[at] === Role.Identifier && roles[at + 1] < Punct.Scope) add(stream.idAt(at));
      }
    }
  });
}

export function nameTablesOf(symbols: SymbolTable, inclusion: Inclusion): NameTables {
  const { index } = symbols;
  const { source, segments, system } = inclusion;
  const { variant, inStandardLibrary } = symbols.enteredVariantOf.get(inclusion) ?? {};
  const macros = lastingMacrosOf(inclusion);
  const declared = new Set<number>();
  const redeclarable = new Set<number>();
  for (const { decl, name, table } of variant?.listings ?? []) {
    const { roles } = decl.variant.stream;
    const isBareTag = roles[decl.head] === Role.Class && decl.headEnd === decl.head + 2;
    if (table === index.classDefinitions) declared.add(name);
    else if (system || isBareTag) redeclarable.add(name);
    else if (table !== index.qualified) declared.add(name);
    // A specialisation or an operator serves whoever names the types that it is for.
    if (!system && (table === index.specialisations || isOperatorName(name)))
      for (const word of wordsOfHead(decl))
        if (symbols.includesAny(index.classDefinitions.get(word))) declared.add(word);
  }
  const all = new Set([...declared, ...redeclarable, ...macros.map(({ name }) => name)]);
  // Deep inside the standard library, what is inactive serves other platforms' builds of that library.
  const hasAlternatives = !inStandardLibrary || !symbols.index.cplusplus || source.path.endsWith('.h');
  return {
    words: system
      ? NOTHING
      : tableOf((add) => {
          addWrittenWords(source, add);
          for (const { output } of segments) addWords(output, 0, output.length, 2, add);
        }),
    nonMacros:
      inclusion === symbols.unit.main
        ? NOTHING
        : tableOf((add) => segments.forEach(({ namesUndefined }) => namesUndefined.forEach(add))),
    macros: Int32Array.from(macros, ({ name }) => spellings.hashes[name]),
    meanings: Int32Array.from(macros, (macro) => macro.meaning()),
    earlyMacros: system
      ? NOTHING
      : tableOf((add) => {
          for (const { writes } of segments.slice(1, -1))
            for (const change of writes) if (typeof change !== 'number') add(change.name);
        }),
    macroWords: system ? NOTHING : macroWordsOf(source),
    declared: tableOf((add) => declared.forEach(add)),
    redeclarable: tableOf((add) => redeclarable.forEach(add)),
    members: variant && !system ? membersOf(variant, symbols) : NOTHING,
    alternatives: hasAlternatives ? alternativesOf(inclusion, all) : NOTHING,
  };
}

/** For a file that is never preprocessed: all that it declares is an alternative, and `members` are those it names. */
export function rawNameTablesOf(file: SourceFile): NameTables {
  return {
    words: tableOf((add) => addWrittenWords(file, add)),
    nonMacros: NOTHING,
    macros: NOTHING,
    meanings: NOTHING,
    earlyMacros: NOTHING,
    macroWords: NOTHING,
    declared: NOTHING,
    redeclarable: NOTHING,
    members: tableOf((add) => {
      for (let at = 1; at < file.tokens.length; at++) {
        const previous = file.idAt(at - 1);
        if ((previous === Punct.Dot || previous === Punct.Arrow) && isWord(file.idAt(at))) add(file.idAt(at));
      }
    }),
    alternatives: tableOf((add) => {
      for (const directive of file.directives)
        if (directive.kind === 'define' && file.operandOf(directive) !== file.guard?.name)
          add(file.operandOf(directive));
      forEachRawDeclaration(file, add);
    }),
  };
}
