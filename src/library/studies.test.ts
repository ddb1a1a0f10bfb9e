import { expect, test, vi } from "vitest";
import { compile, openCpuBackend, problemAt, solve, solveAll, withBatch, withParameters } from "../index.ts";
import { example } from "../testing/solver/jobs.ts";
import { expectNear } from "../testing/solver/near.ts";

const backend = openCpuBackend();
const solved = (problem, settings = {}) => solveAll(problem, { backend, ...settings });
const PLANE =
  "param n default 1; param a default 1; param b {1..2} default 0; var x {1..n}; minimize f: (x[1] - a - 10 * b[2])^2;";
const firsts = (results) => results.map(({ variables }) => variables[0]);

test("arrays give each instance its values, and new ones compile nothing", async () => {
  const problem = compile({ model: PLANE, parameters: { a: [1, 2], "b[2]": Float64Array.of(0, 1) } });
  expectNear(firsts(await solved(problem)), [1, 12]);
  const next = withBatch(problem, { parameters: { a: [5, 6, NaN], "b[2]": [1, 2, 3] } });
  expect(next.compiled).toBe(problem.compiled);
  const results = await solved(next);
  expectNear(firsts(results.slice(0, 2)), [15, 26]);
  expect(results[2].status).toBe("invalid-model");
  expectNear(firsts(await solved(withBatch(problem, { parameters: { a: [0, 0] } }))), [0, 10]);
  expect(() => withBatch(problem, { parameters: { a: [1, 2, 3] } })).toThrow("b[2] has 2 values");
});

test("sweeps give their grid, ends included", async () => {
  const sweep = [
    { name: "b[2]", from: 1, to: 0, count: 2 },
    { name: "a", from: 0, to: 0.9, count: 4 },
  ];
  const problem = compile({ model: `option instances 50; ${PLANE}`, sweep });
  expect([...problem.batch.columns.values()][1].slice(0, 4)).toEqual(Float64Array.of(0, 0.3, 0.6, 0.9));
  expectNear(firsts(await solved(problem)), [10, 10.3, 10.6, 10.9, 0, 0.3, 0.6, 0.9]);
  expect([problem.batch.sweep, problem.warnings]).toEqual([sweep, []]);
});

test("nothing but its axes changes along a sweep", async () => {
  const model =
    "param a >= 0, <= 10, default 1; param r default Uniform(0, 1); var x; minimize f: (x - a - r)^2;";
  const sweep = [{ name: "a", from: 0, to: 10, count: 2 }];
  const [r, s] = firsts(await solved(compile({ model, instances: 2, set: { a: 0 } })));
  expect(Math.abs(r - s)).toBeGreaterThan(0.01);
  expectNear(firsts(await solved(compile({ model, sweep }))), [r, 10 + r]);
  expectNear(firsts(await solved(compile({ model, sweep, instances: 2 }))), [r, s, 10 + r, 10 + s]);
});

const axis = (name, count = 2) => ({ name, from: 1, to: 2, count });
test.each([
  [{ sweep: [axis("aa")] }, "cannot set aa: it is no parameter of the model; did you mean a?"],
  [{ sweep: [axis("b[3]")] }, "b[3]"],
  [{ sweep: [axis("n")] }, "n shapes the model"],
  [{ sweep: [axis("a"), axis("a")] }, "a is swept twice"],
  [{ sweep: [axis("a", 1)] }, "at least 2"],
  [{ sweep: [axis("a", 1e4), axis("b[1]", 1e4)] }, "more than the limit"],
  [{ parameters: { a: [1, 2] }, instances: 3 }, "only one of"],
  [{ sweep: [axis("a")], table: "a\n1" }, "only one of"],
  [{ parameters: { a: [1], "b[1]": [1, 2] } }, "b[1] has 2 values, but a has 1"],
  [{ parameters: { a: 3 } }, "a must be an array"],
  [{ starts: 0 }, "starts must be a whole number"],
  [{ instances: 2, start: { variables: [1, 2, 3] } }, "2 rows of 1 number, not 3"],
])("%j is refused", (input, reason) => {
  expect(() => compile({ model: PLANE, ...input })).toThrow(reason);
});

test("results start the same instances again, multipliers too, unless the user's options say otherwise", async () => {
  const input = { model: example("nav.mod"), instances: 3 };
  const problem = compile(input);
  const cold = await solved(problem);
  const warm = await solved(withBatch(problem, { start: cold.slice(1) }));
  expect(warm.slice(1).map(({ iterations }) => iterations <= 5)).toEqual([true, true]);
  expectNear(
    warm.map(({ objective }) => objective),
    cold.map(({ objective }) => objective),
  );

  const flat = (part) => cold.flatMap((result) => [...result[part]]);
  const start = Object.fromEntries(
    ["variables", "duals", "lowerMultipliers", "upperMultipliers"].map((part) => [part, flat(part)]),
  );
  const again = compile({ ...input, start });
  expect((await solved(again)).slice(1)).toEqual(warm.slice(1));
  expect(compile({ ...input, start, options: { mu_init: 0.5 } }).options).toMatchObject({
    mu_init: 0.5,
    warm_start_init_point: "yes",
  });
  expect(withParameters(again, { margin: 0.3 }).instances.at(2).start.duals).toEqual(cold[2].duals);
});

/** Its wells lie near −1 and 1, and the sign of `tilt` says which is the deeper. */
const wells = (start) =>
  `param tilt default Uniform(-0.5, 0.5); var x ${start}; minimize f: (x^2 - 1)^2 + tilt * x;`;

test.each([":= Uniform(-2, 2)", ">= -2, <= 2, := 1", ":= 0.3"])(
  "the best of many starts of x %s is of the same problem",
  async (start) => {
    const input = { model: wells(start), instances: 6, keep: ["tilt"], sensitivity: ["tilt"] };
    const problem = compile({ ...input, starts: 24 });
    const [single, results] = [await solved(compile(input)), await solved(problem)];
    expect(results.map(({ values }) => values[0])).toEqual(single.map(({ values }) => values[0]));
    for (const result of results) {
      expect(Math.sign(result.variables[0])).toBe(-Math.sign(result.values[0]));
      expect(result.starts).toMatchObject({ tried: 24, solved: 24, optima: 2 });
      expect(result.sensitivities[0]).toBeCloseTo(result.variables[0]);
      const { compiled, instances, options } = problemAt(problem, result);
      expect(
        (await backend.trace(compiled, instances.at(result.instance), options)).solution.variables,
      ).toEqual(result.variables);
    }
    expect(await solved(problem, { select: (instance) => instance === 4, slots: 5 })).toEqual([results[4]]);
  },
);

test("progress and slots count problems, not starts", async () => {
  const seen = vi.fn();
  for await (const event of solve(compile({ model: wells(":= 1"), instances: 3, starts: 5 }), {
    backend,
    watch: true,
  })) {
    if (event.kind === "results") seen(event.done, event.total);
    if (event.kind === "ticks") expect(Math.max(...event.instance)).toBeLessThan(3);
  }
  expect(seen).toHaveBeenLastCalledWith(3, 3);
});
