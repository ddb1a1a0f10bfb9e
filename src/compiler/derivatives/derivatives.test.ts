import { describe, expect, test } from "vitest";
import { unitToWasm } from "../../lowering/to-wasm.ts";
import { encodeConstants } from "../../runtime/memory/constants.ts";
import { Engine } from "../../runtime/cpu/engine.ts";
import { layOut } from "../../runtime/memory/layout.ts";
import { DOUBLES } from "../../runtime/memory/precision.ts";
import { AS_GIVEN, expectExactDerivatives } from "../../testing/solver/derivatives.ts";
import { OPERATIONS, randomLayeredModel, randomModel, seeded } from "../../testing/solver/random-programs.ts";
import { kernelsOfSteps } from "../../runtime/machine.ts";
import { compileModel } from "../compile.ts";
import { CPU_BUDGET, generateModelCode } from "../code/model-code.ts";

function engineFor(compiled, code) {
  return Engine.create({
    layout: layOut(compiled, code, { slots: 1, lanes: 1, queueCapacity: 1 }, AS_GIVEN),
    constants: encodeConstants({ options: AS_GIVEN }, DOUBLES),
    modelWasm: unitToWasm(code.unit),
    kernels: kernelsOfSteps(code, AS_GIVEN),
    watch: false,
  });
}

describe.each([
  { way: "compiled", budget: CPU_BUDGET, isInterpreted: false },
  { way: "on the tape", budget: { kernel: 0, total: 0 }, isInterpreted: true },
])("derivatives, $way, agree with the host's", ({ budget, isInterpreted }) => {
  test.each(OPERATIONS)("%s", async (operation) => {
    const draw = seeded(OPERATIONS.indexOf(operation));
    for (const depth of [1, 3]) {
      const compiled = compileModel(randomModel(Array(4).fill(operation), depth, draw));
      const code = generateModelCode(compiled.functions, budget);
      expect(code.unit.kernels.length === 0).toBe(isInterpreted);
      await expectExactDerivatives(await engineFor(compiled, code), compiled);
    }
  });

  test("through random layers of shared expressions, with branches", async () => {
    let layered = 0;
    for (let seed = 1; seed <= 60; seed++) {
      const compiled = compileModel(randomLayeredModel(2 + (seed % 9), 1 + (seed % 5), seeded(seed)));
      layered += Number(compiled.functions.cuts.some(({ layer }) => layer > 2));
      await expectExactDerivatives(
        await engineFor(compiled, generateModelCode(compiled.functions, budget)),
        compiled,
      );
    }
    expect(layered).toBeGreaterThan(45);
  });
});
