import { isSolved } from "../model/solution.ts";
import { dot, indicesAbove, largest, objectiveSize, type Point } from "./point.ts";
import { clip, violation, type Subject } from "./subject.ts";
import { figure, functionOf, listOf, variableValues } from "./words.ts";

/** Relative to a variable's start: where it is worth probing further out, and where it is suspect anyway. */
const FAR = 1e3;
const HUGE = 1e10;
const MOST_PROBES = 40;
const MOST_CORRECTIONS = 40;
/** The first stride of a walk, as a share of the variables. */
const FINEST = 2 ** -40;
const ROUNDING = 1e-14;

export interface Runaway {
  /** The variables that went far, where no bound stops them. */
  readonly variables: readonly number[];
  /** What the objective does, at feasible points, as they go on in the same proportions. */
  readonly objective: "unbounded" | "improves" | "unknown";
  /** It improves from the very first step, with no rise on the way. Otherwise the point may be a local optimum. */
  readonly isSteady: boolean;
}

export function findRunaway(point: Point): Runaway | undefined {
  const { subject, solution } = point;
  const x = solution.variables;
  if (largest(x) < FAR) return undefined;
  const growth = x.map((value, j) =>
    Number.isFinite(value > 0 ? subject.upper[j] : subject.lower[j])
      ? 0
      : value / Math.max(1, Math.abs(subject.start[j])),
  );
  for (const j of subject.unused) growth[j] = 0;
  const variables = indicesAbove(growth, FAR);
  if (variables.length === 0) return undefined;
  // Many a sound answer has values in the thousands, and should not pay for corrections.
  const isPlausible = isSolved(solution.status) && largest(growth) < FAR * FAR;
  const objective = probeRay(point, variables, isPlausible ? 0 : MOST_CORRECTIONS);
  if (objective !== "unknown") {
    const farthest = objective === "unbounded" ? subject.option("diverging_iterates_tol") / largest(x) : 0;
    return { variables, objective, isSteady: improvesSteadily(point, variables, Math.max(10, farthest)) };
  }
  const huge = indicesAbove(growth, HUGE);
  return huge.length > 0 ? { variables: huge, objective, isSteady: false } : undefined;
}

/** Multiplies the variables by 10, 100, … until they count as diverging. Unbounded gains do not die down. */
function probeRay(point: Point, variables: readonly number[], corrections: number): Runaway["objective"] {
  const { subject, solution } = point;
  const x = solution.variables.slice();
  const limit = subject.option("diverging_iterates_tol");
  let objective = point.objective;
  let lastGain = 1e-6 * objectiveSize(point);
  for (let step = 0; step < 3 || (largest(x) < limit && step < MOST_PROBES); step++) {
    for (const j of variables) x[j] = clip(subject, j, 10 * x[j]);
    const next = makeFeasible(subject, x, corrections);
    const gain = subject.sign * (objective - next);
    if (!(gain > 0.9 * lastGain)) return step > 0 ? "improves" : "unknown";
    if (gain === Infinity) break;
    [objective, lastGain] = [next, gain];
  }
  return "unbounded";
}

/** Walks along the same ray in strides that double, until the variables have grown by the factor `farthest`. */
function improvesSteadily(point: Point, variables: readonly number[], farthest: number): boolean {
  const { subject, solution } = point;
  const x = solution.variables.slice();
  let objective = makeFeasible(subject, x, MOST_CORRECTIONS);
  for (let [grown, stride] = [1, FINEST]; grown < Math.min(farthest, 10 ** MOST_PROBES); stride *= 2) {
    for (const j of variables) x[j] = clip(subject, j, (x[j] * (1 + stride)) / grown);
    grown = 1 + stride;
    const next = makeFeasible(subject, x, MOST_CORRECTIONS);
    const gain = subject.sign * (objective - next);
    if (gain === Infinity) break;
    if (!(gain >= -ROUNDING * Math.abs(objective))) return false;
    objective = next;
  }
  return true;
}

/**
 * Moves `x` onto its most violated constraint, again and again, by the least relative change. Returns the
 * objective once all hold to rounding, or else NaN.
 */
function makeFeasible(subject: Subject, x: Float64Array, corrections: number): number {
  const { tape, rowLower } = subject;
  for (let round = 0; round <= corrections; round++) {
    const values = tape.evaluate(x, subject.parameters);
    const sizes = tape.sensitivities(x.map(Math.abs));
    const excess = rowLower.map((_, i) => violation(subject, i, values[i]) / (1e-6 + 1e-10 * sizes[i]));
    if (excess.every((share) => share <= 1)) return values[values.length - 1];
    const worst = excess.indexOf(largest(excess));
    if (worst < 0) break;
    const gradient = tape.gradient(values.map((_, i) => Number(i === worst)));
    const direction = gradient.map((slope, j) => slope * Math.max(1, x[j] * x[j]));
    const needed = (values[worst] < rowLower[worst] ? 1 : -1) * violation(subject, worst, values[worst]);
    const step = needed / dot(gradient, direction);
    x.forEach((value, j) => (x[j] = clip(subject, j, value + step * direction[j])));
  }
  return NaN;
}

export function describeRunaway({ subject, solution }: Point, runaway: Runaway): string {
  const { variables, objective, isSteady } = runaway;
  const { model } = subject;
  const goal = functionOf(model, model.constraints.length).name;
  const names = listOf(variables, (j) => model.variables[j].name);
  const grow = variables.length > 1 ? "grow" : "grows";
  const values = variableValues(model, variables, solution.variables);
  const advice = "A bound or a constraint may be missing.";
  const way = subject.sign > 0 ? "fall" : "grow";
  if (objective !== "unknown" && !isSteady) {
    const limit = objective === "unbounded" ? `, and seems to ${way} without limit from there` : "";
    return `Better points lie far off: ${goal} is better at ten times ${values}${limit}. ${advice}`;
  }
  if (objective === "unbounded") {
    const reached = `it is ${figure(solution.objective)} at ${values}`;
    return `The model seems unbounded: ${goal} seems to ${way} without limit as ${names} ${grow} in size (${reached}). ${advice}`;
  }
  if (objective === "improves") {
    return `The ${goal} still improves as ${names} ${grow} in size beyond ${values}, so this is no optimum. ${advice}`;
  }
  const atStart = subject.tape.evaluate(subject.start, subject.parameters)[model.constraints.length];
  if (subject.sign * (solution.objective - atStart) > 0) {
    return `Values have run away, to ${values}, though ${goal} is worse there than at the start. Bounds would hold them.`;
  }
  return `Values have run away, to ${values}, and the model may be unbounded. ${advice}`;
}
