// Splits the input into JSON-RPC messages. The reader of vscode-jsonrpc has no size limit, and leaves a malformed
// message unanswered.
import type { Readable } from 'node:stream';
import { AbstractMessageReader, type DataCallback, type Disposable, type Message } from 'vscode-jsonrpc/node';
import { ErrorCode } from '../../protocol/methods.ts';
import { messageOf } from '../errors.ts';
import { isRecord } from './shapes.ts';

/** Room for the largest source file that an editor would open, with its escapes. */
export const MAX_MESSAGE_BYTES = 64 * 1024 * 1024;
/** A real header has one or two short lines. */
const MAX_HEADER_BYTES = 8192;
const HEADER_END = '\r\n\r\n';

export interface Refusal {
  id: string | number | null;
  code: number;
  message: string;
}

export interface ReaderEvents {
  onRefusal(refusal: Refusal): void;
  /** Stands in for the reader's `close` event, after which the connection would send no more notifications. */
  onEnd(): void;
}

interface Body {
  remaining: number;
  /** Absent while an oversized body is skipped. */
  chunks?: Buffer[];
}

export class FrameReader extends AbstractMessageReader {
  private header: Buffer = Buffer.alloc(0);
  private body: Body | undefined;
  private deliver: DataCallback = () => {};

  constructor(
    private readonly input: Readable,
    private readonly events: ReaderEvents,
  ) {
    super();
  }

  listen(callback: DataCallback): Disposable {
    this.deliver = callback;
    this.input.on('data', (chunk: Buffer) => {
      let rest = chunk;
      while (rest.length > 0) rest = this.body ? this.readBody(this.body, rest) : this.readHeader(rest);
    });
    this.input.once('end', () => this.events.onEnd());
    this.input.on('error', () => this.events.onEnd());
    return { dispose: () => this.input.destroy() };
  }

  /** Returns the bytes that follow the header. */
  private readHeader(chunk: Buffer): Buffer {
    const bytes = this.header.length === 0 ? chunk : Buffer.concat([this.header, chunk]);
    const end = bytes.indexOf(HEADER_END);
    if (end < 0) {
      this.header = bytes.subarray(-MAX_HEADER_BYTES);
      return Buffer.alloc(0);
    }
    this.header = Buffer.alloc(0);
    // The match may start anywhere, so that the stream recovers after stray bytes or a wrong length.
    const length = Number(/content-length:[ \t]*(\d+)[ \t]*(?:\r\n|$)/i.exec(bytes.toString('latin1', 0, end))?.[1]);
    if (!(length > 0)) {
      this.refuse(null, ErrorCode.parseError, 'The header needs a Content-Length above zero.');
    } else if (length > MAX_MESSAGE_BYTES) {
      this.refuse(
        null,
        ErrorCode.invalidRequest,
        `The message has ${length} bytes; the limit is ${MAX_MESSAGE_BYTES}.`,
      );
      this.body = { remaining: length };
    } else {
      this.body = { remaining: length, chunks: [] };
    }
    return bytes.subarray(end + HEADER_END.length);
  }

  /** Returns the bytes that follow the body. */
  private readBody(body: Body, chunk: Buffer): Buffer {
    const part = chunk.subarray(0, body.remaining);
    body.chunks?.push(part);
    body.remaining -= part.length;
    if (body.remaining === 0) {
      this.body = undefined;
      if (body.chunks) this.accept(Buffer.concat(body.chunks).toString('utf8'));
    }
    return chunk.subarray(part.length);
  }

  private accept(json: string): void {
    let message: unknown;
    try {
      message = JSON.parse(json);
    } catch (error) {
      return this.refuse(null, ErrorCode.parseError, `The message is not JSON: ${messageOf(error)}`);
    }
    if (!isRecord(message)) return this.refuse(null, ErrorCode.invalidRequest, 'A message must be one JSON object.');
    const fault = faultOf(message);
    if (fault) return this.refuse(isId(message.id) ? message.id : null, ErrorCode.invalidRequest, fault);
    // The connection reads these two itself, without checking their parameters.
    const readByConnection = message.method === '$/cancelRequest' || message.method === '$/progress';
    if (readByConnection && !isRecord(message.params)) return;
    this.deliver(message as unknown as Message);
  }

  private refuse(id: Refusal['id'], code: number, message: string): void {
    this.events.onRefusal({ id, code, message });
  }
}

function isId(value: unknown): value is string | number {
  return typeof value === 'string' || typeof value === 'number';
}

function faultOf(message: Record<string, unknown>): string | undefined {
  if (message.jsonrpc !== '2.0') return 'A message must have "jsonrpc": "2.0".';
  if (!('method' in message) && ('result' in message || 'error' in message)) return undefined;
  if (typeof message.method !== 'string') return 'A message must have a method, a result or an error.';
  if ('id' in message && !isId(message.id)) return 'The id of a request must be a string or a number.';
  return undefined;
}
