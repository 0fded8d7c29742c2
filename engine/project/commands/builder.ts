// Makes compile commands from entries. A large database has few distinct sets of flags, so each is read once.
import { basename, extname } from 'node:path';
import type { Compilers } from '../compiler/compilers.ts';
import type { Configuration } from '../config/configuration.ts';
import { Environments } from '../compiler/environment.ts';
import { firstAndCount, type Journal } from '../journal.ts';
import { languageOfName, languageOfOption } from '../languages.ts';
import { remember } from '../memo.ts';
import { commandPath, realPath } from '../paths.ts';
import type { CompileCommand, Language } from '../types.ts';
import { dialectOf, programName, ResponseFiles, withoutWrappers } from './arguments.ts';
import { borrowedWords } from './borrow.ts';
import type { Entry } from './database.ts';
import { editCommand, type FlagEdit } from './edit-flags.ts';
import { parseFlags, SOURCE, type Flags } from './flags.ts';

type Setup = Pick<CompileCommand, 'environment' | 'compiler'>;

const PER_FILE_OPTIONS = new Set(['-o', '-MF', '-MT', '-MQ', '-MJ']);

function indexOfSource(words: string[], { file, directory, written }: Entry): number {
  const exact = words.lastIndexOf(written);
  if (exact > 0) return exact;
  const names = [basename(file), basename(written.replaceAll('\\', '/'))];
  return words.findLastIndex(
    (word, i) => i > 0 && names.some((name) => word.endsWith(name)) && realPath(commandPath(directory, word)) === file,
  );
}

/** The arguments without what differs from file to file. */
function sharedWords(words: string[], sourceIndex: number): string[] {
  const shared: string[] = [];
  for (let i = 1; i < words.length; i++) {
    const word = words[i];
    if (i === sourceIndex) shared.push(SOURCE);
    else if (word[1] === 'F' && (word[2] === 'o' || word[2] === 'd')) continue;
    else if ((word[1] === 'o' || word[1] === 'M') && PER_FILE_OPTIONS.has(word)) i++;
    else shared.push(word);
  }
  return shared;
}

function languageOf(file: string, compiler: string, flags: Flags): Language | undefined {
  if (flags.language) return languageOfOption(flags.language);
  const isCxxDriver = /\+\+|icpx|icpc/.test(programName(compiler));
  if (file.endsWith('.h')) return isCxxDriver || flags.standard?.includes('++') ? 'c++' : 'c';
  const language = languageOfName(file);
  return language === 'c' && isCxxDriver ? 'c++' : language;
}

export class CommandBuilder {
  private readonly responseFiles: ResponseFiles;
  private readonly environments: Environments;
  /** The key holds the folder, the compiler, the shared arguments and the file's extension. */
  private readonly setups = new Map<string, Promise<Setup | undefined>>();

  constructor(
    private readonly configuration: Configuration,
    compilers: Compilers,
    private readonly journal: Journal,
    /** Applied after the configuration's edits. */
    private readonly extraFlags: string[],
  ) {
    this.responseFiles = new ResponseFiles(journal);
    this.environments = new Environments(compilers);
  }

  /** Leaves out repeats, and entries in other languages. */
  async buildAll(entries: Entry[], origin: CompileCommand['origin']): Promise<CompileCommand[]> {
    const built = await Promise.all(entries.map((entry) => this.build(entry, origin)));
    const { missing } = this.responseFiles;
    if (missing.length)
      this.journal.note(
        `Flags may be lacking, as a response file was not found: ${firstAndCount(missing)}. Build the project once.`,
      );
    const distinct = new Map<string, CompileCommand>();
    for (const command of built) {
      if (command) remember(distinct, command.environment.key + command.file, () => command);
    }
    return [...distinct.values()];
  }

  async build(entry: Entry, origin: CompileCommand['origin']): Promise<CompileCommand | undefined> {
    let words = this.responseFiles.expand(withoutWrappers(entry.words), entry.directory);
    const edits: FlagEdit[] = this.configuration.flagEditsFor(entry.file);
    if (this.extraFlags.length) edits.push({ remove: [], add: this.extraFlags });
    if (edits.length) {
      words = editCommand(words, indexOfSource(words, entry), edits, dialectOf(words));
      words = this.responseFiles.expand(words, entry.directory);
    }
    return this.complete({ ...entry, words }, origin);
  }

  /** The lender's flags have had their edits already. */
  async borrow(file: string, lender: CompileCommand): Promise<CompileCommand | undefined> {
    const { directory, arguments: words } = lender;
    const sourceIndex = indexOfSource(words, { file: lender.file, directory, written: lender.file, words });
    const flags = words.filter((word, i) => i > 0 && i !== sourceIndex && word !== '--');
    const command = await this.complete(
      { file, directory, written: file, words: borrowedWords(file, lender, flags) },
      'borrowed',
    );
    return command && { ...command, borrowedFrom: lender.file };
  }

  private async complete(entry: Entry, origin: CompileCommand['origin']): Promise<CompileCommand | undefined> {
    const { file, directory, words } = entry;
    const dialect = dialectOf(words);
    const shared = sharedWords(words, indexOfSource(words, entry));
    // The compiler goes by the name that it is given, not by the target of a link.
    const extension = extname(entry.written);
    const key = `${directory}\n${words[0]}\n${extension}\n${shared.join('\n')}`;
    const setup = await remember(this.setups, key, async () => {
      const flags = parseFlags(shared, dialect);
      const language = languageOf(`a${extension}`, words[0], flags);
      if (!language) return undefined;
      const cuda = /^cu/.test(flags.language ?? extension.slice(1));
      return this.environments.get({ compiler: words[0], dialect, directory, language, cuda, flags });
    });
    return setup && { file, directory, arguments: words, origin, dialect, ...setup };
  }
}
