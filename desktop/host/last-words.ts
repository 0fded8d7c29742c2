// Picks the one line that says why Electron or its installer failed.

/** Chromium starts a line with `[process:time:SEVERITY:source file] `. */
const LOG_PREFIX = /^\[[^\]]*:(?:FATAL|ERROR|WARNING|INFO):[^\]]*\]\s*/;
const MAX_LETTERS = 200;

export const NO_SANDBOX = 'this system does not let Electron set up its sandbox, and inclean never runs it without one';
export const ROOT_HAS_NO_SANDBOX = 'Electron has no sandbox for root, and inclean never runs it without one';

/** These lines are reworded: some run to a paragraph, and advise turning the sandbox off. */
const KNOWN_CAUSES: [RegExp, string][] = [
  [/Running as root without --no-sandbox/, ROOT_HAS_NO_SANDBOX],
  [/SUID sandbox helper|No usable sandbox|Failed to move to new namespace/i, NO_SANDBOX],
  [/Missing X server|Failed to connect to Wayland display|cannot open display/i, 'the display cannot be reached'],
];

export class LastWords {
  /** A cause that is known, in our own words. */
  cause?: string;
  private line?: string;
  private weight = 0;

  hear(line: string): void {
    this.cause ??= KNOWN_CAUSES.find(([pattern]) => pattern.test(line))?.[1];
    // A stack's frames, and the noise that Chromium logs on a good day too, must not displace the message.
    if (line.trim() === '' || /^\s+at /.test(line)) return;
    const weight = /fatal/i.test(line) ? 4 : LOG_PREFIX.test(line) ? 2 : /error\b/i.test(line) ? 3 : 1;
    if (weight < this.weight || (weight === 4 && this.weight === 4)) return;
    this.weight = weight;
    this.line = line;
  }

  /** `ending` is the exit code or the signal, for a program that said nothing. */
  quote(ending: number | string): string {
    if (this.line === undefined) return typeof ending === 'number' ? `exit code ${ending}` : ending;
    const text = this.line
      .replace(LOG_PREFIX, '')
      .replace(/\p{Cc}+/gu, ' ')
      .trim();
    return text.length > MAX_LETTERS ? `${text.slice(0, MAX_LETTERS)}…` : text;
  }
}
