import { expect, test } from "vitest";
import { compile } from "../../library/compile.ts";
import type { Options } from "../../model/options.ts";
import type { Solution } from "../../model/solution.ts";
import { expectNear } from "./near.ts";
import { fixture, solutionsOf, type Opener } from "./jobs.ts";
import { redundantModel } from "./redundant.ts";

/** Nearest to (3, 4), with bounds on x and on x + y that each instance sets. */
const BOXED = `
  param low_x; param high_x; param low_sum; param high_sum;
  var x >= low_x, <= high_x; var y;
  minimize distance: (x - 3)^2 + (y - 4)^2;
  subject to total: low_sum <= x + y <= high_sum;`;

const BOXES = [
  { kind: "an inactive range", bounds: "-9,9,0,9", point: [3, 4], dual: 0 },
  { kind: "a range's upper end", bounds: "-9,9,0,5", point: [2, 3], dual: -2 },
  { kind: "a range's lower end", bounds: "-9,9,9,12", point: [4, 5], dual: 2 },
  { kind: "a range that closes to an equality", bounds: "-9,9,5,5", point: [2, 3], dual: -2 },
  { kind: "a range that opens on one side", bounds: "-1e20,1e20,-1e20,5", point: [2, 3], dual: -2 },
  { kind: "a range that opens on both sides", bounds: "-9,1,-1e20,1e20", point: [1, 4], dual: 0 },
  { kind: "no finite bound", bounds: "-1e20,1e20,-1e20,1e20", point: [3, 4], dual: 0 },
  { kind: "bounds that fix a variable", bounds: "2,2,0,5", point: [2, 3], dual: -2 },
  { kind: "a fixed variable and an equality", bounds: "1,1,7,7", point: [1, 6], dual: 4 },
];

/**
 * That a back end takes every form of problem, and ends each in the right way. `tolOfMillions` is the tolerance that its
 * rounding of amounts near a million allows.
 */
export function testProblems(open: Opener, tolOfMillions: number): void {
  const solveText = async (model: string, options: Options = {}): Promise<Solution> =>
    (await solutionsOf(open, compile({ model: `option presolve 0; ${model}`, options })))[0];
  const expectOptimum = (solution: Solution, variables: ArrayLike<number>): void => {
    expect(solution.status).toBe("optimal");
    expectNear(solution.variables, variables);
  };

  test.each(BOXES)("an instance may have $kind", async ({ bounds, point, dual }) => {
    const table = `low_x,high_x,low_sum,high_sum\n${bounds}`;
    const [solution] = await solutionsOf(open, compile({ model: BOXED, table }));
    expectOptimum(solution, point);
    expectNear(solution.duals, [dual]);
  });

  test.each([
    ["shipping", 6],
    ["mixing", 7],
    ["frames", 7],
  ] as const)(
    "redundant balances of %s, seed %i, are solved although rounding is above δc",
    async (kind, seed) => {
      const options = { max_iter: 600, tol: kind === "shipping" ? tolOfMillions : 1e-8 };
      expect((await solveText(redundantModel(kind, seed), options)).status).toBe("optimal");
    },
  );

  test("a row of thousands of like terms keeps its digits", async () => {
    const { variables } = await solveText(`set I := 1..4000; var total; var x {I} := 0.7;
      minimize f: sum {i in I} (x[i] - 0.7)^2; s.t. all: total = sum {i in I} x[i] / 3;`);
    expect(Math.abs(variables[0] / (2800 / 3) - 1)).toBeLessThan(2e-11);
  });

  test("the slack of a nonlinear row without bounds follows it, so that full steps are taken", async () => {
    const [header] = fixture("branches.csv").split(",status");
    const table = `${header}\n-2.1,2.2,-1,5,0,0,-3,-1,1,0,2,-3,1,1,-1e20,1e20`;
    const [solution] = await solutionsOf(open, compile({ model: fixture("branches.mod"), table }));
    expect(solution).toMatchObject({ status: "optimal", iterations: 8, branches: { backtracking: 0 } });
  });

  test.each([1e6, 1e8, 3e11])(
    "a bound of %d is reached, though the gap to it is lost in rounding",
    async (size) => {
      for (const bound of [`s.t. most: x <= ${size};`, ""]) {
        const { status, objective } = await solveText(
          `var x ${bound ? "" : `<= ${size}`}; maximize f: x; ${bound}`,
        );
        expect({ status, ratio: objective / size }).toEqual({
          status: "optimal",
          ratio: expect.closeTo(1, 9),
        });
      }
    },
  );

  test.each(["make_parameter", "relax_bounds"])("a fixed variable stays, under %s", async (treatment) => {
    const solution = await solveText("var x >= 2, <= 2; var y; minimize f: (x - y)^2 + y^2;", {
      fixed_variable_treatment: treatment,
    });
    expectOptimum(solution, [2, 1]);
    expect(solution.variables[0]).toBe(2);
  });

  test("a row's derivative need not exist in a fixed variable", async () => {
    const model = `
      param at; var x >= at, <= 0; var y := 1; minimize f: (y - 3)^2;
      subject to row: sqrt(x) + y^2 + y <= 2;`;
    expectOptimum((await solutionsOf(open, compile({ model, table: "at\n0" })))[0], [0, 1]);
  });

  test("a square system is solved whatever its objective", async () => {
    const system = "var x := 4; var y := 4; s.t. circle: x^2 + y^2 = 25; s.t. line: y - x = 1;";
    expectOptimum(await solveText(`${system} minimize f: x^2;`), [3, 4]);
    expectOptimum(await solveText(system), [3, 4]);
  });

  test("a quadratic without constraints takes one Newton step", async () => {
    const solution = await solveText("var x; var y; minimize f: (x - 3)^2 + (x + y)^2;");
    expectOptimum(solution, [3, -3]);
    expect(solution.iterations).toBe(1);
  });

  test("without an objective, any feasible point is optimal", async () => {
    const { status, objective, variables } = await solveText(
      "var x := 3; var y := 3; s.t. ring: 1 <= x^2 + y^2 <= 4;",
    );
    expect({ status, objective }).toEqual({ status: "optimal", objective: 0 });
    expect(Math.abs(Math.hypot(...variables) - 1.5)).toBeLessThanOrEqual(0.5);
  });

  test.each([
    [5, "optimal"],
    [6, "infeasible"],
  ])("with no variable free, x + y = %d is %s at once", async (total, status) => {
    const model = `var x >= 2, <= 2; var y >= 3, <= 3; minimize f: x^2; s.t. c: x + y = ${total};`;
    expect(await solveText(model)).toMatchObject({ status, iterations: 0, objective: 4 });
  });

  test.each([
    ["minimize", 1],
    ["maximize", -1],
  ])("multipliers are the objective's gain for each unit of a bound, to %s", async (sense, sign) => {
    const solution = await solveText(`
      var a >= 1; var b <= -2; var c; var d; var e;
      ${sense} f: ${sign} * (a^2 + b^2 + c^2 + d^2 + 500 * (e - 1)^2);
      s.t. above: c >= 3; s.t. below: d <= -4; s.t. equal: 1000 * e = 2000;`);
    expectOptimum(solution, [1, -2, 3, -4, 2]);
    const { objective, duals, lowerMultipliers, upperMultipliers, objectiveScale, constraintScales } =
      solution;
    const found = [objective, ...duals, lowerMultipliers[0], upperMultipliers[1]];
    expectNear(
      found,
      [530, 6, -8, 1, 2, -4].map((value) => sign * value),
    );
    expectNear([objectiveScale, ...constraintScales], [0.1, 1, 1, 0.1]);
  });

  test("enough acceptable points in a row end the solve", async () => {
    const model = "var x := 1; minimize f: x^4;";
    const loose = { acceptable_tol: 1e-2, acceptable_iter: 3 };
    // Newton's step takes a third off x, so the gradient 4 (2/3)^3k passes 1e-2 at k = 5, and 1e-8 at k = 17.
    expect(await solveText(model, loose)).toMatchObject({ status: "acceptable", iterations: 7 });
    expect(await solveText(model, { ...loose, acceptable_iter: 0 })).toMatchObject({
      status: "optimal",
      iterations: 17,
    });
    expect(await solveText(model, { max_iter: 4 })).toMatchObject({
      status: "iteration-limit",
      iterations: 4,
    });
  });

  test("iterates that run away end as diverging", async () => {
    const { status, variables } = await solveText("var x := 1; maximize f: x^2;", {
      diverging_iterates_tol: 1e9,
    });
    expect(status).toBe("diverging");
    expect(variables[0]).toBeGreaterThan(1e9);
  });

  test("constraints that exclude each other end at the least violation", async () => {
    const solution = await solveText(
      "var x := 1; var y := 1; minimize f: y; s.t. disc: x^2 + y^2 <= 1; s.t. far: x >= 3;",
    );
    expect(solution.status).toBe("infeasible");
    expectNear(solution.variables, [1, 0], 1e-4);
  });

  test("a warm start from a solution ends almost at once", async () => {
    const problem = compile({ model: fixture("hs071.mod") });
    const [cold] = await solutionsOf(open, problem);
    const instances = { count: 1, at: () => ({ ...problem.instances.at(0), start: cold }) };
    const pushes = ["bound", "slack_bound", "mult_bound"].map((name) => [`warm_start_${name}_push`, 1e-9]);
    const options = { warm_start_init_point: "yes", mu_init: 1e-9, ...Object.fromEntries(pushes) };
    const [warm] = await solutionsOf(open, { ...problem, instances, options });
    expectOptimum(warm, cold.variables);
    expect(warm.iterations).toBeLessThanOrEqual(1);
  });

  test("a step out of a function's domain is cut back, and a start out there is an error", async () => {
    const model = "param start; var x := start; minimize f: x - log(x);";
    const [far, outside, edge] = await solutionsOf(open, compile({ model, table: "start\n5\n-1\n0" }));
    expectOptimum(far, [1]);
    expect(far.branches.backtracking).toBeGreaterThan(0);
    expect(outside).toMatchObject({
      status: "evaluation-error",
      iterations: 0,
      variables: Float64Array.of(-1),
    });
    expect(edge.status).toBe("evaluation-error");
  });

  test("a constraint whose multiplier is 0 may lack a second derivative, but not a first", async () => {
    const startingAtZero = (power: number): Promise<Solution> =>
      solveText(`var x; minimize f: (x - 1)^2; s.t. a: x^${power} <= 8;`, { constr_mult_init_max: 0 });
    expectOptimum(await startingAtZero(1.5), [1]);
    expect(await startingAtZero(0.5)).toMatchObject({ status: "evaluation-error", iterations: 0 });
  });
}
