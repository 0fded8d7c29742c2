import type { Position, Range } from 'vscode-languageserver-protocol';
import { TextDocument } from 'vscode-languageserver-textdocument';
import type { IncludeReport, SymbolUse } from '../../protocol/report.ts';
import type { ContentChange } from './params.ts';
import { realPath } from '../project/paths.ts';
import { toCharacter, toOffset, type PositionEncoding } from './positions.ts';

/** A file that the client has open. Its methods translate between the engine's places and the client's. */
export class Document {
  /** As the engine names it. */
  readonly path: string;
  /** The text when it was opened or last saved. */
  savedText: string;
  private readonly content: TextDocument;

  constructor(
    readonly uri: string,
    readonly clientPath: string,
    opened: { languageId: string; version: number; text: string },
    readonly encoding: PositionEncoding,
  ) {
    this.path = realPath(clientPath);
    this.savedText = opened.text;
    this.content = TextDocument.create(uri, opened.languageId, opened.version, opened.text);
  }

  get text(): string {
    return this.content.getText();
  }

  get version(): number {
    return this.content.version;
  }

  get languageId(): string {
    return this.content.languageId;
  }

  update(changes: ContentChange[], version: number): void {
    TextDocument.update(this.content, [], version);
    for (const { range, text } of changes) {
      const change = range
        ? { range: { start: this.toUtf16(range.start), end: this.toUtf16(range.end) }, text }
        : { text };
      TextDocument.update(this.content, [change], version);
    }
  }

  /** Without its line end. Lines count from 1. */
  lineText(line: number): string {
    return line > this.content.lineCount ? '' : this.content.getText(this.content.getLineRange(line - 1));
  }

  /** The engine's line and column for a position of the client's. */
  placeOf(position: Position): { line: number; column: number } {
    return { line: position.line + 1, column: this.toUtf16(position).character + 1 };
  }

  /** The engine's line and column for an offset into the text. */
  placeAt(offset: number): { line: number; column: number } {
    const { line, character } = this.content.positionAt(offset);
    return { line: line + 1, column: character + 1 };
  }

  rangeOf({ line, column, length }: Pick<SymbolUse, 'line' | 'column' | 'length'>): Range {
    return { start: this.positionOf(line, column - 1), end: this.positionOf(line, column - 1 + length) };
  }

  /** From the `#` to the end of the directive's last line. */
  rangeOfDirective({ line, endLine = line }: IncludeReport): Range {
    return {
      start: this.positionOf(line, Math.max(this.lineText(line).search(/#\s*(?:include|import)/), 0)),
      end: this.positionOf(endLine, this.lineText(endLine).trimEnd().length),
    };
  }

  /** The header's name with its quotes or brackets; undefined where a macro stands for it. */
  rangeOfSpelling({ line, endLine = line, spelling }: IncludeReport): Range | undefined {
    for (let candidate = line; candidate <= endLine; candidate++) {
      const offset = this.lineText(candidate).indexOf(spelling);
      if (offset >= 0) return this.rangeOf({ line: candidate, column: offset + 1, length: spelling.length });
    }
    return undefined;
  }

  positionOf(line: number, offset: number): Position {
    return { line: line - 1, character: toCharacter(this.lineText(line), offset, this.encoding) };
  }

  private toUtf16({ line, character }: Position): Position {
    return { line, character: toOffset(this.lineText(line + 1), character, this.encoding) };
  }
}
