// Turns the engine's edits of whole lines into a client's edits.
import type { Position, TextEdit, WorkspaceEdit } from 'vscode-languageserver-protocol';
import { decode, splitLines } from '../text/encoding.ts';
import type { PlannedFile } from '../workspace/types.ts';
import { toCharacter, type PositionEncoding } from './positions.ts';

export interface DocumentEdits {
  uri: string;
  /** Null for a file that is not open. */
  version: number | null;
  edits: TextEdit[];
}

export function textEditsOf(file: PlannedFile, encoding: PositionEncoding): TextEdit[] {
  const lines = splitLines(decode(file.before));
  const last = lines.at(-1) ?? '';
  const startOf = (line: number): Position =>
    line > lines.length && /[^\r\n]$/.test(last)
      ? { line: lines.length - 1, character: toCharacter(last, last.length, encoding) }
      : { line: line - 1, character: 0 };
  return file.edits.map(({ line, removedLines, text }) => ({
    range: { start: startOf(line), end: startOf(line + removedLines) },
    newText: text,
  }));
}

export function workspaceEditOf(documents: DocumentEdits[], versioned: boolean): WorkspaceEdit {
  return versioned
    ? { documentChanges: documents.map(({ uri, version, edits }) => ({ textDocument: { uri, version }, edits })) }
    : { changes: Object.fromEntries(documents.map(({ uri, edits }) => [uri, edits])) };
}
