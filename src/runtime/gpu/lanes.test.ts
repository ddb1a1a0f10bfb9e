import { expect, test } from "vitest";
import { checkLanes, lanesOf } from "./lanes.ts";

const limits = (most) => ({ maxComputeInvocationsPerWorkgroup: most, maxComputeWorkgroupSizeX: 256 });

test.each([
  [undefined, 256, 32],
  [4, 256, 32],
  [64, 256, 64],
  [128, 64, 64],
])("subgroups from %s lanes, in workgroups of up to %i", (subgroupMinSize, most, lanes) => {
  expect(lanesOf({ subgroupMinSize }, limits(most), false)).toBe(lanes);
});

test.each([0, -4, 3, 0.5, 512, NaN])("%d is no lane count", (lanes) => {
  expect(() => checkLanes(lanes, limits(256))).toThrow(RangeError);
});

test("a count beyond the device's limit is refused", () => {
  expect(() => checkLanes(256, limits(128))).toThrow("this GPU allows at most 128 lanes, not 256");
});
