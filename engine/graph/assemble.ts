// Joins the verdicts and what each command reads into one graph.
import type { FileFix } from '../../protocol/fix.ts';
import type { GraphEdge, GraphFile, ProjectGraph } from '../../protocol/graph.ts';
import type { FileReport } from '../../protocol/report.ts';
import type { Ownership } from '../project/types.ts';
import type { Reach } from '../workspace/types.ts';
import { findCycles } from './cycles.ts';
import { Draft, edgesOf, type DraftFile } from './draft.ts';
import { Needs } from './needs.ts';
import { Savings } from './savings.ts';

export interface GraphInput {
  root: string;
  notes: string[];
  reports: FileReport[];
  /** What fixing every unused include would insert. */
  fixes: Pick<FileFix, 'path' | 'inserted'>[];
  ownershipOf(path: string): Ownership;
  /** Leave out the files that no reported file leads to. */
  onlyFromReports: boolean;
}

export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

/** Takes the commands one at a time and keeps none, since together they are far larger than the graph. */
export class GraphAssembly {
  private readonly draft: Draft;
  private readonly savings: Savings;

  constructor(private readonly input: GraphInput) {
    this.draft = new Draft(input.root);
    for (const report of input.reports) this.draft.addReport(report);
    this.savings = new Savings(new Needs(this.draft, input.reports, input.fixes));
  }

  /** The commands of one source file must be added one after another. */
  addReach({ command, files }: Reach): void {
    this.savings.addCommand(this.draft.addCommand(files), command.environment.forcedIncludes);
  }

  finish(): ProjectGraph {
    const { root, notes, reports, onlyFromReports } = this.input;
    const drafts = onlyFromReports ? this.draft.fromReports() : [...this.draft.files.values()];
    drafts.sort((a, b) => compareText(a.path, b.path));
    const indexes = new Map<DraftFile | null, number>(drafts.map((file, index) => [file, index]));
    const files = drafts.map((file) => this.describe(file));
    const edges = drafts.flatMap((file, from) =>
      edgesOf(file).map(({ facts, target, arrival }): GraphEdge => {
        const edge: GraphEdge = { from, to: indexes.get(target) ?? null, ...facts };
        if (facts.reason === 'other-config' && !arrival) edge.inactive = true;
        return edge;
      }),
    );
    return {
      version: 1,
      root,
      files,
      edges,
      cycles: findCycles(files, edges),
      compiledLines: this.savings.compiledLines,
      savedLines: this.savings.savedLines,
      problems: reports.flatMap((report) => report.problems),
      notes,
    };
  }

  private describe({ path, kind, lines, checked, rebuilds }: DraftFile): GraphFile {
    const { owner, isPublic, why } = this.input.ownershipOf(path);
    const file: GraphFile = { path, kind, lines, checked, rebuilds, owner };
    if (isPublic) file.public = true;
    if (why) file.why = why;
    return file;
  }
}
