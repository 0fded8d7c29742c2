import { obtain } from '../../collections.ts';
import { IdBits } from '../1-preprocess/spellings.ts';
import type { FileVariant } from '../3-symbols/file-variant.ts';
import type { SymbolTable } from '../3-symbols/symbol-table.ts';
import { wordsOf } from './decl-words.ts';

/** By name, the declared names in the project's declarations of it. The files of one unit meet much the same ones. */
const mentionedByUnit = new WeakMap<SymbolTable, Map<number, number[]>>();

/** The declared names that a file has, and those in the project's declarations of them, and so on. */
export class Mentions {
  private readonly names = new IdBits();
  private readonly queue: number[] = [];
  private readCount = 0;
  private readonly mentioned: Map<number, number[]>;

  constructor(
    private readonly symbols: SymbolTable,
    { decls }: FileVariant,
  ) {
    this.mentioned = obtain(mentionedByUnit, symbols, () => new Map<number, number[]>());
    for (const decl of decls) this.add(wordsOf(decl).filter((word) => symbols.index.filedNames.has(word)));
  }

  /** It searches only as far as it must. */
  has(name: number): boolean {
    while (!this.names.has(name)) {
      if (this.readCount === this.queue.length) return false;
      const next = this.queue[this.readCount++];
      this.add(this.mentioned.get(next) ?? this.read(next));
    }
    return true;
  }

  private add(words: number[]): void {
    for (let i = 0; i < words.length; i++) if (this.names.add(words[i])) this.queue.push(words[i]);
  }

  private read(name: number): number[] {
    const { symbols } = this;
    const { anywhere, byQualifier, specialisations, filedNames } = symbols.index;
    const words = new Set<number>();
    for (const table of [anywhere, byQualifier, specialisations])
      for (const decl of symbols.included(table.get(name)))
        if (!symbols.isSystem(decl)) for (const word of wordsOf(decl)) if (filedNames.has(word)) words.add(word);
    const list = [...words];
    this.mentioned.set(name, list);
    return list;
  }
}
