import type { Solution } from "../model/solution.ts";
import { createNoise, sample, type Point, type Sample } from "./point.ts";
import { clip } from "./subject.ts";
import { figure } from "./words.ts";

/** The host allows this many times the solver's own tolerances. */
const MARGIN = 10;
/** The relative error of an operation on a GPU's pair of f32, functions included. */
const ROUNDING = 2 ** -40;
const ROUNDS = 5;

/**
 * Tests in f64 what a status of `optimal` or `acceptable` claims: IPOPT's conditions for stopping (Wächter and
 * Biegler 2006, eq. 5 and 6), with a margin. Returns the first claim that is false.
 */
export function refute(point: Point): string | undefined {
  const { subject, solution } = point;
  const isClipped = String(subject.option("honor_original_bounds")) === "yes";
  const leeway = isClipped ? 0 : 2 * subject.option("constr_viol_tol");
  for (let j = 0; j < solution.variables.length; j++) {
    const x = solution.variables[j];
    const isInside = x >= subject.lower[j] && x <= subject.upper[j] && Number.isFinite(x);
    if (!isInside && !(Math.abs(x - clip(subject, j, x)) <= ROUNDING * Math.abs(x) + leeway))
      return `${subject.model.variables[j].name} is not within its bounds`;
  }
  if (!hasScales(solution)) return "its scaling is void";

  const { valueSpread, gradientSpread } = subject.scratch;
  const spread = { objective: 0, rows: valueSpread.fill(0), residual: gradientSpread.fill(0) };
  const limits = tolerances(point);
  const noise = createNoise();
  let fault = firstFault(point, limits, spread);
  for (let round = 0; fault && round < ROUNDS; round++) {
    widen(spread, point, limits, noise, round > 0);
    fault = firstFault(point, limits, spread);
  }
  return fault;
}

function hasScales({ objectiveScale, constraintScales }: Solution): boolean {
  for (let i = 0; i < constraintScales.length; i++) if (!isScale(constraintScales[i])) return false;
  return isScale(objectiveScale);
}

function isScale(scale: number): boolean {
  return scale !== 0 && Number.isFinite(scale);
}

/** How far the solver's own numbers may be from the host's. */
type Spread = { -readonly [Field in keyof Sample]: Sample[Field] };

/**
 * The solver's point was moved from the relaxed bounds to the model's, and a GPU rounds more coarsely. This
 * imitates the first and, if asked, the second, and widens the spread by what that changes.
 */
function widen(spread: Spread, point: Point, limits: Tolerances, noise: () => number, rounds: boolean): void {
  const { subject, solution } = point;
  const blur = rounds ? (): number => 1 + ROUNDING * noise() : undefined;
  const { x, values } = subject.scratch;
  x.set(solution.variables);
  if (blur) {
    for (let j = 0; j < x.length; j++) x[j] = clip(subject, j, x[j] * blur());
    const objective = subject.tape.evaluate(x, subject.parameters, blur, values)[point.rows.length];
    spread.objective = Math.max(spread.objective, allowFor(point.objective, objective));
  }
  for (let j = 0; j < x.length; j++) {
    const value = solution.variables[j];
    const near = ROUNDING * Math.abs(value);
    const inwards = (value <= subject.lower[j] + near ? 1 : 0) - (value >= subject.upper[j] - near ? 1 : 0);
    if (inwards !== 0)
      x[j] = clip(subject, j, value + inwards * (0.75 + noise() / 4) * relaxation(limits, value));
  }
  const other = sample(subject, solution, x, blur);
  allowForAll(spread.rows, point.rows, other.rows);
  allowForAll(spread.residual, point.residual, other.residual);
}

function allowFor(ours: number, theirs: number): number {
  return MARGIN * Math.abs(ours - theirs) || 0;
}

function allowForAll(known: Float64Array, ours: Float64Array, theirs: Float64Array): void {
  for (let i = 0; i < ours.length; i++) {
    const allowed = MARGIN * Math.abs(ours[i] - theirs[i]);
    if (allowed > known[i]) known[i] = allowed;
  }
}

/** How far IPOPT relaxes a bound. */
function relaxation({ relaxFactor, widestRelaxation }: Tolerances, bound: number): number {
  return Math.min(relaxFactor * Math.max(1, Math.abs(bound)), widestRelaxation);
}

/** Unscaled tolerances. A constraint's own are `primal` / scale and `dual` · scale. */
interface Tolerances {
  readonly primal: number;
  readonly violation: number;
  /** The smaller of the next two. A variable's own is `scaledDual` · scale, up to `largestDual`. */
  readonly dual: number;
  readonly scaledDual: number;
  readonly largestDual: number;
  readonly complementarity: number;
  readonly relaxFactor: number;
  readonly widestRelaxation: number;
}

function tolerances({ subject, solution }: Point): Tolerances {
  const prefix = solution.status === "acceptable" ? "acceptable_" : "";
  const option = (name: string): number => subject.option(prefix + name);
  const { duals, lowerMultipliers, upperMultipliers, constraintScales } = solution;
  const scale = Math.abs(solution.objectiveScale);
  let total = 0;
  let count = duals.length - subject.equalities;
  for (let i = 0; i < duals.length; i++) total += Math.abs(duals[i] / constraintScales[i]);
  for (let j = 0; j < lowerMultipliers.length; j++) {
    if (subject.lower[j] === subject.upper[j]) continue;
    total += (Math.abs(lowerMultipliers[j]) + Math.abs(upperMultipliers[j])) / (subject.scales?.[j] ?? 1);
    if (subject.lower[j] > -Infinity) count++;
    if (subject.upper[j] < Infinity) count++;
  }
  // Neither s_d nor s_c is larger than this.
  const allowance = Math.max(1, (2 * scale * total) / Math.max(1, count) / subject.option("s_max"));
  const error = (option("tol") * allowance) / scale;
  return {
    primal: MARGIN * option("tol"),
    violation: 2 * option("constr_viol_tol"),
    dual: MARGIN * Math.min(error, option("dual_inf_tol")),
    scaledDual: MARGIN * error,
    largestDual: MARGIN * option("dual_inf_tol"),
    complementarity: MARGIN * Math.min(error, option("compl_inf_tol")),
    relaxFactor: subject.option("bound_relax_factor"),
    widestRelaxation: subject.option("constr_viol_tol"),
  };
}

function firstFault(point: Point, limits: Tolerances, spread: Spread): string | undefined {
  const { subject, solution, objective } = point;
  const allowed = 1e-10 * Math.max(1, Math.abs(objective)) + spread.objective;
  if (!(Math.abs(solution.objective - objective) <= allowed)) {
    return `the objective there is ${objective}, not ${solution.objective}`;
  }
  // Of a square system IPOPT asks only that it be solved, and to the unscaled tolerance.
  const isSquare = subject.equalities === subject.free;
  const fault = constraintFault(point, limits, spread.rows, isSquare);
  return fault ?? (isSquare ? undefined : variableFault(point, limits, spread.residual));
}

/** Whether the part of a multiplier above `small` times the part of its gap above `near` exceeds `most`. */
function isSlack(multiplier: number, small: number, gap: number, near: number, most: number): boolean {
  const excess = Math.abs(multiplier) - small;
  return !(excess <= 0 || excess * (gap - near) <= most);
}

function constraintFault(
  { subject, solution, rows, violations }: Point,
  limits: Tolerances,
  spread: Float64Array,
  isSquare: boolean,
): string | undefined {
  const { primal, violation, dual, complementarity } = limits;
  const { model, rowLower, rowUpper, sign } = subject;
  const { duals, constraintScales } = solution;
  for (let i = 0; i < rows.length; i++) {
    const scale = constraintScales[i];
    const near = (isSquare ? violation : Math.min(violation, primal / scale)) + spread[i];
    if (!(violations[i] <= near || violations[i] <= near + relaxation(limits, rows[i]))) {
      return `${model.constraints[i].name} is violated by ${figure(violations[i])}`;
    }
    if (isSquare || rowLower[i] === rowUpper[i]) continue;
    const gap = sign * duals[i] > 0 ? rows[i] - rowLower[i] : rowUpper[i] - rows[i];
    if (isSlack(duals[i], dual * scale, gap, near, complementarity)) {
      return `${model.constraints[i].name} has a dual that its slack does not allow`;
    }
  }
  return undefined;
}

function variableFault(
  { subject, solution, residual }: Point,
  limits: Tolerances,
  spread: Float64Array,
): string | undefined {
  const { complementarity } = limits;
  const { model, lower, upper, sign, scales } = subject;
  const { variables, lowerMultipliers, upperMultipliers } = solution;
  for (let j = 0; j < residual.length; j++) {
    const dual = scales ? Math.min(limits.scaledDual * scales[j], limits.largestDual) : limits.dual;
    const below = variables[j] - lower[j];
    const above = upper[j] - variables[j];
    // At a bound, as at 0 under a root, there may be no derivative, though there was one where the solver stood.
    if (lower[j] === upper[j] || (!Number.isFinite(residual[j]) && Math.min(below, above) <= 0)) continue;
    if (!(Math.abs(residual[j]) <= dual + spread[j])) {
      return `the Lagrangian has a slope of ${figure(residual[j])} along ${model.variables[j].name}`;
    }
    const near = ROUNDING * Math.abs(variables[j]);
    const zL = lowerMultipliers[j];
    const zU = upperMultipliers[j];
    if (
      isSlack(zL, dual, sign * zL > 0 ? below : above, near, complementarity) ||
      isSlack(zU, dual, sign * zU > 0 ? below : above, near, complementarity)
    ) {
      return `${model.variables[j].name} has a multiplier that its distance from the bound does not allow`;
    }
  }
  return undefined;
}
