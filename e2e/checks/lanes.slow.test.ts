// The tests give a slot four lanes, as suits a software adapter. This runs the WGSL with hardware's lane count,
// and with the kernels of a lone lane.
import { readFileSync } from "node:fs";
import { afterAll, expect, test } from "vitest";
import { compile } from "../../src/index.ts";
import { openCpuBackend } from "../../src/runtime/cpu/backend.ts";
import { defaultLanes } from "../../src/runtime/gpu/seating.ts";
import { openNodeGpu } from "../../src/runtime/node.ts";
import { solutionsOf } from "../../src/testing/solver/jobs.ts";
import { expectNear } from "../../src/testing/solver/near.ts";
import { randomQuadraticProgram, seeded } from "../../src/testing/solver/random-programs.ts";

const lanes = defaultLanes(false);
const [cpu, gpu] = [openCpuBackend(), await openNodeGpu({ lanes })];
const cases = [
  { name: "nav.mod", instances: 2, options: { mu_strategy: "monotone" } },
  { name: "nav.mod", instances: 2, options: { mu_strategy: "adaptive" } },
  { name: "lessons/restoration.mod" },
  { name: "lessons/watchdog.mod" },
];
afterAll(() => [cpu, gpu].forEach((backend) => backend.close()));

test.each(cases)(
  `$name $options.mu_strategy ends in ${lanes} lanes as on the CPU`,
  async ({ name, ...settings }) => {
    const problem = compile({ model: readFileSync(`public/examples/${name}`), ...settings });
    const expected = await solutionsOf(cpu, problem);
    const found = await solutionsOf(gpu, problem);
    expect(found).toMatchObject(expected.map(({ iterations }) => ({ status: "optimal", iterations })));
    for (const { instance, objective } of found) {
      expect(Math.abs(objective - expected[instance].objective)).toBeLessThanOrEqual(
        1e-8 * Math.max(1, Math.abs(objective)),
      );
    }
  },
);

test("in one lane, a dense and a sparse matrix are factored rightly", async () => {
  const narrow = await openNodeGpu({ lanes: 1 });
  for (const [sparsity, size] of [
    ["dense", 20],
    ["scattered", 60],
  ]) {
    const { problem, variables } = randomQuadraticProgram(sparsity, size, seeded(1));
    const [solution] = await solutionsOf(narrow, { ...problem, options: { max_refinement_steps: 1 } });
    expect(solution).toMatchObject({ status: "optimal", iterations: 1 });
    expectNear(solution.variables, variables, 1e-9);
  }
  narrow.close();
});

test.each([24, 25, 32])("one panel of %i columns has the workgroup memory that it needs", async (size) => {
  const model = `set I := 1..${size}; var x {I}; minimize f: sum {i in I} (x[i] - i)^2 + (sum {i in I} x[i])^2;`;
  const [solution] = await solutionsOf(gpu, compile({ model, options: { max_refinement_steps: 1 } }));
  expect(solution).toMatchObject({ status: "optimal", iterations: 1 });
  expectNear(
    solution.variables,
    Array.from({ length: size }, (_, i) => i + 1 - size / 2),
    1e-9,
  );
});
