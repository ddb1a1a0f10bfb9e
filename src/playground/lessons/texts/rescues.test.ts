import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { compile } from "../../../index.ts";
import { shapeOfStep } from "../plane/steps.ts";
import { solveFrom } from "../../../testing/lessons.ts";
import { backend, experiment, letters, share } from "../../../testing/lesson-texts.ts";

const lastTest = ({ decisions }, name) => decisions.findLast(({ test }) => test === name);

describe("the watchdog", () => {
  const { off, trace } = experiment("watchdog");

  test("ten shortened steps, each after a failed correction, lead to three full ones on trust", async () => {
    const { records } = await trace();
    expect(letters(records)).toMatch(/^\.[fh]{10}www[fh]/);
    for (const { trials, attempts } of records.slice(1, 11)) {
      expect(trials).toBeGreaterThan(1);
      expect(attempts[1].kind).toBe("second-order-correction");
    }
    for (const { alphaPrimal, attempts } of records.slice(11, 14)) {
      expect(alphaPrimal).toBe(1);
      expect(attempts[0].reference).toEqual(records[10].point);
    }
    expect(records[11].objective).toBeGreaterThan(100);
  });

  test("the first gamble goes back to the saved iterate, and the second is won", async () => {
    const { records } = await trace();
    expect(records.map(({ info }) => info.replace(/[^wW]/g, "")).join("")).toBe("wW");
    shapeOfStep(records, 14).origin.forEach((value, i) =>
      expect(value).toBeCloseTo(records[10].variables[i], 12),
    );
  });

  test("without it the solve is longer; a lower weight or trigger helps", async () => {
    const [on, without] = [await trace(), await trace(off)];
    expect(without.solution.iterations).toBeGreaterThan(1.3 * on.solution.iterations);
    expect((await trace({ set: { weight: 1 } })).solution.branches.watchdog).toBe(0);
    const sooner = await trace({ options: { watchdog_shortened_iter_trigger: 3 } });
    expect(letters(sooner.records).indexOf("w")).toBe(4);
  });
});

describe("the tiny step", () => {
  const { off, trace } = experiment("tiny-step");

  test("steps within 10 ε go unchecked, and each T forces μ down until the solve ends", async () => {
    const { records, solution } = await trace();
    expect(letters(records)).toMatch(/f\.T+$/);
    for (const record of records.filter(({ branches }) => branches.includes("tiny-step"))) {
      expect(record.trials).toBe(0);
      expect(lastTest(record, "step-too-small").value).toBeLessThanOrEqual(10 * Number.EPSILON);
    }
    records
      .slice(1)
      .forEach(({ mu }, i) => records[i].step === "T" && expect(mu).toBeLessThan(records[i].mu));
    expect(records.at(-1)!.dualInfeasibility).toBeGreaterThan(1e-6);
    expect(solution.status).toBe("tiny-step");
  });

  test("without it the answer is the same, after all the iterations", async () => {
    const [on, without] = [await trace(), await trace(off)];
    expect(without.solution.status).toBe("iteration-limit");
    expect(without.solution.variables[0]).toBeCloseTo(on.solution.variables[0], 13);
  });

  test.each([
    { set: { power: 4 } },
    { options: { nlp_scaling_method: "gradient-based" } },
    { options: { tol: 0.1 } },
  ])("it ends optimal with %j", async (change) =>
    expect((await trace(change)).solution.status).toBe("optimal"),
  );
});

describe("soft restoration", () => {
  const { shown, off, trace, map } = experiment("soft-restoration");

  test("after the line search gives up, s steps cut the error until the filter accepts an S", async () => {
    const { records, solution } = await trace();
    expect(letters(records)).toMatch(/^[^sSR]+s{1,11}S[^sSR]+$/);
    const soft = records.filter(({ step }) => step === "s");
    const exhausted = lastTest(soft[0], "step-size-exhausted");
    expect(exhausted.value).toBeLessThanOrEqual(exhausted.threshold);
    expect(soft[0].attempts.at(-1)!.alpha).toBeGreaterThan(1000 * exhausted.value);
    for (const record of soft) {
      const { value, threshold } = lastTest(record, "primal-dual-error");
      expect(value).toBeLessThanOrEqual(threshold);
    }
    expect(solution.branches.restoration).toBe(0);
  });

  test("it lies between the starts that need no help and those that need restoration", async () => {
    const [[left, right], [bottom, top]] = shown.frame;
    const reach = ({ instance }) =>
      Math.hypot(
        left + (((instance % 16) + 0.5) / 16) * (right - left),
        bottom + (((instance >> 4) + 0.5) / 12) * (top - bottom),
      );
    const kindOf = ({ branches }) => (branches["soft-restoration"] ? 1 : branches.restoration ? 2 : 0);
    const solutions = await map();
    const [none, soft, hard] = [0, 1, 2].map((kind) => {
      const reaches = solutions.filter((solution) => kindOf(solution) === kind).map(reach);
      return reaches.reduce((sum, value) => sum + value) / reaches.length;
    });
    expect([none < soft, soft < hard]).toEqual([true, true]);
  });

  test("without it this start needs restoration, and with the logarithm neither", async () => {
    expect((await trace(off)).solution.branches.restoration).toBeGreaterThan(0);
    const text = readFileSync(`public/examples/lessons/${shown.file}`, "utf8");
    const model = text.replace("exp(-x^2 - y^2) >= 0.5", "-x^2 - y^2 >= log(0.5)");
    const [{ status, branches }] = await solveFrom(backend, compile({ model }), [undefined]);
    expect([status, branches["soft-restoration"], branches.restoration]).toEqual(["optimal", 0, 0]);
  });
});

describe("restoration", () => {
  const signal = (x, y) => Math.exp(-((x + 1.5) ** 2) - y ** 2) + 0.4 * Math.exp(-((x - 1.5) ** 2) - y ** 2);

  test("it enters with R, and hands back its first iterate with a tenth less violation", async () => {
    const { off, trace } = experiment("restoration: Recovers");
    const { records, solution } = await trace();
    const inside = records.filter(({ restoration }) => restoration);
    const limit = 0.9 * inside[0].primalInfeasibility;
    expect(inside[0].step).toBe("R");
    expect(inside.findIndex(({ primalInfeasibility }) => primalInfeasibility <= limit)).toBe(
      inside.length - 1,
    );
    expect([solution.status, (await trace(off)).solution.status]).toEqual(["optimal", "step-failed"]);
  });

  test("under the weak mast every direction is worse, and the verdict depends on the start", async () => {
    const { trace, map } = experiment("restoration: Locally infeasible");
    const {
      status,
      variables: [x, y],
    } = (await trace()).solution;
    expect([status, x]).toEqual(["infeasible", expect.closeTo(1.5, 2)]);
    for (let angle = 0; angle < 6.3; angle += 0.3) {
      expect(signal(x + 0.01 * Math.cos(angle), y + 0.01 * Math.sin(angle))).toBeLessThan(signal(x, y));
    }
    const solutions = await map();
    for (const ending of ["optimal", "infeasible"]) {
      expect(share(solutions, ({ status }) => status === ending)).toBeGreaterThan(0.2);
    }
  });

  test("with as many equalities as variables it goes on until they hold", async () => {
    const { records } = await experiment("restoration: Nested").trace();
    expect(records.slice(1).every(({ restoration }) => restoration)).toBe(true);
    expect(records[2].primalInfeasibility).toBeLessThan(0.9 * records[1].primalInfeasibility);
    expect(records.at(-1)!.primalInfeasibility).toBeLessThan(1e-8);
  });

  test("nested restoration keeps x and fits p and n to it", async () => {
    const { off, trace } = experiment("restoration: Nested");
    const { records, solution } = await trace();
    const position = records.findIndex(({ branches }) => branches.includes("nested-restoration"));
    const [before, nested] = records.slice(position - 1);
    expect([before.restoration, nested.step]).toEqual([true, "R"]);
    expect(nested.variables).toEqual(before.variables);
    expect(nested.point.theta).toBeLessThan(1e-10 * before.point.theta);
    expect([solution.status, (await trace(off)).solution.status]).toEqual(["optimal", "restoration-failed"]);
  });
});

describe("the adaptive barrier", () => {
  const { off, trace } = experiment("barrier-switch");

  test("μ plunges and rises, where the monotone μ only falls", async () => {
    const ratios = ({ records }) => records.slice(1).map(({ mu }, i) => mu / records[i].mu);
    const adaptive = ratios(await trace());
    expect([Math.min(...adaptive) < 1e-4, Math.max(...adaptive) > 10]).toEqual([true, true]);
    expect(Math.max(...ratios(await trace({ options: { mu_strategy: "monotone" } })))).toBeLessThanOrEqual(1);
  });

  test("the largest μ throws iteration 3 back, and monotone rows follow until there is progress", async () => {
    const { records } = await trace();
    expect(Math.round(Math.log10(records[3].mu / records[1].mu))).toBe(6);
    expect(records[3].mu).toBe(Math.max(...records.map(({ mu }) => mu)));
    expect(Math.hypot(...records[3].variables)).toBeLessThan(0.3 * Math.hypot(...records[2].variables));
    expect(records.map(({ info }) => (info.includes("F") ? "F" : ".")).join("")).toMatch(/^\.{4}F+\.+$/);
    expect(lastTest(records[4], "no-adaptive-progress")).toBeDefined();
    expect(records.filter((record) => lastTest(record, "adaptive-progress"))).toHaveLength(1);
  });

  test("the monotone μ begins at 0.8 of the mean of gap times multiplier", async () => {
    const { records } = await trace();
    const { x, s, z_L, z_U, v_L } = records[3].iterate;
    const products = [
      ...x.flatMap((value, i) => [(value + 3) * z_L[i], (3 - value) * z_U[i]]),
      (s[0] - 2) * v_L[0],
    ];
    expect(records[4].mu).toBeCloseTo(
      (0.8 * products.reduce((sum, value) => sum + value)) / products.length,
      6,
    );
  });

  test("without the safeguard the solve is much longer, and ends at a worse minimum", async () => {
    const [on, without] = [(await trace()).solution, (await trace(off)).solution];
    expect(without.iterations).toBeGreaterThan(2 * on.iterations);
    expect([without.status, without.objective > on.objective + 1]).toEqual(["optimal", true]);
  });
});
