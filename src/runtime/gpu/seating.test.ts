import { expect, test } from "vitest";
import { generateModelCode, GPU_BUDGET } from "../../compiler/code/model-code.ts";
import { compile } from "../../library/compile.ts";
import { layOut, slotBytes } from "../memory/layout.ts";
import { discProblem, example } from "../../testing/solver/jobs.ts";
import { planSeating } from "./seating.ts";

function layoutFor({ compiled }, maxStorageBufferBindingSize) {
  const code = generateModelCode(compiled.functions, GPU_BUDGET);
  const limits = { maxStorageBufferBindingSize, maxComputeWorkgroupsPerDimension: 65535 };
  const options = { mu_strategy: "adaptive" };
  const { seat } = planSeating(compiled, code, { limits, lanes: 32, isSoftware: false }, options);
  return layOut(compiled, code, seat(1e6, 1e6), options);
}

const nav = compile({ model: example("nav.mod") });

test("a navigation slot takes at most 400 kB", () => {
  const code = generateModelCode(nav.compiled.functions, GPU_BUDGET);
  expect(slotBytes(nav.compiled, code, 32, nav.options)).toBeLessThanOrEqual(400e3);
});

test.each([
  ["a small model", discProblem(1)],
  ["navigation", nav],
])("a million slots of %s are cut down to WebGPU's default limits", (_, problem) => {
  const { sizes, queueCells } = layoutFor(problem, 2 ** 27);
  expect(8 * Math.max(sizes.slots * sizes.slotCells, queueCells)).toBeLessThanOrEqual(2 ** 27);
  expect(sizes.slots).toBeLessThanOrEqual(65535);
  expect(sizes.queueCapacity).toBeGreaterThanOrEqual(sizes.slots);
  expect(sizes.slots).toBeGreaterThan(250);
});

test("a slot that does not fit is refused", () => {
  expect(() => layoutFor(nav, 2 ** 16)).toThrow(/one slot takes .* more than this GPU allows/);
});
