import { expect, test } from "vitest";
import { checkLanes, laneCandidates } from "./lanes.ts";

const limits = (most) => ({ maxComputeInvocationsPerWorkgroup: most, maxComputeWorkgroupSizeX: 256 });

test.each([
  [undefined, 256, { usual: 32, wider: [64, 128], narrower: [] }],
  [4, 256, { usual: 32, wider: [64, 128], narrower: [16] }],
  [32, 64, { usual: 32, wider: [64], narrower: [] }],
  [64, 256, { usual: 64, wider: [128], narrower: [] }],
  [128, 128, { usual: 128, wider: [], narrower: [] }],
])("subgroups from %s lanes, in workgroups of up to %i", (subgroupMinSize, most, candidates) => {
  expect(laneCandidates({ subgroupMinSize }, limits(most), false)).toEqual(candidates);
});

test.each([0, -4, 3, 0.5, 512, NaN])("%d is no lane count", (lanes) => {
  expect(() => checkLanes(lanes, limits(256))).toThrow(RangeError);
});

test("a count beyond the device's limit is refused", () => {
  expect(() => checkLanes(256, limits(128))).toThrow("this GPU allows at most 128 lanes, not 256");
});
