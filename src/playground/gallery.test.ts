import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { compile, openCpuBackend, solveAll } from "../index.ts";
import { findExample, GALLERY } from "./gallery.ts";
import { createSceneEvaluator } from "./drawing/evaluate.ts";

function problemOf({ file, set }, instances) {
  return compile({ model: readFileSync(`public/examples/${file}`, "utf8"), name: file, set, instances });
}

test("holds the paper's seven scenarios at its batch sizes", () => {
  const names = ["nav-90", "nav-180", "track-1.0", "track-1.5", "track-2.0", "swap-2", "swap-4"];
  expect(names.map(findExample).map(({ instances }) => instances)).toEqual([
    2000, 2000, 1000, 1000, 1000, 75, 75,
  ]);
});

test.each(GALLERY)("$id is read without a warning, and has something to show", (example) => {
  const problem = problemOf(example);
  expect(problem.warnings).toEqual([]);
  expect(problem.instances.count).toBe(example.instances);
  const { layers, plots, guesses } = createSceneEvaluator(problem).layout;
  expect(layers.some(({ isAnswer }) => isAnswer) || plots.length > 0).toBe(true);
  expect(guesses.every((row) => row.every(Number.isFinite))).toBe(true);
});

test.each(GALLERY.filter(({ group }) => group !== GALLERY[0].group))(
  "$id solves all over its batch, without a warning",
  async (example) => {
    const set = example.set.steps ? { steps: 5 } : example.set;
    const results = await solveAll(problemOf({ ...example, set }, 9), { backend: openCpuBackend() });
    expect(results.map(({ status, warnings }) => [status, ...warnings])).toEqual(Array(9).fill(["optimal"]));
  },
);
