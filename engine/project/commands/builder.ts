// Makes compile commands from entries. A large database has few distinct sets of flags, so each is read once.
import { basename, dirname, extname } from 'node:path';
import type { Compilers } from '../compiler/compilers.ts';
import type { Configuration } from '../config/configuration.ts';
import { Environments } from '../compiler/environment.ts';
import { firstAndCount, type Journal } from '../journal.ts';
import { languageOfName, languageOfOption } from '../languages.ts';
import { obtain } from '../../collections.ts';
import { commandPath, realPath } from '../paths.ts';
import type { CompileCommand, Dialect, Language } from '../types.ts';
import { dialectOf, programName, ResponseFiles, withoutWrappers } from './arguments.ts';
import { borrowedWords } from './borrow.ts';
import type { Entry } from './database.ts';
import { editCommand, type FlagEdit } from './edit-flags.ts';
import { parseFlags, SOURCE, takesValue, type Flags } from './flags.ts';

type Setup = Pick<CompileCommand, 'environment' | 'compiler'>;

/** One entry's command as the editor has it, and as the build does. Absent where the language is not C or C++. */
interface Views {
  editor: CompileCommand | undefined;
  build: CompileCommand | undefined;
}

const PER_FILE_OPTIONS = new Set(['-o', '-MF', '-MT', '-MQ', '-MJ']);

function indexOfSource({ file, directory, written, words }: Entry): number {
  const exact = words.lastIndexOf(written);
  if (exact > 0) return exact;
  const names = [basename(file), basename(written.replaceAll('\\', '/'))];
  return words.findLastIndex(
    (word, i) => i > 0 && names.some((name) => word.endsWith(name)) && realPath(commandPath(directory, word)) === file,
  );
}

/** The arguments without what differs from file to file. */
function sharedWords(words: string[], sourceIndex: number, dialect: Dialect): string[] {
  const shared: string[] = [];
  for (let i = 1; i < words.length; i++) {
    const word = words[i];
    if (i === sourceIndex) shared.push(SOURCE);
    else if (dialect === 'msvc' && /^[-/]F[od]/.test(word) && !takesValue(words[i - 1], dialect)) continue;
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
  private readonly uneditedEntries = new WeakMap<CompileCommand, Entry>();
  private readonly realFolders = new Map<string, string>();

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
    const built = await Promise.all(entries.map((entry) => this.buildBoth(entry, origin)));
    const { missing } = this.responseFiles;
    if (missing.length)
      this.journal.note(
        `Flags may be lacking, as a response file was not found: ${firstAndCount(missing)}. Build the project once.`,
      );
    const keyOf = ({ environment, file }: CompileCommand): string => environment.key + file;
    const distinct = new Map<string, CompileCommand>();
    const ofBuild = new Set<string>();
    for (const { editor, build } of built) {
      if (editor) obtain(distinct, keyOf(editor), () => editor);
      if (!build || ofBuild.has(keyOf(build))) continue;
      ofBuild.add(keyOf(build));
      distinct.set(keyOf(build), editor?.environment === build.environment ? editor : build);
    }
    return [...distinct.values()];
  }

  async build(entry: Entry, origin: CompileCommand['origin']): Promise<CompileCommand | undefined> {
    const { editor, build } = await this.buildBoth(entry, origin);
    return editor ?? build;
  }

  /** A fix has to hold with the flags that `.clangd` gives the editor, and with those that the build really has. */
  private async buildBoth(entry: Entry, origin: CompileCommand['origin']): Promise<Views> {
    const { file, directory } = entry;
    const unedited = { ...entry, words: this.responseFiles.expand(withoutWrappers(entry.words), directory) };
    const edits: FlagEdit[] = this.configuration.flagEditsFor(file);
    if (this.extraFlags.length) edits.push({ remove: [], add: this.extraFlags });
    const editor = await this.edited(unedited, edits, origin);
    const buildEdits = edits.filter(({ isForEditor }) => !isForEditor);
    // Without a database, `.clangd` is all that is known of the build.
    const isBuildKnown = origin === 'database' || origin === 'borrowed';
    if (!isBuildKnown || buildEdits.length === edits.length) return { editor, build: editor };
    const build = await this.edited(unedited, buildEdits, origin);
    if (editor && build) editor.buildArguments = build.arguments;
    return { editor, build };
  }

  private async edited(
    unedited: Entry,
    edits: FlagEdit[],
    origin: CompileCommand['origin'],
  ): Promise<CompileCommand | undefined> {
    let { words } = unedited;
    if (edits.length) {
      words = editCommand(words, indexOfSource(unedited), edits, dialectOf(words));
      words = this.responseFiles.expand(words, unedited.directory);
    }
    const command = await this.complete({ ...unedited, words }, origin);
    if (command) this.uneditedEntries.set(command, unedited);
    return command;
  }

  /** The borrower gets the edits that the configuration has for its own path, not the lender's. */
  async borrow(file: string, lender: CompileCommand): Promise<CompileCommand | undefined> {
    const entry = this.uneditedEntries.get(lender)!;
    const sourceIndex = indexOfSource(entry);
    const rest = entry.words.filter((word, i) => i !== sourceIndex && word !== '--');
    const words = borrowedWords(file, rest, lender.environment.language);
    const command = await this.build({ file, directory: entry.directory, written: file, words }, 'borrowed');
    return command && { ...command, borrowedFrom: lender.file };
  }

  /** A compiler looks for quoted includes beside a linked source file's link, while the engine knows only its target. */
  private linkFolderFlags({ file, directory, written, words }: Entry, dialect: Dialect): string[] {
    const folder = dirname(commandPath(directory, written));
    const real = obtain(this.realFolders, folder, () => realPath(folder));
    return real === dirname(file) || dialect === 'msvc' || words.includes('-I-') ? [] : ['-iquote', real];
  }

  private async complete(entry: Entry, origin: CompileCommand['origin']): Promise<CompileCommand | undefined> {
    const { file, directory, words } = entry;
    const dialect = dialectOf(words);
    const shared = this.linkFolderFlags(entry, dialect).concat(sharedWords(words, indexOfSource(entry), dialect));
    // The compiler goes by the name that it is given, not by the target of a link.
    const extension = extname(entry.written);
    const key = `${directory}\n${words[0]}\n${extension}\n${shared.join('\n')}`;
    const setup = await obtain(this.setups, key, async () => {
      const flags = parseFlags(shared, dialect);
      const language = languageOf(`a${extension}`, words[0], flags);
      if (!language) return undefined;
      const cuda = extension === '.cuh' || /^cu/.test(flags.language ?? extension.slice(1));
      return this.environments.get({ compiler: words[0], dialect, directory, language, cuda, flags });
    });
    return setup && { file, directory, arguments: words, origin, dialect, ...setup };
  }
}
