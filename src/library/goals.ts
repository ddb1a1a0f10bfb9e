import { createEvaluator } from "../model/evaluate.ts";
import type { Goal } from "../model/model.ts";
import { isSolved } from "../model/solution.ts";
import type { Problem, Result } from "./types.ts";

/** How a batch stands towards one of its model's `#@ goal` statements. */
export interface GoalOutcome {
  readonly text: string;
  /** How many of the results so far meet it, and how many of the whole batch must. */
  readonly count: number;
  readonly needed: number;
  readonly isMet: boolean;
  /** The statement has a fault, which the problem's warnings name. It is never met. */
  readonly isBroken: boolean;
  /** The lowest-numbered instance that misses it. */
  readonly firstMiss?: number;
}

/** What a goal looks at. */
export type Judged = Pick<Result, "instance" | "status" | "iterations" | "branches" | "variables" | "posed">;

/** Takes a batch's results as they come, each once, and keeps none of them. */
export class GoalTally {
  private readonly entries;

  constructor(private readonly problem: Problem) {
    this.entries = (problem.model.goals ?? []).map((goal) => ({
      goal,
      evaluate: createEvaluator(goal.conditions),
      count: 0,
      firstMiss: Infinity,
    }));
  }

  add(result: Judged): void {
    if (this.entries.length === 0) return;
    const { posed, instance } = result;
    const { parameters } = posed && !posed.reshaped ? posed.instance : this.problem.instances.at(instance);
    for (const entry of this.entries) {
      // NaN is no truth.
      const holds = (): boolean => entry.evaluate(result.variables, parameters).every(Boolean);
      if (endsAsAsked(entry.goal, result) && holds()) entry.count++;
      else entry.firstMiss = Math.min(entry.firstMiss, result.instance);
    }
  }

  outcomes(): GoalOutcome[] {
    return this.entries.map(({ goal: { text, share, isBroken }, count, firstMiss }) => {
      // 0.07 × 100 is a little over 7.
      const needed = Math.max(1, Math.ceil(share * this.problem.instances.count - 1e-9));
      const miss = firstMiss < Infinity && !isBroken ? firstMiss : undefined;
      return { text, count, needed, isMet: count >= needed, isBroken, firstMiss: miss };
    });
  }
}

function endsAsAsked(goal: Goal, { status, iterations, branches }: Judged): boolean {
  return (
    !goal.isBroken &&
    (goal.status ? status === goal.status : isSolved(status)) &&
    iterations <= goal.iterations &&
    (!goal.takes || branches[goal.takes] > 0) &&
    (!goal.avoids || branches[goal.avoids] === 0)
  );
}

/** `results` are some or all of the problem's. An instance without one meets no goal. */
export function checkGoals(problem: Problem, results: Iterable<Judged>): GoalOutcome[] {
  const tally = new GoalTally(problem);
  for (const result of results) tally.add(result);
  return tally.outcomes();
}
