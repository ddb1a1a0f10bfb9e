import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { afterAll, expect, test } from "vitest";
import { compile, openCpuBackend, solveAll, writeNl } from "../../src/index.ts";
import { manualExamples, objectiveAt, read } from "../../src/testing/ampl.ts";
import { solveWithIpopt } from "../tools/casadi.ts";
import { pythonWith } from "../tools/python.ts";

const backend = openCpuBackend();
afterAll(() => backend.close());
const solve = (input) => solveAll(compile(input), { backend });
const example = (name) => readFileSync(`public/examples/${name}.mod`, "utf8");

const xs = [-2, -1.5, 0, 0.3, 2, 4.5, 5];
const ys = [1, 2, 2.5, 4, 7];
const heights = xs.map((x) => ys.map((y) => Math.sin(x * y) + y));
const places = Array.from({ length: 40 }, (_, i) => [-2 + (7 * i) / 39, 1 + ((2.3 * i) % 6)]);
const TABLES = `[${xs}], [${ys}], [${heights.join(";")}]`;
const theirs = JSON.parse(
  execFileSync(pythonWith(["casadi", "scipy"]), ["e2e/tools/references.py"], {
    input: JSON.stringify({ xs, ys, heights, places }),
    encoding: "utf8",
  }),
);

test("splines are SciPy's", () => {
  const surface = read(`var x; var y; minimize f: spline(x, y, ${TABLES});`);
  const track = read(`var x; minimize f: spline(x, [${xs}], [${heights.join(";")}])[4];`);
  places.forEach(([x, y], i) => {
    expect(objectiveAt(surface, { x, y })).toBeCloseTo(theirs.surface[i], 11);
    expect(objectiveAt(track, { x })).toBeCloseTo(theirs.track[i][3], 11);
  });
});

test.each([["rk4", "", theirs.rk4], ...theirs.radau.map((end, i) => ["radau", `, ${i + 1}`, end])])(
  "%s%s ends where CasADi's integrator does",
  async (method, points, end) => {
    const model = `function f(x, u) = [x[2], 2 * (1 - x[1]^2) * x[2] - x[1] + u]; option ipopt_options 'tol=1e-13';
    var x {1..2}; subject to flow: x[*] = ${method}(f([1, 0.5], 0.3), 1.5, 6${points});`;
    const [{ variables }] = await solve({ model });
    expect([...variables.slice(0, 2)]).toEqual(end.map((value) => expect.closeTo(value, 10)));
  },
);

test("the RK4 quadrotor is no longer than Euler's, and has the results of its equations written out", async () => {
  const model = example("nav-rk4");
  expect(model.split("\n").length).toBeLessThanOrEqual(example("nav").split("\n").length);
  const outcomes = async (text) => solve({ model: text, instances: 4 });
  const plain = await outcomes(readFileSync("../shared/models/nav-rk4.mod", "utf8"));
  expect(await outcomes(model)).toMatchObject(
    plain.map(({ iterations, objective }) => ({
      status: "optimal",
      iterations,
      objective: expect.closeTo(objective, 7),
    })),
  );
});

const pendulum = manualExamples().find((text) => text.includes("rk4("));

async function exported(model) {
  const problem = compile({ model, instances: 1 });
  const [ours] = await solveAll(problem, { backend });
  expect(ours.status).toBe("optimal");
  return { ours, nl: writeNl(problem.model, problem.instances.at(0).parameters).nl };
}

// CasADi's reader of .nl files has no "if", of which these are made.
test.each([
  ["a surface", `var x >= -2, <= 5, := 1; var y >= 1, <= 7, := 3; minimize f: spline(x, y, ${TABLES});`],
  ["logistic and signpow", "var x := 1; minimize f: logistic(3 * x) + (signpow(x, 3) + 2)^2 + x^2;"],
  ["a spline in its dynamics", example("rocket")],
])("a model with %s has the same cost when it is read back from .nl", async (_, model) => {
  const { ours, nl } = await exported(model);
  const [again] = await solve({ model: nl, name: "again.nl" });
  expect(again).toMatchObject({ status: "optimal", objective: expect.closeTo(ours.objective, 6) });
});

test.each([
  ...["euler", "rk4", "radau"].map((method) => [method, pendulum.replace("rk4(", `${method}(`)]),
  ["matrices", example("arm-7")],
])("a model with %s, written as .nl, has our cost under real IPOPT", async (_, model) => {
  const { ours, nl } = await exported(model);
  mkdirSync(".cache", { recursive: true });
  writeFileSync(".cache/dynamics.nl", nl);
  const [ipopt] = solveWithIpopt([{ file: ".cache/dynamics.nl", options: {} }]);
  expect(ipopt.status).toBe("Solve_Succeeded");
  expect(ours.objective).toBeCloseTo(ipopt.objective, 6);
});
