import Papa from "papaparse";
import { expect, test } from "vitest";
import { compile } from "../../library/compile.ts";
import { CODES } from "../../generated/layout.ts";
import { BRANCH_OFF } from "../../model/options.ts";
import { BRANCHES, type Solution } from "../../model/solution.ts";
import type { FilterPoint } from "../../model/trace.ts";
import {
  branchingProblem,
  example,
  fixture,
  quickestWith,
  solutionsOf,
  solveBranching,
  withOnly,
  type Opener,
} from "./jobs.ts";
import { expectNear } from "./near.ts";
import { randomQuadraticProgram, seeded, SPARSITIES } from "./random-programs.ts";

const NAV_START = { start_x: 5.656854249492381, start_y: 0 };

/** IPOPT 3.14.15's results. It reports the objective before it moves a point back inside relaxed bounds. */
const REFERENCES = [
  {
    name: "hs071",
    model: fixture("hs071.mod"),
    mu_strategy: "monotone",
    objective: 17.0140171452,
    iterations: 8,
  },
  {
    name: "hs071",
    model: fixture("hs071.mod"),
    mu_strategy: "adaptive",
    objective: 17.0140171402,
    iterations: 8,
  },
  { name: "hs006", model: fixture("hs006.mod"), mu_strategy: "monotone", objective: 0, iterations: 5 },
  { name: "nav", model: example("nav.mod"), mu_strategy: "monotone", objective: 498.3040193, iterations: 19 },
];

/** That a back end runs IPOPT's algorithm. In f64 it must also take IPOPT's number of iterations. */
export function testAlgorithm(open: Opener, isF64: boolean): void {
  test.each(REFERENCES)("$name, $mu_strategy, ends as in IPOPT", async (reference) => {
    const { name, model, mu_strategy, objective, iterations } = reference;
    const problem = compile({
      model,
      instances: 1,
      set: name === "nav" ? NAV_START : {},
      options: { mu_strategy },
    });
    const [solution] = await solutionsOf(open, problem);
    expect(solution.status).toBe("optimal");
    expectNear([solution.objective], [objective], 1e-8);
    if (isF64) expect(solution.iterations).toBe(iterations);
  });

  test("every branch is taken, on the way to IPOPT's results", async () => {
    const solutions = await solveBranching(open);
    const rows = Papa.parse<Pick<Solution, "status" | "objective" | "iterations">>(fixture("branches.csv"), {
      ...{ header: true, dynamicTyping: true, skipEmptyLines: true },
    }).data;
    expect(BRANCHES.filter((branch) => !quickestWith(branch, solutions))).toEqual([]);
    expect(solutions.map(({ status }) => status)).toEqual(rows.map(({ status }) => status));
    expectNear(
      solutions.map(({ objective }) => objective),
      rows.map(({ objective }) => objective),
    );
    const counts = solutions.map(({ iterations }) => iterations);
    if (isF64) expect(counts).toEqual(rows.map(({ iterations }, row) => iterations ?? counts[row]));
  });

  test.each(BRANCHES)("%s can be switched off", async (branch) => {
    const { instance, iterations } = quickestWith(branch, await solveBranching(open));
    const problem = branchingProblem({ max_iter: iterations, ...BRANCH_OFF[branch] });
    const [solution] = await solutionsOf(open, withOnly(problem, [instance]));
    expect(solution.branches[branch]).toBe(0);
    expect(solution.status).not.toBe("invalid-model");
  });

  test.each(Object.keys(SPARSITIES))("one factorisation solves a %s quadratic program", async (sparsity) => {
    const draw = seeded(sparsity.length);
    const large = sparsity === "dense" ? [] : [CODES.LARGE_SIZE + 1];
    for (const size of [...(isF64 ? [1, 2, 3, 5, 8, 13, 21, 42] : [23]), ...large]) {
      const { problem, variables, duals } = randomQuadraticProgram(sparsity, size, draw);
      // More refinement would hide wrong factors.
      const [solution] = await solutionsOf(open, { ...problem, options: { max_refinement_steps: 1 } });
      expect(solution).toMatchObject({ status: "optimal", iterations: 1, regularization: 0 });
      expectNear(solution.variables, variables, 1e-9);
      expectNear(solution.duals, duals, 1e-8);
    }
  });

  test("a full filter still forbids all that it did", async () => {
    // With μ held, each step covers a twentieth of the way, and adds a corner that none of the others covers.
    const { compiled, instances, options } = compile({
      model: "option presolve 0; var x >= 0, := 1; maximize size: x; subject to small: x = 5e-4;",
      options: { mu_init: 1, tau_min: 0.05, barrier_tol_factor: 1e-9 },
    });
    const { records, solution } = await (await open()).trace(compiled, instances.at(0), options);
    expect(solution.status).toBe("optimal");
    const full = records.filter(({ filter }) => filter.length >= CODES.FILTER_CAPACITY);
    expect(full.length).toBeGreaterThan(5);
    const last = full.at(-1)!;
    const isForbidden = ({ theta, phi }: FilterPoint): boolean =>
      last.filter.some((corner) => corner.theta <= theta && corner.phi <= phi);
    expect(last.filter).toHaveLength(CODES.FILTER_CAPACITY);
    expect(full[0].filter.every(isForbidden)).toBe(true);
  });
}
