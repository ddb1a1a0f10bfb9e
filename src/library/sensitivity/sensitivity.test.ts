import { expect, test } from "vitest";
import { BackendError, compile, openCpuBackend, solveAll, withParameters, writeNl } from "../../index.ts";
import { testSensitivities } from "../../testing/sensitivity-suite.ts";
import { expectNear } from "../../testing/solver/near.ts";

const backend = openCpuBackend();
testSensitivities(async () => backend, 1e-5, 20);

const solved = (input) => solveAll(compile(input), { backend });

test("a parameter may be drawn, defined or indexed, and asking changes no instance", async () => {
  const model = `
    param a {j in 1..2} := j; param r default Uniform(1, 2); param b := 3 * r; param s default Normal(0, 1);
    var x; minimize f: (x - a[1] * a[2] - b * s)^2 + r;`;
  const problem = compile({ model, instances: 3, sensitivity: ["a", "b", "r"], keep: ["x", "s"] });
  expect(problem.sensitivity.parameters.map(({ name }) => name)).toEqual(["a[1]", "a[2]", "b", "r"]);
  const plain = await solved({ model, instances: 3 });
  for (const { instance, values, sensitivities } of await solveAll(problem, { backend })) {
    const [x, s] = values;
    expect(x).toBeCloseTo(plain[instance].variables[0], 9);
    expectNear(sensitivities, [0, 2, 0, 0, 1, 0, 0, s, 0, 1, 3 * s, 0]);
  }
});

test("a spline is differentiated by its data", async () => {
  const model = `param t {k in 1..4} := k; param v {k in 1..4} default k^2;
    var x := 2.5; minimize f: (x - 2.5)^2 + 1e-9 * x; var y = spline(x, t[*], v[*]);`;
  const [{ sensitivities }] = await solved({ model, sensitivity: ["v"], keep: ["y"] });
  const weights = sensitivities.filter((_, k) => k % 2 === 1);
  expectNear([weights[0] - weights[3], weights.reduce((sum, weight) => sum + weight)], [0, 1]);
});

test("a slider's new value keeps them, and a failed instance has none", async () => {
  const model = "param p default 1, >= -9, <= 9; var x >= 0; minimize f: x; s.t. c: x^2 = p;";
  const problem = compile({ model, sensitivity: ["p"] });
  expectNear((await solveAll(withParameters(problem, { p: 4 }), { backend }))[0].sensitivities, [0.25, 0.25]);
  expect((await solveAll(withParameters(problem, { p: -4 }), { backend }))[0]).not.toHaveProperty(
    "sensitivities",
  );
});

test("a .nl file is differentiated by its fixed variables", async () => {
  const { model, instances } = compile({ model: "var p >= 3, <= 3; var x; minimize f: (x - p^2)^2 + p;" });
  const { nl, col } = writeNl(model, instances.at(0).parameters);
  const problem = compile({ model: nl, col, sensitivity: ["p"] });
  const [{ sensitivities }] = await solveAll(problem, { backend });
  const x = 1 + problem.sensitivity.outputs.findIndex(({ name }) => name === "x");
  expectNear([sensitivities[0], sensitivities[x]], [1, 6]);
});

test("a back end that fails among the back-solves loses no result", async () => {
  let trips = 0;
  const solve = (job) => {
    if (job.compiled.backSolves && ++trips === 1) throw new BackendError("lost");
    return backend.solve(job);
  };
  const model = "param instance default 0; param p := instance; var x; minimize f: (x - p^2)^2;";
  const results = await solveAll(compile({ model, instances: 5, sensitivity: ["p"] }), {
    backend: { ...backend, solve },
  });
  expectNear(
    results.map(({ sensitivities }) => sensitivities[1]),
    [0, 2, 4, 6, 8],
  );
});

test.each([
  ["wieght", "cannot differentiate by wieght: it is no parameter of the model; did you mean weight?"],
  ["x", "it is no parameter of the model, but a variable"],
  ["weight[7]", "it has no such entry"],
  ["n", "it shapes the model"],
  ["count", "it is integer"],
  ["late", "a command assigns it"],
])("%s is refused", (name, reason) => {
  const model = `param n default 2; param weight {1..2} default 1; param count integer default 1; param late; let late := 1;
    var x {1..n}; minimize f: sum {i in 1..n} weight[i] * (x[i] - count - late)^2;`;
  expect(() => compile({ model, sensitivity: [name] })).toThrow(reason);
});
