import { explain } from "../../diagnosis/explain.ts";
import { prepareSubjects } from "../../diagnosis/subject.ts";
import type { Solution } from "../../model/solution.ts";
import type { BackendInfo, Instance, Reviewed } from "../backend.ts";
import { createDraft, createRoom, type Draft, type Room } from "./draft.ts";
import { FOLLOW_UPS } from "./follow-ups.ts";
import { overruledNote, withRemarks } from "./reviewed.ts";
import type { SecondSolver, Solvable } from "./second-solver.ts";

/** A solution that needs a second solve. */
export interface Doubtful {
  readonly instance: Instance;
  readonly solution: Solution;
  readonly backend: BackendInfo["kind"];
  /** Why this is the CPU's answer in place of a GPU's, if it is. */
  readonly reason?: string;
}

/** Turns a back end's solutions into results, in whichever thread it is made. */
export class Reviewer {
  private readonly room: Room;
  private solver?: SecondSolver;
  private last: Promise<unknown> = Promise.resolve();
  private isClosed = false;

  constructor(
    private readonly problem: Solvable,
    private readonly signal?: AbortSignal,
  ) {
    prepareSubjects(problem.model);
    this.room = createRoom(problem.model);
  }

  /** `fault` is the claim of a solved instance that the check in f64 finds false. A doubtful one has no result yet. */
  check(
    instance: Instance,
    solution: Solution,
    backend: BackendInfo["kind"],
  ): { fault?: string; result?: Reviewed } {
    const draft = createDraft(this.problem, instance, solution, backend, this.room);
    const isPlain = !FOLLOW_UPS.some(({ applies }) => applies(draft, this.problem.options));
    return { fault: draft.fault, result: isPlain ? finish(draft) : undefined };
  }

  /** Solves again on the CPU, one instance after another. Gives nothing once it is closed, or the signal is aborted. */
  settle(doubtful: Doubtful): Promise<Reviewed | undefined> {
    const settling = this.last.then(() => this.followUp(doubtful));
    this.last = settling.catch(() => {});
    return settling;
  }

  close(): void {
    this.isClosed = true;
    void this.last.then(() => this.solver?.close());
  }

  private async followUp({ instance, solution, backend, reason }: Doubtful): Promise<Reviewed | undefined> {
    const isStopped = (): boolean => this.isClosed || this.signal?.aborted === true;
    this.solver ??= new (await import("./second-solver.ts")).SecondSolver(this.problem, isStopped);
    let draft = createDraft(this.problem, instance, solution, backend);
    if (reason) draft = { ...draft, rechecked: true, notes: [overruledNote(reason)] };
    for (const { applies, run } of FOLLOW_UPS) {
      if (!isStopped() && applies(draft, this.problem.options)) draft = await run(draft, this.solver);
    }
    return isStopped() ? undefined : finish(draft);
  }
}

function finish({ point, backend, fault, rechecked, notes, warning }: Draft): Reviewed {
  const { solution, message, span, warnings } = explain(point, backend === "gpu");
  const doubt = fault ? [`This answer fails the check in f64: ${fault}.`] : [];
  return withRemarks(solution, {
    message: [message, ...notes].join(" "),
    span,
    warnings: [...doubt, ...warnings, ...(warning ? [warning] : [])],
    backend,
    rechecked,
  });
}
