// The tape's passes over a run of steps of one common kind. Each loop is a function of its own, which V8 runs about
// twice as fast as the same loop in a switch.
import { ADD, DIV, MUL, SQUARE, SUB } from "./steps.ts";

type Pass = (
  values: Float64Array,
  sweep: Float64Array,
  left: Int32Array,
  right: Int32Array,
  from: number,
  to: number,
) => void;

export interface Passes {
  readonly evaluate: Pass;
  /** Hands each step's adjoint, in `sweep`, to its arguments. */
  readonly reverse: Pass;
  /** Bounds each step's change, in `sweep`, from its arguments'. */
  readonly bound: Pass;
  partials(a: number, b: number): [number, number];
}

/** A factor of 0 hands on nothing, even if the other is not finite. */
export function product(a: number, b: number): number {
  const value = a * b;
  return Number.isNaN(value) && (a === 0 || b === 0) ? 0 : value;
}

/** A NaN comes from 0 · ∞ or from the branch not taken, and counts for nothing. */
export function change(move: number, slope: number): number {
  const value = move * Math.abs(slope);
  return Number.isNaN(value) ? 0 : value;
}

const boundSum: Pass = (_, sweep, left, right, from, to) => {
  for (let s = from; s < to; s++) sweep[s] = sweep[left[s]] + sweep[right[s]];
};

export const PASSES: Readonly<Record<number, Passes>> = {
  [ADD]: {
    evaluate(values, _, left, right, from, to) {
      for (let s = from; s < to; s++) values[s] = values[left[s]] + values[right[s]];
    },
    reverse(_, sweep, left, right, from, to) {
      for (let s = to - 1; s >= from; s--) {
        const adjoint = sweep[s];
        sweep[left[s]] += adjoint;
        sweep[right[s]] += adjoint;
      }
    },
    bound: boundSum,
    partials: () => [1, 1],
  },
  [SUB]: {
    evaluate(values, _, left, right, from, to) {
      for (let s = from; s < to; s++) values[s] = values[left[s]] - values[right[s]];
    },
    reverse(_, sweep, left, right, from, to) {
      for (let s = to - 1; s >= from; s--) {
        const adjoint = sweep[s];
        sweep[left[s]] += adjoint;
        sweep[right[s]] -= adjoint;
      }
    },
    bound: boundSum,
    partials: () => [1, -1],
  },
  [MUL]: {
    evaluate(values, _, left, right, from, to) {
      for (let s = from; s < to; s++) values[s] = values[left[s]] * values[right[s]];
    },
    reverse(values, sweep, left, right, from, to) {
      for (let s = to - 1; s >= from; s--) {
        const adjoint = sweep[s];
        const a = left[s];
        const b = right[s];
        sweep[a] += product(adjoint, values[b]);
        sweep[b] += product(adjoint, values[a]);
      }
    },
    bound(values, sweep, left, right, from, to) {
      for (let s = from; s < to; s++) {
        const a = left[s];
        const b = right[s];
        sweep[s] = change(sweep[a], values[b]) + change(sweep[b], values[a]);
      }
    },
    partials: (a, b) => [b, a],
  },
  [DIV]: {
    evaluate(values, _, left, right, from, to) {
      for (let s = from; s < to; s++) values[s] = values[left[s]] / values[right[s]];
    },
    reverse(values, sweep, left, right, from, to) {
      for (let s = to - 1; s >= from; s--) {
        const adjoint = sweep[s];
        const b = right[s];
        sweep[left[s]] += product(adjoint, 1 / values[b]);
        sweep[b] -= product(adjoint, values[s] / values[b]);
      }
    },
    bound(values, sweep, left, right, from, to) {
      for (let s = from; s < to; s++) {
        const b = right[s];
        sweep[s] = change(sweep[left[s]], 1 / values[b]) + change(sweep[b], values[s] / values[b]);
      }
    },
    partials: (a, b) => [1 / b, -(a / b) / b],
  },
  [SQUARE]: {
    evaluate(values, _, left, _right, from, to) {
      for (let s = from; s < to; s++) {
        const a = values[left[s]];
        values[s] = a * a;
      }
    },
    reverse(values, sweep, left, _, from, to) {
      for (let s = to - 1; s >= from; s--) {
        const a = left[s];
        sweep[a] += product(sweep[s], 2 * values[a]);
      }
    },
    bound(values, sweep, left, _, from, to) {
      for (let s = from; s < to; s++) {
        const a = left[s];
        sweep[s] = change(sweep[a], 2 * values[a]);
      }
    },
    partials: (a) => [2 * a, 0],
  },
};
