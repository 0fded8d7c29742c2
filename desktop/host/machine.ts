// What the launcher needs to know of the machine that it runs on.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { homedir } from 'node:os';
import { dirname, isAbsolute, join } from 'node:path';

export interface Machine {
  platform: NodeJS.Platform;
  env: NodeJS.ProcessEnv;
  nodeVersion: string;
  isRoot: boolean;
  /** The folder of the npm package `electron`, which is optional. */
  electronPackage?: string;
  /** A value below /proc/sys, or undefined where the kernel has no such setting. */
  kernelSetting(name: string): string | undefined;
}

export function thisMachine(): Machine {
  return {
    platform: process.platform,
    env: process.env,
    nodeVersion: process.versions.node,
    isRoot: process.getuid?.() === 0,
    // Only resolved: importing the package would start its download.
    electronPackage: attempt(() => dirname(createRequire(import.meta.url).resolve('electron'))),
    kernelSetting: (name) => attempt(() => readFileSync(join('/proc/sys', name), 'utf8').trim()),
  };
}

/** For Electron's binary and Chromium's profile. It is apart from the analysis cache, whose size is capped. */
export function windowCacheFolder({ env }: Machine): string {
  return join(baseFolder(env.XDG_CACHE_HOME, '.cache'), 'inclean-window');
}

export function stateFolder({ env }: Machine): string {
  return join(baseFolder(env.XDG_STATE_HOME, '.local/state'), 'inclean');
}

/** The XDG specification has a relative value ignored. */
function baseFolder(given: string | undefined, fallback: string): string {
  return given && isAbsolute(given) ? given : join(homedir(), fallback);
}

function attempt(read: () => string): string | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
