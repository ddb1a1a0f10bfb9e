// Which bounds hold a solution. An interior point only suggests that; Newton's steps without a barrier settle it.
import type { Subject } from "../../diagnosis/subject.ts";
import type { Solution } from "../../model/solution.ts";

/** Of the solver's gap or multiplier, less than this share is left at the exact solution if the bound is weakly active. */
const LEFT = 0.01;
/** A point is exact if Newton's step moves no variable by more than this, relative to its size or to 1. */
const SHORT_STEP = 1e-5;

/** A point that is exactly on its active bounds, and has no multipliers for the others. */
export class ActiveSet {
  /** For each variable and then each constraint: −1 on the lower bound, or fixed; 1 on the upper; else 0. */
  readonly sides: Int8Array;
  readonly variables: Float64Array;
  readonly duals: Float64Array;
  /** As the solver left them. A force is positive where the nearer bound pushes back. */
  private readonly gaps: Float64Array;
  private readonly forces: Float64Array;

  /** At first a bound is active if its multiplier is larger than its gap, both in the solver's scale. */
  constructor(
    readonly subject: Subject,
    solution: Solution,
  ) {
    const { sign, tape, parameters, scratch } = subject;
    const variables = (this.variables = solution.variables.slice());
    const duals = (this.duals = solution.duals.slice());
    const n = variables.length;
    const bodies = tape.evaluate(variables, parameters, undefined, scratch.values);
    this.sides = new Int8Array(n + duals.length);
    const gaps = (this.gaps = new Float64Array(this.sides.length));
    const forces = (this.forces = new Float64Array(this.sides.length));
    for (let k = 0; k < gaps.length; k++) {
      const [lower, upper] = [this.bound(k, -1), this.bound(k, 1)];
      const value = k < n ? variables[k] : bodies[k - n];
      const side = value - lower <= upper - value ? -1 : 1;
      const multiplier = k < n ? solution.lowerMultipliers[k] + solution.upperMultipliers[k] : duals[k - n];
      const scale = Math.min(k < n ? 1 : solution.constraintScales[k - n], 1 / Math.abs(value));
      gaps[k] = Math.min(value - lower, upper - value);
      forces[k] = -side * sign * multiplier;
      const isActive = (forces[k] * Math.abs(solution.objectiveScale)) / scale > gaps[k] * scale;
      this.hold(k, lower === upper ? -1 : isActive ? side : 0);
    }
  }

  /** More is active than there are variables. */
  get isOverdetermined(): boolean {
    return this.sides.reduce((count, side) => count + Math.abs(side), 0) > this.variables.length;
  }

  /** All that `correct` changes, so that another thread can `resume` from there. */
  get state(): Float64Array {
    return Float64Array.from([...this.variables, ...this.duals, ...this.sides]);
  }

  resume(state: Float64Array): void {
    const [n, unknowns] = [this.variables.length, this.sides.length];
    this.variables.set(state.subarray(0, n));
    this.duals.set(state.subarray(n, unknowns));
    this.sides.set(state.subarray(unknowns));
  }

  /**
   * Judges the set by Newton's `step`, which takes both the gap and the multiplier of a weakly active bound to zero
   * (Tapia's indicators). Unless the point is exact, this takes or drops bounds as the step shows, or else takes the step.
   */
  correct(step: Float64Array): { readonly isExact: boolean; readonly weak?: number } {
    const { sides, gaps, forces, variables, duals } = this;
    const { sign, tape, parameters, scratch } = this.subject;
    const { x, weights } = scratch;
    const n = variables.length;
    let isExact = true;
    let hasActiveBound = false;
    for (let j = 0; j < n; j++) {
      x[j] = variables[j] + step[j];
      isExact &&= Math.abs(step[j]) <= SHORT_STEP * Math.max(1, Math.abs(x[j]));
      hasActiveBound ||= sides[j] !== 0;
    }
    const bodies = tape.evaluate(x, parameters, undefined, scratch.values);
    for (let i = 0; i < duals.length; i++) weights[i] = -(duals[i] + step[n + i]);
    weights[duals.length] = 1;
    const pulls = hasActiveBound ? tape.gradient(weights, scratch.gradient) : scratch.gradient;

    const next = sides.slice();
    let weak: number | undefined;
    for (let k = 0; k < sides.length; k++) {
      const [lower, upper] = [this.bound(k, -1), this.bound(k, 1)];
      if (gaps[k] === Infinity || lower === upper) continue;
      const value = k < n ? x[k] : bodies[k - n];
      const left = sides[k]
        ? (-sides[k] * sign * (k < n ? pulls[k] : -weights[k - n])) / Math.abs(forces[k])
        : Math.min(value - lower, upper - value) / Math.abs(gaps[k]);
      if (left < -LEFT) [next[k], isExact] = [sides[k] ? 0 : value < lower ? -1 : 1, false];
      else if (!(left > LEFT)) weak ??= k;
    }
    if (isExact) return { isExact, weak };
    // A step with the wrong bounds may lead far away.
    if (next.every((side, k) => side === sides[k])) {
      variables.set(x);
      for (let i = 0; i < duals.length; i++) duals[i] = -weights[i];
    }
    next.forEach((side, k) => this.hold(k, side));
    return { isExact, weak };
  }

  private bound(k: number, side: number): number {
    const { lower, upper, rowLower, rowUpper } = this.subject;
    return k < lower.length
      ? (side < 0 ? lower : upper)[k]
      : (side < 0 ? rowLower : rowUpper)[k - lower.length];
  }

  private hold(k: number, side: number): void {
    const n = this.variables.length;
    this.sides[k] = side;
    if (k < n && side !== 0) this.variables[k] = this.bound(k, side);
    if (k >= n && side === 0) this.duals[k - n] = 0;
  }
}
