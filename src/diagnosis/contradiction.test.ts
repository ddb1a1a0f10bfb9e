import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { compile, openCpuBackend, solveAll } from "../index.ts";
import { createEvaluator } from "../model/evaluate.ts";
import { Graph, postOrder } from "../model/expression.ts";
import { BINARY, UNARY } from "../model/operations.ts";
import { createDraft } from "../runtime/review/draft.ts";
import { SecondSolver } from "../runtime/review/second-solver.ts";
import { provesInfeasible } from "./contradiction.ts";
import { curvaturesOf } from "./curvature.ts";
import { enclose } from "./intervals.ts";
import { createPoint } from "./point.ts";

const backend = openCpuBackend();
afterAll(() => backend.close());

const BALL = "var x {1..30} := 0.1; s.t. ball: sum {i in 1..30} (x[i] - 1)^2 <= 1;";

test.each([
  [true, `${BALL} s.t. far: sum {i in 1..30} x[i] >= 40;`],
  [true, "var x; var y; var z; s.t. a: x + y = 1; s.t. b: y + z = 1; s.t. c: x - z >= 1;"],
  [true, "var x := 1; var y := 2; s.t. a: x^2 + y^2 <= 4; s.t. b: x * y >= 3;"],
  [true, "var x := 1; var y := 2; s.t. a: sin(x) + cos(x * y) = 2.5;"],
  [false, "var x := 1; s.t. a: x^3 - 3 * x + 5 = 0;"],
  [false, "var x := 1; var y := 1; s.t. a: cos(x) - x / 100 + y^2 <= -2;"],
])("a proof that nothing is feasible is found: %s, for %s", async (isProven, model) => {
  const problem = compile({ model, options: { max_iter: 0 } });
  const draft = createDraft(
    problem,
    problem.instances.at(0),
    (await solveAll(problem, { backend }))[0],
    "cpu",
  );
  const solver = new SecondSolver(problem);
  const least = createPoint(
    draft.point.subject,
    await solver.leastViolation(draft, draft.point.subject.start),
  );
  solver.close();
  expect(Math.max(...least.violations)).toBeGreaterThan(0.01);
  expect(provesInfeasible(least)).toBe(isProven);
});

test("a slope that is too small for the solver proves nothing", async () => {
  const problem = compile({ model: "var x; s.t. a: 1e-12 * x >= 1;", options: { max_iter: 0 } });
  const [stopped] = await solveAll(problem, { backend });
  const least = { ...stopped, status: "optimal", duals: Float64Array.of(1) };
  expect(provesInfeasible(createDraft(problem, problem.instances.at(0), least, "cpu").point)).toBe(false);
});

const graph = new Graph();
const { expression } = fc.letrec((tie) => ({
  expression: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(0, 1).map((j) => graph.variable(j)),
    fc.constantFrom(-3, -2, -1, -0.5, 0.5, 2, 3).map((value) => graph.constant(value)),
    fc.tuple(fc.constantFrom(...Object.keys(UNARY)), tie("expression")).map((args) => graph.unary(...args)),
    fc
      .tuple(fc.constantFrom(...Object.keys(BINARY)), tie("expression"), tie("expression"))
      .map((args) => graph.binary(...args)),
  ),
}));
const point = fc.tuple(...[0, 1].map(() => fc.integer({ min: -24, max: 24 }).map((n) => n / 4)));
const valueAt = (node, x) => createEvaluator([node])(x, [])[0];

test("intervals hold every value in their box, and curvatures every chord", () => {
  const property = fc.property(expression, point, point, (root, a, b) => {
    const middle = a.map((value, j) => (value + b[j]) / 2);
    const nodes = postOrder([root]);
    fc.pre(nodes.every((node) => [a, middle, b].every((x) => Math.abs(valueAt(node, x)) < 1e6)));
    const range = (node) => {
      if (node.op === "variable") return [a[node.value], b[node.value]].sort((p, q) => p - q);
      return node.op === "constant" ? [node.value, node.value] : enclose(node, node.args.map(range));
    };
    const [[low, high], value] = [range(root), valueAt(root, middle)];
    const sag = (valueAt(root, a) + valueAt(root, b)) / 2 - value;
    const [{ isConvex, isConcave }] = curvaturesOf([root], (node) => node.value);
    const slack = 1e-8;
    expect([value >= low - slack, value <= high + slack]).toEqual([true, true]);
    expect([isConvex && sag < -slack, isConcave && sag > slack]).toEqual([false, false]);
  });
  fc.assert(property, { seed: 17, numRuns: 3000 });
});
