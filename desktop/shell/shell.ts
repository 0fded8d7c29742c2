// The window's life: which project it shows, its menu, and stopping the engine before the process ends.
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import type * as electron from 'electron';
import { startHost, type Host, type HostOptions } from '../host/host.ts';
import { menuTemplate } from './menu.ts';
import { readRecent, withRecent, writeRecent, type RecentProject } from './recent.ts';
import { createWindow } from './window.ts';

export type ElectronApi = Pick<typeof electron, 'app' | 'BrowserWindow' | 'dialog' | 'Menu' | 'nativeTheme'>;

/** Settles when the window shows the first project. */
export async function runShell(api: ElectronApi, options: HostOptions): Promise<void> {
  const { app, dialog, Menu } = api;
  app.setName('inclean');
  const userData = join(app.getPath('appData'), 'inclean');
  mkdirSync(userData, { recursive: true });
  app.setPath('userData', userData);
  app.enableSandbox();
  await app.whenReady();

  const recentFile = join(userData, 'recent.json');
  let host: Host | undefined;
  const window = createWindow(api, () => host?.url);

  const setRecent = (recent: RecentProject[]): void => {
    writeRecent(recentFile, recent);
    const template = menuTemplate(recent, {
      openFolder: () => attempt(chooseFolder),
      openRecent: (project) => attempt(() => show(project)),
      clearRecent: () => setRecent([]),
      goBack: () => window.webContents.navigationHistory.goBack(),
      goForward: () => window.webContents.navigationHistory.goForward(),
    });
    Menu.setApplicationMenu(Menu.buildFromTemplate(template));
  };

  const show = async ({ path, cwd, serveArguments }: Omit<HostOptions, 'node' | 'dist'>): Promise<void> => {
    const next = await startHost({ ...options, path, cwd, serveArguments });
    const previous = host;
    host = next;
    try {
      await window.loadURL(next.url);
      // The pages before this one belong to a host that is gone.
      window.webContents.navigationHistory.clear();
      setRecent(withRecent(readRecent(recentFile), { path: next.folder, cwd, serveArguments }));
    } finally {
      await previous?.close();
    }
  };

  const chooseFolder = async (): Promise<void> => {
    const { canceled, filePaths } = await dialog.showOpenDialog(window, { properties: ['openDirectory'] });
    // The first project's flags, such as its build folder, would be wrong for another.
    if (!canceled) await show({ path: filePaths[0], cwd: filePaths[0], serveArguments: [] });
  };

  const attempt = (action: () => Promise<void>): void => {
    action().catch((error: unknown) => {
      dialog.showErrorBox('The project could not be opened', error instanceof Error ? error.message : String(error));
    });
  };

  app.on('window-all-closed', () => app.quit());
  app.on('will-quit', (event) => {
    event.preventDefault();
    const closing = host?.close() ?? Promise.resolve();
    host = undefined;
    void closing.finally(() => app.exit(0));
  });
  await show(options);
}
