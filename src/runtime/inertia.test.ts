import { describe, expect, test } from "vitest";
import { compile } from "../library/compile.ts";
import { readShaders, shaderFiles } from "../lowering/shaders.ts";
import { openCpuBackend } from "./cpu/backend.ts";
import { solutionsOf } from "../testing/solver/jobs.ts";
import { expectNear } from "../testing/solver/near.ts";
import { simulate } from "../testing/solver/simulator.ts";

// Along the constraints each of the 90 stages is `bend` · x² + x⁴, where the curvature of x alone is negative.
const chain = (bend) =>
  compile({
    model: `option presolve 0;
      var x {i in 1..90} := 1e-5 + i / 9e6; var y {1..90} := 0;
      minimize cost: sum {i in 1..90} (x[i]^4 - 4 * x[i]^2 + ${4 + bend} * y[i]^2)
        + 0.01 * sum {i in 2..90} (x[i] - x[i - 1])^2;
      subject to tie {i in 1..90}: y[i] = x[i];`,
  });

describe("a large matrix with too many negative eigenvalues", () => {
  const backend = openCpuBackend();
  const traceOf = ({ compiled, instances, options }) => backend.trace(compiled, instances.at(0), options);

  test("is given up early on one lane, with the steps that four lanes take", async () => {
    const { unit } = readShaders(shaderFiles());
    const problem = chain(-2);
    const early = await simulate(unit, problem, 1);
    const whole = await simulate(unit, { ...problem, traced: true }, 1);
    const shared = await simulate(unit, problem, 4);
    expect(early.counts.get("factor").operations).toBeLessThan(0.9 * whole.counts.get("factor").operations);
    expect(early.solutions).toEqual(whole.solutions);
    const [{ iterations, branches }] = shared.solutions;
    expect(early.solutions[0]).toMatchObject({ status: "optimal", iterations, branches });
  });

  test("shows its whole count in a trace, which ends at the batch's bits", async () => {
    const problem = chain(-2);
    const { records, solution } = await traceOf(problem);
    const unperturbed = records.slice(1, 4).map(({ factorizations }) => factorizations[0].negativePivots);
    expect(unperturbed).toEqual([180, 180, 180]);
    expectNear(solution.variables, Array(180).fill(1), 1e-7);
    expect(await solutionsOf(async () => backend, problem)).toEqual([solution]);
  });

  test("is not foreseen where the constraints take the negative curvature away", async () => {
    const [solution] = await solutionsOf(async () => backend, chain(1));
    expect(solution.status).toBe("optimal");
    expect(solution.branches["inertia-correction"]).toBe(0);
  });
});
