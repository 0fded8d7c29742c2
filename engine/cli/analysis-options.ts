// The options that every command shares, and their way to the engine.
import { resolve } from 'node:path';
import { InvalidArgumentError, Option, type Command } from 'commander';
import type { ProjectOptions } from '../project/types.ts';
import { existingPath } from './paths.ts';

export interface AnalysisFlags {
  /** One for each `-p`. */
  buildDir?: string | string[];
  stdlib?: boolean;
  system?: boolean;
  missing?: boolean;
  public?: boolean;
  maxRepairs?: number;
  forwardDeclare?: boolean;
  ignoreHeader?: string[];
  mappingFile?: string[];
  queryDriver?: string[];
  jobs?: number;
  cache: boolean;
  /** The words after `--`. */
  compilerFlags?: string[];
}

export function addAnalysisOptions(command: Command): Command {
  return command
    .optionsGroup('Analysis options:')
    .option('-p, --build-dir <dir>', 'the folder that holds compile_commands.json (repeatable)', collect)
    .option('--missing', 'also find headers that are used but not included directly')
    .option('--stdlib', 'also judge standard headers')
    .addOption(new Option('--include-cleaner-stdlib', 'the same as --stdlib').implies({ stdlib: true }))
    .option('--system', 'also judge other headers in system folders')
    .option('--public', 'also judge the includes of public headers')
    .option('--max-repairs <n|all>', 'how many insertions one removal may take (default: 5)', parseMaxRepairs)
    .option('--forward-declare', 'also find includes that a forward declaration can replace')
    .addOption(new Option('--no-public').hideHelp())
    .addOption(new Option('--no-forward-declare').hideHelp())
    .addOption(new Option('--no-missing').hideHelp())
    .addOption(new Option('--no-stdlib').hideHelp())
    .addOption(new Option('--no-system').hideHelp())
    .option('--ignore-header <regex>', 'keep headers whose path ends in a match (repeatable)', collect)
    .option('--mapping-file <file>', 'read an IWYU .imp mapping file (repeatable)', collect)
    .option('--query-driver <glob>', 'allow asking these compilers for their search path (repeatable)', collect)
    .option('-j, --jobs <n>', 'how many files to work on at once (default: all cores)', parseJobs)
    .option('--no-cache', 'neither read nor write the disk cache')
    .optionsGroup('Options:');
}

export function projectOptions(paths: string[], flags: AnalysisFlags): ProjectOptions {
  const [buildDirectory, ...more] = [flags.buildDir ?? []].flat().map((path) => existingPath(path));
  return {
    cwd: process.cwd(),
    paths: paths.map(existingPath),
    buildDirectory,
    moreBuildDirectories: more.length > 0 ? more : undefined,
    compilerFlags: flags.compilerFlags,
    queryDrivers: flags.queryDriver,
    mappingFiles: flags.mappingFile?.map((path) => resolve(path)),
    ignoreHeaders: flags.ignoreHeader,
    stdlib: flags.stdlib,
    system: flags.system,
    missing: flags.missing,
    public: flags.public,
    maxRepairs: flags.maxRepairs,
    forwardDeclare: flags.forwardDeclare,
    jobs: flags.jobs,
    cache: flags.cache ? undefined : false,
  };
}

/** The same options as arguments for another `inclean`, which may start in another folder. */
export function analysisArguments(options: ProjectOptions): string[] {
  const valued = (name: string, values: (string | number | undefined)[] = []): string[] =>
    values.flatMap((value) => (value === undefined ? [] : `--${name}=${value}`));
  const switched = (name: string, value: boolean | undefined): string[] =>
    value === undefined ? [] : [value ? `--${name}` : `--no-${name}`];
  return [
    ...valued('build-dir', [options.buildDirectory, ...(options.moreBuildDirectories ?? [])]),
    ...valued('ignore-header', options.ignoreHeaders),
    ...valued('mapping-file', options.mappingFiles),
    ...valued('query-driver', options.queryDrivers),
    ...valued('jobs', [options.jobs]),
    ...valued('max-repairs', [options.maxRepairs === Infinity ? 'all' : options.maxRepairs]),
    ...(['missing', 'stdlib', 'system', 'public', 'cache'] as const).flatMap((name) => switched(name, options[name])),
    ...switched('forward-declare', options.forwardDeclare),
    ...(options.compilerFlags ? ['--', ...options.compilerFlags] : []),
  ];
}

function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

function parseMaxRepairs(value: string): number {
  if (value === 'all') return Infinity;
  if (!/^\d{1,9}$/.test(value)) throw new InvalidArgumentError('It must be a whole number from 0, or "all".');
  return Number(value);
}

function parseJobs(value: string): number {
  if (!/^[1-9]\d{0,3}$/.test(value)) throw new InvalidArgumentError('It must be a whole number from 1 to 9999.');
  return Number(value);
}
