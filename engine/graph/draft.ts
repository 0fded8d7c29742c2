// The graph while it is put together. It grows with the distinct files and directives, not with the commands.
import type { GraphEdge, GraphFile } from '../../protocol/graph.ts';
import type { FileReport } from '../../protocol/report.ts';
import { isInside } from '../project/paths.ts';
import type { ReachedFile } from '../workspace/types.ts';

/** One name under which directives find a file. */
interface Arrival {
  /** The number of the last command in which one did. */
  command: number;
}

export interface DraftEdge {
  /** Files have no index until all are known. */
  facts: Omit<GraphEdge, 'from' | 'to'>;
  target: DraftFile | null;
  /** Absent until a command takes the directive. */
  arrival?: Arrival;
}

export interface DraftFile extends Pick<GraphFile, 'path' | 'kind' | 'lines' | 'checked' | 'rebuilds'> {
  /** A line has several edges when it finds different headers under different commands. */
  directives: Map<number, DraftEdge[]>;
  missing: DraftEdge[];
  arrivals: Map<string, Arrival>;
  /** The last command that read it: its number and source file, this file's place in it, and the edges it took. */
  command: number;
  source?: DraftFile;
  position: number;
  taken: DraftEdge[];
}

/** A spelling without its quotes or angle brackets. */
export function nameOf(spelling: string): string {
  return spelling.slice(1, -1).replaceAll('\\', '/');
}

export class Draft {
  readonly files = new Map<string, DraftFile>();
  /** The number of the command added last. */
  command = 0;
  private readonly byFileName = new Map<string, DraftFile[]>();

  constructor(private readonly root: string) {}

  file(path: string): DraftFile {
    let file = this.files.get(path);
    if (file) return file;
    file = {
      path,
      // A guess, which stands only for a file that no command reads.
      kind: isInside(path, this.root) ? 'header' : 'system',
      lines: 0,
      checked: false,
      rebuilds: 0,
      directives: new Map(),
      missing: [],
      arrivals: new Map(),
      command: 0,
      source: undefined,
      position: 0,
      taken: [],
    };
    this.files.set(path, file);
    this.namesakes(path).push(file);
    return file;
  }

  /** The files whose name is the last part of this path. The list grows as more are met. */
  namesakes(path: string): DraftFile[] {
    const name = path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1);
    const files = this.byFileName.get(name) ?? [];
    this.byFileName.set(name, files);
    return files;
  }

  addReport(report: FileReport): void {
    const file = this.file(report.path);
    const targetOf = (resolved: string | null): DraftFile | null => (resolved === null ? null : this.file(resolved));
    file.checked = true;
    for (const { line, spelling, resolved, status, reason, symbols, forwardDeclaration } of report.includes) {
      const facts: DraftEdge['facts'] = { line, spelling, status, symbols: symbols.length };
      if (reason) facts.reason = reason;
      if (status === 'unused') facts.savedLines = 0;
      if (forwardDeclaration) facts.forwardDeclaration = forwardDeclaration;
      file.directives.set(line, [{ facts, target: targetOf(resolved), arrival: undefined }]);
    }
    for (const { spelling, resolved, symbols } of report.missing) {
      const line = symbols.reduce((first, symbol) => Math.min(first, symbol.line), symbols[0]?.line ?? 1);
      const facts: DraftEdge['facts'] = { line, spelling, status: 'missing', symbols: symbols.length };
      file.missing.push({ facts, target: targetOf(resolved), arrival: undefined });
    }
  }

  /** Adds what one command reads, and returns those files. The commands of a source file must come together. */
  addCommand(reached: ReachedFile[]): DraftFile[] {
    const command = ++this.command;
    const files = reached.map(({ path }) => this.file(path));
    reached.forEach(({ lines, system, includes }, position) => {
      const file = files[position];
      file.lines = lines;
      if (position === 0) file.kind = 'source';
      else if (file.kind !== 'source') file.kind = system ? 'system' : 'header';
      if (file.source !== files[0]) file.rebuilds++;
      file.source = files[0];
      file.command = command;
      file.position = position;

      const { taken } = file;
      for (let order = 0; order < includes.length; order++) {
        const { line, spelling, target: index } = includes[order];
        const target = files[index];
        // Nearly always, a file includes what it did under the command before.
        let edge = order < taken.length ? taken[order] : undefined;
        if (edge?.target !== target || edge.facts.line !== line)
          edge = taken[order] = edgeTo(file, line, spelling, target);
        (edge.arrival ??= arrivalAt(target, nameOf(spelling))).command = command;
      }
      if (taken.length > includes.length) taken.length = includes.length;
    });
    return files;
  }

  /** The reported files and all that they lead to. */
  fromReports(): DraftFile[] {
    const found = new Set([...this.files.values()].filter((file) => file.checked));
    for (const file of found) for (const { target } of edgesOf(file)) if (target) found.add(target);
    return [...found];
  }
}

function edgeTo(file: DraftFile, line: number, spelling: string, target: DraftFile): DraftEdge {
  const edges = file.directives.get(line) ?? [];
  const known = edges.find((edge) => edge.target === target);
  if (known) return known;
  const edge: DraftEdge = { facts: { line, spelling, status: 'unchecked', symbols: 0 }, target, arrival: undefined };
  edges.push(edge);
  file.directives.set(line, edges);
  return edge;
}

function arrivalAt(file: DraftFile, name: string): Arrival {
  const arrival = file.arrivals.get(name) ?? { command: 0 };
  file.arrivals.set(name, arrival);
  return arrival;
}

export function edgesOf(file: DraftFile): DraftEdge[] {
  return [...[...file.directives.values()].flat(), ...file.missing].sort((a, b) => a.facts.line - b.facts.line);
}
