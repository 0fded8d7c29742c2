// The shell's wiring, with a stand-in for Electron and the real host. No test opens a real window.
import { once } from 'node:events';
import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { runShell } from '../../desktop/shell/shell.ts';
import { REPOSITORY, temporaryDirectory, writeProject, type TestProject } from '../support/project.ts';
import { createElectron } from './electron-stand-in.mjs';
import { SHOP } from './support.ts';

async function openShell(
  project: TestProject,
  home = temporaryDirectory(),
  onLoad?: Parameters<typeof createElectron>[1],
) {
  const electron = createElectron(join(home, 'config'), onLoad);
  await runShell(electron, {
    node: process.execPath,
    dist: join(REPOSITORY, 'dist'),
    cwd: project.root,
    serveArguments: [],
    profile: join(home, 'profile'),
    state: join(home, 'state'),
  });
  const close = async () => {
    const exited = once(electron.app, 'exited');
    electron.app.emit('window-all-closed');
    return (await exited)[0];
  };
  onTestFinished(close);
  const fileItem = (label: string) =>
    electron.state.menu.find((it) => it.label === '&File').submenu.find((it) => it.label === label);
  const recent = () => fileItem('Open Recent').submenu.slice(0, -2);
  return { app: electron.app, state: electron.state, window: electron.state.windows[0], fileItem, recent, close };
}

describe('the shell', () => {
  test('shows the page in a window that can do nothing else', async () => {
    const { state, window } = await openShell(writeProject(SHOP));
    expect(await (await fetch(window.url)).text()).toContain('<title>inclean</title>');
    expect(state.sandboxed).toBe(true);
    expect(window.options.webPreferences).toMatchObject({
      contextIsolation: true,
      sandbox: true,
      nodeIntegration: false,
    });
    expect(window.options.webPreferences.preload).toBeUndefined();
    expect(window.handlers.open({ url: window.url })).toEqual({ action: 'deny' });
    for (const name of ['will-navigate', 'will-redirect']) {
      const preventDefault = vi.fn();
      window.webContents.emit(name, { preventDefault });
      expect(preventDefault).toHaveBeenCalled();
    }
    expect(await new Promise((decide) => window.handlers.permission({}, 'media', decide))).toBe(false);

    const isCancelled = (url: string) =>
      new Promise((done) => window.handlers.request({ url }, ({ cancel }) => done(cancel)));
    const { origin } = new URL(window.url);
    for (const url of [window.url, `${window.url.replace('http', 'ws')}rpc`, `blob:${origin}/1`])
      expect(await isCancelled(url)).toBe(false);
    for (const url of ['https://example.test/', 'file:///a.txt', `${origin}0/`])
      expect(await isCancelled(url)).toBe(true);
  });

  test('stops the host before it exits', async () => {
    const { window, close } = await openShell(writeProject(SHOP));
    expect(await close()).toBe(0);
    await expect(fetch(window.url)).rejects.toThrow();
  });

  test('opens another folder, and remembers both for the next time', async () => {
    const [first, second, appData] = [writeProject(SHOP), writeProject(SHOP), temporaryDirectory()];
    const shell = await openShell(first, appData);
    const firstUrl = shell.window.url;
    shell.state.chosenFolder = second.root;
    shell.fileItem('Open Folder…').click();
    await expect.poll(() => shell.recent().map((item) => item.label)).toEqual([second.root, first.root]);
    expect(shell.window.url).toContain(second.root);
    await expect
      .poll(() =>
        fetch(firstUrl).then(
          () => 'open',
          () => 'closed',
        ),
      )
      .toBe('closed');
    await shell.close();

    const later = await openShell(first, appData);
    expect(later.recent().map((item) => item.label)).toEqual([first.root, second.root]);
    rmSync(second.root, { recursive: true });
    later.recent()[1].click();
    await expect.poll(() => later.state.errors).toEqual([expect.stringContaining(second.root)]);
    expect((await fetch(later.window.url)).status).toBe(200);
  });

  test('writes nothing beside the configuration, and takes over the recent projects that it finds there', async () => {
    const [project, home] = [writeProject(SHOP), temporaryDirectory()];
    mkdirSync(join(home, 'config/inclean'), { recursive: true });
    const projects = [{ path: '/earlier', cwd: '/earlier', serveArguments: [] }];
    writeFileSync(join(home, 'config/inclean/recent.json'), JSON.stringify({ version: 1, projects }));
    const { app, recent } = await openShell(project, home);
    expect([app.getPath('userData'), app.getPath('sessionData')]).toEqual(Array(2).fill(join(home, 'profile')));
    expect(recent().map((item) => item.label)).toEqual([project.root, '/earlier']);
    expect(readdirSync(join(home, 'state'))).toEqual(['recent.json']);
    expect(readdirSync(join(home, 'config/inclean'))).toEqual(['recent.json']);
  });

  test('takes a window that is closed while it loads for no failure', async () => {
    const { close } = await openShell(writeProject(SHOP), undefined, (_url, window) => {
      window.emit('close');
      throw new Error('ERR_FAILED (-2)');
    });
    expect(await close()).toBe(0);
  });
});
