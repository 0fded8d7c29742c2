// The shell's wiring, with a stand-in for Electron and the real host. No test opens a real window.
import { once } from 'node:events';
import { chmodSync, rmSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { runShell } from '../../desktop/shell/shell.ts';
import { REPOSITORY, temporaryDirectory, writeProject, type TestProject } from '../support/project.ts';
import { createElectron } from './electron-stand-in.mjs';
import { SHOP, startDashboard } from './support.ts';

async function openShell(project: TestProject, appData = temporaryDirectory()) {
  const electron = createElectron(appData);
  await runShell(electron, {
    node: process.execPath,
    dist: join(REPOSITORY, 'dist'),
    cwd: project.root,
    serveArguments: [],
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
  return { state: electron.state, window: electron.state.windows[0], fileItem, recent, close };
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
});

describe('the launcher', () => {
  /** A project with programs of its own on PATH, and a browser that only notes its address. */
  function projectWith(programs: Record<string, string>) {
    const project = writeProject(SHOP);
    const browser = `#!/bin/sh\nfor last; do :; done\necho "$last" > "${project.path('opened')}"\n`;
    for (const [name, text] of Object.entries({ ...programs, browser, open: browser })) {
      project.write({ [`bin/${name}`]: text });
      chmodSync(project.path(`bin/${name}`), 0o755);
    }
    const env = {
      PATH: `${project.path('bin')}${delimiter}${process.env.PATH}`,
      BROWSER: project.path('bin/browser'),
      XDG_CURRENT_DESKTOP: 'X-Generic',
      DISPLAY: '',
      WAYLAND_DISPLAY: '',
      INCLEAN_ELECTRON: 'electron' in programs ? project.path('bin/electron') : '',
    };
    return { project, env };
  }

  test('runs the built shell in Electron, and ends when the window closes', async () => {
    const standIn = new URL('electron-stand-in.mjs', import.meta.url).href;
    const { project, env } = projectWith({
      electron: `#!/bin/sh\nexec "${process.execPath}" --no-warnings --loader ./bin/hooks.mjs "$@"\n`,
      'hooks.mjs': `export const resolve = (name, context, next) =>
        next(name === 'electron' ? new URL('module.mjs', import.meta.url).href : name, context);`,
      'module.mjs': `import { writeFileSync } from 'node:fs';
        import { createElectron } from '${standIn}';
        export const { app, BrowserWindow, dialog, Menu, nativeTheme } = createElectron(process.cwd(), async (url) => {
          writeFileSync('window', (await fetch(url)).status + ' ' + new URL(url).hash);
          setImmediate(() => app.emit('window-all-closed'));
        });
        app.on('exited', (code) => process.exit(code));`,
    });
    expect(await project.run(['dashboard', 'lib/price.h'], { env })).toMatchObject({
      status: 0,
      stdout: '',
      stderr: '',
    });
    expect(project.read('window')).toBe(`200 #file=${project.path('lib/price.h')}`);
  });

  test('says why Electron failed, and opens the same page in the browser', async () => {
    const { project, env } = projectWith({
      electron: '#!/bin/sh\necho "FATAL: no usable sandbox" >&2\necho bye >&2\nexit 1\n',
    });
    const { url, stop } = await startDashboard(project, [], { env });
    await expect.poll(() => project.read('opened'), { timeout: 20_000 }).toBe(`${url}\n`);
    expect((await fetch(url)).status).toBe(200);
    expect((await stop()).stderr).toContain('Electron stopped before its window opened (FATAL: no usable sandbox)');
  });

  test.runIf(process.platform === 'linux')('does not look for Electron where there is no display', async () => {
    const { project, env } = projectWith({});
    const { stop } = await startDashboard(project, [], { env });
    await expect.poll(() => project.read('opened'), { timeout: 20_000 }).toContain('http://127.0.0.1');
    expect((await stop()).stderr).toContain('cannot open a window: there is no display');
  });
});
