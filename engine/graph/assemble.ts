// Joins the verdicts and what each command reads into one graph.
import { sep } from 'node:path';
import type { FileFix } from '../../protocol/fix.ts';
import type { GraphEdge, GraphFile, ProjectGraph } from '../../protocol/graph.ts';
import type { FileReport } from '../../protocol/report.ts';
import type { Reach } from '../workspace/types.ts';
import { findCycles } from './cycles.ts';
import { collectNeeds } from './needs.ts';
import { measureSavings } from './savings.ts';

export interface GraphInput {
  root: string;
  notes: string[];
  reports: FileReport[];
  reaches: Reach[];
  /** What fixing every unused include would insert. */
  fixes: Pick<FileFix, 'path' | 'inserted'>[];
  /** Leave out the files that no reported file leads to. */
  onlyFromReports: boolean;
}

/** An edge that names its target by path, since files have no index until all are known. */
type DraftEdge = Omit<GraphEdge, 'from' | 'to'> & { target: string | null };

interface DraftFile extends GraphFile {
  /** A line has several edges when it finds different headers under different commands. */
  directives: Map<number, DraftEdge[]>;
  missing: DraftEdge[];
  /** The last source file counted in `rebuilds`. */
  countedFor?: string;
}

class Draft {
  readonly files = new Map<string, DraftFile>();
  private readonly rootPrefix: string;

  constructor(root: string) {
    this.rootPrefix = root.endsWith(sep) ? root : root + sep;
  }

  file(path: string): DraftFile {
    let file = this.files.get(path);
    if (!file) {
      // A guess, which stands only for a file that no command reads.
      const kind = path.startsWith(this.rootPrefix) ? 'header' : 'system';
      file = { path, kind, lines: 0, checked: false, rebuilds: 0, directives: new Map(), missing: [] };
      this.files.set(path, file);
    }
    return file;
  }

  addReport(report: FileReport): void {
    const file = this.file(report.path);
    file.checked = true;
    for (const { line, spelling, resolved, status, reason, symbols } of report.includes) {
      const edge: DraftEdge = { target: resolved, line, spelling, status, symbols: symbols.length };
      if (reason) edge.reason = reason;
      // Until a command is seen to take it.
      if (reason === 'other-config') edge.inactive = true;
      file.directives.set(line, [edge]);
    }
    for (const { spelling, resolved, symbols } of report.missing) {
      const line = symbols.reduce((first, symbol) => Math.min(first, symbol.line), symbols[0]?.line ?? 1);
      file.missing.push({ target: resolved, line, spelling, status: 'missing', symbols: symbols.length });
    }
    for (const { resolved } of [...report.includes, ...report.missing]) if (resolved) this.file(resolved);
  }

  /** The commands of one source file must be added one after another. */
  addReach({ command, files }: Reach): void {
    for (const reached of files) {
      const file = this.file(reached.path);
      file.lines = reached.lines;
      if (reached === files[0]) file.kind = 'source';
      else if (file.kind !== 'source') file.kind = reached.system ? 'system' : 'header';
      if (file.countedFor !== command.file) file.rebuilds++;
      file.countedFor = command.file;

      for (const { line, spelling, target: index } of reached.includes) {
        const target = files[index].path;
        const edges = file.directives.get(line) ?? [];
        const known = edges.find((edge) => edge.target === target);
        if (known?.inactive) delete known.inactive;
        if (!known) file.directives.set(line, [...edges, { target, line, spelling, status: 'unchecked', symbols: 0 }]);
      }
    }
  }

  /** The reported files and all that they lead to. */
  fromReports(): DraftFile[] {
    const found = new Set([...this.files.values()].filter((file) => file.checked));
    for (const file of found) for (const { target } of edgesOf(file)) if (target) found.add(this.file(target));
    return [...found];
  }
}

function edgesOf(file: DraftFile): DraftEdge[] {
  return [...[...file.directives.values()].flat(), ...file.missing].sort((a, b) => a.line - b.line);
}

function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

export function assembleGraph({ root, notes, reports, reaches, fixes, onlyFromReports }: GraphInput): ProjectGraph {
  const draft = new Draft(root);
  for (const report of reports) draft.addReport(report);
  for (const reach of reaches.toSorted((a, b) => compareText(a.command.file, b.command.file))) draft.addReach(reach);
  const savings = measureSavings(reaches, reports, collectNeeds(reports, fixes));

  const drafts = onlyFromReports ? draft.fromReports() : [...draft.files.values()];
  drafts.sort((a, b) => compareText(a.path, b.path));
  const indexes = new Map(drafts.map((file, index) => [file.path, index]));
  const files = drafts.map(({ path, kind, lines, checked, rebuilds }) => ({ path, kind, lines, checked, rebuilds }));
  const edges = drafts.flatMap((file, from) =>
    edgesOf(file).map(({ target, ...rest }): GraphEdge => {
      const edge: GraphEdge = { from, to: target === null ? null : (indexes.get(target) ?? null), ...rest };
      if (edge.status === 'unused') edge.savedLines = savings.byInclude.get(file.path)?.get(edge.line) ?? 0;
      return edge;
    }),
  );

  return {
    version: 1,
    root,
    files,
    edges,
    cycles: findCycles(files, edges),
    compiledLines: savings.compiledLines,
    savedLines: savings.savedLines,
    problems: reports.flatMap((report) => report.problems),
    notes,
  };
}
