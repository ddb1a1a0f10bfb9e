import { describe, expect, test } from "vitest";
import { compile, openCpuBackend, solveAll } from "../../index.ts";
import { read, refusal, variablesOf } from "../../testing/ampl.ts";

async function optimum(model) {
  const problem = compile({ model: `${model} option ipopt_options 'tol=1e-13';` });
  const [result] = await solveAll(problem, { backend: openCpuBackend() });
  expect(result.status).toBe("optimal");
  return result.objective;
}

describe("the order of each method", () => {
  // A point turns at a rate that depends on its distance, as that grows logistically: r' = r (1 - r).
  const exact = (t) => {
    const growth = 1 + 0.5 * (Math.exp(t) - 1);
    return ((0.5 * Math.exp(t)) / growth) * Math.cos(3 * Math.log(growth));
  };
  const error = async (method, steps, more) => {
    const model = `function f(p, w) = (1 - norm(p)) * p + w * norm(p) * [-p[2], p[1]];
      var p {1..2}; minimize end: p[1]; subject to flow: p[*] = ${method}(f([0.5, 0], 3), 1, ${steps}${more});`;
    return Math.abs((await optimum(model)) - exact(1));
  };
  test.each([
    ["euler", "", 1, 64],
    ["rk4", "", 4, 32],
    ["radau", ", 1", 1, 64],
    ["radau", ", 2", 3, 16],
    ["radau", "", 5, 8],
    ["radau", ", 4", 7, 4],
    ["radau", ", 5", 9, 2],
  ])("%s%s has order %i", async (method, more, order, steps) => {
    const observed = Math.log2((await error(method, steps, more)) / (await error(method, 2 * steps, more)));
    expect(Math.abs(observed - order)).toBeLessThan(0.4);
  });
});

test.each(["rk4", "radau"])("%s with a step that is a variable finds the least time", async (method) => {
  const model = `var T >= 0.1, := 1; var x {0..10, 1..2}; var u {0..9} >= -1, <= 1;
    function f(x, u) = [x[2], u];
    minimize time: T;
    subject to move {k in 0..9}: x[k+1,*] = ${method}(f(x[k,*], u[k]), T / 10);
    subject to ends {k in {0, 10}}: x[k,*] = [0.4 * k, 0];`;
  expect(await optimum(model)).toBeCloseTo(4, 6);
});

test("radau damps what is stiff", async () => {
  const model = "function f(x) = -1e6 * (x - 2); var y; minimize end: y; subject to c: y = radau(f(0), 1);";
  expect(await optimum(model)).toBeCloseTo(2, 4);
});

test("a step of radau has its variables once, and they start at the state", () => {
  const model = read(`function f(x) = -x; var x {1..2} := [3, 4];
    var next {1..2} = radau(f(2 * x[*]), 1, 2, 1);
    minimize cost: next[1] + next[2];
    #@ point (next[*])`);
  expect(model.warnings).toEqual([]);
  expect(Object.entries(variablesOf(model)).map(([name, [, start]]) => `${name} ${start}`)).toEqual([
    ...["x[1] 3", "x[2] 4", "_radau[1,1,1] 6", "_radau[1,1,2] 8", "_radau[2,1,1] 6", "_radau[2,1,2] 8"],
  ]);
  expect(model.constraints).toHaveLength(4);
});

test("a chain of steps may be deeper than the stack", () => {
  const model = read(`function f(x, u) = u - x; var u;
    var x {k in 0..300} = if k > 0 then radau(f(x[k-1], u), 0.1); minimize cost: x[300];`);
  expect([model.variables.length, model.constraints.length]).toEqual([901, 900]);
});

test.each([
  ["s.t. c: x = rk4(f, x, 0.1);", "f is a function; write f(x)"],
  ["s.t. c: x = rk4(-x, 0.1);", "rk4 needs a call of one of the model's functions"],
  ["s.t. c: x = rk4(f(x), 0.1, 0);", "the number of substeps must be a whole number of at least 1, not 0"],
  ["s.t. c: x = radau(f(x), 0.1, 1, 6);", "the number of points must be a whole number from 1 to 5, not 6"],
  ["function g(x) = [x, 1]; s.t. c: x = euler(g(x), 0.1);", "but these are a number and a vector of 2"],
  ["var y := radau(f(1), 0.1);", "radau adds variables"],
  ["param p := radau(f(1), 0.1); s.t. c: x = p;", "radau adds variables"],
])("%s is refused", (text, message) => {
  expect(refusal(`function f(x) = -x; var x; ${text}`)).toContain(message);
});
