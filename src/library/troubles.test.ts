import { afterAll, expect, test } from "vitest";
import { compile, openCpuBackend, solveAll } from "../index.ts";

const backend = openCpuBackend();
afterAll(() => backend.close());

async function solved(model, options) {
  const [result] = await solveAll(compile({ model, options }), { backend });
  return result;
}

test.each([
  [
    "var x := -2; var y; minimize f: y^2; s.t. c: log(x) >= y;",
    /^evaluation-error: log\(-2\).*constraint c.*x = -2/,
  ],
  ["var x; minimize f: 1 / x + x;", /^evaluation-error: 1 \/ 0 cannot be evaluated in objective f/],
  ["var x := 900; minimize f: exp(x) - x;", /^evaluation-error: exp\(900\) overflows/],
  ["var x := 1; minimize f: asin(x) + x^2;", /^evaluation-error: The derivative of asin/],
  ["var x := -1, >= 0; minimize f: log(x - 1)^2;", /^evaluation-error: .*start of x \(-1\) was moved/],
  ["var x := 9, <= 5; minimize f: x^2;", /^optimal: .*start of x \(9\) was moved inside its bounds/],
  ["var x; minimize f: x^2; s.t. band: 3 <= x <= 2;", /^invalid-model: Constraint band has lower bound 3/],
  [
    "var x; var y; minimize f: y^2; s.t. low: x^2 <= 1; s.t. high: x >= 3;",
    /^infeasible: .*violates (low|high)/,
  ],
  [
    "var x; var y; minimize f: x + y; s.t. c: x = y;",
    /^diverging: .*objective f seems to fall without limit/,
  ],
  ["var x := 1, >= 0; maximize f: log(x);", /^diverging: .*objective f seems to grow without limit as x/],
  ["var x := 1, >= 0; minimize f: 1 / sqrt(x);", /objective f still improves as x grows/],
  ["var x := 3; var y := 1; minimize f: max(x, -2 * x) + y^2;", /max in objective f is not smooth/],
  ["var x := 3; var y := 1; minimize f: x^2 + y; s.t. c: y >= abs(x - 1) * 5;", /abs in constraint c is not/],
  ["var x := 1; var y := 1; maximize f: y; s.t. c: y = x^2;", /^diverging: .*without limit/],
  ["var x; var y; minimize f: x^2 + 2 * y^2; s.t. c: x * y = 1;", /^optimal: .*nearby start/],
  ["var x; var y; s.t. c: x^2 + y^2 = -1;", /^infeasible: .*violates c by 1/],
  ["var x := 1; minimize f: x^3;", /saddle.*along x/],
  ["var x; minimize f: cos(x);", /saddle.*along x/],
  ["var x; var y := 2; maximize f: -y; s.t. c: x^2 + y^2 = 4;", /saddle point, not a maximum.*along x/],
  ["var x := 1; var y := 1; minimize f: x * y; s.t. c: x + y = 1; s.t. d: x^2 + y^2 <= 9;", /saddle/],
  ["var x; minimize f: 1e-12 * (x - 3)^2;", /coefficients of objective f .* too extreme/],
  ["var x := 3; minimize f: x^2; s.t. c: 1e-12 * x >= 2e-12;", /coefficients of constraint c|Solved again/],
  ["var x; minimize f: x^0.8 + x;", /^evaluation-error: The derivative of the power \^0.8 in objective f/],
  ["var x := 3; minimize f: (x^2)^0.4;", /the power \^0.4 in objective f/],
  ["var x; minimize f: (x - 1)^2; s.t. c: signpow(x, 0.5) >= -1;", /derivative of signpow in constraint c/],
  ["var x := 1e-160; minimize f: x^2; s.t. c: log(x) >= 1;", /^evaluation-error: .*log in constraint c/],
  ["var x := 40; minimize f: exp(x) - 2 * x;", /unscaled residual/],
])("explains %s", async (model, words) => {
  const { status, message, warnings } = await solved(model, { max_iter: 1000 });
  expect([`${status}:`, message, ...warnings].join(" ")).toMatch(words);
});

test.each([
  ["a constraint", "var s := 1; minimize f: (x - 2)^2 + 1 + 1e9 * s; s.t. c: s >= 0;"],
  ["a bound behind an equality", "var s >= 0; var t; minimize f: (x - 2)^2 + 1 + t; s.t. c: t = 1e8 * s;"],
])("the objective gains nothing from relaxing %s", async (_, model) => {
  const { status, objective } = await solved(`var x; ${model}`);
  expect([status, objective]).toEqual(["optimal", expect.closeTo(1, 4)]);
});

test.each([
  "var x; minimize f: (x - 1e7)^2;",
  "var x >= 0; maximize f: x; s.t. c: x <= 1e7;",
  "var x := 1; var y := 1; minimize f: (x - y)^2;",
  "var x >= 0, <= 1; minimize f: -x^2;",
  "var x; minimize f: x^4;",
  "var x := 1; var y := 2; minimize f: x^2 - y^2; s.t. c: y = 0;",
  "var x := 3; minimize f: 1e6 * (x - 1)^2;",
  "var x := 1; s.t. c: x^2 = 2;",
])("gives no warning for %s", async (model) => {
  expect(await solved(model)).toMatchObject({ status: "optimal", warnings: [], rechecked: false });
});

test("a low iteration limit is no reason for another verdict, nor is drag a kink", async () => {
  const model = "var v := 0.001; var y; minimize f: (y - 1)^4; s.t. c: v * abs(v) + y^2 = -1;";
  const { status, message } = await solved(model, { max_iter: 0 });
  expect(status).toBe("iteration-limit");
  expect(message).toMatch(/violates c by 1\.$/);
});

test.each([1, 10, 1e3, 1e6])("a local optimum stays one in units of %s", async (unit) => {
  const q = `(q / ${unit})`;
  const { status, objective, warnings } = await solved(
    `var q >= 0; maximize profit: ${unit} * (30 * ${q} - 0.01 * ${q}^2 + 1e-6 * ${q}^3);`,
  );
  expect([status, objective / unit]).toEqual(["optimal", expect.closeTo(28268.3538, 3)]);
  expect(warnings).toEqual([expect.stringMatching(/^Better points lie far off/)]);
});

test.each([
  "var x := 1; maximize f: x + 2 * sin(x + 3) + 1e7 * atan(x - 1e7);",
  "var x >= 0; var y; maximize f: 30 * x - 0.01 * y^2 + 1e-6 * x^3; s.t. c: x = y;",
  "var x := 1; maximize f: x; s.t. gap: (x - 2000) * (x - 2100) >= 0; s.t. c: x >= 0;",
])("better points far off do not make %s diverge", async (model) => {
  expect((await solved(model)).status).not.toBe("diverging");
});
