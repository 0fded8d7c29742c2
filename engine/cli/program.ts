// The commands and their options. A command's code is loaded only when it runs.
import { Command, InvalidArgumentError, Option } from 'commander';
import { description, version } from '../../package.json';
import type { ProjectOptions } from '../project/types.ts';
import { addAnalysisOptions, projectOptions, type AnalysisFlags } from './analysis-options.ts';
import { ExitCode } from './exit-code.ts';
import { FORMATS } from './formats/index.ts';
import { chooseColor } from './terminal.ts';

const PATHS_HELP = 'files and folders (default: the whole project)';

export async function runProgram(argv: string[]): Promise<ExitCode> {
  // Commander would take the words after `--` for paths.
  const separator = argv.indexOf('--');
  const compilerFlags = separator < 0 ? undefined : argv.slice(separator + 1);
  const optionsOf = (paths: string[], flags: AnalysisFlags): ProjectOptions =>
    projectOptions(paths, { ...flags, compilerFlags });
  let exitCode: ExitCode = ExitCode.ok;

  const program = new Command('inclean')
    .description(description)
    .version(version)
    .exitOverride()
    .hook('preAction', (_, command) => chooseColor(command.opts<{ color?: boolean }>().color))
    .addHelpText(
      'after',
      examples(
        ['check -p build', 'report the unused includes'],
        ['fix -p build', 'remove them, and repair what leaned on them'],
        ['why src/main.cpp', 'show what each include is there for'],
        ['help check', "list a command's options"],
      ),
    );
  const command = (name: string, operands: string, summary: string): Command =>
    addAnalysisOptions(program.command(name))
      .description(summary)
      .usage(`[options] ${operands}[-- compiler flags]`)
      .option('--color', 'use colour even in a pipe')
      .option('--no-color', 'use no colour');

  command('check', '[paths...] ', 'report unused and missing includes')
    .argument('[paths...]', PATHS_HELP)
    .addOption(new Option('--format <name>', 'the output format').choices(Object.keys(FORMATS)).default('text'))
    .addOption(new Option('--changed [rev]', 'check only what the changes since a git revision affect').preset('HEAD'))
    .option('--baseline <file>', 'report only the findings that this file does not list')
    .option('--write-baseline', "write today's findings to the --baseline file")
    .addHelpText(
      'after',
      examples(
        ['check -p build', 'the whole project'],
        ['check src --missing --stdlib', 'one folder, strictly'],
        ['check main.c -- -Iinclude -DNDEBUG', 'without a compilation database'],
        ['check --changed origin/main', 'what this branch affects'],
      ) + '\n\nExits 0 when clean, 1 with findings, and 2 when it could not run.',
    )
    .action(async (paths, flags) => {
      exitCode = await (await import('./commands/check.ts')).check(optionsOf(paths, flags), flags);
    });

  command('fix', '[paths...] ', 'remove unused includes without breaking the build')
    .argument('[paths...]', PATHS_HELP)
    .option('--no-headers', 'edit no header, except to repair it')
    .addOption(new Option('--diff', 'print a patch and write nothing').conflicts(['verify', 'verifyCode']))
    .option('--verify', "run each affected file's compile command, and undo the edits that fail")
    .option('--verify-code', 'as --verify, and also undo the edits that change the compiled code')
    .option('--top <n>', 'make only the n changes that save the build most', parseTop)
    .addHelpText(
      'after',
      examples(
        ['fix -p build --diff', 'preview the edits'],
        ['fix -p build --verify', 'edit, and have the compiler confirm it'],
        ['fix --forward-declare --top 10', 'a first patch, small enough to review'],
        ['fix src/net --missing', 'also insert the missing includes'],
      ),
    )
    .action(async (paths, flags) => {
      exitCode = await (await import('./commands/fix.ts')).fix(optionsOf(paths, flags), flags);
    });

  command('why', '<file> [header] ', 'explain the includes of a file, or how one header reaches it')
    .argument('<file>', 'a source file or a header')
    .argument('[header]', 'as it is spelled, or the end of its path')
    .addHelpText(
      'after',
      examples(
        ['why src/main.cpp', 'each include, and the symbols that justify it'],
        ['why src/main.cpp util/log.h', 'one header, direct or indirect'],
      ),
    )
    .action(async (file, header, flags) => {
      exitCode = await (await import('./commands/why.ts')).why(optionsOf([file], flags), header);
    });

  command('graph', '[paths...] ', 'print the include graph')
    .argument('[paths...]', PATHS_HELP)
    .addOption(new Option('--format <name>', 'the output format').choices(['dot', 'json', 'mermaid']).default('dot'))
    .addHelpText('after', examples(['graph src/main.cpp | dot -Tsvg > main.svg', 'draw it with Graphviz']))
    .action(async (paths, flags) => {
      exitCode = await (await import('./commands/graph.ts')).graph(optionsOf(paths, flags), flags.format);
    });

  command('dashboard', '[path] ', 'explore the include graph in a window or a browser')
    .argument('[path]', 'a project folder, or a file to open first')
    .option('--browser', 'use the browser instead of a window')
    .option('--no-open', 'only print the address')
    .addHelpText(
      'after',
      examples(['dashboard -p build', 'open a window'], ['dashboard --browser --no-open', 'on a remote machine']),
    )
    .action(async (path, flags) => {
      const options = optionsOf(path === undefined ? [] : [path], flags);
      exitCode = await (await import('./commands/dashboard.ts')).dashboard(options, flags);
    });

  command('serve', '', 'run the language server on standard input and output')
    .option('--stdio', 'ignored; many editors pass it')
    .option('--clientProcessId <pid>', 'exit when this process does; many editors pass it')
    .addHelpText('after', examples(['serve --missing', "as the command in an editor's LSP settings"]))
    .action(async (flags) => {
      await (await import('../server/serve.ts')).serve(optionsOf([], flags), flags);
    });

  command('doctor', '[path] ', "show what is in force for a file, or whose a folder's files are")
    .argument('[path]', 'a source file, a header or a folder (default: the whole project)')
    .addHelpText(
      'after',
      examples(
        ['doctor src/main.cpp -p build', 'when a header is not found'],
        ['doctor', 'which files are generated, vendored or public'],
      ),
    )
    .action(async (path, flags) => {
      exitCode = await (
        await import('./commands/doctor.ts')
      ).doctor(optionsOf(path === undefined ? [] : [path], flags));
    });

  await program.parseAsync(separator < 0 ? argv : argv.slice(0, separator), { from: 'user' });
  return exitCode;
}

function parseTop(value: string): number {
  if (!/^[1-9]\d{0,8}$/.test(value)) throw new InvalidArgumentError('It must be a whole number above 0.');
  return Number(value);
}

function examples(...rows: [command: string, purpose: string][]): string {
  const width = Math.max(...rows.map(([command]) => command.length));
  return ['\nExamples:', ...rows.map(([command, purpose]) => `  inclean ${command.padEnd(width)}  # ${purpose}`)].join(
    '\n',
  );
}
