// Which command judges which file. Each source file is judged under each of its commands; each header once for each
// way in which it reads, by the first command that reads it that way.
import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { append, compareText, obtain } from '../collections.ts';
import { InputError } from '../errors.ts';
import { isHeaderName, sourceLanguageOf } from '../project/languages.ts';
import { isFolder, isInside, realPath } from '../project/paths.ts';
import type { CompileCommand, Project } from '../project/types.ts';
import type { Verdicts } from '../analysis/8-verdicts/judge.ts';
import { mergeVerdicts } from '../analysis/8-verdicts/merge.ts';
import type { WorkerReply } from './pool.ts';
import type { Runner } from './runner.ts';
import type { CheckResult, CheckTask } from './tasks.ts';
import type { RunControl } from './types.ts';

export interface SurveyedCommand {
  command: CompileCommand;
  /** The files that it reads, other than the system headers outside the project. */
  files: string[];
  /** Those that it answers for. */
  owned: string[];
  digest: string;
}

export interface Findings {
  /** In order of path. */
  verdicts: Verdicts[];
  commands: SurveyedCommand[];
}

export function isEditable({ root, generatedDirectory }: Project, path: string): boolean {
  return isInside(path, root) && !(generatedDirectory && isInside(path, generatedDirectory));
}

export const stemOf = (path: string): string => basename(path).replace(/\.[^.]*$/, '');

export class Survey {
  private readonly named: string[];
  /** Lets a fix survey the project again and redo only what its edits reach. */
  private readonly known = new Map<string, WorkerReply<CheckResult>>();

  constructor(
    private readonly project: Project,
    private readonly runner: Runner,
    paths: string[],
    private readonly control: RunControl,
    /** Overrides the option of that name. */
    private readonly missing?: boolean,
  ) {
    this.named = paths.map(realPath);
  }

  forget(changed: ReadonlySet<string>): void {
    for (const [key, { result }] of this.known) {
      if (changed.has(key.slice(0, key.indexOf('\0'))) || result.headers.some(([path]) => changed.has(path)))
        this.known.delete(key);
    }
  }

  async run(): Promise<Findings> {
    const { project, named } = this;
    const sources = new Set(project.commands.map(({ file }) => file));
    const namedFiles = new Set(named.filter((path) => !isFolder(path)));
    const folders = named.filter((path) => !namedFiles.has(path));
    const isReported = (path: string): boolean =>
      (namedFiles.has(path) ||
        (isEditable(project, path) && (named.length === 0 || folders.some((folder) => isInside(path, folder))))) &&
      !project.optionsFor(path).excluded;
    const onlySources = named.length > 0 && named.every((path) => sources.has(path) && sourceLanguageOf(path));
    const checkSources = async (commands: CompileCommand[]): Promise<WorkerReply<CheckResult>[]> =>
      this.check(commands.map((command) => [command, isReported(command.file) ? [command.file] : []]));

    const commands = project.commands.filter(({ file }) => !onlySources || namedFiles.has(file));
    const replies = await checkSources(commands);
    if (!onlySources) {
      const reached = new Set([
        ...sources,
        ...replies.flatMap(({ result }) => result.headers.flatMap(([path, variant]) => (variant ? path : []))),
      ]);
      const others = await Promise.all(
        this.unreached(reached, namedFiles, folders).map((path) => project.inferCommand(path)),
      );
      commands.push(...others);
      replies.push(...(await checkSources(others)));
    }
    const surveyed = commands.map((command, index): SurveyedCommand => {
      const { result, digest } = replies[index];
      return { command, files: [command.file, ...result.headers.map(([path]) => path)], owned: [command.file], digest };
    });
    if (!onlySources) {
      assignHeaders(surveyed, replies, (path) => isEditable(project, path) || namedFiles.has(path));
      const jobs = surveyed.map(({ command, owned }): [CompileCommand, string[]] => [
        command,
        owned.slice(1).filter(isReported),
      ]);
      replies.push(...(await this.check(jobs.filter(([, targets]) => targets.length > 0))));
    }
    const byPath = new Map<string, Verdicts[]>();
    for (const { result } of replies)
      for (const verdicts of result.verdicts) append(byPath, verdicts.report.path, verdicts);
    return {
      verdicts: [...byPath].sort(([a], [b]) => compareText(a, b)).map(([, all]) => mergeVerdicts(all)),
      commands: surveyed,
    };
  }

  /** Named files that no command reaches, and the headers of a folder in which it reaches nothing. */
  private unreached(reached: Set<string>, namedFiles: Set<string>, folders: string[]): string[] {
    const files = [...namedFiles].filter((path) => !reached.has(path));
    const absent = files.find((path) => !this.runner.files.locate(path));
    if (absent) throw new InputError(`${absent}: no such file or folder`);
    const untouched = (this.named.length > 0 ? folders : [this.project.root]).filter(
      (folder) => ![...reached].some((path) => isInside(path, folder)),
    );
    const isCode = (name: string): boolean => isHeaderName(name) || sourceLanguageOf(name) !== undefined;
    const list = (folder: string): string[] =>
      readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
        const path = join(folder, entry.name);
        return entry.name.startsWith('.') || entry.name === 'node_modules'
          ? []
          : entry.isDirectory()
            ? list(path)
            : entry.isFile() && isCode(entry.name)
              ? [path]
              : [];
      });
    return [...files, ...untouched.flatMap(list).sort(compareText)];
  }

  private async check(jobs: [CompileCommand, string[]][]): Promise<WorkerReply<CheckResult>[]> {
    const keys = jobs.map(([{ file, environment }, targets]) => [file, environment.key, ...targets].join('\0'));
    const open = [...jobs.keys()].filter((index) => !this.known.has(keys[index]));
    const tasks = open.map((index) => checkTaskOf(this.project, ...jobs[index], this.missing));
    (await this.runner.run(tasks, 'checking', this.control)).forEach((reply, i) =>
      this.known.set(keys[open[i]], reply),
    );
    return keys.map((key) => this.known.get(key)!);
  }
}

export function checkTaskOf(
  project: Project,
  { file, environment }: CompileCommand,
  paths: string[],
  missing?: boolean,
): CheckTask {
  const targets = paths.map((path) => {
    const options = project.optionsFor(path);
    return {
      path,
      options: missing && !options.missing ? { ...options, missing, key: `${options.key} missing` } : options,
    };
  });
  return { kind: 'check', root: project.root, file, environment, targets };
}

/** A header's own source file is its best context, since that tends to include it first. */
function assignHeaders(
  surveyed: SurveyedCommand[],
  replies: WorkerReply<CheckResult>[],
  isOurs: (path: string) => boolean,
): void {
  const owners = new Map<string, Map<string, SurveyedCommand>>();
  surveyed.forEach((candidate, index) => {
    const stem = stemOf(candidate.command.file);
    for (const [path, variant] of replies[index].result.headers) {
      if (!variant) continue;
      const byVariant = obtain(owners, path, () => new Map<string, SurveyedCommand>());
      const owner = byVariant.get(variant);
      if (!owner || (path.includes(stem) && stemOf(path) === stem && stemOf(owner.command.file) !== stem))
        byVariant.set(variant, candidate);
    }
  });
  for (const [path, byVariant] of owners)
    if (isOurs(path)) for (const owner of byVariant.values()) owner.owned.push(path);
}
