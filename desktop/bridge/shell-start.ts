// How the launcher and the Electron shell speak to each other.

export interface ShellOptions {
  /** The folder for Chromium's own files. */
  profile: string;
  /** The folder for the list of recent projects. */
  state: string;
}

/** The variable that holds these and the `HostOptions`, as JSON. Chromium would read arguments as its own. */
export const SHELL_OPTIONS_VARIABLE = 'INCLEAN_SHELL_OPTIONS';

/** The shell prints this once its window shows the page. An exit before that calls for the browser. */
export const SHELL_READY_LINE = 'inclean: the window is open';
