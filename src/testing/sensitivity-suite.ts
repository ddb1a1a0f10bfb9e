import { expect, test } from "vitest";
import { compile, openCpuBackend, solveAll, type ProblemInput, type Result } from "../index.ts";
import { example, type Opener } from "./solver/jobs.ts";
import { seeded } from "./solver/random-programs.ts";

/** Of the objective and the kept values, or else the variables, by each parameter in turn, from tight solves on the CPU. */
async function centralDifferences(
  input: ProblemInput,
  values: Record<string, number>,
  step: number,
): Promise<number[]> {
  const at = async (name: string, change: number): Promise<number[]> => {
    const set = { ...input.set, ...values, [name]: values[name] + change };
    const options = { tol: 1e-12, bound_relax_factor: 0, mu_min: 1e-14 };
    const [result] = await solveAll(compile({ ...input, set, options }), { backend: openCpuBackend() });
    return [result.objective, ...(result.values ?? result.variables)];
  };
  const table: number[] = [];
  for (const name of Object.keys(values)) {
    const [above, below] = [await at(name, step), await at(name, -step)];
    table.push(...above.map((value, k) => (value - below[k]) / (2 * step)));
  }
  return table;
}

/** Parameters in the objective, in bodies, in both kinds of bound and in a fixed variable, with some bounds active. */
function randomProblem(seed: number): { model: string; values: Record<string, number> } {
  const draw = seeded(seed);
  const n = (low: number, high: number): string => `(${draw(low, high).toFixed(3)})`;
  const terms = [1, 2, 3, 4, 5].map(
    (j) => `${n(0.5, 2)} * (x[${j}] - ${n(-2, 2)} * p[1])^2 + exp(${n(-0.5, 0.5)} * x[${j}] * p[2])`,
  );
  const model = `
    param p {1..5};
    var x {1..5} >= -p[3], <= ${n(0.5, 1.5)} * p[4]; var w >= p[5], <= p[5];
    var mix = x[1] * w + sin(x[2]) * p[2];
    ${seed % 2 ? "minimize f:" : "maximize f: -"} ${n(1, 400)} * (${terms.join(" + ")} + 0.1 * mix);
    s.t. tie: x[1] + ${n(0.5, 1)} * x[2] + 0.1 * w * x[3]^2 = 0.2 * p[2];
    s.t. ball: ${n(1, 900)} * (sum {j in 2..5} x[j]^2 - ${n(0.5, 3)} * p[4]) <= 0;
    s.t. band: -0.3 * p[3] <= x[4] - x[5] <= 0.3 * p[1];`;
  return { model, values: Object.fromEntries([1, 2, 3, 4, 5].map((j) => [`p[${j}]`, draw(0.7, 1.3)])) };
}

export function testSensitivities(open: Opener, tolerance: number, seeds: number): void {
  const solved = async (input: ProblemInput): Promise<Result> =>
    (await solveAll(compile(input), { backend: await open() }))[0];

  async function expectDifferences(
    input: ProblemInput,
    values: Record<string, number>,
    step = 1e-5,
  ): Promise<void> {
    const result = await solved({
      ...input,
      set: { ...input.set, ...values },
      sensitivity: Object.keys(values),
    });
    expect(result.sensitivityFlag).toBeUndefined();
    const expected = await centralDifferences(input, values, step);
    expect(result.sensitivities).toHaveLength(expected.length);
    const errors = expected.map(
      (value, k) => Math.abs(value - result.sensitivities![k]) / Math.max(1, Math.abs(value)),
    );
    expect(Math.max(...errors)).toBeLessThan(tolerance);
  }

  test.each(Array.from({ length: seeds }, (_, seed) => seed + 1))(
    "random problem %i, forwards and by adjoints",
    async (seed) => {
      const { model, values } = randomProblem(seed);
      await expectDifferences({ model, keep: ["x", "w", "mix", "tie", "ball", "band"] }, values);
      await expectDifferences({ model, keep: ["mix", "ball", "x[3]"] }, values);
    },
  );

  test("navigation's first controls, by its start and its model", async () => {
    const input = { model: example("nav.mod"), instances: 1, keep: ["u[0,*]"] };
    await expectDifferences(
      input,
      { start_x: 4.9, start_y: 2.8, margin: 0.2, mass: 1.2, "radius[1]": 0.5 },
      1e-6,
    );
  });

  test.each([
    [
      "a weakly active bound",
      "var x >= 0; minimize f: (x - p + 1)^2;",
      "weakly-active",
      /a bound of x is weakly/,
    ],
    [
      "the same, far from unit scale",
      "var x; minimize f: 1e-4 * (x - p)^2; s.t. c: 50 * x <= 50;",
      "weakly-active",
      /c is weakly/,
    ],
    ["a flat direction", "var x; var y; minimize f: (x + y - p)^2;", "singular", /singular/],
    [
      "a constraint given twice",
      "var x; var y; var z; minimize f: x^2 + y^2 + z^2; s.t. a: x + y = p; s.t. b: 3 * x + 3 * y = 3;",
      "singular",
      /singular/,
    ],
    ["too many active bounds", "var x <= 1; maximize f: x; s.t. c: x <= p;", "singular", /singular/],
    ["an infinite slope", "var x; minimize f: (x - sqrt(p - 1))^2;", "not-finite", /does not exist/],
  ])("%s is flagged", async (_, text, flag, warning) => {
    const result = await solved({
      model: `option presolve 0; param p default 1; ${text}`,
      sensitivity: ["p"],
    });
    expect([result.status, result.sensitivityFlag]).toEqual(["optimal", flag]);
    expect(result.warnings.join()).toMatch(warning);
  });
}
