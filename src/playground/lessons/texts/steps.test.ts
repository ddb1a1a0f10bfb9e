import { describe, expect, test } from "vitest";
import { CENTRAL_PATH_OPTIONS, centralPath, firings } from "../plane/steps.ts";

import { experiment, letters, share } from "../../../testing/lesson-texts.ts";

const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

describe("the barrier", () => {
  const { off, trace } = experiment("barrier: Polygon");
  /** Each side as a·x ≤ b. */
  const SIDES = [
    [-1, 0, 0],
    [0, -1, 0],
    [-1, 1, 1.5],
    [0, 1, 2.8],
    [1, 2, 7.6],
    [2, 1, 9.2],
    [1, -1, 3],
  ];
  const gapsAt = ([x, y]: Iterable<number>) => SIDES.map(([a, b, limit]) => limit - a * x - b * y);

  test("the central path minimises φ for each μ, from the middle to the solution", async () => {
    const path = centralPath((await trace({ options: CENTRAL_PATH_OPTIONS })).records);
    for (const { point, mu } of path.filter(({ mu }) => mu > 0.01)) {
      const gaps = gapsAt(point);
      const pull = (axis) => SIDES.reduce((sum, side, i) => sum + (mu * side[axis]) / gaps[i], 0);
      expect(Math.hypot(pull(0) - 5, pull(1) - 4)).toBeLessThan(0.05 * Math.max(1, mu / 100));
    }
    expect(Math.min(...gapsAt(path[0].point))).toBeGreaterThan(0.8);
    expect(distance(path.at(-1)!.point, [3.6, 2])).toBeLessThan(1e-3);
  });

  test("μ falls after a step or two, and the iterates keep near the path", async () => {
    const { records } = await trace();
    const path = centralPath((await trace({ options: CENTRAL_PATH_OPTIONS })).records);
    records.slice(3).forEach(({ mu, variables }, i) => {
      expect(mu).toBeLessThan(records[i + 1].mu);
      expect(Math.min(...path.map(({ point }) => distance(point, variables)))).toBeLessThan(0.25);
    });
  });

  test("the first step is cut to leave a hundredth of a gap", async () => {
    const [start, first] = (await trace()).records;
    const before = gapsAt(start.variables);
    expect(first.trials).toBe(1);
    expect(Math.min(...gapsAt(first.variables).map((gap, i) => gap / before[i]))).toBeCloseTo(0.01, 5);
  });

  test("an inequality may be broken on the way, but a bound is not", async () => {
    const { records } = await experiment("soft-restoration").trace();
    expect(records.map(({ primalInfeasibility }) => (primalInfeasibility > 0 ? "x" : ".")).join("")).toMatch(
      /\.x/,
    );
    expect(Math.min(...records.map(({ variables }) => variables[1]))).toBeGreaterThan(-1e-8);
  });

  test("without it the polygon is quicker", async () => {
    expect((await trace(off)).solution.iterations).toBeLessThan((await trace()).solution.iterations);
  });

  test("without it the first step past the obstacle lands on a wall, and the next ten stay there", async () => {
    const obstacle = experiment("barrier: Obstacle");
    const [on, without] = [await obstacle.trace(), await obstacle.trace(off)];
    for (const { variables } of without.records.slice(1, 12)) expect(variables[1]).toBeCloseTo(3, 4);
    expect(on.records[2].variables[1]).toBeLessThan(2.9);
    expect(without.solution.iterations).toBeGreaterThan(1.5 * on.solution.iterations);
    expect(without.solution).toMatchObject({
      status: "optimal",
      objective: expect.closeTo(on.solution.objective),
    });
  });
});

describe("inertia correction", () => {
  const { off, trace, map } = experiment("inertia-correction");
  const answers = (solutions) =>
    new Set(
      solutions.filter(({ status }) => status === "optimal").map(({ objective }) => objective.toFixed(3)),
    );

  test("δ rises from 0 by way of 1e-4 until the count is right, and later from a third", async () => {
    const [, first, second] = (await trace()).records;
    expect(first.factorizations.slice(0, 2).map(({ deltaX }) => deltaX)).toEqual([0, 1e-4]);
    expect(first.factorizations.map(({ negativePivots }) => negativePivots).join("")).toMatch(/^2+1$/);
    expect(second.factorizations[1].deltaX).toBeCloseTo(first.regularization / 3);
  });

  test("a large δ makes a short step, and none is left at the minimum", async () => {
    const { records } = await trace();
    const corrected = records.filter(({ regularization }) => regularization > 0);
    corrected.slice(1).forEach(({ stepNorm }, i) => expect(stepNorm).toBeGreaterThan(corrected[i].stepNorm));
    expect(records.at(-1)!.regularization).toBe(0);
  });

  test("without it the maximum is called optimal, and there are four answers in place of two", async () => {
    const onEllipse = Array.from(
      { length: 6283 },
      (_, i) => Math.SQRT2 * Math.cos(i / 1e3) * (Math.sin(i / 1e3) + 0.5),
    );
    const { solution } = await trace(off);
    expect(solution.status).toBe("optimal");
    expect(solution.objective).toBeCloseTo(Math.max(...onEllipse), 4);
    expect([answers(await map()).size, answers(await map(off)).size]).toEqual([2, 4]);
  });
});

describe("backtracking", () => {
  const { off, trace, map } = experiment("backtracking");

  test("the step is halved until it improves θ or φ, and ls counts the trials", async () => {
    for (const { attempts, trials } of (await trace()).records.slice(1)) {
      expect(attempts.map(({ alpha }) => alpha)).toEqual(Array.from({ length: trials }, (_, i) => 0.5 ** i));
      const { theta, phi, reference } = attempts.at(-1)!;
      expect(theta < reference.theta || phi < reference.phi).toBe(true);
    }
  });

  test("a later first trial improves on its iterate, but is worse in both than a corner", async () => {
    const { records } = await trace();
    const position = records.findIndex(({ attempts }) => attempts[0]?.verdict === "dominated-by-filter");
    expect(position).toBeGreaterThan(firings(records, "backtracking")[0]);
    const { theta, phi, reference } = records[position].attempts[0];
    expect(theta < reference.theta || phi < reference.phi).toBe(true);
    expect(records[position].filter.some((corner) => theta > corner.theta && phi > corner.phi)).toBe(true);
  });

  test("h adds a corner and f none, and a new μ empties the filter", async () => {
    const { records } = await trace();
    expect(letters(records)).toMatch(/f.*h/);
    records.slice(1).forEach(({ step, filter, mu, attempts }, i) => {
      const kept = mu === records[i].mu ? records[i].filter : [];
      const added = filter.filter((corner) => !kept.some(({ theta }) => theta === corner.theta));
      expect(added.length).toBe(step === "h" ? 1 : 0);
      if (step === "h") expect(added[0].phi).toBeCloseTo(attempts[0].reference.phi, 6);
    });
  });

  test("without it this start and most others diverge", async () => {
    expect((await trace(off)).solution.status).toBe("diverging");
    expect(share(await map(off), ({ status }) => status === "diverging")).toBeGreaterThan(0.7);
    expect(share(await map(), ({ status }) => status === "optimal")).toBeGreaterThan(0.98);
  });
});

describe("second order correction", () => {
  const { off, trace } = experiment("second-order-correction");

  test("the Newton step gets closer, yet raises both the violation and the objective", async () => {
    const [start, { attempts }] = (await trace()).records;
    const [{ variables, theta, phi, reference }] = attempts;
    expect(distance(variables, [1, 0])).toBeLessThan(distance(start.variables, [1, 0]));
    expect([theta > reference.theta, phi > reference.phi]).toEqual([true, true]);
  });

  test("up to four corrections each lower the violation, with no new factorisation", async () => {
    const corrected = (await trace()).records.filter(({ branches }) =>
      branches.includes("second-order-correction"),
    );
    expect(letters(corrected)).toMatch(/^[FH]+$/);
    for (const { attempts, factorizations } of corrected) {
      expect(factorizations).toHaveLength(1);
      expect(attempts.length).toBeLessThanOrEqual(5);
      attempts.slice(1).forEach(({ theta }, i) => expect(theta).toBeLessThan(attempts[i].theta));
    }
  });

  test("without it the steps are shortened, and without the weight it is not needed", async () => {
    const [on, without] = [await trace(), await trace(off)];
    expect([on, without].map(({ solution }) => solution.branches.backtracking > 3)).toEqual([false, true]);
    expect(without.solution.iterations).toBeGreaterThan(on.solution.iterations);
    expect((await trace({ set: { weight: 0 } })).solution.branches["second-order-correction"]).toBe(0);
  });
});
