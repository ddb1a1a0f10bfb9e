import { bisectRight, extent, quantile, range, tickStep } from "d3-array";

/** Bars of equal width. Far outliers are counted in the first and the last, so that they do not squeeze the rest. */
export interface Bins {
  /** Where the first bar begins on the axis. Whole numbers stand in the middle of their unit. */
  readonly start: number;
  readonly step: number;
  /** The smallest and the largest value that each bar can hold. */
  readonly ranges: readonly (readonly [number, number])[];
  /** Whether the first and the last bar hold outliers. */
  readonly overflows: readonly [boolean, boolean];
  indexOf(value: number): number;
}

const TAIL = 0.02;
const FEWEST_WHOLE_BARS = 7;

/** About `count` bars at round numbers, for finite `values`, of which there must be some. */
export function chooseBins(values: readonly number[], count: number, isWhole: boolean): Bins {
  const [least, most] = extent(values) as [number, number];
  const [usualLow, usualHigh] = [TAIL, 1 - TAIL].map((share) => quantile(values, share)!);
  // Costs that agree to the solver's tolerance are one cost.
  const scale = Math.max(1e-2, Math.abs(usualLow));
  const narrowest = isWhole
    ? FEWEST_WHOLE_BARS - 1
    : scale * (usualHigh - usualLow < 1e-6 * scale ? 1e-2 : 1e-4);
  const reach = Math.max(usualHigh - usualLow, narrowest) / 2;
  let [low, high] = [
    least < usualLow - 1.5 * reach ? usualLow : least,
    most > usualHigh + 1.5 * reach ? usualHigh + reach / 2 : most,
  ];
  const missing = Math.max(0, narrowest - (high - low));
  low = isWhole ? Math.max(0, Math.floor(low - missing / 2)) : low - missing / 2;
  high += missing / 2;

  const step = isWhole ? Math.max(1, tickStep(low, high, count)) : tickStep(low, high, count);
  const edges = range(Math.floor(low / step) - 1, high / step + 2).map((multiple) => multiple * step);
  const [first, end] = [bisectRight(edges, low) - 1, bisectRight(edges, high)];
  const ranges = range(first, end).map((i): [number, number] => [
    i === first ? Math.min(least, edges[i]) : edges[i],
    Math.max(isWhole ? edges[i + 1] - 1 : justBelow(edges[i + 1]), i === end - 1 ? most : -Infinity),
  ]);
  return {
    start: edges[first] - (isWhole ? 0.5 : 0),
    step,
    ranges,
    overflows: [least < edges[first], most >= edges[end]],
    indexOf: (value) => bisectRight(edges, value, first + 1, end) - first - 1,
  };
}

/** The next number down. */
function justBelow(value: number): number {
  return value - Math.max(Number.MIN_VALUE, 0.51 * Number.EPSILON * Math.abs(value));
}

export function countInBins(bins: Bins, values: readonly number[]): number[] {
  const counts = bins.ranges.map(() => 0);
  for (const value of values) counts[bins.indexOf(value)]++;
  return counts;
}
