import { explain } from "../diagnosis/explain.ts";
import type { BackendInfo } from "../runtime/backend.ts";
import type { Solution } from "../model/solution.ts";
import { createDraft, createRoom, SecondSolver, type Draft, type Room } from "./draft.ts";
import { FOLLOW_UPS } from "./follow-ups.ts";
import type { Problem, Result } from "./types.ts";

/** Turns a back end's solutions into results. The few that need a second solve get it here, on the CPU. */
export class Reviewer {
  private readonly solver: SecondSolver;
  private readonly room: Room;
  /** The results that `refute` made on its way. */
  private readonly ready = new WeakMap<Solution, Result>();

  constructor(
    private readonly problem: Problem,
    private readonly signal?: AbortSignal,
  ) {
    this.solver = new SecondSolver(problem, signal);
    this.room = createRoom(problem);
  }

  /** The claim of a solved instance that the check in f64 finds false, if any. */
  refute(solution: Solution, backend: BackendInfo["kind"]): string | undefined {
    const draft = createDraft(this.problem, solution, backend, this.room);
    if (this.isPlain(draft)) this.ready.set(solution, finish(draft));
    return draft.fault;
  }

  /** Yields the plain results at once, then each that took a second solve. */
  async *review(
    solutions: readonly Solution[],
    backend: BackendInfo["kind"],
    overruled?: ReadonlyMap<number, string>,
  ): AsyncGenerator<Result[]> {
    const draftOf = (solution: Solution, room?: Room): Draft => {
      const draft = createDraft(this.problem, solution, backend, room);
      const reason = overruled?.get(solution.instance);
      return reason
        ? { ...draft, rechecked: true, notes: [`Solved again on the CPU, as ${reason}.`] }
        : draft;
    };
    const plain: Result[] = [];
    const doubtful: Solution[] = [];
    for (const solution of solutions) {
      const ready = this.ready.get(solution);
      if (ready && !overruled?.has(solution.instance)) {
        plain.push(ready);
        continue;
      }
      const draft = draftOf(solution, this.room);
      if (this.isPlain(draft)) plain.push(finish(draft));
      else doubtful.push(solution);
    }
    if (plain.length > 0) yield plain;
    for (const solution of doubtful) {
      let draft = draftOf(solution);
      for (const { applies, run } of FOLLOW_UPS) {
        if (applies(draft, this.problem.options)) draft = await run(draft, this.solver);
      }
      if (this.signal?.aborted) return;
      yield [finish(draft)];
    }
  }

  close(): void {
    this.solver.close();
  }

  private isPlain(draft: Draft): boolean {
    return !FOLLOW_UPS.some(({ applies }) => applies(draft, this.problem.options));
  }
}

function finish({ point, backend, fault, rechecked, notes, warning }: Draft): Result {
  const { solution, message, span, warnings } = explain(point, backend === "gpu");
  const doubt = fault ? [`This answer fails the check in f64: ${fault}.`] : [];
  // Spelled out, since a spread would give each result a shape of its own and slow down all code that reads it.
  return {
    instance: solution.instance,
    status: solution.status,
    timeLimit: solution.timeLimit,
    objective: solution.objective,
    iterations: solution.iterations,
    branches: solution.branches,
    variables: solution.variables,
    duals: solution.duals,
    lowerMultipliers: solution.lowerMultipliers,
    upperMultipliers: solution.upperMultipliers,
    regularization: solution.regularization,
    objectiveScale: solution.objectiveScale,
    constraintScales: solution.constraintScales,
    message: [message, ...notes].join(" "),
    span,
    warnings: [...doubt, ...warnings, ...(warning ? [warning] : [])],
    backend,
    rechecked,
  };
}
