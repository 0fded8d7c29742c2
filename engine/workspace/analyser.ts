import { obtain } from '../collections.ts';
import { InputError } from '../errors.ts';
import { LimitError } from '../limits.ts';
import type { HeaderSearch } from '../analysis/1-preprocess/header-search.ts';
import { Preprocessor, type SourceProvider } from '../analysis/1-preprocess/preprocessor.ts';
import { discardReaders } from '../analysis/1-preprocess/segment.ts';
import { SourceFile } from '../analysis/1-preprocess/source-file.ts';
import type { EditSet, TranslationUnit } from '../analysis/1-preprocess/translation-unit.ts';
import { isCxx } from '../project/languages.ts';
import { isInside } from '../project/paths.ts';
import type { Environment } from '../project/types.ts';
import { SymbolTable } from '../analysis/3-symbols/symbol-table.ts';
import { SymbolIndex } from '../analysis/3-symbols/symbol-index.ts';
import { Providers } from '../analysis/5-providers/providers.ts';
import type { FactContext, FactOptions } from '../analysis/6-facts/facts.ts';
import { EditMemory } from '../analysis/4-uses/edit-memory.ts';
import type { FileStore } from './file-store.ts';
import { OUTSIDE, type Host, type Overrides, type Refresh, type Standing } from './tasks.ts';

/** Variants take about 150 bytes a token. Past this many, beyond twice the largest command's, a thread starts afresh. */
const MAX_KEPT_TOKENS = 2_000_000;

/** All that one thread keeps between tasks: files as lexed, their segments, and their variants. */
export class Analyser implements SourceProvider {
  private readonly sources = new Map<string, SourceFile>();
  private readonly indexes = new Map<boolean, SymbolIndex>();
  /** By path and environment. */
  private readonly memories = new Map<string, Map<string, EditMemory>>();
  private readonly standings = new Map<string, Standing>();
  /** By their key. */
  private readonly options = new Map<string, FactOptions>();
  private projectFolders: string[] | undefined;
  private mostTokens = 0;
  private preprocessor = new Preprocessor(this);

  /** `keepsOpenFiles` is for an editor, which asks about the same buffers again and again. */
  constructor(
    readonly files: FileStore,
    readonly host: Host,
    readonly keepsOpenFiles = false,
  ) {}

  open(path: string): SourceFile {
    return (
      this.sources.get(path) ??
      obtain(
        this.sources,
        path,
        () => new SourceFile(path, this.files.readSource(path), this.files.versionOf(path)?.hash),
      )
    );
  }

  tryOpen(path: string): SourceFile | undefined {
    try {
      return this.open(path);
    } catch (error) {
      if (error instanceof InputError || error instanceof LimitError) return undefined;
      throw error;
    }
  }

  searchFor(environment: Environment): HeaderSearch {
    return this.files.searchFor(environment);
  }

  standingOf(path: string): Standing {
    const known = this.standings.get(path);
    if (known) return known;
    const isNear = (this.projectFolders ??= this.host.projectFolders()).some((folder) => isInside(path, folder));
    return obtain(this.standings, path, () => (isNear ? this.host.standingOf(path) : OUTSIDE));
  }

  isLibrary(path: string): boolean {
    return this.standingOf(path).isLibrary;
  }

  preprocess(file: string, environment: Environment, edits?: EditSet): TranslationUnit {
    return this.preprocessor.run(file, environment, edits);
  }

  contextOf(file: string, environment: Environment, overrides: Overrides): FactContext {
    if ([...this.indexes.values()].some(({ tokenCount }) => tokenCount > MAX_KEPT_TOKENS + 2 * this.mostTokens)) {
      this.sources.clear();
      this.indexes.clear();
      this.memories.clear();
      this.preprocessor = new Preprocessor(this);
    }
    const cplusplus = isCxx(environment.language);
    const index = obtain(this.indexes, cplusplus, () => new SymbolIndex(cplusplus));
    const symbols = new SymbolTable(this.preprocess(file, environment), index);
    let tokens = 0;
    for (const { stream } of symbols.enteredVariants.keys()) tokens += stream.length;
    this.mostTokens = Math.max(this.mostTokens, tokens);
    const providers = new Map<FactOptions['mappings'], Providers>();
    const isConfigurationHeader = (path: string): boolean => this.standingOf(path).isConfigurationHeader;
    return {
      symbols,
      sources: this,
      isOwn: (path) => this.standingOf(path).isOwn,
      optionsFor: (path) => ({
        ...obtain(this.options, this.standingOf(path).optionsKey, () => this.host.optionsFor(path)),
        ...overrides,
      }),
      providersFor: ({ mappings }) =>
        obtain(providers, mappings, () => new Providers(symbols, mappings, isConfigurationHeader)),
      memoryOf: (path) => {
        if (!this.keepsOpenFiles || !this.files.isOverlaid(path)) return undefined;
        return obtain(
          obtain(this.memories, path, () => new Map<string, EditMemory>()),
          environment.key,
          () => new EditMemory(),
        );
      },
    };
  }

  refresh({ changedOnDisk, overlay }: Refresh): void {
    if (changedOnDisk) this.files.invalidate(changedOnDisk);
    for (const path of [...(changedOnDisk ?? []), ...(overlay ? this.files.setOverlay(overlay) : [])])
      this.forget(path);
  }

  /** Drops a file, and whatever was worked out under its macros. */
  forget(path: string): void {
    if (!this.files.isOverlaid(path)) this.memories.delete(path);
    const source = this.sources.get(path);
    if (!source) return;
    this.sources.delete(path);
    for (const index of this.indexes.values()) index.forget(source);
    for (const reader of [...source.readers].flatMap((other) => this.sources.get(other) ?? [])) {
      const stale = discardReaders(reader.variants, source);
      for (const index of this.indexes.values()) index.forget(reader, stale);
    }
  }
}
