import { realpath, stat } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { formatRoute } from '../bridge/route.ts';
import { Relay } from './relay.ts';
import { startWebServer } from './web-server.ts';

/** Plain data, since the launcher hands it to the Electron process. */
export interface HostOptions {
  /** The Node.js that runs the engine. Electron's own is not the one that inclean was installed for. */
  node: string;
  /** The folder of the built product. */
  dist: string;
  cwd: string;
  /** The file or folder to show first. */
  path?: string;
  serveArguments: string[];
}

export interface Host {
  url: string;
  /** Where the search for the project starts. */
  folder: string;
  close(): Promise<void>;
}

/** Serves the dashboard of one project. */
export async function startHost({ node, dist, cwd, path, serveArguments }: HostOptions): Promise<Host> {
  const target = await realpath(resolve(cwd, path ?? '.'));
  const isFolder = (await stat(target)).isDirectory();
  const folder = isFolder ? target : dirname(target);
  const relay = new Relay({
    command: [node, join(dist, 'inclean.js')],
    serveArguments: serveArguments.includes('--missing') ? serveArguments : ['--missing', ...serveArguments],
    cwd,
    folder,
  });
  const server = await startWebServer(join(dist, 'page'), (socket) => relay.attach(socket));
  const fragment = formatRoute(isFolder ? { view: 'project', folder: path && target } : { view: 'file', path: target });
  return {
    url: server.url + fragment,
    folder,
    async close(): Promise<void> {
      await server.close();
      await relay.close();
    },
  };
}
