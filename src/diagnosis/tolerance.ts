import { indicesAbove, largest, objectiveSize, type Point } from "./point.ts";
import { figure, listOf } from "./words.ts";

/** A change of the objective, relative to its size, that is worth a warning. */
export const NOTICEABLE = 1e-4;

/** What the objective owes to a constraint's tolerated violation, to first order. */
function gain({ subject, solution, rows, violations }: Point, i: number): number {
  return (rows[i] < subject.rowLower[i] ? -1 : 1) * violations[i] * solution.duals[i];
}

function totalGain(point: Point): number {
  let total = 0;
  for (let i = 0; i < point.rows.length; i++) total += gain(point, i);
  return Math.abs(total);
}

/** Moving the point from the relaxed bounds to the model's has left a constraint plainly violated. */
export function isPlainlyViolated({ subject, solution, violations }: Point): boolean {
  const name = solution.status === "acceptable" ? "acceptable_constr_viol_tol" : "constr_viol_tol";
  return largest(violations) > 3 * subject.option(name);
}

/** IPOPT relaxes bounds by 1e-8, and a large coefficient or dual can make much of that. */
export function mayLiveOnTolerance(point: Point): boolean {
  return isPlainlyViolated(point) || totalGain(point) > NOTICEABLE * objectiveSize(point);
}

/** `error` is the objective's, where a solve without relaxed bounds has shown it. */
export function describeTolerance(point: Point, error?: number): string {
  const { constraints } = point.subject.model;
  const blame = isPlainlyViolated(point) ? point.violations : point.rows.map((_, i) => gain(point, i));
  const rows = indicesAbove(blame, largest(blame) / 10);
  const named = listOf(rows, (i) => `${constraints[i].name} by ${figure(point.violations[i], 2)}`);
  return (
    `The objective may be off by about ${figure(error ?? totalGain(point), 2)}, as the point violates ${named}: ` +
    "large coefficients or duals magnify the solver's tolerances. Rescale, or lower tol and bound_relax_factor."
  );
}
