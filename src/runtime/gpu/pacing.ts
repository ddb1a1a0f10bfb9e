import { CODES } from "../../generated/layout.ts";

/** Far below the two seconds after which an operating system resets the GPU. */
export const SUBMISSION_MS = 40;
/** Answers that are closer together than this came in one burst. */
const BURST_MS = 2;

/** Sizes submissions from the times at which their answers come. */
export class Pacer {
  /** For the next submission. */
  ticks = 1;
  /** The last `depth` answers: when each came, and how many ticks were done by then. */
  private readonly answers: { time: number; ticks: number }[] = [];

  /** `depth` submissions are in flight. */
  constructor(private readonly depth: number) {}

  /** Times all submissions in flight together, since a browser may deliver their answers in one burst. */
  hear(submission: { firstTick: number; ticks: number; time: number }, time: number): void {
    const now = { time, ticks: submission.firstTick + submission.ticks };
    const earliest = this.answers.at(0) ?? { time: submission.time, ticks: submission.firstTick };
    const isBurst = time - (this.answers.at(-1)?.time ?? -Infinity) < BURST_MS;
    if (this.answers.push(now) > this.depth) this.answers.shift();
    const tickMs = (now.time - earliest.time) / (now.ticks - earliest.ticks);
    // In Firefox four single ticks take 100 ms to come back however short they are, and seem to take 25 ms each.
    const fitting = isBurst ? Math.round(SUBMISSION_MS / tickMs + 0.25) : Math.floor(SUBMISSION_MS / tickMs);
    this.ticks = Math.max(1, Math.min(fitting, this.ticks + 1, CODES.HISTORY_TICKS));
  }
}
