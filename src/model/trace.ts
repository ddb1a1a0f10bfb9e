import type { Branch, Solution } from "./solution.ts";

export interface Trace {
  readonly records: readonly IterationRecord[];
  readonly solution: Solution;
}

/** An iterate of IPOPT's scaled problem, without fixed variables. In restoration x is (x, n_c, p_c, n_d, p_d). */
export type Iterate = Readonly<Record<"x" | "s" | "y_c" | "y_d" | "z_L" | "z_U" | "v_L" | "v_U", number[]>>;

/** A point of the filter's plane: violation θ and barrier objective φ, both scaled. */
export interface FilterPoint {
  readonly theta: number;
  readonly phi: number;
}

/** One row of IPOPT's table. */
export interface TableRow {
  /** On the way out of restoration a number appears twice: the last iterate, then the point handed back. */
  readonly iteration: number;
  readonly restoration: boolean;
  /** The columns `objective` (in the model's sense), `inf_pr`, `inf_du`, `mu`, `||d||` and δx. */
  readonly objective: number;
  readonly primalInfeasibility: number;
  readonly dualInfeasibility: number;
  readonly mu: number;
  readonly stepNorm: number;
  readonly regularization: number;
  readonly alphaDual: number;
  readonly alphaPrimal: number;
  /** The letter after `alpha_pr`, the column `ls`, and the info string. */
  readonly step: string;
  readonly trials: number;
  readonly info: string;
  readonly branches: readonly Branch[];
}

/** A row, and how the step from the previous record to this one was found. */
export interface IterationRecord extends TableRow {
  /** The model's variables, in its order. */
  readonly variables: Float64Array;
  readonly iterate: Iterate;
  readonly point: FilterPoint;
  /** The filter's corners after this step. */
  readonly filter: readonly FilterPoint[];

  /** The tests that chose the branches, in the order in which they were made. */
  readonly decisions: readonly Decision[];
  /** The full Newton step in the model's variables; empty where none was taken. */
  readonly direction: Float64Array;
  readonly factorizations: readonly Factorization[];
  readonly attempts: readonly Trial[];
}

export interface Factorization {
  readonly deltaX: number;
  readonly deltaC: number;
  readonly negativePivots: number;
  /** The number of constraints, which the negative pivots must equal. */
  readonly expected: number;
}

export const VERDICTS = [
  "accepted",
  "evaluation-error",
  "violation-too-large",
  "no-armijo-decrease",
  "no-sufficient-progress",
  "dominated-by-filter",
  "no-error-reduction",
] as const;
export type Verdict = (typeof VERDICTS)[number];

/** A point that the line search tried. */
export interface Trial extends FilterPoint {
  readonly kind: "newton" | "second-order-correction" | "soft-restoration";
  readonly alpha: number;
  readonly variables: Float64Array;
  /** What the point was compared with. */
  readonly reference: FilterPoint;
  /** The watchdog and the tiny step take a point whatever the verdict. */
  readonly verdict: Verdict;
}

export const TESTS = [
  /** Negative pivots, against the number of constraints. */
  "wrong-inertia",
  /** The refinement's residual ratio, against `residual_ratio_singular`. */
  "singular-system",
  /** The first trial's φ, against the largest that Armijo's rule or the filter's margin allows. */
  "objective-not-reduced",
  /** The first trial's θ, against the largest allowed. */
  "violation-not-reduced",
  /** The first trial could not be evaluated: its step size, against the next one. */
  "not-evaluable",
  /** The full step's θ, against the current one. */
  "violation-grew",
  /** Shortened steps in a row, against `watchdog_shortened_iter_trigger`. */
  "shortened-steps",
  /** Steps on trust, against `watchdog_trial_iter_max`: back to the saved iterate. */
  "watchdog-expired",
  /** The largest relative step, against `tiny_step_tol`. */
  "step-too-small",
  /** The step size, against the smallest that the line search tries. */
  "step-size-exhausted",
  /** The primal-dual error at the trial, against the largest that soft restoration accepts. */
  "primal-dual-error",
  /** The original problem's violation, against the largest at which restoration may end. */
  "violation-restored",
  /** The scaled objective, against that of an earlier iterate that is no more infeasible: to monotone. */
  "no-adaptive-progress",
  /** The scaled objective and θ of an iterate that the earlier ones do not dominate: back to adaptive. */
  "adaptive-progress",
] as const;
export type Test = (typeof TESTS)[number];

export interface Decision {
  readonly branch: Branch;
  readonly test: Test;
  readonly value: number;
  readonly threshold: number;
}
