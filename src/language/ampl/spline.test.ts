import fc from "fast-check";
import { expect, test } from "vitest";
import { compile, openCpuBackend, solveAll, writeNl } from "../../index.ts";
import { postOrder } from "../../model/expression.ts";
import { compute, objectiveAt, read, refusal } from "../../testing/ampl.ts";

const curve = (knots, values) => {
  const model = read(`var t; minimize f: spline(t, [${knots}], [${values}]);`);
  return (t) => objectiveAt(model, { t });
};

test("through three points it is the cubic of the textbooks, and beyond them its tangent", () => {
  expect([-2, 0.5, 1.5, 3].map(curve([0, 1, 2], [0, 1, 0]))).toEqual([-3, 0.6875, 0.6875, -1.5]);
  expect(compute("spline(0.5, [0, 1, 2], [0, 1, 0]) + spline(5, [0, 1], [1, 3])")).toBe(11.6875);
});

test("it meets its values, with the same slope and curvature from both sides", () => {
  const number = (min, max) => fc.integer({ min, max }).map((n) => n / 10);
  const points = fc.array(fc.tuple(number(5, 30), number(-50, 50)), { minLength: 2, maxLength: 9 });
  const property = fc.property(points, (pairs) => {
    let end = -4;
    const knots = pairs.map(([gap]) => (end += gap));
    const values = pairs.map(([, value]) => value);
    const f = curve(knots, values);
    // These differences are exact for a cubic.
    const derivatives = (t, h) => {
      const [a, b, c, d] = [0, 1, 2, 3].map((i) => f(t + i * h));
      return [(-11 * a + 18 * b - 9 * c + 2 * d) / (6 * h), (2 * a - 5 * b + 4 * c - d) / h ** 2];
    };
    knots.forEach((knot, i) => {
      expect(f(knot)).toBeCloseTo(values[i], 10);
      expect(derivatives(knot, 0.1)).toEqual(derivatives(knot, -0.1).map((left) => expect.closeTo(left, 7)));
    });
    expect(derivatives(knots[0], -1)[1]).toBeCloseTo(0, 7);
    expect(derivatives(end, 1)[1]).toBeCloseTo(0, 7);
  });
  fc.assert(property, { seed: 1, numRuns: 25 });
});

test("a track is a spline for each column, and a surface of products is the product of two", () => {
  const [xs, us, ys, vs] = [
    [0, 1, 3, 4],
    [1, 3, 2, 5],
    [-1, 0, 2],
    [2, -1, 4],
  ];
  const model = read(`var x; var y; param z {i in 1..4, j in 1..3} := [${us}][i] * [${vs}][j];
    minimize f: spline(x, y, [${xs}], [${ys}], z[*,*]) + 100 * spline(x, [${xs}], z[*,*])[3];`);
  for (const [x, y] of [
    [0.3, 1.2],
    [3.5, -0.4],
    [-2, 5],
    [6, -3],
  ])
    expect(objectiveAt(model, { x, y })).toBeCloseTo(curve(xs, us)(x) * (curve(ys, vs)(y) + 400), 9);
});

test("its knots and values are data, which a table changes by instance", async () => {
  const model = `param at {1..3} default [0, 1, 2]; param height {1..3} default [0, 1, 0];
    var t := 0.3; maximize top: t / 1e9 + spline(t, at[*], height[*]);`;
  const problem = compile({ model, table: "at[2],at[3],height[2]\n1,2,1\n3,6,5\n3,2,1\n" });
  expect(problem.model.parameters.some(({ shapesModel }) => shapesModel)).toBe(false);
  const [first, second, third] = await solveAll(problem, { backend: openCpuBackend() });
  expect([first.objective, second.objective, second.variables[0]]).toEqual(
    [1, 5, 3].map((n) => expect.closeTo(n, 6)),
  );
  expect(third.message).toContain("a spline's knots must increase");
});

test("its values may be variables", () => {
  const model = read("var t; var y {1..4} := [1, 3, 2, 5]; minimize f: spline(t, [0, 1, 3, 4], y[*]);");
  const fixed = curve([0, 1, 3, 4], [1, 3, 2, 5]);
  for (const t of [-1, 0.5, 2, 3.5, 9]) expect(objectiveAt(model, { t })).toBeCloseTo(fixed(t), 12);
});

test("a use of it grows with the logarithm of its knots", () => {
  const operations = (n) => {
    const { objective } = read(`var t; minimize f: spline(t, [{i in 1..${n}} i], [{i in 1..${n}} sin(i)]);`);
    return postOrder([objective.body]).filter(({ hasVariables }) => hasVariables).length;
  };
  expect(operations(10_000)).toBeLessThan(2 * operations(100));
});

test("splines past the limit of a .nl file are refused there", () => {
  const model = read("var t; minimize f: spline(t, [{i in 1..60000} i], [{i in 1..60000} sin(i)]);");
  expect(() => writeNl(model, [])).toThrow("column 20: the splines are too large for a .nl file");
});

test("a solve that stops at a knot does not call it a kink", async () => {
  const model = "var t := 1; minimize f: spline(t, [0, 1, 2], [0, 1, 5]); option ipopt_options 'max_iter=0';";
  const [{ status, message }] = await solveAll(compile({ model }), { backend: openCpuBackend() });
  expect(status).toBe("iteration-limit");
  expect(message).not.toContain("kink");
});

test.each([
  ["t, [0, 2, 2], [1, 2, 3]", "a spline's knots must increase"],
  ["t, [0, t], [1, 2]", "a spline's knots cannot depend on a variable"],
  ["t, [0], [1]", "at least 2 knots"],
  ["t, [0, 1], [1, 2, 3]", "a value for each knot, but these are a vector of 2 and a vector of 3"],
  ["t, t, [0, 1], [0, 1], [1, 2]", "a value for each knot"],
  ["[0, 1], [1, 2], t", "a spline is read at a number, but this is a vector of 2"],
  ["t, [0, 1]", "write spline(t, knots, values)"],
])("spline(%s) is refused", (args, message) => {
  expect(refusal(`var t; minimize f: spline(${args});`)).toContain(message);
});
