/** The figures that IPOPT prints before and after a solve, worked out in f64. */
import type { Solution } from "../model/solution.ts";
import { createPoint, largest } from "./point.ts";
import { clip, type Subject } from "./subject.ts";

/** How many there are, and how many of them have which bounds. */
export type BoundCounts = Readonly<Record<"all" | "lower" | "both" | "upper", number>>;

export interface Sizes {
  /** Without the fixed ones. */
  readonly variables: BoundCounts;
  readonly equalities: number;
  readonly inequalities: BoundCounts;
}

export function sizesOf({ lower, upper, rowLower, rowUpper, equalities }: Subject): Sizes {
  return { variables: countBounds(lower, upper), equalities, inequalities: countBounds(rowLower, rowUpper) };
}

function countBounds(lower: Float64Array, upper: Float64Array): BoundCounts {
  const counts = { all: 0, lower: 0, both: 0, upper: 0 };
  lower.forEach((low, i) => {
    if (low === upper[i]) return;
    counts.all++;
    if (low > -Infinity) counts[upper[i] < Infinity ? "both" : "lower"]++;
    else if (upper[i] < Infinity) counts.upper++;
  });
  return counts;
}

export type Errors = Readonly<
  Record<
    "objective" | "dual" | "violation" | "boundViolation" | "complementarity" | "overall",
    readonly [scaled: number, unscaled: number]
  >
>;

/**
 * The optimality error and its parts (Wächter and Biegler 2006, eq. 5). As in IPOPT they are those of the last
 * iterate, within the relaxed bounds, if that is where the solution came from.
 */
export function errorsOf(subject: Subject, solution: Solution, iterate?: Float64Array): Errors {
  const { lower, upper, rowLower, rowUpper, sign } = subject;
  const { duals, lowerMultipliers, upperMultipliers, constraintScales } = solution;
  const x = iterate?.every((value, j) => clip(subject, j, value) === solution.variables[j])
    ? iterate
    : solution.variables;
  const { objective, rows, violations, residual } = createPoint(subject, { ...solution, variables: x });
  const scale = Math.abs(solution.objectiveScale);
  const margin = (bound: number): number =>
    Math.min(
      subject.option("constr_viol_tol"),
      subject.option("bound_relax_factor") * Math.max(1, Math.abs(bound)),
    );

  const bounds = { count: 0, sum: 0, complementarity: 0 };
  const addBound = (multiplier: number, bound: number, gap: number, ownScale: number = 1): void => {
    if (!Number.isFinite(bound)) return;
    bounds.count++;
    bounds.sum += (scale * Math.abs(multiplier)) / ownScale;
    bounds.complementarity = Math.max(bounds.complementarity, Math.abs(multiplier * (gap + margin(bound))));
  };
  x.forEach((value, j) => {
    if (lower[j] === upper[j]) return void (residual[j] = 0);
    addBound(lowerMultipliers[j], lower[j], value - lower[j], subject.scales?.[j]);
    addBound(upperMultipliers[j], upper[j], upper[j] - value, subject.scales?.[j]);
  });
  rows.forEach((value, i) => {
    if (rowLower[i] === rowUpper[i]) return;
    const [pull, low, high] = [sign * duals[i], rowLower[i], rowUpper[i]];
    addBound(Math.max(pull, 0), low, value - low, constraintScales[i]);
    addBound(Math.min(pull, 0), high, high - value, constraintScales[i]);
    violations[i] = Math.max(0, violations[i] - margin(value < low ? low : high));
  });

  const dualSum = duals.reduce((sum, y, i) => sum + (scale * Math.abs(y)) / constraintScales[i], 0);
  const allowance = (sum: number, count: number): number =>
    Math.max(1, sum / Math.max(1, count) / subject.option("s_max"));
  const sd = allowance(dualSum + bounds.sum, duals.length + bounds.count);
  const sc = allowance(bounds.sum, bounds.count);
  const [dual, violation, { complementarity }] = [largest(residual), largest(violations), bounds];
  const scaledDual = scale * largest(residual.map((slope, j) => slope / (subject.scales?.[j] ?? 1)));
  const scaledViolation = largest(violations.map((excess, i) => excess * constraintScales[i]));
  const outside = largest(x.map((value, j) => value - clip(subject, j, value)));
  const minimised = subject.model.objective?.sense === "maximize" ? -objective : objective;
  return {
    objective: [minimised * solution.objectiveScale, minimised],
    dual: [scaledDual, dual],
    violation: [scaledViolation, violation],
    boundViolation: [outside, outside],
    complementarity: [scale * complementarity, complementarity],
    overall: [
      Math.max(scaledDual / sd, scaledViolation, (scale * complementarity) / sc),
      Math.max(dual, violation, complementarity),
    ],
  };
}
