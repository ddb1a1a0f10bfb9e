import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { compile } from "../../../index.ts";
import { ACTIVITIES, type Batching, type TickBlock } from "../../../runtime/backend.ts";
import { runParity } from "../../../runtime/trace/parity.ts";
import { BRANCHES, type Solution } from "../../../model/solution.ts";
import { countActivities, countNow, rangeOfTicks, slotUse, totalOf } from "../../charts/ticks.ts";
import { errorsByBranch, readRecord, RECORD_FILE, RECORDED_PROBLEM } from "../../solver/parity.ts";
import { ticksUntil } from "../figures/ticks-until.ts";
import { lessonProblem } from "../../../testing/lessons.ts";
import { backend } from "../../../testing/lesson-texts.ts";

const problem = lessonProblem("batch.mod");

async function runBatch(slots: number, batching: Batching) {
  const [ticks, solutions]: [TickBlock[], Solution[]] = [[], []];
  for await (const event of backend.solve({ ...problem, slots, batching, watch: true })) {
    if (event.kind === "ticks") ticks.push(event);
    if (event.kind === "solutions")
      for (const solution of event.solutions) solutions[solution.instance] = solution;
  }
  const cells = ticks.flatMap(({ instance }) => [...instance]);
  const lengths = solutions.map(({ instance }) => cells.filter((cell) => cell === instance).length);
  return { ticks, solutions, lengths, use: slotUse(countActivities(ticks)), ...rangeOfTicks(ticks) };
}

describe("fusion", () => {
  test("one tick serves every slot, in four branches or more", async () => {
    const { ticks } = await runBatch(24, "iteration");
    const counts = Array.from({ length: 80 }, (_, tick) => countNow(ticksUntil(ticks, tick)));
    expect(new Set(counts.map(totalOf))).toEqual(new Set([24]));
    expect(
      Math.max(...counts.map((now) => BRANCHES.filter((branch) => now[branch]).length)),
    ).toBeGreaterThanOrEqual(4);
  });

  test("no slot holds another up: an instance takes as many ticks as it does alone", async () => {
    expect((await runBatch(24, "iteration")).lengths).toEqual((await runBatch(1, "iteration")).lengths);
  });
});

describe("batching", () => {
  test("both kinds give the same bits, and solve-level takes longer", async () => {
    const [bySolve, byIteration] = [await runBatch(12, "solve"), await runBatch(12, "iteration")];
    expect(bySolve.solutions).toEqual(byIteration.solutions);
    expect(bySolve.end).toBeGreaterThan(1.5 * byIteration.end);
  });

  test("solve-level slot use falls with more slots, to mean over maximum", async () => {
    const [few, more, all] = [
      await runBatch(4, "solve"),
      await runBatch(16, "solve"),
      await runBatch(96, "solve"),
    ];
    expect([few.use > more.use, more.use > all.use]).toEqual([true, true]);
    expect(all.use).toBeCloseTo(all.lengths.reduce((sum, t) => sum + t) / 96 / Math.max(...all.lengths), 6);
    expect((await runBatch(96, "iteration")).end).toBe(all.end);
  });

  test("with iteration-level batching a slot idles only once the queue is empty", async () => {
    const { ticks, lastRefill } = await runBatch(12, "iteration");
    expect(countActivities(ticksUntil(ticks, lastRefill - 1)).idle).toBe(0);
  });
});

test("every step from IPOPT's iterates makes its decisions, within 1e-8", async () => {
  const model = readFileSync(`public/examples/${RECORDED_PROBLEM.file}`);
  const { compiled, instances, options } = compile({ model, ...RECORDED_PROBLEM.settings });
  const reference = readRecord(readFileSync(`public/${RECORD_FILE}`));
  const steps = await runParity(backend, { compiled, instance: instances.at(0), options, reference });
  expect(steps).toHaveLength(142);
  expect(
    steps
      .filter(({ isSameBranch, error }) => !isSameBranch || !(error < 1e-8))
      .map(({ iteration }) => iteration),
  ).toEqual([]);
  expect(errorsByBranch(steps).map(({ branch }) => branch)).toEqual(
    ACTIVITIES.filter((name) => /^(newton|backtracking|second|restoration|barrier|inertia)/.test(name)),
  );
});
