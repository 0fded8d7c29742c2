// Serves the page and its socket to this machine alone, and only to a client that knows the token.
import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { readdir, readFile } from 'node:fs/promises';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join } from 'node:path';
import { WebSocketServer, type WebSocket } from 'ws';
import { SOCKET_NAME } from '../bridge/methods.ts';

const LOOPBACK = '127.0.0.1';
/** The largest request lists every unused include of a project; this leaves room for some 200,000. */
const MAX_MESSAGE_BYTES = 32 * 1024 * 1024;
const CONTENT_TYPES = new Map([
  ['.html', 'text/html; charset=utf-8'],
  ['.js', 'text/javascript; charset=utf-8'],
  ['.css', 'text/css; charset=utf-8'],
  ['.txt', 'text/plain; charset=utf-8'],
  ['.svg', 'image/svg+xml'],
  ['.woff2', 'font/woff2'],
]);

export interface WebServer {
  /** Holds the token, as its first folder, so that the page's relative links carry it. */
  url: string;
  close(): Promise<void>;
}

interface Asset {
  type: string;
  bytes: Buffer;
}

export async function startWebServer(pageFolder: string, onSocket: (socket: WebSocket) => void): Promise<WebServer> {
  const assets = await readAssets(pageFolder);
  const token = randomBytes(24).toString('base64url');
  const server = createServer();
  await once(server.listen(0, LOOPBACK), 'listening');
  const { port } = server.address() as AddressInfo;

  /** What is asked for below the token, or undefined when the request is refused. */
  const admit = ({ headers: { host, origin }, url = '' }: IncomingMessage): string | undefined => {
    // Another name for this address is how a web site would reach it, by rebinding its own.
    if (host !== `${LOOPBACK}:${port}` && host !== `localhost:${port}`) return undefined;
    if (origin !== undefined && origin !== `http://${host}`) return undefined;
    const [, given = '', name] = /^\/([^/]*)\/([^?]*)/.exec(url) ?? [];
    const [offered, expected] = [Buffer.from(given), Buffer.from(token)];
    return offered.length === expected.length && timingSafeEqual(offered, expected) ? name : undefined;
  };

  server.on('request', (request, response) => {
    const name = admit(request);
    if (name === undefined) return refuse(response, 403, 'Open the whole address that `inclean dashboard` printed.');
    if (request.method !== 'GET' && request.method !== 'HEAD') return refuse(response, 405, 'Method not allowed.');
    const asset = assets.get(name || 'index.html');
    if (!asset) return refuse(response, 404, 'Not found.');
    response.writeHead(200, { 'Content-Type': asset.type, ...securityHeaders(request.headers.host ?? '') });
    response.end(asset.bytes);
  });

  const sockets = new WebSocketServer({ noServer: true, maxPayload: MAX_MESSAGE_BYTES });
  server.on('upgrade', (request, stream, head) => {
    stream.on('error', () => stream.destroy());
    if (admit(request) !== SOCKET_NAME || request.headers.origin === undefined) {
      stream.end('HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n', () => stream.destroy());
      return;
    }
    sockets.handleUpgrade(request, stream, head, (socket) => {
      // `ws` closes a socket that has failed; unheard, the error would end the process.
      socket.on('error', () => undefined);
      onSocket(socket);
    });
  });

  return {
    url: `http://${LOOPBACK}:${port}/${token}/`,
    async close(): Promise<void> {
      const closed = once(server.close(), 'close');
      for (const socket of sockets.clients) socket.terminate();
      server.closeAllConnections();
      await closed;
    },
  };
}

/** All is read at the start, so no request ever names a path on the disk. */
async function readAssets(folder: string): Promise<Map<string, Asset>> {
  const assets = new Map<string, Asset>();
  for (const name of await readdir(folder)) {
    const type = CONTENT_TYPES.get(extname(name));
    if (type) assets.set(name, { type, bytes: await readFile(join(folder, name)) });
  }
  return assets;
}

function securityHeaders(host: string): Record<string, string> {
  return {
    'Content-Security-Policy': [
      "default-src 'none'",
      "script-src 'self'",
      "style-src 'self'",
      "font-src 'self'",
      "img-src 'self'",
      `connect-src ws://${host}`,
      "base-uri 'none'",
      "form-action 'none'",
      "frame-ancestors 'none'",
      "require-trusted-types-for 'script'",
    ].join('; '),
    'Cache-Control': 'no-store',
    'Cross-Origin-Opener-Policy': 'same-origin',
    'Cross-Origin-Resource-Policy': 'same-origin',
    'Referrer-Policy': 'no-referrer',
    'X-Content-Type-Options': 'nosniff',
  };
}

function refuse(response: ServerResponse, status: number, message: string): void {
  response.writeHead(status, { 'Content-Type': 'text/plain; charset=utf-8', 'X-Content-Type-Options': 'nosniff' });
  response.end(`${message}\n`);
}
