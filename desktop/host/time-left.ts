/** The pace is that of the last stretch: answers from the cache come in a burst, and say nothing of the rest. */
const WINDOW_MS = 20_000;
/** A pace measured over less than this swings too much to be shown. */
const MIN_SPAN_MS = 2000;

export interface Step {
  phase: string;
  done: number;
  total: number;
}

/** Estimates how long the present step of one request will still take. */
export class TimeLeft {
  private phase?: string;
  private samples: { time: number; done: number }[] = [];

  /** In seconds; undefined until there is a pace to go by. */
  after({ phase, done, total }: Step, time: number): number | undefined {
    if (phase !== this.phase || done < (this.samples.at(-1)?.done ?? 0)) this.samples = [];
    this.phase = phase;
    this.samples.push({ time, done });
    while (this.samples.length > 2 && time - this.samples[1].time >= WINDOW_MS) this.samples.shift();
    const [first] = this.samples;
    if (time - first.time < MIN_SPAN_MS || done === first.done) return undefined;
    return (Math.max(0, total - done) * (time - first.time)) / (done - first.done) / 1000;
  }
}
