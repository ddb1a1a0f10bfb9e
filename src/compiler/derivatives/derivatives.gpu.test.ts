import { expect, test } from "vitest";
import { sharedGpu } from "../../testing/gpu.ts";
import { AS_GIVEN, expectExactDerivatives } from "../../testing/solver/derivatives.ts";
import { OPERATIONS, randomModel, seeded } from "../../testing/solver/random-programs.ts";
import { compileModel } from "../compile.ts";
import { generateModelCode, GPU_BUDGET } from "../model-code.ts";

test("derivatives of every operation agree with finite differences, in WGSL and on the tape", async () => {
  const compiled = compileModel(randomModel(OPERATIONS, 1, seeded(1)));
  const { unit, tape } = generateModelCode(compiled.functions, GPU_BUDGET);
  expect(Math.min(unit.kernels.length, tape.groups)).toBeGreaterThan(0);
  await expectExactDerivatives(await (await sharedGpu()).probe(compiled, AS_GIVEN), compiled);
});
