// The window's life: which project it shows, its menu, and stopping the engine before the process ends.
import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import type * as electron from 'electron';
import type { ShellOptions } from '../bridge/shell-start.ts';
import { startHost, type Host, type HostOptions } from '../host/host.ts';
import { menuTemplate } from './menu.ts';
import { readRecent, withRecent, writeRecent, type RecentProject } from './recent.ts';
import { createWindow } from './window.ts';

export type ElectronApi = Pick<typeof electron, 'app' | 'BrowserWindow' | 'dialog' | 'Menu' | 'nativeTheme'>;

/** Settles when the window shows the first project, or has been closed before that. */
export async function runShell(
  api: ElectronApi,
  { profile, state, ...options }: HostOptions & ShellOptions,
): Promise<void> {
  const { app, dialog, Menu } = api;
  // A wrapper script may have added it. Chromium has then already started its first helper without a sandbox.
  if (app.commandLine.hasSwitch('no-sandbox')) throw new Error('Electron was started with its sandbox off');
  app.enableSandbox();
  app.setName('inclean');
  // By default both are ~/.config/inclean, which holds the user's configuration.
  mkdirSync(profile, { recursive: true });
  app.setPath('userData', profile);
  app.setPath('sessionData', profile);
  await app.whenReady();

  const recentFile = join(state, 'recent.json');
  // Version 0.1 kept the list beside the configuration.
  const recentProjects = (): RecentProject[] =>
    readRecent(existsSync(recentFile) ? recentFile : join(app.getPath('appData'), 'inclean', 'recent.json'));
  let isClosed = false;
  let host: Host | undefined;
  const window = createWindow(api, () => host?.url);
  window.on('close', () => (isClosed = true));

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
      setRecent(withRecent(recentProjects(), { path: next.folder, cwd, serveArguments }));
    } catch (error) {
      // Closing the window fails the load, and is no fault.
      if (!isClosed) throw error;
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

  const exit = (code: number): void => {
    const closing = host?.close() ?? Promise.resolve();
    host = undefined;
    void closing.finally(() => app.exit(code));
  };
  app.on('window-all-closed', () => app.quit());
  app.on('will-quit', (event) => {
    event.preventDefault();
    exit(0);
  });
  // The window would stay, blank.
  window.webContents.on('render-process-gone', (_event, { reason }) => {
    if (isClosed) return;
    console.error(`Fatal: the page's process is gone: ${reason}`);
    exit(1);
  });
  await show(options);
}
