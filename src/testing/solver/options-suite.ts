import { expect, test } from "vitest";
import { compile, solveAll, type Problem } from "../../index.ts";
import type { Options } from "../../model/options.ts";
import { expectNear } from "./near.ts";
import { fixture, solutionsOf, type Opener } from "./jobs.ts";

const WELLS = "var x := 0.1, >= -50; var y := 0.1; minimize f: x^4 + y^4 - 100 * x^2 - y^2;";
const OVERSHOOT = "var x := 30; minimize f: sqrt(1 + x^2);";
const MARATOS = "var x := 0.6; var y := 0.8; minimize f: 2 * (x^2 + y^2 - 1) - x; s.t. c: x^2 + y^2 = 1;";
const MANY = 2 ** 31 - 1;

/** Settings within IPOPT's ranges, each of which asks for a loop that all but never ends. */
const ENDLESS: readonly (readonly [string, Options])[] = [
  [WELLS, { perturb_inc_fact_first: 1 + 1e-15, perturb_inc_fact: 1 + 1e-15 }],
  [WELLS, { first_hessian_perturbation: 1e-320, min_hessian_perturbation: 0, perturb_dec_fact: 1e-320 }],
  [OVERSHOOT, { alpha_red_factor: 1 - 1e-15 }],
  [
    WELLS,
    {
      mu_linear_decrease_factor: 1 - 1e-12,
      mu_superlinear_decrease_power: 1 + 1e-12,
      barrier_tol_factor: 1e20,
    },
  ],
  [WELLS, { min_refinement_steps: MANY }],
  [MARATOS, { max_refinement_steps: MANY, residual_ratio_max: 1e-300, residual_improvement_factor: 1e300 }],
  [MARATOS, { max_soc: MANY, kappa_soc: 1e300, theta_max_fact: 1e-300 }],
  [
    WELLS,
    {
      mu_strategy: "adaptive",
      quality_function_max_section_steps: MANY,
      quality_function_section_sigma_tol: 0,
    },
  ],
];

/** Newton's method jumps from side to side for ever, if it is made to take every step. */
const CYCLE = "param first; var x := first; minimize f: abs(x)^1.5;";
const FOR_EVER: Options = { accept_every_trial_step: "yes", max_iter: MANY };

/** Hock and Schittkowski's problem 71 in other units, scaled back by suffixes or by hand. */
function rescaled(by: "suffix" | "hand"): Problem {
  const [over, times] = by === "hand" ? [" / d[j]", " * d[j]"] : ["", ""];
  const factor = (value: string): string => (by === "hand" ? `${value} * ` : "");
  const suffixes = `
    suffix scaling_factor IN;
    let {j in 1..4} x[j].scaling_factor := d[j];
    let f.scaling_factor := 0.1; let product.scaling_factor := 0.01;`;
  const model = `
    option presolve 0;
    param unit;
    param d {j in 1..4} := unit^(2 - j) / j;
    var x {j in 1..4} >= 1${times}, <= 5${times}, := (if j in {2, 3} then 5 else 1)${times};
    var u {j in 1..4} = x[j]${over};
    minimize f: ${factor("0.1")}(u[1] * u[4] * (u[1] + u[2] + u[3]) + u[3]);
    s.t. product: ${factor("0.01")}u[1] * u[2] * u[3] * u[4] >= ${factor("0.01")}25;
    s.t. sphere: ${factor("7")}sum {j in 1..4} u[j]^2 = ${factor("7")}40${by === "hand" ? "" : " suffix scaling_factor 7"};
    ${by === "hand" ? "" : suffixes}`;
  const options = { nlp_scaling_method: by === "hand" ? "none" : "user-scaling", bound_relax_factor: 0 };
  return compile({ model, table: "unit\n2\n30", options });
}

/** That a back end does what the options beyond the algorithm's own ask. */
export function testOptions(open: Opener): void {
  test.each(ENDLESS.map(([model, options]) => ({ model, options })))(
    "an iteration ends under $options",
    async ({ model, options }) => {
      const solutions = await solutionsOf(open, compile({ model, options: { max_iter: 1, ...options } }));
      expect(solutions).toHaveLength(1);
    },
  );

  test.each(["max_cpu_time", "max_wall_time"])("%s ends each instance that would not end", async (name) => {
    const options = { ...FOR_EVER, max_cpu_time: 1e6, [name]: 0.1 };
    const problem = compile({ model: CYCLE, table: "first\n1\n-1", options });
    const [backend, start] = [await open(), performance.now()];
    const results = await solveAll(problem, { backend, slots: 1 });
    const message = expect.stringContaining(`time limit of 0.1 s (${name})`);
    const late = { status: "iteration-limit", timeLimit: name, message };
    expect(results).toMatchObject([late, late]);
    // Each has its own time, which no slow machine can shorten.
    expect(performance.now() - start).toBeGreaterThan(200);
  });

  test("a trace ends at a time limit too", async () => {
    const options = { ...FOR_EVER, max_wall_time: 0.05 };
    const { compiled, instances } = compile({ model: CYCLE, set: { first: 1 }, options });
    const { solution } = await (await open()).trace(compiled, instances.at(0), options);
    expect(solution).toMatchObject({ status: "iteration-limit", timeLimit: "max_wall_time" });
  });

  test("a time limit that is not reached changes nothing", async () => {
    const under = (options: Options): Promise<unknown> =>
      solutionsOf(open, compile({ model: fixture("hs071.mod"), options: { max_iter: 4, ...options } }));
    expect(await under({ max_wall_time: 1e6 })).toEqual(await under({}));
  });

  test("user-scaling takes the steps of the model scaled by hand, and reports in the model's units", async () => {
    const [ours, byHand] = await Promise.all(
      [rescaled("suffix"), rescaled("hand")].map(async ({ compiled, instances, options }) =>
        (await open()).trace(compiled, instances.at(1), options),
      ),
    );
    const columns = ({ records }: typeof ours): number[] =>
      records.flatMap(({ iterate }) => [...iterate.x, ...iterate.s, ...iterate.y_c, ...iterate.z_L]);
    expect(ours.records.length).toBeGreaterThan(5);
    expectNear(columns(ours), columns(byHand));
    expectNear(ours.records.at(-1)!.variables, ours.solution.variables);

    for (const result of await solveAll(rescaled("suffix"), { backend: await open() })) {
      expect(result).toMatchObject({
        status: "optimal",
        rechecked: false,
        warnings: [],
        objectiveScale: expect.closeTo(0.1, 12),
      });
      expectNear(
        [result.objective, result.variables[1], result.duals[0], result.lowerMultipliers[0]],
        [17.0140173, 4.7429996, 0.5522937, 1.0878712],
      );
    }
  });

  test("honor_original_bounds=no leaves the result on its relaxed bound", async () => {
    const model = "var x >= 1; minimize f: 100 * x;";
    const under = async (options: Options): Promise<unknown> =>
      (await solveAll(compile({ model, options }), { backend: await open() }))[0];
    const at = (x: number): object => ({
      status: "optimal",
      rechecked: false,
      warnings: [],
      objective: expect.closeTo(100 * x, 7),
    });
    expect(await under({})).toMatchObject(at(1));
    expect(await under({ honor_original_bounds: "no" })).toMatchObject(at(1 - 1e-8));
  });
}
