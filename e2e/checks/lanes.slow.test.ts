// The tests give a slot four lanes, as suits a software adapter. This runs the WGSL with hardware's lane count.
import { readFileSync } from "node:fs";
import { afterAll, expect, test } from "vitest";
import { compile } from "../../src/index.ts";
import { openCpuBackend } from "../../src/runtime/cpu/backend.ts";
import { defaultLanes } from "../../src/runtime/gpu/seating.ts";
import { openNodeGpu } from "../../src/runtime/node.ts";
import { solutionsOf } from "../../src/testing/solver/jobs.ts";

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
