import { expect, test } from "vitest";
import { createEvaluator } from "../model/evaluate.ts";
import { Graph } from "../model/expression.ts";
import { BINARY, UNARY } from "../model/operations.ts";
import { Tape } from "./tape.ts";

const graph = new Graph();
const [x, y, p] = [graph.variable(0), graph.variable(1), graph.parameter(0)];
const inner = graph.sum([graph.mul(x, y), graph.binary("pow", x, graph.constant(2)), p]);

test.each([
  ...Object.keys(UNARY).map((op) => [op, graph.unary(op, op === "acosh" ? graph.div(y, inner) : inner)]),
  ...Object.keys(BINARY).map((op) => [op, graph.binary(op, inner, y)]),
  ["lookup", graph.mul(x, graph.lookup(graph.table([graph.constant(7), graph.neg(p), p]), graph.add(x, y)))],
  ["select", graph.select(graph.binary("less", x, y), inner, graph.unary("sqrt", graph.neg(x)))],
])("the value and gradient of %s match the evaluator and its differences", (_, root) => {
  const evaluate = createEvaluator([root]);
  const at = (dx, dy) => evaluate([0.3 + dx, 0.9 + dy], [0.1])[0];
  const tape = new Tape([root, x], 2);
  expect(tape.evaluate([0.3, 0.9], [0.1])[0]).toBeCloseTo(at(0, 0), 14);
  const gradient = tape.gradient([2, 1]);
  expect(gradient[0]).toBeCloseTo((at(1e-6, 0) - at(-1e-6, 0)) / 1e-6 + 1, 7);
  expect(gradient[1]).toBeCloseTo((at(0, 1e-6) - at(0, -1e-6)) / 1e-6, 7);
});

test("the sparse gradients are those of a whole sweep, where roots share steps", () => {
  const roots = [graph.mul(inner, inner), x, graph.div(inner, y), p, graph.unary("sin", y), inner];
  const tape = new Tape(roots, 2);
  tape.evaluate([0.3, 0.9], [0.1]);
  tape.sparseGradients([...roots.keys()]).forEach(({ indices, values }, root) => {
    const dense = new Float64Array(2);
    indices.forEach((j, k) => (dense[j] = values[k]));
    expect(dense).toEqual(tape.gradient(roots.map((_, i) => Number(i === root))));
  });
});

test("a root without weight adds nothing to the gradient, though it has no derivative", () => {
  const tape = new Tape([graph.mul(graph.div(y, x), y), graph.sub(x, y)], 2);
  tape.evaluate([0, 1], []);
  expect([...tape.gradient([0, 1])]).toEqual([1, -1]);
});
