import type { MenuItemConstructorOptions as MenuItem } from 'electron';
import type { RecentProject } from './recent.ts';

export interface MenuActions {
  openFolder(): void;
  openRecent(project: RecentProject): void;
  clearRecent(): void;
  goBack(): void;
  goForward(): void;
}

export function menuTemplate(recent: RecentProject[], actions: MenuActions): MenuItem[] {
  const isMac = process.platform === 'darwin';
  const recentItems = recent.map((project): MenuItem => ({
    // A single ampersand would mark an access key.
    label: project.path.replaceAll('&', '&&'),
    click: () => actions.openRecent(project),
  }));
  return [
    ...(isMac ? [{ role: 'appMenu' } as const] : []),
    {
      label: '&File',
      submenu: [
        { label: 'Open Folder…', accelerator: 'CmdOrCtrl+O', click: actions.openFolder },
        {
          label: 'Open Recent',
          enabled: recent.length > 0,
          submenu: [...recentItems, { type: 'separator' }, { label: 'Clear Recent', click: actions.clearRecent }],
        },
        { type: 'separator' },
        { role: isMac ? 'close' : 'quit' },
      ],
    },
    { role: 'editMenu' },
    {
      label: '&View',
      submenu: [
        { label: 'Back', accelerator: isMac ? 'Cmd+[' : 'Alt+Left', click: actions.goBack },
        { label: 'Forward', accelerator: isMac ? 'Cmd+]' : 'Alt+Right', click: actions.goForward },
        { type: 'separator' },
        { role: 'reload' },
        { role: 'resetZoom' },
        { role: 'zoomIn' },
        { role: 'zoomOut' },
        { role: 'togglefullscreen' },
      ],
    },
    { role: 'windowMenu' },
  ];
}
