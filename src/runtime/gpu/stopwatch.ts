import { SUBMISSION_MS } from "./pacing.ts";

/** In milliseconds. */
export type Clock = () => number;

/** Slots that never run out of instances. */
export interface Treadmill {
  readonly slots: number;
  /** Makes one submission, and settles when the host hears that it is done. */
  spin(ticks: number): Promise<unknown>;
}

/** A tick took between `least` and `most` milliseconds, as a mean over `ticks`. */
export interface Timing {
  readonly slots: number;
  readonly ticks: number;
  readonly least: number;
  readonly most: number;
}

/** The first ticks pay for clearing the buffers, and only set an instance up. */
const WARM_UP_TICKS = 2;
const FEWEST_TICKS = 2;
const MOST_TICKS = 1024;
const MOST_TICKS_A_SUBMISSION = 32;
/** A timing lasts at least this long, and this many read-backs. */
const WINDOW = { ms: 40, readBacks: 6 };

/** Times ticks from the host, which hears of their end up to one read-back late: about 100 ms in Firefox. */
export class Stopwatch {
  private readBackMs?: number;

  constructor(private readonly now: Clock) {}

  /** Timings of one number of `ticks` cover the same iterations. By default there are enough to fill the window. */
  async time(treadmill: Treadmill, ticks?: number): Promise<Timing> {
    let slowest = (await this.elapsed(treadmill, WARM_UP_TICKS, 1)) / WARM_UP_TICKS;
    const readBack = (this.readBackMs ??= await this.timeReadBack(treadmill));
    const window = Math.max(WINDOW.ms, WINDOW.readBacks * readBack);
    for (let count = ticks ?? FEWEST_TICKS; ;) {
      const each = Math.max(1, Math.min(Math.floor(SUBMISSION_MS / slowest), MOST_TICKS_A_SUBMISSION));
      const ms = await this.elapsed(treadmill, count, each);
      slowest = ms / count;
      if (ticks !== undefined || ms >= window || count === MOST_TICKS) {
        return {
          slots: treadmill.slots,
          ticks: count,
          least: Math.max(0, ms - readBack) / count,
          most: slowest,
        };
      }
      count = Math.min(Math.ceil((1.25 * window) / slowest), MOST_TICKS);
    }
  }

  /** The lesser of two, since the host may have been busy in one. */
  private async timeReadBack(treadmill: Treadmill): Promise<number> {
    return Math.min(await this.elapsed(treadmill, 0, 1), await this.elapsed(treadmill, 0, 1));
  }

  private async elapsed(treadmill: Treadmill, ticks: number, each: number): Promise<number> {
    const start = this.now();
    const submissions = Math.max(1, Math.ceil(ticks / each));
    await Promise.all(
      Array.from({ length: submissions }, (_, i) => treadmill.spin(Math.min(each, ticks - i * each))),
    );
    return this.now() - start;
  }
}
