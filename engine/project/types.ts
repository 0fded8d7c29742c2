// What the project step hands on. Everything but `Project` is plain data that can cross to a worker thread.

export type Language = 'c' | 'c++' | 'objective-c' | 'objective-c++';

export type Dialect = 'gcc' | 'msvc' | 'nvcc';

export interface SearchDirectory {
  /** Absolute, with symbolic links resolved. */
  path: string;
  /** `user` is `-I`; `system` is `-isystem` or `-idirafter`; `builtin` is the compiler's own. */
  kind: 'user' | 'system' | 'builtin';
  /** It holds Apple's frameworks, as `-F` and `-iframework` name. */
  isFramework?: boolean;
}

/** All that decides how a source file is preprocessed. Commands with the same flags share one object. */
export interface Environment {
  /** A hash of the other fields. */
  key: string;
  language: Language;
  /** `-iquote` folders, searched before `searchPath` for a quoted include. */
  quotePath: string[];
  /** In the compiler's order, without repeats. A folder that a flag names is listed even if it does not exist. */
  searchPath: SearchDirectory[];
  /**
   * Where a quoted include is looked for before `quotePath`, if not just beside its includer: nowhere after `-I-`, and
   * beside every open includer for MSVC.
   */
  quotedSearch?: 'path-only' | 'beside-includers';
  /** The compiler's predefined macros, as `#define` lines. */
  builtinMacros: string;
  /** Which of `__has_builtin` and its kin the compiler has, and what they say; see `compiler/feature-tests.ts`. */
  featureAnswers: string;
  /** `-D` and `-U` in order, as `#define` and `#undef` lines. */
  commandLineMacros: string;
  /** `-include`, `-imacros` and `/FI`: absolute where the file is in the command's folder, else as written. */
  forcedIncludes: string[];
  /** The header that `/Yu` names, as written. */
  precompiledHeader?: string;
}

/** Where a command's predefined macros and built-in search path came from. */
export interface CompilerChoice {
  /** The compiler as the command names it. */
  named: string;
  /** The program that answered. Absent when none did, and inclean's own defaults are in force. */
  asked?: string;
  /** Why the named compiler was not asked, as a phrase such as `it is not installed`. */
  whyNot?: string;
}

export interface CompileCommand {
  /** Absolute, with symbolic links resolved. */
  file: string;
  directory: string;
  /** The compiler and its arguments, with wrappers dropped and response files expanded. */
  arguments: string[];
  /** As the build itself has them, where `.clangd` changes `arguments` for the editor. */
  buildArguments?: string[];
  environment: Environment;
  origin: 'database' | 'flags-file' | 'command-line' | 'borrowed' | 'guessed';
  /** For a borrowed command: the file whose flags it has. */
  borrowedFrom?: string;
  /** For a member of a unity build: the file that the build compiles in its place, which includes it. */
  unityFile?: string;
  /** The option syntax of `arguments`. */
  dialect: Dialect;
  compiler: CompilerChoice;
}

/**
 * One line of an IWYU mapping file. Headers keep their quotes or angle brackets. A pattern is an anchored regular
 * expression for such a spelling. Where a line leads to a private header, `header` is the public one behind it.
 */
export type Mapping =
  | { kind: 'symbol' | 'fwd-decl'; symbol: string; header: string }
  | { kind: 'include'; from: string; fromIsPattern: boolean; fromIsPrivate: boolean; header: string };

/** The options in force for one file, after flags, `.inclean.yaml` and `.clangd` are merged. */
export interface FileOptions {
  /** A hash of the other fields. */
  key: string;
  unused: boolean;
  missing: boolean;
  stdlib: boolean;
  system: boolean;
  /** The includes of a public header are judged like any other's. */
  public: boolean;
  /** How many insertions the removal of one include may take; Infinity for `all`. */
  maxRepairs: number;
  forwardDeclare: boolean;
  /** The file is left out of reports; a fix may still repair it. */
  excluded: boolean;
  /** The file is a public header: its includes are never removed. */
  keepIncludes: boolean;
  /** Regular expressions, each tested as it is against a header's resolved path with forward slashes. */
  ignoreHeaders: string[];
  quotedHeaders: string[];
  angledHeaders: string[];
  mappings: Mapping[];
}

/** What the command line says. An absent option leaves the choice to the configuration. */
export interface ProjectOptions {
  /** Where the search for a database and a configuration starts when `paths` is empty. */
  cwd: string;
  /** The files and folders that the user named, absolute. */
  paths: string[];
  buildDirectory?: string;
  /** The other builds, where `-p` is repeated. */
  moreBuildDirectories?: string[];
  /** The flags after `--`. */
  compilerFlags?: string[];
  queryDrivers?: string[];
  mappingFiles?: string[];
  ignoreHeaders?: string[];
  stdlib?: boolean;
  system?: boolean;
  missing?: boolean;
  public?: boolean;
  maxRepairs?: number;
  forwardDeclare?: boolean;
  jobs?: number;
  cache?: boolean;
}

/** Whose a file is. Only `own` files are reported on or edited. */
export interface Ownership {
  owner: 'own' | 'generated' | 'vendored' | 'outside';
  /** An own header that has users outside the project. */
  isPublic: boolean;
  /** Written by configure, CMake or Meson from the answers of their checks. */
  isConfigurationHeader: boolean;
  /** The sign that decided, as a phrase such as `its first lines say "DO NOT EDIT"`; empty for a plain own file. */
  why: string;
}

export interface Project {
  /** Files outside it are never reported on or edited. Symbolic links are resolved. */
  root: string;
  /** The folder of generated files, which are never edited; absent for a build in the source tree. */
  generatedDirectory?: string;
  /** That folder for each build. */
  generatedDirectories: string[];
  /** The `compile_commands.json` or `compile_flags.txt` in force; the first, if there are several. */
  databasePath?: string;
  databasePaths: string[];
  /** In the database's order, without repeats; a file has one for each of its configurations. */
  commands: CompileCommand[];
  jobs: number;
  /** Absent when the cache is off. */
  cacheDirectory?: string;
  /** Things to tell the user once, such as entries for deleted files or a compiler that was not asked. */
  notes: string[];
  /** The databases, configurations and mapping files that were read or looked for: a change calls for a reload. */
  inputs(): string[];
  /** Throws an InputError if a configuration or mapping file that applies to the path is broken. */
  optionsFor(path: string): FileOptions;
  /** For a path with symbolic links resolved. Each file is decided once. Throws as `optionsFor` does. */
  ownershipOf(path: string): Ownership;
  /**
   * Every file of the work tree that may hold an `#include`, in order of path: sources, headers, grammars and other
   * inputs of generators, foreign ones too, outside the build folders. Each call walks the tree anew, and stops once it has more
   * than `limit`.
   */
  filesInTree(limit?: number): string[];
  /** The configuration and mapping files in force for a file, the weakest first. */
  configurationFilesFor(path: string): string[];
  /** A command for a file that `commands` lacks, with the flags of the most similar file. */
  inferCommand(path: string): Promise<CompileCommand>;
}
