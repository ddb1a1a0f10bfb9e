import { expect, test } from "vitest";
import { Graph } from "./expression.ts";
import { memoize, parametersIn } from "./memo.ts";

test("computes anew only when a parameter that is read has changed", () => {
  const graph = new Graph();
  const copy = memoize(parametersIn([graph.neg(graph.parameter(1))]), (parameters) => [...parameters]);
  const first = copy(Float64Array.of(5, 0));
  expect(copy(Float64Array.of(6, 0))).toBe(first);
  expect(copy(Float64Array.of(7, NaN))).toEqual([7, NaN]);
  expect(copy(Float64Array.of(8, 0))).toEqual([8, 0]);
  expect(first).toEqual([5, 0]);
});
