// Keeps an include from flashing as unused while the code that uses it is being retyped.
import type { FileReport, IncludeReport } from '../../protocol/report.ts';
import type { Workspace } from '../workspace/types.ts';
import type { Document } from './document.ts';
import { findLooseEnds, findRetypedNames } from './half-typed.ts';

/** A name that replaces another is finished if it is one of these, which no header declares. */
const KEYWORD = /^(?:auto|bool|char|double|false|float|int|long|nullptr|short|signed|this|true|unsigned|void)$/;

/** The last report that was shown in full. */
interface Baseline {
  /** The spellings that were there and were not unused. */
  needed: Set<string>;
  texts: WeakMap<Document, string>;
}

/** One for each open file. It looks at the text only when an include turns unused, so most edits cost nothing. */
export class SteadyReport {
  private baseline: Baseline | undefined;

  constructor(private readonly document: Document) {}

  /** `headers` are the other open files that the report rests on. */
  async steady(
    report: FileReport,
    headers: Document[],
    workspace: Workspace,
    signal: AbortSignal,
  ): Promise<FileReport> {
    const { baseline, document } = this;
    const texts = new WeakMap([document, ...headers].map((open) => [open, open.text]));
    const newlyUnused = report.includes.filter(
      (include) =>
        include.status === 'unused' && !isRepeat(include, report) && (baseline?.needed.has(include.spelling) ?? true),
    );
    if (newlyUnused.length > 0) {
      const isKnown = async (offset: number): Promise<boolean> => {
        const { line, column } = document.placeAt(offset);
        return (await workspace.symbolAt(document.path, line, column)) !== undefined;
      };
      // In a header, a half-typed name may be its own declaration.
      const verdicts = await Promise.all([
        this.isHalfTyped(document, isKnown),
        ...headers.map((header) => this.isHalfTyped(header, async () => false)),
      ]);
      signal.throwIfAborted();
      if (verdicts.includes(true)) {
        return { ...report, includes: report.includes.map((it) => (newlyUnused.includes(it) ? heldBack(it) : it)) };
      }
    }
    const needed = report.includes.filter(({ status }) => status !== 'unused').map(({ spelling }) => spelling);
    this.baseline = { needed: new Set(needed), texts };
    return report;
  }

  private async isHalfTyped(document: Document, isKnown: (offset: number) => Promise<boolean>): Promise<boolean> {
    const { text, savedText } = document;
    const looseEnds = findLooseEnds(text);
    if (looseEnds.swallowsRest) return true;
    // To save is to say that the edit is finished.
    if (text === savedText) return false;
    const before = this.baseline?.texts.get(document) ?? savedText;
    // Macros and `#if 0` leave loose ends in finished code too, so only new ones count.
    if (looseEnds.count > 0 && [before, savedText].some((old) => looseEnds.count > findLooseEnds(old).count))
      return true;
    const { erased, names } = findRetypedNames(before, text);
    if (erased) return true;
    for (const { name, offset, resemblesOld } of names) {
      if (!resemblesOld && KEYWORD.test(name)) continue;
      if (!(await isKnown(offset))) return true;
    }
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
