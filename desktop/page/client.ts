import {
  CancellationToken,
  createMessageConnection,
  type Disposable,
  type MessageConnection,
} from 'vscode-jsonrpc/browser';
import { SOCKET_NAME, type PageNotifications, type PageRequests, type PageResult } from '../bridge/methods.ts';
import { SocketReader, SocketWriter } from '../bridge/socket.ts';

/** The page's connection to the host. */
export class Client {
  private readonly connection: MessageConnection;
  private readonly opened: Promise<unknown>;

  constructor(onLost: () => void) {
    const socket = new WebSocket(`ws://${location.host}${location.pathname.replace(/[^/]*$/, SOCKET_NAME)}`);
    this.opened = new Promise((resolve) => socket.addEventListener('open', resolve));
    this.connection = createMessageConnection(new SocketReader(socket), new SocketWriter(socket));
    this.connection.onClose(onLost);
    this.connection.listen();
  }

  async request<Method extends keyof PageRequests>(
    method: Method,
    params: PageRequests[Method],
    cancellation = CancellationToken.None,
  ): Promise<PageResult<Method>> {
    await this.opened;
    return this.connection.sendRequest(method, params, cancellation);
  }

  on<Method extends keyof PageNotifications>(
    method: Method,
    listener: (params: PageNotifications[Method]) => void,
  ): Disposable {
    return this.connection.onNotification(method, listener);
  }
}
