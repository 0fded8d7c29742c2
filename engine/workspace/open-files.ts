import { dirname, relative } from 'node:path';
import type { FileReport } from '../../protocol/report.ts';
import { sourceLanguageOf } from '../project/languages.ts';
import type { CompileCommand, Project } from '../project/types.ts';
import { mergeVerdicts } from '../analysis/8-verdicts/merge.ts';
import type { Analyser } from './analyser.ts';
import { FileStore } from './file-store.ts';
import type { Runner } from './runner.ts';
import { checkTaskOf, stemOf } from './survey.ts';
import type { CheckResult, CheckTask, Inputs, Refresh } from './tasks.ts';
import { inlineLess } from './tuning.ts';
import type { SymbolInfo } from './types.ts';

/** How many of the nearest source files are tried for one that includes a header, before it is read on its own. */
const MAX_CONTEXT_TRIES = 12;

type Engine = typeof import('./run-task.ts') & { analyser: Analyser };

/** Answers for the files that an editor has open, in this thread, so that project-wide work never holds them up. */
export class OpenFiles {
  private readonly files = new FileStore();
  private readonly contexts = new Map<string, CompileCommand[]>();
  private readonly inputs = new Map<string, { task: CheckTask; inputs: Inputs }[]>();
  private engine: Engine | undefined;

  constructor(
    private readonly project: Project,
    private readonly runner: Runner,
  ) {}

  refresh(refresh: Refresh): void {
    if (this.engine) return this.engine.analyser.refresh(refresh);
    if (refresh.changedOnDisk) this.files.invalidate(refresh.changedOnDisk);
    if (refresh.overlay) this.files.setOverlay(refresh.overlay);
  }

  close(path: string): void {
    this.contexts.delete(path);
    this.inputs.delete(path);
  }

  async check(path: string, signal?: AbortSignal): Promise<FileReport> {
    const known = this.contexts.get(path);
    const own = known ?? this.project.commands.filter(({ file }) => file === path);
    let results = await this.checkUnder(path, own, signal);
    for (const command of results.length > 0 ? [] : this.likelyIncluders(path)) {
      results = await this.checkUnder(path, [command], signal);
      if (results.length > 0) break;
    }
    if (results.length === 0) results = await this.checkUnder(path, [await this.project.inferCommand(path)], signal);
    return mergeVerdicts(results).report;
  }

  async symbolAt(path: string, line: number, column: number): Promise<SymbolInfo | undefined> {
    if (!this.contexts.has(path)) await this.check(path);
    const [{ file, environment }] = this.contexts.get(path)!;
    const [{ analyser }, { symbolAt }] = await Promise.all([
      this.load(),
      import('../analysis/8-verdicts/symbol-at.ts'),
    ]);
    const trial = analyser.trialOf(file, environment);
    const source = analyser.open(path);
    return (
      trial.program.graph.entryOf(source) &&
      symbolAt(trial, analyser, source, this.project.optionsFor(path), line, column)
    );
  }

  dependenciesOf(path: string): string[] {
    const paths = new Set<string>();
    for (const { task, inputs } of this.inputs.get(path) ?? []) {
      const search = this.files.searchFor(task.environment);
      for (const [file] of inputs.files) paths.add(file);
      for (const [name, directory, index] of inputs.lookups)
        for (const tried of search.pathsTried(name, directory, index)) paths.add(tried);
    }
    return [...paths];
  }

  private likelyIncluders(path: string): CompileCommand[] {
    if (sourceLanguageOf(path)) return [];
    const distance = ({ file }: CompileCommand): number =>
      (stemOf(file) === stemOf(path) ? 0 : 1000) + relative(dirname(path), file).split(/[\\/]/).length;
    return this.project.commands
      .map((command) => ({ command, distance: distance(command) }))
      .sort((a, b) => a.distance - b.distance)
      .slice(0, MAX_CONTEXT_TRIES)
      .map(({ command }) => command);
  }

  private async checkUnder(
    path: string,
    commands: CompileCommand[],
    signal?: AbortSignal,
  ): Promise<CheckResult['verdicts']> {
    const { cache } = this.runner;
    // Only a file's first check can be in the cache; after that, it is being edited.
    const isFirst = !this.contexts.has(path);
    const done: { task: CheckTask; inputs: Inputs; result: CheckResult }[] = [];
    for (const task of commands.map((command) => checkTaskOf(this.project, command, [path]))) {
      const cached = isFirst ? cache?.read(task, this.files) : undefined;
      const engine = cached ? undefined : await this.load();
      signal?.throwIfAborted();
      const completed = engine?.runTask(engine.analyser, task);
      if (completed?.isSound && isFirst && cache) {
        cache.write(task, completed);
        this.runner.noteWrite();
      }
      done.push({ task, ...(cached ?? completed!) });
    }
    const verdicts = done.flatMap(({ result }) => result.verdicts);
    if (verdicts.length > 0) {
      this.contexts.set(path, commands);
      this.inputs.set(path, done);
    }
    return verdicts;
  }

  /** The engine is loaded only when the cache cannot answer. */
  private async load(): Promise<Engine> {
    const [tasks, { Analyser }] = await Promise.all([import('./run-task.ts'), import('./analyser.ts')]);
    await (await import('../analysis/2-parse/tree-sitter.ts')).loadParser();
    if (!this.engine) inlineLess();
    return (this.engine ??= { ...tasks, analyser: new Analyser(this.files, true) });
  }
}
