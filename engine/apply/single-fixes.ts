// Cuts one plan into a fix for each finding, for readers who accept one fix and not the others.
//
// The plan holds with every removal made. An insertion only restores what a removal took away, so one removal holds
// alone if it comes with each insertion that may restore something of what it brought.
import { basename } from 'node:path';
import type { LineEdit } from '../../protocol/fix.ts';
import { fileAfter } from '../analysis/9-edits/draft.ts';
import { INCLUDE } from '../analysis/9-edits/text/includes.ts';
import { append, obtain } from '../collections.ts';
import { decode, splitLines } from '../text/encoding.ts';
import type { PlannedFile, Reach } from '../workspace/types.ts';
import { stepsOf, type Step } from './steps.ts';

export interface Removal {
  path: string;
  line: number;
  endLine?: number;
  resolved: string | null;
}

/** `"util/log.h"` and `/src/util/log.h` have one name. So have `<cstdio>` and `stdio.h`, which provide the same. */
const nameOf = (header: string): string => basename(header.replace(/^["<]|[">]$/g, '')).replace(/^c([a-z]+)$/, '$1.h');
const spellingsIn = (text: string): string[] => splitLines(text).flatMap((line) => INCLUDE.exec(line)?.[3] ?? []);

export class SingleFixes {
  private readonly files: Map<string, PlannedFile>;
  private readonly steps = new Map<PlannedFile, Step[]>();
  /** By the name of each header that they insert. */
  private readonly insertions = new Map<string, Step[]>();
  private readonly includes = new Map<string, Set<string>>();
  /** The indexes of the commands that read each edited file. */
  private readonly readers = new Map<string, Set<number>>();
  private readonly closures = new Map<string, { paths: Set<string>; names: Set<string> }>();
  /** The headers that a removal restores though it did not bring them, such as a library's entry header. */
  private readonly unexplained: string[];

  /** The plan must remove only `removals`. `reaches` may be empty if it inserts nothing. */
  constructor(files: PlannedFile[], removals: Removal[], reaches: Reach[]) {
    this.files = new Map(files.map((file) => [file.path, file]));
    reaches.forEach((reach, index) => {
      for (const { path, includes } of reach.files) {
        const targets = obtain(this.includes, path, () => new Set<string>());
        for (const { target } of includes) targets.add(reach.files[target].path);
        if (this.files.has(path)) obtain(this.readers, path, () => new Set<number>()).add(index);
      }
    });
    for (const file of files.filter(({ edits }) => edits.some(({ text }) => text))) {
      for (const step of this.stepsOf(file))
        for (const spelling of spellingsIn(step.edit.text)) append(this.insertions, nameOf(spelling), step);
    }
    this.unexplained = [...this.insertions.keys()].filter(
      (name) => !removals.some((removal) => this.brings(removal, name)),
    );
  }

  /** Empty where the plan has no such edit, or it cannot be cut out. */
  removing(removal: Removal): PlannedFile[] {
    const file = this.files.get(removal.path);
    const own = file && this.editRemoving(file, removal);
    if (!file || !own) return [];
    const needed = new Map<Step, string[]>();
    for (const [name, steps] of this.insertions) {
      const isBrought = this.brings(removal, name);
      if (!isBrought && !this.unexplained.includes(name)) continue;
      for (const step of steps) {
        const { paths, names } = this.closureOf(step.file.path);
        // A header that never reached what it now includes leaned on the files that were read before it.
        const isAffected = names.has(name) ? isBrought && paths.has(file.path) : this.shareCommand(step.file, file);
        if (isAffected && step.edit !== own) append(needed, step, name);
      }
    }
    const edits = new Map([[file, [own]]]);
    for (const [step, names] of needed) {
      if (this.includesRemovedBy(step.file, step.edit) > 0) return [];
      append(edits, step.file, withOnly(step.edit, names));
    }
    return [...edits].map(([{ path, before }, all]) => fileAfter(path, before, all.sort(inOrder)));
  }

  inserting(path: string, spelling: string): PlannedFile[] {
    const name = nameOf(spelling);
    const step = this.insertions
      .get(name)
      ?.find(({ file, edit }) => file.path === path && spellingsIn(edit.text).includes(spelling));
    if (!step || this.includesRemovedBy(step.file, step.edit) > 0) return [];
    return [fileAfter(path, step.file.before, [withOnly(step.edit, [name])])];
  }

  /** With its debris where it is the only include of its edit, and else the directive's own lines. */
  private editRemoving(file: PlannedFile, { line, endLine = line }: Removal): LineEdit | undefined {
    const covers = (edit: LineEdit): boolean => edit.line <= line && endLine < edit.line + edit.removedLines;
    const whole = file.edits.find(covers);
    if (!whole) return undefined;
    if (this.includesRemovedBy(file, whole) === 1) return this.stepsOf(file).find(({ edit }) => covers(edit))?.edit;
    const isPlain = INCLUDE.test(splitLines(decode(file.before))[line - 1]);
    return isPlain ? { line, removedLines: endLine - line + 1, text: '' } : undefined;
  }

  private includesRemovedBy({ before }: PlannedFile, { line, removedLines }: LineEdit): number {
    if (removedLines === 0) return 0;
    const lines = splitLines(decode(before)).slice(line - 1, line - 1 + removedLines);
    return lines.filter((text) => /#\s*(include|import)/.test(text)).length;
  }

  private stepsOf(file: PlannedFile): Step[] {
    return obtain(this.steps, file, () => stepsOf(file));
  }

  private brings({ resolved }: Removal, name: string): boolean {
    return resolved !== null && this.closureOf(resolved).names.has(name);
  }

  private shareCommand(a: PlannedFile, b: PlannedFile): boolean {
    const readers = this.readers.get(a.path);
    return a === b || [...(this.readers.get(b.path) ?? [])].some((index) => readers?.has(index));
  }

  /** Of the files that it reaches, only the edited ones and the inserted names are kept: memory stays small. */
  private closureOf(start: string): { paths: Set<string>; names: Set<string> } {
    return obtain(this.closures, start, () => {
      const reached = new Set([start]);
      for (const path of reached) for (const target of this.includes.get(path) ?? []) reached.add(target);
      const all = [...reached];
      return {
        paths: new Set(all.filter((path) => this.files.has(path))),
        names: new Set(all.map(nameOf).filter((name) => this.insertions.has(name))),
      };
    });
  }
}

const inOrder = (a: LineEdit, b: LineEdit): number => a.line - b.line || a.removedLines - b.removedLines;

/** Leaves out the other includes of an insertion, unless that could leave an empty block. */
function withOnly(edit: LineEdit, names: string[]): LineEdit {
  const lines = splitLines(edit.text);
  if (edit.removedLines > 0 || !lines.every((line) => INCLUDE.test(line) || line.trim() === '')) return edit;
  const isWanted = (line: string): boolean => spellingsIn(line).every((spelling) => names.includes(nameOf(spelling)));
  return { ...edit, text: lines.filter(isWanted).join('') };
}
