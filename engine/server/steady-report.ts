// Keeps an include from flashing as unused, or as replaceable, while the code that uses it is being retyped.
import { readFileSync } from 'node:fs';
import type { FileReport, IncludeReport, SymbolUse } from '../../protocol/report.ts';
import { isFile } from '../project/paths.ts';
import { decode, splitLines } from '../text/encoding.ts';
import type { Workspace } from '../workspace/types.ts';
import type { Document } from './document.ts';
import { countNames, findLooseEnds, findRetypedNames } from './half-typed.ts';

/** A name that replaces another is finished if it is one of these, which no header declares. */
const KEYWORD = /^(?:auto|bool|char|double|false|float|int|long|nullptr|short|signed|this|true|unsigned|void)$/;

/** The file as it was before the edit that is under way. */
interface Baseline {
  /** The uses of each used include, by its spelling. */
  uses: Map<string, SymbolUse[]>;
  texts: WeakMap<Document, string>;
}

/** One for each open file. It reads the text only when an include gets a finding, so most edits cost nothing. */
export class SteadyReport {
  private baseline: Baseline | undefined;
  /** The spellings that were last shown as anything but unused. */
  private needed: Set<string> | undefined;
  /** The spellings that were last shown with the advice to declare ahead. */
  private replaceable = new Set<string>();

  constructor(private readonly document: Document) {}

  /** `headers` are the other open files that the report rests on. */
  async steady(
    report: FileReport,
    headers: Document[],
    workspace: Workspace,
    signal: AbortSignal,
  ): Promise<FileReport> {
    const { baseline, document } = this;
    const now = this.baselineOf(report, headers);
    const newlyUnused = report.includes.filter(
      (it) => it.status === 'unused' && !isRepeat(it, report) && (this.needed?.has(it.spelling) ?? true),
    );
    const newlyReplaceable = report.includes.filter(
      (it) => it.forwardDeclaration && !this.replaceable.has(it.spelling),
    );
    const fresh = [...newlyUnused, ...newlyReplaceable];
    const isHalfTyped = fresh.length > 0 && (await this.isAnyHalfTyped(headers, workspace));
    signal.throwIfAborted();
    const held = isHalfTyped ? fresh : this.stillWritten(newlyUnused);
    const includes = report.includes.map((include) => (held.includes(include) ? heldBack(include) : include));

    this.replaceable = new Set(includes.filter((it) => it.forwardDeclaration).map(({ spelling }) => spelling));
    this.needed = new Set(includes.filter(({ status }) => status !== 'unused').map(({ spelling }) => spelling));
    const isInDoubt = includes.some(({ reason, spelling }) => reason === 'uncertain' && baseline?.uses.has(spelling));
    if (!isInDoubt || [document, ...headers].every(isSaved)) this.baseline = now;
    return { ...report, includes };
  }

  private baselineOf(report: FileReport, headers: Document[]): Baseline {
    const { document } = this;
    const used = report.includes.filter(({ status }) => status === 'used');
    return {
      uses: new Map(used.map((include) => [include.spelling, include.symbols])),
      texts: new WeakMap([document, ...headers].map((open) => [open, open.text])),
    };
  }

  private async isAnyHalfTyped(headers: Document[], workspace: Workspace): Promise<boolean> {
    const { document } = this;
    const isKnown = async (offset: number): Promise<boolean> => {
      const { line, column } = document.placeAt(offset);
      return (await workspace.symbolAt(document.path, line, column)) !== undefined;
    };
    // In a header, a half-typed name may be its own declaration.
    const halfTyped = await Promise.all([
      this.isHalfTyped(document, isKnown),
      ...headers.map((header) => this.isHalfTyped(header, async () => false)),
    ]);
    return halfTyped.includes(true);
  }

  /** Where a use is still written, something typed near it has changed how it parses. */
  private stillWritten(unused: IncludeReport[]): IncludeReport[] {
    const { document } = this;
    const before = this.textBefore(document);
    if (unused.length === 0 || isSaved(document) || before === document.text) return [];
    const [oldCounts, newCounts] = [before, document.text].map(countNames);
    const oldLines = splitLines(before);
    const isStillWritten = ({ line, column, length }: SymbolUse): boolean => {
      const name = oldLines.at(line - 1)?.slice(column - 1, column - 1 + length) ?? '';
      return oldCounts.has(name) && (newCounts.get(name) ?? 0) >= (oldCounts.get(name) ?? 0);
    };
    return unused.filter(({ spelling }) => this.baseline?.uses.get(spelling)?.some(isStillWritten));
  }

  private async isHalfTyped(document: Document, isKnown: (offset: number) => Promise<boolean>): Promise<boolean> {
    const { text, savedText } = document;
    const { count, swallowsRest } = findLooseEnds(text);
    if (swallowsRest) return true;
    if (isSaved(document)) return false;
    const before = this.textBefore(document);
    // Macros and `#if 0` leave loose ends in finished code too, so only new ones count.
    if (count > 0 && [before, savedText].some((old) => count > findLooseEnds(old).count)) return true;
    const { erased, names } = findRetypedNames(before, text);
    if (erased) return true;
    for (const { name, offset, resemblesOld } of names) {
      if (!resemblesOld && KEYWORD.test(name)) continue;
      if (!(await isKnown(offset))) return true;
    }
    return false;
  }

  private textBefore(document: Document): string {
    return this.baseline?.texts.get(document) ?? document.savedText;
  }
}

/** To save is to say that the edit is finished. An editor that reloads a file tells only of the new text. */
function isSaved({ path, text, savedText }: Document): boolean {
  if (text === savedText) return true;
  try {
    return isFile(path) && decode(readFileSync(path)) === text;
  } catch {
    return false;
  }
}

/** A second include of a header is unused whatever the code says. */
function isRepeat(include: IncludeReport, report: FileReport): boolean {
  return report.includes.some((other) => other.line < include.line && other.resolved === include.resolved);
}

function heldBack({ line, endLine, spelling, resolved }: IncludeReport): IncludeReport {
  const detail = 'the code that used it is being edited';
  return { line, endLine, spelling, resolved, status: 'kept', reason: 'uncertain', detail, symbols: [] };
}
