// Finds Electron's executable, and downloads it for the first window.
import { existsSync, readFileSync } from 'node:fs';
import { copyFile, mkdir, mkdtemp, rename, rm } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { delimiter, join, resolve } from 'node:path';
import { LastWords, NO_SANDBOX, ROOT_HAS_NO_SANDBOX } from './last-words.ts';
import { windowCacheFolder, type Machine } from './machine.ts';
import { runProgram } from './run-program.ts';

/** The oldest Node.js on which Electron's package installs and fetches its binary. */
const DOWNLOAD_NODE = { major: 22, minor: 12 };
/** All that the package's installer reads from its own folder. */
const INSTALLER_FILES = ['install.js', 'package.json', 'checksums.json'];
/**
 * Chromium's sandbox needs user namespaces, or else a helper that is setuid root, which a download cannot be. Each of
 * these values denies them to a downloaded program; the first is Ubuntu's default from 24.04.
 */
const NAMESPACE_BANS = [
  ['kernel/apparmor_restrict_unprivileged_userns', '1'],
  ['kernel/unprivileged_userns_clone', '0'],
  ['user/max_user_namespaces', '0'],
];

/** Throws an error whose message says why there is none. */
export async function findElectron(machine: Machine, signal: AbortSignal): Promise<string> {
  const { env, platform, electronPackage } = machine;
  if (env.INCLEAN_ELECTRON) return env.INCLEAN_ELECTRON;
  const hasOwnDisplay = platform === 'darwin' || platform === 'win32';
  if (!hasOwnDisplay && !env.DISPLAY && !env.WAYLAND_DISPLAY) throw new Error('there is no display');

  if (env.ELECTRON_OVERRIDE_DIST_PATH) {
    const binary = resolve(env.ELECTRON_OVERRIDE_DIST_PATH, executableName(platform));
    if (!existsSync(binary)) throw new Error(`ELECTRON_OVERRIDE_DIST_PATH is set, and there is no ${binary}`);
    return binary;
  }

  const present = electronPackage && (binaryIn(electronPackage) ?? binaryIn(downloadFolder(machine, electronPackage)));
  if (present) return present;

  // A hundred megabytes are not fetched for a window that cannot open.
  if (platform === 'linux') {
    if (machine.isRoot) throw new Error(ROOT_HAS_NO_SANDBOX);
    const ban = NAMESPACE_BANS.find(([name, value]) => machine.kernelSetting(name) === value);
    if (ban) throw new Error(`${NO_SANDBOX} (${ban[0].replace('/', '.')} is ${ban[1]})`);
  }
  const [major, minor] = machine.nodeVersion.split('.').map(Number);
  if (major < DOWNLOAD_NODE.major || (major === DOWNLOAD_NODE.major && minor < DOWNLOAD_NODE.minor)) {
    const wanted = `${DOWNLOAD_NODE.major}.${DOWNLOAD_NODE.minor}`;
    throw new Error(`installing Electron needs Node.js ${wanted} or later, and this is ${machine.nodeVersion}`);
  }
  if (!electronPackage) throw new Error('the optional package "electron" is not installed');
  return download(machine, electronPackage, signal);
}

function executableName(platform: NodeJS.Platform): string {
  if (platform === 'darwin') return 'Electron.app/Contents/MacOS/Electron';
  return platform === 'win32' ? 'electron.exe' : 'electron';
}

/** The installer notes the binary's name in path.txt once it has it. */
function binaryIn(folder: string): string | undefined {
  const note = join(folder, 'path.txt');
  const binary = existsSync(note) ? join(folder, 'dist', readFileSync(note, 'utf8').trim()) : undefined;
  return binary && existsSync(binary) ? binary : undefined;
}

function downloadFolder(machine: Machine, electronPackage: string): string {
  const manifest: unknown = JSON.parse(readFileSync(join(electronPackage, 'package.json'), 'utf8'));
  const version = manifest instanceof Object && 'version' in manifest ? String(manifest.version) : 'unknown';
  return join(windowCacheFolder(machine), `electron-${version}-${machine.platform}-${process.arch}`);
}

/**
 * The installer unpacks beside itself, and under a global install that folder is root's. So a copy of it runs in the
 * user's cache, with the package's own checksums and dependencies.
 */
async function download(machine: Machine, electronPackage: string, signal: AbortSignal): Promise<string> {
  const folder = downloadFolder(machine, electronPackage);
  await mkdir(windowCacheFolder(machine), { recursive: true });
  const staging = await mkdtemp(`${folder}.part-`);
  try {
    for (const name of INSTALLER_FILES) await copyFile(join(electronPackage, name), join(staging, name));
    const modules = createRequire(join(electronPackage, 'install.js')).resolve.paths('@electron/get') ?? [];
    const words = new LastWords();
    console.error('inclean: downloading Electron for the first window. `--browser` needs no download.');
    const ending = await runProgram(process.execPath, [join(staging, 'install.js')], {
      env: { ...machine.env, NODE_PATH: modules.join(delimiter) },
      signal,
      onLine: (line) => words.hear(line),
    });
    // Another dashboard may have got there first. Whatever else is in the way is a download that has lost its binary.
    if (binaryIn(staging) && !binaryIn(folder)) {
      await rm(folder, { recursive: true, force: true });
      await rename(staging, folder);
    }
    const binary = binaryIn(folder);
    if (!binary) throw new Error(`Electron could not be downloaded (${words.quote(ending)})`);
    return binary;
  } finally {
    await rm(staging, { recursive: true, force: true });
  }
}
