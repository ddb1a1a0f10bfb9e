import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { compile, openCpuBackend, solveAll } from "../../index.ts";
import { createEvaluator } from "../../model/evaluate.ts";
import { manualExamples } from "../../testing/ampl.ts";

async function expectOptimum(input, optimum) {
  const [result] = await solveAll(compile({ instances: 1, ...input }), { backend: openCpuBackend() });
  expect(result).toMatchObject({ status: "optimal", warnings: [] });
  expect(Math.abs(result.objective - optimum)).toBeLessThan(1e-6 * Math.max(1, Math.abs(optimum)));
  return result;
}

const stated = manualExamples().flatMap((model) => {
  const [, title, optimum] = /^# (.*) Optimum: (\S+)/.exec(model) ?? [];
  return title ? [[title, Number(optimum), model]] : [];
});

test.each(stated)("the manual's example %j ends at %d", (_, optimum, model) =>
  expectOptimum({ model }, optimum),
);

test("a piecewise-linear cost is solved at its kink", () =>
  expectOptimum({ model: "var x := 5; minimize f: <<1, 2; -3, -1, 2>> x + 0.1 * x^2;" }, -3.6));

test("a constraint in one variable guards a logarithm, and keeps its dual", async () => {
  const { duals } = await expectOptimum(
    { model: "var x; minimize f: x - log(x); s.t. least: x >= 2;" },
    2 - Math.LN2,
  );
  expect(duals[0]).toBeCloseTo(0.5, 6);
});

// The costs are IPOPT 3.14.15's.
test.each([
  ["nav", { start_x: 5.656854249492381, start_y: 0 }, 498.3040193],
  [
    "track",
    {
      phase: 5.109927617709579,
      start_x: 1.729397926808422,
      start_y: -3.036066788532803,
      start_z: -0.9269187192157848,
    },
    192.1196746,
  ],
  ["swap", {}, 756.3108553],
])("%s.mod has the cost of the paper's scenario", (name, set, cost) =>
  expectOptimum({ model: readFileSync(`public/examples/${name}.mod`), set }, cost),
);

test("nav.mod spreads its starts over the arc, and track.mod keeps its own clear of the obstacles", () => {
  const startsOf = (name, instances) => {
    const problem = compile({ model: readFileSync(`public/examples/${name}.mod`), instances });
    const evaluate = createEvaluator(problem.model.variables.slice(0, 2).map(({ start }) => start));
    return Array.from({ length: instances }, (_, i) => evaluate([], problem.instances.at(i).parameters));
  };
  const degrees = startsOf("nav", 3).map(([x, y]) => Math.round((Math.atan2(y, x) * 180) / Math.PI));
  expect(degrees).toEqual([0, 45, 90]);
  const nearest = Math.min(...startsOf("track", 500).map(([x, y]) => Math.hypot(x - 3, y - 3)));
  expect(nearest).toBeCloseTo(1.2, 9);
});
