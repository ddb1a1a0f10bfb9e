import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { compile, openCpuBackend, solveAll } from "../index.ts";
import { GALLERY } from "./gallery.ts";

test.each(GALLERY)("$id ends clean: every instance is optimal, with no warning", async (example) => {
  const { file, instances } = example;
  const set = example.set.steps ? { steps: 50 } : example.set;
  const problem = compile({ model: readFileSync(`public/examples/${file}`), set, instances });
  const isVaried = problem.model.parameters.some(({ source }) => source !== "value");
  expect(example.sentence.includes("all instances are the same")).toBe(!isVaried);
  const select = (instance) => isVaried || instance === 0;
  const results = await solveAll(problem, { backend: openCpuBackend(), select });
  const unclean = results.filter(({ status, warnings }) => status !== "optimal" || warnings.length > 0);
  expect([results.length, ...unclean.map(({ message }) => message)]).toEqual([isVaried ? instances : 1]);
});
