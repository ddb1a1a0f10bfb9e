import type { Step } from "../../../index.ts";
import type { Beat } from "./types.ts";

/** A step that is longer than this many seconds is shown in this many. */
export const LONGEST_WAIT = 1;
/** Sums of durations that are this close are the same time. */
const SAME_TIME = 1e-9;

/**
 * The clock of a fleet that flies in real time. Steps begin when they fall due, but not before all earlier ones
 * are solved: where the machine is too slow, time slows for all, and is never made up by hurrying.
 */
export class Pacer {
  private waiting: { due: number; release: () => void }[] = [];
  private time = 0;
  /** In ms: when the present steps were meant to begin, and when they began. */
  private planned?: number;
  private began?: number;
  private timer?: ReturnType<typeof setTimeout>;

  /** `working` instances are on their way to a step. */
  constructor(
    private working: number,
    private readonly onBeat: (beat: Beat) => void,
  ) {}

  start(): void {
    this.began ??= this.planned = performance.now();
  }

  pace({ time, duration }: Pick<Step, "time" | "duration">): Promise<void> {
    return new Promise((release) => {
      this.waiting.push({ due: time + duration, release });
      this.rest(1);
    });
  }

  /** So many instances have a step's answer, or have ended. */
  rest(count: number): void {
    this.working -= count;
    if (this.working > 0 || this.waiting.length === 0) return;
    const now = performance.now();
    const next = Math.min(...this.waiting.map(({ due }) => due));
    const allowed = Math.min(LONGEST_WAIT, next - this.time);
    this.onBeat({ time: this.time, allowed, taken: (now - (this.began ?? now)) / 1000 });
    this.planned = Math.max(now, (this.planned ?? now) + 1000 * allowed);
    this.timer = setTimeout(() => this.release(next), this.planned - now);
  }

  /** A pause of so many ms was neither the solver's time nor the fleet's. */
  skip(ms: number): void {
    this.began &&= this.began + ms;
    this.planned &&= this.planned + ms;
  }

  close(): void {
    clearTimeout(this.timer);
  }

  private release(time: number): void {
    const isDue = ({ due }: { due: number }): boolean => due <= time * (1 + SAME_TIME);
    const ready = this.waiting.filter(isDue);
    this.waiting = this.waiting.filter((entry) => !isDue(entry));
    [this.time, this.working, this.began] = [time, ready.length, performance.now()];
    for (const { release } of ready) release();
  }
}
