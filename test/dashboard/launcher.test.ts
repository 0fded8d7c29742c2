// How `inclean dashboard` finds and starts Electron, with stand-ins for its binary and for its package.
import { chmodSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { findElectron } from '../../desktop/host/electron-binary.ts';
import { runWindow } from '../../desktop/host/electron.ts';
import type { Machine } from '../../desktop/host/machine.ts';
import { REPOSITORY, writeProject } from '../support/project.ts';
import { SHOP, startDashboard } from './support.ts';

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
    XDG_CACHE_HOME: project.path('../cache'),
    XDG_STATE_HOME: project.path('../state'),
    DISPLAY: '',
    WAYLAND_DISPLAY: '',
    ELECTRON_OVERRIDE_DIST_PATH: '',
    INCLEAN_ELECTRON: 'electron' in programs ? project.path('bin/electron') : '',
  };
  return { project, env };
}

/** An Electron that runs the built shell in Node.js. `onceLoaded` is what happens when the page is there. */
function standInElectron(onceLoaded: string, switches = '') {
  return {
    electron: `#!/bin/sh
      echo "$1 \${ELECTRON_DISABLE_SANDBOX-unset} \${ELECTRON_RUN_AS_NODE-unset}" > started
      exec "${process.execPath}" --no-warnings --loader ./bin/hooks.mjs "$2" ${switches}\n`,
    'hooks.mjs': `export const resolve = (name, context, next) =>
      next(name === 'electron' ? new URL('module.mjs', import.meta.url).href : name, context);`,
    'module.mjs': `import { writeFileSync } from 'node:fs';
      import { createElectron } from '${new URL('electron-stand-in.mjs', import.meta.url).href}';
      export const { app, BrowserWindow, dialog, Menu, nativeTheme } = createElectron(process.env.XDG_CONFIG_HOME, async (url, window) => {
        writeFileSync('window', (await fetch(url)).status + ' ' + new URL(url).hash);
        setImmediate(() => ${onceLoaded});
      });
      app.on('exited', (code) => process.exit(code));`,
  };
}

const CLOSE = "app.emit('window-all-closed')";
const NO_SANDBOX = 'this system does not let Electron set up its sandbox, and inclean never runs it without one';

describe('inclean dashboard', () => {
  /** Checks that the browser got the page, and returns the reason given. */
  async function fallBack(programs: Record<string, string>) {
    const { project, env } = projectWith(programs);
    const { url, stop } = await startDashboard(project, [], { env });
    await expect.poll(() => project.read('opened'), { timeout: 20_000 }).toBe(`${url}\n`);
    expect((await fetch(url)).status).toBe(200);
    const [reason, ...rest] = (await stop()).stderr.trimEnd().split('\n');
    expect(rest).toEqual([expect.stringContaining('the dashboard is at the address above')]);
    return /^inclean: cannot open a window: (.*)\. Using the browser instead\.$/.exec(reason)?.[1];
  }

  test('runs the shell in the Electron of ELECTRON_OVERRIDE_DIST_PATH, sandboxed, with its profile in the cache', async () => {
    const programs = standInElectron(CLOSE);
    const { project, env } = projectWith({ ...programs, 'Electron.app/Contents/MacOS/Electron': programs.electron });
    const settings = {
      INCLEAN_ELECTRON: '',
      ELECTRON_OVERRIDE_DIST_PATH: project.path('bin'),
      DISPLAY: 'stand-in',
      ELECTRON_DISABLE_SANDBOX: '1',
      ELECTRON_RUN_AS_NODE: '1',
    };
    const result = await project.run(['dashboard', 'lib/price.h'], { env: { ...env, ...settings } });
    expect(result).toMatchObject({ status: 0, stdout: '', stderr: '' });
    expect(project.read('window')).toBe(`200 #file=${project.path('lib/price.h')}`);
    expect(project.read('started')).toBe(`--user-data-dir=${env.XDG_CACHE_HOME}/inclean-window/profile unset unset\n`);
    expect(existsSync(join(env.XDG_STATE_HOME, 'inclean/recent.json'))).toBe(true);
    expect(existsSync(project.env.XDG_CONFIG_HOME!)).toBe(false);
  });

  test('uses the browser rather than an Electron whose sandbox is off', async () => {
    expect(await fallBack(standInElectron(CLOSE, '--no-sandbox'))).toBe(
      'Electron stopped before its window opened (Error: Electron was started with its sandbox off)',
    );
  });

  test("uses the browser when the page's process dies", async () => {
    const crash = "window.webContents.emit('render-process-gone', {}, { reason: 'oom' })";
    expect(await fallBack(standInElectron(crash))).toBe("Electron stopped (Fatal: the page's process is gone: oom)");
  });

  test.runIf(process.platform === 'linux')('does not look for Electron where there is no display', async () => {
    expect(await fallBack({})).toBe('there is no display');
  });
});

function machineWith(env: NodeJS.ProcessEnv, changes: Partial<Machine> = {}): Machine {
  return { platform: 'linux', env, nodeVersion: '22.12.0', isRoot: false, kernelSetting: () => undefined, ...changes };
}
const NEVER = new AbortController().signal;

describe('an Electron that does not start', () => {
  async function obstacleOf(script: string, startLimitMs?: number) {
    const { project, env } = projectWith({ electron: `#!/bin/sh\necho run >> "$0.runs"\n${script}\n` });
    const host = { node: process.execPath, dist: join(REPOSITORY, 'dist'), cwd: project.root, serveArguments: [] };
    const obstacle = await runWindow(host, machineWith(env), NEVER, startLimitMs);
    return { obstacle, runs: () => project.read('bin/electron.runs') };
  }
  const log = (severity: string, text: string) =>
    `echo '[71:0102/030405.678:${severity}:some_file.cc(158)] ${text}' >&2`;
  const stopped = (words: string) => `Electron stopped before its window opened (${words})`;

  test.each([
    [
      "Ubuntu 24.04's refusal of the sandbox helper",
      `${log('FATAL', 'The SUID sandbox helper binary was found, but is not configured correctly.')}; kill -TERM $$`,
      NO_SANDBOX,
    ],
    ['a kernel with no sandbox', `${log('FATAL', 'No usable sandbox! Try --no-sandbox.')}; exit 1`, NO_SANDBOX],
    [
      'root',
      `${log('FATAL', 'Running as root without --no-sandbox is not supported.')}; exit 1`,
      'Electron has no sandbox for root, and inclean never runs it without one',
    ],
    ['a dead display', `${log('ERROR', 'Missing X server or $DISPLAY')}; exit 1`, 'the display cannot be reached'],
    [
      'a missing library',
      'echo "electron: error while loading shared libraries: libnss3.so" >&2; exit 127',
      stopped('electron: error while loading shared libraries: libnss3.so'),
    ],
    [
      'a crash amid noise',
      `${log('FATAL', 'GPU process is unusable')}; seq 9000 >&2; ${log('ERROR', 'no bus')}; exit 1`,
      stopped('GPU process is unusable'),
    ],
    ['silence', 'exit 0', stopped('exit code 0')],
  ])('is run once, and explained in one line: %s', async (_, script, expected) => {
    const { obstacle, runs } = await obstacleOf(script);
    expect([obstacle, runs()]).toEqual([expected, 'run\n']);
  });

  test('is stopped when it shows no window', async () => {
    expect((await obstacleOf('exec sleep 600', 50)).obstacle).toBe('Electron showed no window in 0.05 s (SIGTERM)');
  });
});

describe('the first download', () => {
  /** Electron's real installer in a global install. Stand-ins for its two dependencies fetch nothing. */
  function globalInstall(downloadArtifact: string) {
    const real = (name: string) => readFileSync(join(REPOSITORY, 'node_modules/electron', name));
    const install = writeProject(
      {
        'node_modules/electron/install.js': real('install.js'),
        'node_modules/electron/checksums.json': '{ "electron.zip": "sum" }',
        'node_modules/electron/package.json': '{ "version": "45.0.0" }',
        'node_modules/@electron/get/index.js': `exports.downloadArtifact = async (asked) => { ${downloadArtifact} };`,
        'node_modules/@electron-internal/extract-zip/index.js': `const fs = require('node:fs');
          exports.extract = async (zip, { dir }) => { fs.mkdirSync(dir); fs.writeFileSync(dir + '/electron', zip); };`,
      },
      { database: false },
    );
    const notices = vi.spyOn(console, 'error').mockImplementation(() => {});
    onTestFinished(() => notices.mockRestore());
    const env = { DISPLAY: 'stand-in', XDG_CACHE_HOME: install.path('../cache'), ELECTRON_INSTALL_PLATFORM: 'linux' };
    const machine = machineWith(env, { electronPackage: install.path('node_modules/electron') });
    return { install, machine, notices, cache: join(env.XDG_CACHE_HOME, 'inclean-window') };
  }

  test("goes to the user's cache, once, and writes nothing into the install", async () => {
    const { install, machine, notices, cache } = globalInstall('return JSON.stringify(asked.checksums);');
    const listing = () => readdirSync(install.root, { recursive: true });
    const before = listing();
    const binary = await findElectron(machine, NEVER);
    expect(binary).toBe(join(cache, `electron-45.0.0-linux-${process.arch}/dist/electron`));
    expect(readFileSync(binary, 'utf8')).toBe('{"electron.zip":"sum"}');
    expect(listing()).toEqual(before);
    expect(await findElectron(machine, NEVER)).toBe(binary);
    expect(notices).toHaveBeenCalledOnce();
  });

  test('says why it failed, and leaves nothing behind', async () => {
    const { machine, cache } = globalInstall("throw new TypeError('fetch failed');");
    await expect(findElectron(machine, NEVER)).rejects.toThrow('could not be downloaded (TypeError: fetch failed)');
    expect(readdirSync(cache)).toEqual([]);
  });

  test('is not needed where the package has its binary', async () => {
    const { install, machine } = globalInstall("throw new Error('asked');");
    install.write({ 'node_modules/electron/path.txt': 'electron', 'node_modules/electron/dist/electron': '' });
    expect(await findElectron(machine, NEVER)).toBe(install.path('node_modules/electron/dist/electron'));
  });

  test.each<[Partial<Machine>, string]>([
    [
      { kernelSetting: (name) => (name.includes('apparmor') ? '1' : '99') },
      `${NO_SANDBOX} (kernel.apparmor_restrict_unprivileged_userns is 1)`,
    ],
    [{ kernelSetting: (name) => (name.includes('max_user') ? '0' : undefined) }, 'user.max_user_namespaces is 0'],
    [{ isRoot: true }, 'no sandbox for root'],
    [{ nodeVersion: '20.19.0' }, 'needs Node.js 22.12 or later'],
    [{ electronPackage: undefined }, '"electron" is not installed'],
    [{ env: { DISPLAY: 'stand-in', ELECTRON_OVERRIDE_DIST_PATH: '/nowhere' } }, 'there is no /nowhere/electron'],
  ])('is not started in vain: %#', async (changes, message) => {
    const { machine, notices } = globalInstall("return 'zip';");
    await expect(findElectron({ ...machine, ...changes }, NEVER)).rejects.toThrow(message);
    expect(notices).not.toHaveBeenCalled();
  });
});
