import { BackendError } from "../backend.ts";
import { defaultLanes } from "./seating.ts";

export type LaneLimits = Pick<
  GPUSupportedLimits,
  "maxComputeInvocationsPerWorkgroup" | "maxComputeWorkgroupSizeX"
>;

/** The most that WebGPU's default limits allow. */
export const MOST_LANES = 256;
/** Beyond this, a slot's lanes mostly wait at barriers. */
const MOST_TRIED = 128;
const FEWEST_TRIED = 16;

/** The lane counts that are worth a trial. Each list leads away from `usual`, by factors of two. */
export interface LaneCandidates {
  readonly usual: number;
  readonly wider: readonly number[];
  readonly narrower: readonly number[];
}

function mostLanes(limits: LaneLimits): number {
  return Math.min(MOST_LANES, limits.maxComputeInvocationsPerWorkgroup, limits.maxComputeWorkgroupSizeX);
}

export function only(lanes: number): LaneCandidates {
  return { usual: lanes, wider: [], narrower: [] };
}

/** A slot of fewer lanes than the adapter's smallest subgroup would leave the rest of the subgroup idle. */
export function laneCandidates(
  { subgroupMinSize }: Pick<GPUAdapterInfo, "subgroupMinSize">,
  limits: LaneLimits,
  isSoftware: boolean,
): LaneCandidates {
  if (isSoftware) return only(defaultLanes(true));
  const fewest = Math.max(FEWEST_TRIED, subgroupMinSize || defaultLanes(false));
  const most = Math.min(MOST_TRIED, mostLanes(limits));
  const allowed = [16, 32, 64, 128].filter((lanes) => lanes >= Math.min(fewest, most) && lanes <= most);
  const usual = allowed.find((lanes) => lanes >= defaultLanes(false)) ?? defaultLanes(false);
  return {
    usual,
    wider: allowed.filter((lanes) => lanes > usual),
    narrower: allowed.filter((lanes) => lanes < usual).reverse(),
  };
}

export function isLaneCount(lanes: number): boolean {
  return Number.isInteger(lanes) && lanes >= 1 && lanes <= MOST_LANES && (lanes & (lanes - 1)) === 0;
}

/** Throws a `RangeError` for what is no lane count, and a `BackendError` for one beyond the device's limits. */
export function checkLanes(lanes: number, limits: LaneLimits): void {
  if (!isLaneCount(lanes))
    throw new RangeError(`lanes must be a power of two from 1 to ${MOST_LANES}, not ${lanes}`);
  if (lanes > mostLanes(limits))
    throw new BackendError(`this GPU allows at most ${mostLanes(limits)} lanes, not ${lanes}`);
}
