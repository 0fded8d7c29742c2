import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { version } from '../../../package.json';
import { loadParser, type ParserKind } from '../../analysis/2-parse/tree-sitter.ts';
import { isFolder } from '../../project/paths.ts';
import type { CompileCommand, FileOptions, Project, ProjectOptions } from '../../project/types.ts';
import type { RunControl, Workspace } from '../../workspace/types.ts';
import { ExitCode } from '../exit-code.ts';
import { problemsOf } from '../findings.ts';
import { ownershipRows, ownershipSummaryRows, type Row } from '../ownership-rows.ts';
import { displayPath, paint, printable, printLines } from '../terminal.ts';
import { withWorkspace } from '../with-workspace.ts';

const ORIGINS: Record<CompileCommand['origin'], string> = {
  database: 'the compilation database',
  'flags-file': 'compile_flags.txt',
  'command-line': 'the flags after --',
  borrowed: 'a similar file, as the database has no entry for this one',
  guessed: 'a guess, as there is no compile_commands.json or compile_flags.txt',
};

export function doctor(options: ProjectOptions): Promise<ExitCode> {
  const path = options.paths.at(0);
  return withWorkspace(options, async (workspace, progress) => {
    const { project } = workspace;
    const parser = await loadParser();
    if (path === undefined || isFolder(path)) {
      printSections([projectRows(project, parser), ownershipSummaryRows(project, path ?? project.root)]);
      return ExitCode.ok;
    }
    const commands = await commandsFor(workspace, path, progress);
    const reports = await workspace.check([path], progress);
    progress.clear();
    const problems = problemsOf(reports).map(
      ({ path, line, message }) => `${displayPath(path)}${line === undefined ? '' : `:${line}`}: ${message}`,
    );
    if (reports.length === 0) problems.push(`the file is not checked: ${whyNotChecked(project, path)}`);
    const sections: Row[][] = [
      projectRows(project, parser, path),
      ownershipRows(project, path),
      ...commands.map((command) => commandRows(command, path)),
      [['Problems', problems.length > 0 ? problems : ['none']]],
    ];
    printSections(sections);
    return problems.length > 0 ? ExitCode.findings : ExitCode.ok;
  });
}

function printSections(sections: Row[][]): void {
  printLines(sections.flatMap((rows) => ['', ...rows.flatMap(rowLines)]).slice(1));
}

function whyNotChecked(project: Project, path: string): string {
  const { owner, why } = project.ownershipOf(path);
  if (owner === 'own') return 'it is excluded';
  return owner === 'outside' ? why : `it is ${owner}`;
}

/** A file's own commands; for a header, one that reaches it with each distinct set of flags. */
async function commandsFor(workspace: Workspace, path: string, control: RunControl): Promise<CompileCommand[]> {
  const own = workspace.project.commands.filter(({ file }) => file === path);
  if (own.length > 0) return own;
  const byFlags = new Map<string, CompileCommand>();
  for (const { command } of await workspace.reach([path], control)) {
    if (!byFlags.has(command.environment.key)) byFlags.set(command.environment.key, command);
  }
  return byFlags.size > 0 ? [...byFlags.values()] : [await workspace.project.inferCommand(path)];
}

/** Without a file, the settings are those of a file at the root that no override names. */
function projectRows(project: Project, parser: ParserKind, file?: string): Row[] {
  const path = file ?? join(project.root, '-');
  const options = project.optionsFor(path);
  const settings = project.configurationFilesFor(path);
  return [
    ['inclean', [`${version} on Node.js ${process.versions.node}, ${process.platform}`]],
    ['Parser', [parser === 'native' ? parser : 'WebAssembly, as the native one does not load here']],
    ['File', file === undefined ? [] : [file]],
    ['Project root', [project.root]],
    ['Database', project.databasePaths.length > 0 ? project.databasePaths : ['none found; give its folder with -p']],
    ['Never edited', project.generatedDirectories],
    ['Configuration', settings.length > 0 ? settings : ['none found']],
    ...optionRows(options),
    ['Cache', [project.cacheDirectory ?? 'off']],
  ];
}

function optionRows(options: FileOptions): Row[] {
  const switches = (
    ['unused', 'missing', 'stdlib', 'system', 'public', 'forwardDeclare', 'excluded', 'keepIncludes'] as const
  ).map((name) => `${name} ${options[name] ? 'on' : 'off'}`);
  return [
    ['Options', [switches.join(', ')]],
    ['Most repairs', [options.maxRepairs === Infinity ? 'all' : String(options.maxRepairs)]],
    ['Ignored headers', options.ignoreHeaders],
    ['Mappings', options.mappings.length > 0 ? [String(options.mappings.length)] : []],
  ];
}

function commandRows(command: CompileCommand, path: string): Row[] {
  const { file, directory, arguments: words, environment, origin, borrowedFrom, unityFile, compiler } = command;
  const macro = (name: string): string | undefined =>
    new RegExp(`^#define ${name} (.*)$`, 'm').exec(environment.builtinMacros)?.[1];
  const standard = macro('__cplusplus') ?? macro('__STDC_VERSION__');
  const folder = (name: string, kind: string): string => `${name} (${kind}${existsSync(name) ? '' : ', not found'})`;
  const searchPath = [
    ...environment.quotePath.map((name) => folder(name, 'quoted only')),
    ...environment.searchPath.map(({ path, kind }) => folder(path, kind)),
  ];
  return [
    ['Included by', file === path ? [] : [file]],
    ['Flags from', [borrowedFrom ? `${ORIGINS[origin]}: ${borrowedFrom}` : ORIGINS[origin]]],
    ['Unity file', unityFile === undefined ? [] : [unityFile]],
    ['Command', [words.map(shellWord).join(' ')]],
    ['Run in', [directory]],
    ['Compiler', [compiler.whyNot ? `${compiler.named}, not asked as ${compiler.whyNot}` : compiler.named]],
    ['Built-ins from', [compiler.asked ? `${compiler.asked} ${macro('__VERSION__') ?? ''}` : "inclean's defaults"]],
    ['Language', [standard ? `${environment.language} (${standard})` : environment.language]],
    ['Macros', environment.commandLineMacros.split('\n').filter(Boolean)],
    ['Forced includes', environment.forcedIncludes],
    ['Search path', searchPath.length > 0 ? searchPath : ['empty']],
  ];
}

/** Quoted so that the command can be pasted into a shell. */
function shellWord(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

function rowLines([label, lines]: Row): string[] {
  return lines.map((line, index) => `${paint('bold', (index === 0 ? `${label}:` : '').padEnd(17))}${printable(line)}`);
}
