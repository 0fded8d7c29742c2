// `inclean dashboard`: a window where Electron can start, and the same page in a browser elsewhere.
import { fileURLToPath } from 'node:url';
import { runWindow } from './electron.ts';
import { startHost, type HostOptions } from './host.ts';
import { thisMachine } from './machine.ts';

export interface LaunchOptions {
  path?: string;
  serveArguments: string[];
  /** Do not try Electron. */
  browser: boolean;
  /** When false, only print the address. */
  open: boolean;
}

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Settles when the window is closed or the process is told to stop. */
export async function launchDashboard({ path, serveArguments, browser, open }: LaunchOptions): Promise<void> {
  const dist = fileURLToPath(new URL('.', import.meta.url));
  const options: HostOptions = { node: process.execPath, dist, cwd: process.cwd(), path, serveArguments };

  const stopping = new AbortController();
  const stop = (): void => stopping.abort();
  const stopped = new Promise((resolve) => stopping.signal.addEventListener('abort', resolve));
  for (const signal of STOP_SIGNALS) process.once(signal, stop);
  try {
    if (open && !browser) {
      const obstacle = await runWindow(options, thisMachine(), stopping.signal);
      if (obstacle === undefined || stopping.signal.aborted) return;
      console.error(`inclean: cannot open a window: ${obstacle}. Using the browser instead.`);
    }
    const host = await startHost(options);
    console.log(host.url);
    if (open) {
      console.error('inclean: the dashboard is at the address above. Press Ctrl+C to stop it.');
      await openBrowser(host.url);
    }
    await stopped;
    await host.close();
  } finally {
    for (const signal of STOP_SIGNALS) process.off(signal, stop);
  }
}

async function openBrowser(url: string): Promise<void> {
  const complain = (): void => console.error('inclean: could not start a browser; open the address yourself.');
  try {
    const { default: open } = await import('open');
    (await open(url)).on('error', complain).on('exit', (code) => code && complain());
  } catch {
    complain();
  }
}
