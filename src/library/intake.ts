import type { Solution } from "../model/solution.ts";
import type { BackendInfo, BatchEvent } from "../runtime/backend.ts";
import type { Reviewer } from "../runtime/review/reviewer.ts";
import type { Problem, Result } from "./types.ts";

/** Takes in a back end's solutions. Those that its workers have not reviewed, as a trace's, are reviewed in this thread. */
export class Intake {
  private reviewer?: Promise<Reviewer>;

  constructor(
    private readonly problem: Problem,
    private readonly signal?: AbortSignal,
  ) {}

  /** Yields the plain results at once, then each that takes a second solve. */
  async *results(event: BatchEvent & { kind: "solutions" }, info: BackendInfo): AsyncGenerator<Result[]> {
    const { solutions, reviewed, backend = info.kind } = event;
    const plain: Result[] = [];
    const doubtful: Solution[] = [];
    for (const solution of solutions) {
      const result =
        reviewed?.backend === backend && reviewed.solutions.has(solution)
          ? (solution as Result)
          : (await this.open()).check(this.problem.instances.at(solution.instance), solution, backend).result;
      if (result) plain.push(result);
      else doubtful.push(solution);
    }
    if (plain.length > 0) yield plain;
    for (const solution of doubtful) {
      const instance = this.problem.instances.at(solution.instance);
      const result = await (await this.open()).settle({ instance, solution, backend });
      if (!result) return;
      yield [result];
    }
  }

  close(): void {
    this.reviewer?.then(
      (reviewer) => reviewer.close(),
      () => {},
    );
  }

  private open(): Promise<Reviewer> {
    return (this.reviewer ??= import("../runtime/review/reviewer.ts").then(
      ({ Reviewer }) => new Reviewer(this.problem, this.signal),
    ));
  }
}
