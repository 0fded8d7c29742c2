// The headers that a file gets indirectly today, and that a fix would include in it rather than lose.
import type { FileFix } from '../../protocol/fix.ts';
import type { FileReport } from '../../protocol/report.ts';
import { nameOf, type Draft, type DraftFile } from './draft.ts';

/** A header as a directive names it. Which file that is can differ from one command to the next. */
export class Need {
  private readonly namesakes: DraftFile[];
  private examined = 0;
  private exact?: DraftFile;
  /** The namesakes whose path ends in the name. */
  private readonly candidates: DraftFile[] = [];
  private command = 0;
  private found: DraftFile[] = [];

  constructor(
    private readonly draft: Draft,
    readonly name: string,
    private readonly resolved?: string,
  ) {
    this.namesakes = draft.namesakes(resolved ?? name);
  }

  /** Finds it among the files of the latest command: by path, as it is spelled there, or by its path's end. */
  find(): DraftFile[] {
    const { command } = this.draft;
    if (this.command === command) return this.found;
    this.command = command;
    for (; this.examined < this.namesakes.length; this.examined++) {
      const file = this.namesakes[this.examined];
      const ending = `/${this.name.replace(/^(\.\.?\/)+/, '')}`;
      if (file.path === this.resolved) this.exact = file;
      if (file.path.replaceAll('\\', '/').endsWith(ending)) this.candidates.push(file);
    }
    if (this.exact?.command === command) return (this.found = [this.exact]);
    const read = this.candidates.filter((file) => file.command === command);
    const spelled = read.filter((file) => file.arrivals.get(this.name)?.command === command);
    return (this.found = spelled.length > 0 ? spelled : read);
  }
}

const NONE: readonly Need[] = [];

export class Needs {
  private readonly distinct = new Map<string, Need>();
  private readonly byFile = new Map<DraftFile, Need[]>();

  constructor(
    private readonly draft: Draft,
    reports: FileReport[],
    fixes: Pick<FileFix, 'path' | 'inserted'>[],
  ) {
    for (const { path, includes, missing } of reports) {
      for (const { spelling, resolved } of missing) this.add(path, spelling, resolved ?? undefined);
      for (const { replacements } of includes) for (const spelling of replacements ?? []) this.add(path, spelling);
    }
    for (const { path, inserted } of fixes) for (const spelling of inserted) this.add(path, spelling);
  }

  of(file: DraftFile): readonly Need[] {
    return this.byFile.get(file) ?? NONE;
  }

  /** Files that need the same header share one search for it. */
  named(name: string, resolved?: string): Need {
    const key = `${name}\0${resolved ?? ''}`;
    const need = this.distinct.get(key) ?? new Need(this.draft, name, resolved);
    this.distinct.set(key, need);
    return need;
  }

  private add(path: string, spelling: string, resolved?: string): void {
    const file = this.draft.file(path);
    const name = nameOf(spelling);
    const known = this.byFile.get(file) ?? [];
    if (!known.some((need) => need.name === name)) known.push(this.named(name, resolved));
    this.byFile.set(file, known);
  }
}
