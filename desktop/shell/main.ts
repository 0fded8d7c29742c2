// The entry point that Electron runs.
import { app, BrowserWindow, dialog, Menu, nativeTheme } from 'electron';
import { z } from 'zod';
import { SHELL_OPTIONS_VARIABLE, SHELL_READY_LINE } from '../bridge/shell-start.ts';
import { runShell } from './shell.ts';

const options = z.object({
  node: z.string(),
  dist: z.string(),
  cwd: z.string(),
  path: z.string().optional(),
  serveArguments: z.array(z.string()),
  profile: z.string(),
  state: z.string(),
});

async function main(): Promise<void> {
  const given = process.env[SHELL_OPTIONS_VARIABLE];
  if (!given) throw new Error('start the window with `inclean dashboard`');
  await runShell({ app, BrowserWindow, dialog, Menu, nativeTheme }, options.parse(JSON.parse(given)));
  console.log(SHELL_READY_LINE);
}

/** The launcher quotes this line, and opens the browser. */
function fail(error: unknown): void {
  console.error(String(error));
  app.exit(1);
}

// Electron's own handler shows a box and carries on.
process.on('uncaughtException', fail);
// Not awaited: Electron holds back its `ready` event until this module has finished loading.
main().catch(fail);
