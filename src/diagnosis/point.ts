import type { Solution } from "../model/solution.ts";
import { violation, type Subject } from "./subject.ts";

/** The model's functions at some point, under a solution's multipliers. */
export interface Sample {
  readonly objective: number;
  readonly rows: Float64Array;
  /** The Lagrangian's gradient ∇f − Jᵀy − z_L − z_U, which is 0 at an optimum. */
  readonly residual: Float64Array;
}

/** A function, by its index in the subject, and the side on which its slope is extreme. */
export interface Extreme {
  readonly index: number;
  readonly side: number;
}

/** Slopes outside this range are beyond what IPOPT's scaling and tolerances can make up for. */
const TINY_SLOPE = 1e-7;
const HUGE_SLOPE = 1e12;

/** 1 for a huge slope, −1 for a tiny one, and else 0. */
export function sideOf(slope: number): number {
  return slope > HUGE_SLOPE ? 1 : slope < TINY_SLOPE ? -1 : 0;
}

/** A solution, evaluated afresh in f64. */
export interface Point extends Sample {
  readonly subject: Subject;
  readonly solution: Solution;
  readonly violations: Float64Array;
  /** The functions whose slope is too small or too large for the solver, if only at this point. */
  readonly extremes: readonly Extreme[];
}

/** The weights of the subject's functions in the Lagrangian, in its scratch. */
export function lagrangianWeights({ scratch: { weights } }: Subject, { duals }: Solution): Float64Array {
  for (let i = 0; i < duals.length; i++) weights[i] = -duals[i];
  weights[duals.length] = 1;
  return weights;
}

/** Its arrays are in the subject's scratch. */
export function sample(subject: Subject, solution: Solution, x: Float64Array, blur?: () => number): Sample {
  const { tape, scratch } = subject;
  const values = tape.evaluate(x, subject.parameters, blur, scratch.values);
  const residual = tape.gradient(lagrangianWeights(subject, solution), scratch.gradient);
  const { lowerMultipliers, upperMultipliers } = solution;
  for (let j = 0; j < residual.length; j++) residual[j] -= lowerMultipliers[j] + upperMultipliers[j];
  return { objective: values[values.length - 1], rows: values.subarray(0, -1), residual };
}

/** How many numbers a point of the model holds. */
export function pointCells({ variables, constraints }: Subject["model"]): number {
  return 2 * constraints.length + variables.length;
}

export function createPoint(
  subject: Subject,
  solution: Solution,
  numbers: Float64Array = new Float64Array(pointCells(subject.model)),
): Point {
  const found = sample(subject, solution, solution.variables);
  const count = found.rows.length;
  const rows = numbers.subarray(0, count);
  const violations = numbers.subarray(count, 2 * count);
  const residual = numbers.subarray(2 * count);
  rows.set(found.rows);
  residual.set(found.residual);
  for (let i = 0; i < count; i++) violations[i] = violation(subject, i, rows[i]);
  const extremes = findExtremes(subject);
  return { objective: found.objective, rows, residual, subject, solution, violations, extremes };
}

/** At the point last evaluated. */
function findExtremes({ tape, functions, scratch }: Subject): Extreme[] {
  const slopes = tape.sensitivities(undefined, scratch.values);
  const extremes: Extreme[] = [];
  for (let index = 0; index < slopes.length; index++) {
    const side = sideOf(slopes[index]);
    if (side !== 0 && functions[index].hasVariables) extremes.push({ index, side });
  }
  return extremes;
}

/** f − yᵀg at `x`, signed so that less is better. */
export function lagrangian({ subject, solution }: Point, x: Float64Array): number {
  const values = subject.tape.evaluate(x, subject.parameters, undefined, subject.scratch.values);
  return subject.sign * dot(lagrangianWeights(subject, solution), values);
}

/** The size against which changes of the objective are measured. */
export function objectiveSize({ objective }: Sample): number {
  return Math.max(1, Math.abs(objective));
}

export function dot(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

/** The largest magnitude, NaNs aside. */
export function largest(values: Float64Array): number {
  let most = 0;
  for (let i = 0; i < values.length; i++) if (Math.abs(values[i]) > most) most = Math.abs(values[i]);
  return most;
}

/** The indices of the magnitudes above `threshold`, largest first. */
export function indicesAbove(values: Float64Array, threshold: number): number[] {
  const indices: number[] = [];
  for (let i = 0; i < values.length; i++) if (Math.abs(values[i]) > threshold) indices.push(i);
  return indices.sort((i, j) => Math.abs(values[j]) - Math.abs(values[i]));
}

/** A fixed sequence in (−1, 1), so that a result's diagnosis is the same in every run. */
export function createNoise(): () => number {
  let state = 1;
  return () => ((state = (state * 48271) % 2147483647) / 2147483647) * 2 - 1;
}
