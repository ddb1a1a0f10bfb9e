/** Models that share long expressions end where IPOPT does (through CasADi), at a cost near that of their flat kin. */
import { readFileSync } from "node:fs";
import { afterAll, expect, test } from "vitest";
import { compile, isSolved, openCpuBackend, solveAll } from "../../src/index.ts";
import { readShaders, shaderFiles } from "../../src/lowering/shaders.ts";
import { simulate } from "../../src/testing/solver/simulator.ts";

const backend = openCpuBackend();
afterAll(() => backend.close());
const problemOf = (name, settings) =>
  compile({ model: readFileSync(`../shared/models/${name}.mod`), ...settings });
const mean = (values) => values.reduce((total, value) => total + value) / values.length;

test("RK4 steps take IPOPT's iterations to IPOPT's cost", async () => {
  const results = await solveAll(problemOf("nav-rk4"), { backend });
  expect(results.filter(({ status }) => status === "optimal")).toHaveLength(80);
  expect(mean(results.map(({ objective }) => objective))).toBeCloseTo(482.7305671831, 7);
  expect(mean(results.map(({ iterations }) => iterations))).toBeCloseTo(25.6375, 1);
});

test("so do 400 steps of single shooting", async () => {
  const [result] = await solveAll(problemOf("shooting", { set: { N: 400 } }), { backend });
  expect(result).toMatchObject({
    status: "optimal",
    iterations: 9,
    objective: expect.closeTo(1.8123934176, 9),
  });
});

test("a chain of seven links reaches 99 of its 100 targets", async () => {
  const results = await solveAll(problemOf("arm-7"), { backend });
  expect(results.filter(({ status }) => isSolved(status))).toHaveLength(99);
});

test.each([
  ["nav-rk4", 11e6, { horizon: 5 }],
  ["arm-7", 0.7e6, {}],
])("in 32 lanes %s has no race, and an iteration takes under %d instructions", async (name, most, set) => {
  const problem = problemOf(name, { instances: 1, set });
  const { races, faults, counts, solutions } = await simulate(readShaders(shaderFiles()).unit, problem, 32);
  expect([...races, ...faults]).toEqual([]);
  expect(solutions[0].status).toBe("optimal");
  const instructions = [...counts.values()].reduce((total, kernel) => total + kernel.instructions, 0);
  expect(instructions / solutions[0].iterations).toBeLessThan(most);
});
