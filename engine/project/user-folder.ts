import { homedir } from 'node:os';
import { isAbsolute, join } from 'node:path';

/** The XDG specification has a relative value ignored. */
export function userFolder(variable: 'XDG_CACHE_HOME' | 'XDG_CONFIG_HOME', fallback: string): string {
  const base = process.env[variable];
  return join(base && isAbsolute(base) ? base : join(homedir(), fallback), 'inclean');
}
