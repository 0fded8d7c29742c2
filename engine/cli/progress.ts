import type { Progress } from '../workspace/types.ts';

/** A run that ends sooner shows no bar, and a longer one redraws no more often. */
const REDRAW_MILLISECONDS = 100;
const BAR_COLUMNS = 24;
const ERASE_LINE = '\r\x1b[K';
/** An estimate from less than this is noise, and a run this short needs none. */
const ESTIMATE_AFTER_MILLISECONDS = 3000;

/** `performance.now` would load a module that nothing else needs. */
const milliseconds = (): number => process.uptime() * 1000;

/** `40 s left` or `12 min left`, if the rest goes as fast as what was done in `elapsed` milliseconds. */
export function timeLeft(elapsed: number, done: number, remaining: number): string | undefined {
  if (elapsed < ESTIMATE_AFTER_MILLISECONDS || done <= 0 || remaining <= 0) return undefined;
  const seconds = Math.ceil((elapsed * remaining) / done / 1000);
  return seconds < 100 ? `${seconds} s left` : `${Math.round(seconds / 60)} min left`;
}

/** One line on standard error, and only on a terminal. */
export class ProgressBar {
  private readonly enabled = process.stderr.isTTY && process.env.TERM !== 'dumb';
  private lastDrawn = milliseconds();
  private visible = false;
  /** The first report of the step in hand, and its latest count. */
  private step = { label: '', time: 0, first: 0, done: 0 };

  readonly onProgress = ({ phase, done, total }: Progress): void => this.show(phase, done, total);

  show(label: string, done: number, total: number): void {
    if (!this.enabled || total === 0) return;
    const now = milliseconds();
    if (label !== this.step.label || done < this.step.done) this.step = { label, time: now, first: done, done };
    this.step.done = done;
    if (now - this.lastDrawn < REDRAW_MILLISECONDS) return;
    this.lastDrawn = now;
    const left = timeLeft(now - this.step.time, done - this.step.first, total - done);
    this.visible = true;
    const bar = '█'.repeat(Math.floor((BAR_COLUMNS * Math.min(done, total)) / total)).padEnd(BAR_COLUMNS, '░');
    // A line that wraps cannot be erased.
    const width = (process.stderr.columns || 80) - 1;
    process.stderr.write(ERASE_LINE + `${label} ${bar} ${done}/${total}${left ? `, ${left}` : ''}`.slice(0, width));
  }

  clear(): void {
    if (this.visible) process.stderr.write(ERASE_LINE);
    this.visible = false;
  }
}
