// How the launcher and the Electron shell speak to each other.

/** The environment variable that holds the `HostOptions`, as JSON. Chromium would read arguments as its own. */
export const SHELL_OPTIONS_VARIABLE = 'INCLEAN_SHELL_OPTIONS';

/** The shell prints this once its window shows the page. An exit before that calls for the browser. */
export const SHELL_READY_LINE = 'inclean: the window is open';
