// Writes each message at once and in one piece. The writer of vscode-jsonrpc queues them for later turns of the event
// loop, where diagnostics would wait behind the next check, and it cannot say when all are out.
import type { Writable } from 'node:stream';
import { AbstractMessageWriter, type Message } from 'vscode-jsonrpc/node';

export class FrameWriter extends AbstractMessageWriter {
  private last = Promise.resolve();

  constructor(private readonly output: Writable) {
    super();
    output.on('error', (error) => this.fireError(error));
  }

  /** A failure goes to `onError`. */
  write(message: Message): Promise<void> {
    const json = JSON.stringify(message);
    const frame = `Content-Length: ${Buffer.byteLength(json)}\r\n\r\n${json}`;
    this.last = new Promise((done) => this.output.write(frame, () => done()));
    return this.last;
  }

  drained(): Promise<void> {
    return this.last;
  }

  end(): void {
    this.output.end();
  }
}
