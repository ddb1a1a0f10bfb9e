import { BackendError } from "../backend.ts";
import { checkedLanes, MOST_LANES } from "./lane-count.ts";
import { defaultLanes } from "./seating.ts";

export type LaneLimits = Pick<
  GPUSupportedLimits,
  "maxComputeInvocationsPerWorkgroup" | "maxComputeWorkgroupSizeX"
>;

function mostLanes(limits: LaneLimits): number {
  return Math.min(MOST_LANES, limits.maxComputeInvocationsPerWorkgroup, limits.maxComputeWorkgroupSizeX);
}

/** A slot of fewer lanes than the adapter's smallest subgroup would leave the rest of the subgroup idle. */
export function lanesOf(
  { subgroupMinSize = 0 }: Pick<GPUAdapterInfo, "subgroupMinSize">,
  limits: LaneLimits,
  isSoftware: boolean,
): number {
  return isSoftware
    ? defaultLanes(true)
    : Math.min(Math.max(defaultLanes(false), subgroupMinSize), mostLanes(limits));
}

/** Throws a `RangeError` for what is no lane count, and a `BackendError` for one beyond the device's limits. */
export function checkLanes(lanes: number, limits: LaneLimits): void {
  checkedLanes(lanes);
  if (lanes > mostLanes(limits))
    throw new BackendError(`this GPU allows at most ${mostLanes(limits)} lanes, not ${lanes}`);
}
