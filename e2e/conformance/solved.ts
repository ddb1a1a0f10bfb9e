import { createSubject } from "../../src/diagnosis/subject.ts";
import { isSolved, type Model } from "../../src/index.ts";
import type { Solution } from "../../src/model/solution.ts";

const OBJECTIVE_TOLERANCE = 1e-5;
const FEASIBILITY_TOLERANCE = 1e-6;

/** At IPOPT's objective, or better at a feasible point. */
export function countsAsSolved(
  { status, objective, variables }: Pick<Solution, "status" | "objective" | "variables">,
  model: Model,
  expected: number,
): boolean {
  if (!isSolved(status)) return false;
  if (Math.abs(objective - expected) <= OBJECTIVE_TOLERANCE * Math.max(1, Math.abs(expected))) return true;
  const defaults = Float64Array.from(model.parameters, ({ value }) => value);
  const { tape, parameters, rowLower, rowUpper, sign } = createSubject(model, {}, defaults);
  const values = tape.evaluate(variables, parameters);
  const isWithin = (low: number, i: number): boolean =>
    Math.max(low - values[i], values[i] - rowUpper[i]) <=
    FEASIBILITY_TOLERANCE * Math.max(1, Math.abs(values[i]));
  return sign * objective < sign * expected && rowLower.every(isWithin);
}
