// LSP wants a percentage that only rises, but the engine counts from zero in each phase and round, and cannot tell how
// many will come.
import type { Progress } from '../workspace/types.ts';

/** Each stage fills this much of what is left of the bar, and leaves the rest to those that may follow. */
const SHARE_OF_A_STAGE = 0.8;

export class RisingPercentage {
  private last: Progress | undefined;
  private stageStart = 0;
  private reached = 0;

  /** Give it every step, also those that are not shown, so that it sees where a stage begins. */
  after(progress: Progress): number {
    const { phase, done, total } = progress;
    if (this.last && (phase !== this.last.phase || done < this.last.done)) this.stageStart = this.reached;
    this.last = { phase, done, total };
    const share = total > 0 ? SHARE_OF_A_STAGE * Math.min(1, done / total) : 0;
    this.reached = Math.max(this.reached, this.stageStart + (100 - this.stageStart) * share);
    return Math.floor(this.reached);
  }
}
