import { expect, test } from "vitest";
import { sharedGpu } from "../../testing/gpu.ts";
import { AS_GIVEN, expectExactDerivatives } from "../../testing/solver/derivatives.ts";
import { OPERATIONS, randomLayeredModel, randomModel, seeded } from "../../testing/solver/random-programs.ts";
import { compileModel } from "../compile.ts";
import { generateModelCode, GPU_BUDGET } from "../code/model-code.ts";

test("derivatives of every operation agree with the host's, in WGSL and on the tape", async () => {
  const compiled = compileModel(randomModel(OPERATIONS, 1, seeded(1)));
  const { unit, pieces } = generateModelCode(compiled.functions, GPU_BUDGET);
  expect(
    Math.min(unit.kernels.length, pieces.filter(({ interpreted }) => interpreted).length),
  ).toBeGreaterThan(0);
  await expectExactDerivatives(await (await sharedGpu()).probe(compiled, AS_GIVEN), compiled);
});

test("derivatives through random layers of shared expressions, with branches, agree with the host's", async () => {
  const compiled = compileModel(randomLayeredModel(8, 4, seeded(1)));
  expect(compiled.functions.cuts.some(({ layer }) => layer > 4)).toBe(true);
  await expectExactDerivatives(await (await sharedGpu()).probe(compiled, AS_GIVEN), compiled);
});
