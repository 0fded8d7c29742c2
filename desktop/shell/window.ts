import type { BrowserWindow } from 'electron';
import type { ElectronApi } from './shell.ts';

/** A window that can show the host's page and do nothing else. */
export function createWindow(api: ElectronApi, hostUrl: () => string | undefined): BrowserWindow {
  const window = new api.BrowserWindow({
    title: 'inclean',
    width: 1440,
    height: 900,
    minWidth: 900,
    minHeight: 560,
    backgroundColor: api.nativeTheme.shouldUseDarkColors ? '#0d1017' : '#f7f8fb',
    webPreferences: {
      contextIsolation: true,
      sandbox: true,
      nodeIntegration: false,
      webviewTag: false,
      // Held in memory, so that two windows do not contend for one profile.
      partition: 'dashboard',
      // The spelling checker would fetch dictionaries.
      spellcheck: false,
    },
  });

  const { webContents } = window;
  webContents.setWindowOpenHandler(() => ({ action: 'deny' }));
  // The page moves only within its fragment, which raises neither event.
  webContents.on('will-navigate', (event) => event.preventDefault());
  webContents.on('will-redirect', (event) => event.preventDefault());
  webContents.session.setPermissionRequestHandler((_contents, _permission, decide) => decide(false));
  webContents.session.setPermissionCheckHandler(() => false);
  webContents.session.webRequest.onBeforeRequest(({ url }, decide) => decide({ cancel: !isOwn(url, hostUrl()) }));
  return window;
}

/** The host's page and socket, and the blob that an export downloads. */
function isOwn(url: string, hostUrl: string | undefined): boolean {
  if (!hostUrl) return false;
  const { host } = new URL(hostUrl);
  return ['http', 'ws', 'blob:http'].some((scheme) => url.startsWith(`${scheme}://${host}/`));
}
