import type { Progress } from '../workspace/types.ts';

/** A run that ends sooner shows no bar, and a longer one redraws no more often. */
const REDRAW_MILLISECONDS = 100;
const BAR_COLUMNS = 24;
const ERASE_LINE = '\r\x1b[K';

/** One line on standard error, and only on a terminal. */
export class ProgressBar {
  private readonly enabled = process.stderr.isTTY && process.env.TERM !== 'dumb';
  private lastDrawn = performance.now();
  private visible = false;

  readonly onProgress = ({ phase, done, total }: Progress): void => this.show(phase, done, total);

  show(label: string, done: number, total: number): void {
    if (!this.enabled || total === 0 || performance.now() - this.lastDrawn < REDRAW_MILLISECONDS) return;
    this.lastDrawn = performance.now();
    this.visible = true;
    const bar = '█'.repeat(Math.floor((BAR_COLUMNS * Math.min(done, total)) / total)).padEnd(BAR_COLUMNS, '░');
    // A line that wraps cannot be erased.
    const width = (process.stderr.columns || 80) - 1;
    process.stderr.write(ERASE_LINE + `${label} ${bar} ${done}/${total}`.slice(0, width));
  }

  clear(): void {
    if (this.visible) process.stderr.write(ERASE_LINE);
    this.visible = false;
  }
}
