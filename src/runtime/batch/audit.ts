import { isSolved, type Solution } from "../../model/solution.ts";
import type { Job } from "../backend.ts";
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

  constructor(private readonly refute: NonNullable<Job["refute"]> = () => undefined) {}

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
      const { task, solution } = answer;
      this.answers++;
      if (isSolved(solution.status)) {
        const fault = this.refute(solution, "gpu");
        if (fault) this.doubt(task, `the first answer failed the check in f64: ${fault}`);
        else admitted.push(answer);
      } else if (solution.timeLimit) {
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
  overrules(solution: Solution): boolean {
    const isRight = isSolved(solution.status) && this.refute(solution, "cpu") === undefined;
    if (isRight) this.overruled++;
    else this.confirmed++;
    return isRight;
  }

  private doubtFailure({ task, solution }: Answer): void {
    this.doubt(task, `the GPU ended with ${solution.status}`);
  }

  /** The CPU may hold the task already. */
  private doubt(task: Task, reason: string): void {
    task.doubt = reason;
    if (task.holders === 0) this.doubted.push(task);
  }
}
