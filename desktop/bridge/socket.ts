// Carries JSON-RPC between the page and the host, one message to a WebSocket frame.
import {
  AbstractMessageReader,
  AbstractMessageWriter,
  type DataCallback,
  type Disposable,
  type Message,
} from 'vscode-jsonrpc';

/** What a browser's WebSocket and that of `ws` have in common. */
export interface Socket {
  send(data: string): void;
  addEventListener(type: 'message', listener: (event: { data: unknown }) => void): void;
  addEventListener(type: 'close', listener: () => void): void;
}

export class SocketReader extends AbstractMessageReader {
  constructor(private readonly socket: Socket) {
    super();
  }

  listen(callback: DataCallback): Disposable {
    let listening = true;
    this.socket.addEventListener('message', ({ data }) => {
      try {
        if (listening) callback(JSON.parse(String(data)) as Message);
      } catch (error) {
        this.fireError(error);
      }
    });
    this.socket.addEventListener('close', () => this.fireClose());
    return { dispose: () => (listening = false) };
  }
}

export class SocketWriter extends AbstractMessageWriter {
  constructor(private readonly socket: Socket) {
    super();
  }

  async write(message: Message): Promise<void> {
    this.socket.send(JSON.stringify(message));
  }

  end(): void {}
}
