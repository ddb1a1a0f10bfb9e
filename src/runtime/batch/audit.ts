import { isSolved } from "../../model/solution.ts";
import type { Report } from "../office/reports.ts";
import type { Answer } from "./feeder.ts";
import type { Task } from "./supply.ts";

/** The first few failures are all solved again, and later ones in this proportion. */
const SAMPLE = { first: 8, oneIn: 8 };
/** Rounding alone can make a hard instance end otherwise, so a device is wrong only beyond both of these. */
const TOLERATED = { count: 2, share: 0.1 };

/** Decides which of a GPU's answers the CPU must give again, and whether the GPU is still to be trusted. */
export class Audit {
  /** Waiting for the CPU. */
  readonly doubted: Task[] = [];
  /** Failures outside the sample, which wait for the CPU's word on the first few. */
  private readonly deferred: Answer[] = [];
  private answers = 0;
  private failures = 0;
  private confirmed = 0;
  private overruled = 0;

  get isDamning(): boolean {
    return this.overruled > Math.max(TOLERATED.count, TOLERATED.share * this.answers);
  }

  get backlog(): number {
    return this.doubted.length + this.deferred.length;
  }

  /** Those of the GPU's answers, these or earlier ones, that now stand. The others go to the CPU. */
  admit(answers: readonly Answer[]): Answer[] {
    const admitted: Answer[] = [];
    for (const answer of answers) {
      const { task, report } = answer;
      this.answers++;
      if (isSolved(report.ending)) {
        const { fault } = report;
        if (fault) this.doubt(task, `the first answer failed the check in f64: ${fault}`);
        else admitted.push(answer);
      } else if (report.solution.timeLimit) {
        // The CPU might be faster, which would show no fault.
        admitted.push(answer);
      } else if (++this.failures <= SAMPLE.first || this.failures % SAMPLE.oneIn === 0) {
        this.doubtFailure(answer);
      } else if (task.holders === 0) {
        this.deferred.push(answer);
      }
    }
    // After one wrong answer, every failure is in doubt.
    if (this.overruled > 0) for (const answer of this.deferred.splice(0)) this.doubtFailure(answer);
    return this.confirmed >= SAMPLE.first ? admitted.concat(this.deferred.splice(0)) : admitted;
  }

  /** Whether the CPU's answer to a doubted task shows the GPU's wrong. */
  overrules({ ending, fault }: Report): boolean {
    const isRight = isSolved(ending) && fault === undefined;
    if (isRight) this.overruled++;
    else this.confirmed++;
    return isRight;
  }

  private doubtFailure({ task, report }: Answer): void {
    this.doubt(task, `the GPU ended with ${report.ending}`);
  }

  /** The CPU may hold the task already. */
  private doubt(task: Task, reason: string): void {
    task.doubt = reason;
    if (task.holders === 0) this.doubted.push(task);
  }
}
