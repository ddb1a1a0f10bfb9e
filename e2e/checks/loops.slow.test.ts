/** The looping examples: against IPOPT in the same loop, and when they are disturbed in mid-flight. */
import { readFileSync } from "node:fs";
import { afterAll, expect, test } from "vitest";
import { compile, isSolved, openCpuBackend } from "../../src/index.ts";
import { agreement, clearance, fly, flyProblem, flyWithIpopt, median } from "../tools/flights.ts";

const backend = openCpuBackend();
afterAll(() => backend.close());

test("fly.mod takes IPOPT's controls and iterations, from the same states", async () => {
  const flights = await fly(flyProblem(4, 80), { backend });
  const theirs = (await flyWithIpopt(flights)).flat();
  const { controls, iterations } = agreement(flights.flat(), theirs);
  expect(theirs.filter(({ solved }) => solved)).toHaveLength(320);
  expect(controls).toBeLessThan(1e-5);
  expect(iterations).toBeGreaterThanOrEqual(0.9);
});

test("fly.mod solves its steps in few iterations, and keeps out of the pillars", async () => {
  const problem = flyProblem(24, 200);
  const steps = (await fly(problem, { backend })).flat();
  expect(steps.filter(({ status }) => isSolved(status)).length).toBeGreaterThanOrEqual(0.99 * 4800);
  expect(median(steps.map(({ iterations }) => iterations))).toBeLessThanOrEqual(8);
  expect(Math.min(...steps.map((step) => clearance(problem, step)))).toBeGreaterThan(0);
});

test("a quadrotor swerves round a pillar that is put in its way", async () => {
  const problem = flyProblem(2, 30);
  const select = (instance) => instance === 0;
  const [straight] = await fly(problem, { backend, select });
  const [x, y] = straight[18].variables;
  const parameters = (_, step) => (step === 8 ? { "pillar_x[3]": x, "pillar_y[3]": y + 0.1 } : undefined);
  const [bent] = await fly(problem, { backend, select, parameters });
  expect(bent[7].variables).toEqual(straight[7].variables);
  expect(Math.min(...bent.map((step) => clearance(problem, step)))).toBeGreaterThan(0);
  expect(bent[29].variables[0]).toBeLessThan(x);
});

test("the cart of balance.mod gives way to a push, and comes back", async () => {
  const problem = compile({
    model: readFileSync("public/examples/balance.mod"),
    set: { steps: 200, spacing: 0 },
  });
  const parameters = (_, step) => ({ hand_x: step >= 60 && step < 80 ? 0.12 : 2, hand_y: 0.75 });
  for (const steps of await fly(problem, { backend, parameters })) {
    const places = steps.map(({ variables }) => variables[0]);
    expect(steps.every(({ status }) => isSolved(status))).toBe(true);
    expect(Math.min(...places.slice(60, 120))).toBeLessThan(-0.15);
    expect(Math.abs(places[199])).toBeLessThan(0.15);
  }
});
