import type { Point } from "./frame.ts";

const MOST_HALVINGS = 24;

/**
 * Whether a function passes through zero at a corner of its contour. Its sign also changes between two samples at a
 * pole, at a jump and at the edge of its domain, but there its values do not shrink as the interval is halved.
 * Samples lie at the halves of whole numbers, and a corner on the line between two of them.
 */
export function isZero(corner: Point, value: (place: Point) => number): boolean {
  const axis = corner[0] % 1 === 0.5 ? 1 : 0;
  const at = (along: number): number => value(axis === 0 ? [along, corner[1]] : [corner[0], along]);
  // On a sample itself: either that is a zero, or its neighbour is infinite.
  if (corner[axis] % 1 === 0.5) return Math.abs(value(corner)) < 1e-9;
  let low = Math.floor(corner[axis] - 0.5) + 0.5;
  let high = low + 1;
  let [below, above] = [at(low), at(high)];
  const first = Math.abs(above - below);
  if (!(below * above <= 0 && first < Infinity)) return false;
  for (let halving = 0; halving < MOST_HALVINGS; halving++) {
    const middle = (low + high) / 2;
    const there = at(middle);
    if (there >= 0 === below >= 0) [low, below] = [middle, there];
    else [high, above] = [middle, there];
    if (Math.abs(above - below) < 0.25 * first) return true;
  }
  return false;
}
