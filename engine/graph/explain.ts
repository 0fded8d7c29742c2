import { readFile } from 'node:fs/promises';
import type { Excerpt, ExplainedSymbol, ExplainRequest, Explanation } from '../../protocol/graph.ts';
import type { SourceLine, SymbolUse } from '../../protocol/report.ts';
import { InputError } from '../errors.ts';
import { decode, splitLines } from '../text/encoding.ts';
import type { RunControl, Workspace } from '../workspace/types.ts';

/** The text of a file's unsaved buffer, if it has one. */
export type BufferText = (path: string) => string | undefined;

/** Explains the include on a line, or else the missing include that a symbol on that line calls for. */
export async function explainInclude(
  workspace: Workspace,
  { path, line, spelling }: ExplainRequest,
  control?: RunControl,
  bufferText?: BufferText,
): Promise<Explanation> {
  const reports = await workspace.check([path], control);
  const report = reports.find((candidate) => candidate.path === path);
  if (!report) throw new InputError(`${path}: not a file that is checked in this project`);
  const quote = excerptReader(bufferText);
  const explainSymbols = (symbols: SymbolUse[]): Promise<ExplainedSymbol[]> =>
    Promise.all(
      symbols.map(async ({ name, use, line, column, length, declaration }) => ({
        name,
        use,
        usedAt: { ...(await quote({ path, line })), column, length },
        declaration: declaration && (await quote(declaration)),
      })),
    );
  const isSpelled = (candidate: { spelling: string }): boolean => !spelling || candidate.spelling === spelling;

  const include = report.includes.find((it) => it.line <= line && line <= (it.endLine ?? it.line) && isSpelled(it));
  if (include) {
    return {
      path,
      line: include.line,
      spelling: include.spelling,
      resolved: include.resolved,
      status: include.status,
      reason: include.reason,
      detail: include.detail,
      directive: await quote({ path, line: include.line }),
      pragma: include.pragma && (await quote(include.pragma)),
      replacements: include.replacements ?? [],
      forwardDeclaration: include.forwardDeclaration,
      symbols: await explainSymbols(include.symbols),
      chain: include.resolved ? [include.resolved] : [],
    };
  }

  const missing = report.missing.find((it) => it.symbols.some((symbol) => symbol.line === line) && isSpelled(it));
  if (!missing) throw new InputError(`${path}:${line}: no include ${spelling ? `of ${spelling} ` : ''}on this line`);
  return {
    path,
    line,
    spelling: missing.spelling,
    resolved: missing.resolved,
    status: 'missing',
    replacements: [],
    symbols: await explainSymbols(missing.symbols),
    chain: missing.chain,
  };
}

/** Reads each file once, however many of its lines are quoted. */
function excerptReader(bufferText?: BufferText): (place: SourceLine) => Promise<Excerpt> {
  const files = new Map<string, Promise<string[]>>();
  const readLines = async (path: string): Promise<string[]> => {
    try {
      return splitLines(bufferText?.(path) ?? decode(await readFile(path)));
    } catch {
      // The file went away after it was analysed; its place is still worth showing.
      return [];
    }
  };
  return async ({ path, line }) => {
    const lines = files.get(path) ?? readLines(path);
    files.set(path, lines);
    const text = (await lines).at(line - 1);
    return { path, line, text: text?.replace(/[\r\n]+$/, '') };
  };
}
