export const STATUSES = [
  "optimal",
  "acceptable",
  "infeasible",
  "diverging",
  "iteration-limit",
  "restoration-failed",
  "tiny-step",
  "step-failed",
  "evaluation-error",
  "invalid-model",
] as const;
export type Status = (typeof STATUSES)[number];

export const BRANCHES = [
  "backtracking",
  "second-order-correction",
  "watchdog",
  "tiny-step",
  "soft-restoration",
  "restoration",
  "nested-restoration",
  "barrier-switch",
  "inertia-correction",
] as const;
export type Branch = (typeof BRANCHES)[number];

export type TimeLimit = "max_cpu_time" | "max_wall_time";

/** How one instance ended. Arrays follow the model's order, and nothing is scaled. */
export interface Solution {
  readonly instance: number;
  readonly status: Status;
  /** With `iteration-limit`: the option whose time ran out, if it was no limit on iterations. */
  readonly timeLimit?: TimeLimit;
  /** In the model's own sense, at `variables`; NaN where it cannot be evaluated. */
  readonly objective: number;
  readonly iterations: number;
  /** How many iterations took each branch. */
  readonly branches: Readonly<Record<Branch, number>>;
  /** The last iterate, within the model's own bounds. After an evaluation error, the point that failed. */
  readonly variables: Float64Array;
  /** With AMPL's signs: the objective's gain for each unit of a constraint's bound. */
  readonly duals: Float64Array;
  /** The same for the variables' bounds, as IPOPT's `ipopt_zL_out` and `ipopt_zU_out`. */
  readonly lowerMultipliers: Float64Array;
  readonly upperMultipliers: Float64Array;
  /** δx of the last iteration: above 0, the Hessian was not positive on the feasible directions. */
  readonly regularization: number;
  /** The factors by which IPOPT's scaling multiplied the objective and each constraint. */
  readonly objectiveScale: number;
  readonly constraintScales: Float64Array;
  /** Of a model with `backSolves`: Newton's step, and then the solution for each later right-hand side. */
  readonly backSolves?: Float64Array;
}

export function isSolved(status: Status): boolean {
  return status === "optimal" || status === "acceptable";
}
