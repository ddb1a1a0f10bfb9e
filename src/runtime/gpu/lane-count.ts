/** The most that WebGPU's default limits allow. */
export const MOST_LANES = 256;

export function isLaneCount(lanes: number): boolean {
  return Number.isInteger(lanes) && lanes >= 1 && lanes <= MOST_LANES && (lanes & (lanes - 1)) === 0;
}

/** Throws a `RangeError` for what is no lane count. */
export function checkedLanes(lanes: number | undefined): number | undefined {
  if (lanes === undefined || isLaneCount(lanes)) return lanes;
  throw new RangeError(`lanes must be a power of two from 1 to ${MOST_LANES}, not ${lanes}`);
}
