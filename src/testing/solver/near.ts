import { expect } from "vitest";

/** The tolerance is relative above 1. A failure shows the entries that miss. */
export function expectNear(
  actual: ArrayLike<number>,
  wanted: ArrayLike<number>,
  tolerance: number = 1e-6,
): void {
  const isNear = (value: number, i: number): boolean =>
    Math.abs(actual[i] - value) <= tolerance * Math.max(1, Math.abs(value));
  expect(Array.from(actual)).toEqual(
    Array.from(wanted, (value, i) => (isNear(value, i) ? actual[i] : value)),
  );
}
