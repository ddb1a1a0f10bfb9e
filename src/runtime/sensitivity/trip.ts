// A result goes back to the device, to be factored once more. This is what it takes along, and what it brings back.
import type { Expr } from "../../model/expression.ts";
import type { Solution } from "../../model/solution.ts";
import type { Instance } from "../backend.ts";

/** Before the formulas' own: Newton's step, and a random right-hand side, which a singular matrix cannot meet. */
export const CHECKING_SOLVES = 2;

/** What is differentiated besides the objective, and by which of the model's parameters. */
export interface Derivatives {
  readonly moved: readonly number[];
  readonly outputs: readonly Expr[];
}

/** Its `start` is the result. */
export interface TripInstance extends Instance {
  /** The result's scale of the objective, and then those of the constraints. */
  readonly scales: Float64Array;
  /** The `next` of the trip before, if there was one. */
  readonly resumed?: Float64Array;
}

export interface Verdict {
  readonly sensitivities: Float64Array;
  /** The variable or, after those, the constraint that is weakly active. */
  readonly weak?: number;
  readonly isSingular: boolean;
  /** If the point was not exact, a better one: its variables, its duals, and the sides of its active set. */
  readonly next?: Float64Array;
}

export interface TripSolution extends Solution {
  readonly verdict: Verdict;
}
