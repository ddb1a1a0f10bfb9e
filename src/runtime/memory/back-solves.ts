// Between the model's terms and the device's, for shaders/branches/sensitivity.wgsl.
import type { Instance } from "../backend.ts";
import { backSolveCells, type Form } from "./records.ts";

/** A solution, given as the `start`, at which to solve with the Hessian of f − Σ dual · body by variables and duals. */
export interface BackSolveInstance extends Instance {
  /** For each variable and then each constraint: −1 where it is held at its lower bound, 1 at its upper, else 0. */
  readonly sides: Int8Array;
  /** Vectors in that order too, one after another. The first is ignored, as Newton's step takes its place. */
  readonly demands: Float64Array;
}

/** The bounds in the device's order, with the active ones as equalities and without the others. */
export function heldBounds(
  { model, rowConstraints }: Form,
  { sides }: BackSolveInstance,
  given: { readonly lower: Float64Array; readonly upper: Float64Array },
): [lower: Float64Array, upper: Float64Array] {
  const n = model.variables.length;
  const [lower, upper] = [given.lower.slice(), given.upper.slice()];
  for (let i = 0; i < lower.length; i++) {
    const side = sides[i < n ? i : n + rowConstraints[i - n]];
    lower[i] = side === 0 ? -Infinity : side < 0 ? lower[i] : upper[i];
    upper[i] = side === 0 ? Infinity : lower[i];
  }
  return [lower, upper];
}

/** The device minimises `sense` · f, and its multipliers are −`sense` times the duals. */
export function encodeDemands(
  compiled: Form,
  sense: number,
  demands: Float64Array,
  into: Float64Array,
): void {
  const { rowConstraints } = compiled;
  const n = compiled.model.variables.length;
  for (let at = 0; at < demands.length; at += n + rowConstraints.length) {
    for (let j = at; j < at + n; j++) into[j] = sense * demands[j];
    for (let row = 0; row < rowConstraints.length; row++)
      into[at + n + row] = -demands[at + n + rowConstraints[row]];
  }
}

export function decodeBackSolves(compiled: Form, sense: number, cells: Float64Array): Float64Array {
  const { rowConstraints } = compiled;
  const n = compiled.model.variables.length;
  const solutions = cells.slice(0, backSolveCells(compiled));
  for (let at = 0; at < solutions.length; at += n + rowConstraints.length) {
    for (let row = 0; row < rowConstraints.length; row++)
      solutions[at + n + rowConstraints[row]] = -sense * cells[at + n + row];
  }
  return solutions;
}
