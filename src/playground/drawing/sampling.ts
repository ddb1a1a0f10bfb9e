const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/** A number in [0, 1). Those whose rank is below any threshold lie evenly among all, with no period. */
export function rankOf(number: number): number {
  return ((number + 0.5) * GOLDEN_RATIO) % 1;
}

/** At most `most` of the numbers below `count`, evenly from the first to the last. */
export function spread(count: number, most: number): number[] {
  const length = Math.min(count, most);
  return Array.from({ length }, (_, i) => Math.round((i * (count - 1)) / Math.max(1, length - 1)));
}
