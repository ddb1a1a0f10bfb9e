import { sum } from "d3-array";
import { expect, test } from "vitest";
import { solveAll } from "../../../index.ts";
import { backend } from "../../../testing/lesson-texts.ts";
import { lessonProblem } from "../../../testing/lessons.ts";

async function drive(memory: number, gusts: number) {
  const problem = lessonProblem("warm.mod", { set: { memory, gusts }, keep: ["now"] });
  const [{ solves, values }] = await solveAll(problem, { backend });
  expect([problem.warnings, ...new Set(solves.map(({ status }) => status))]).toEqual([[], "optimal"]);
  const counts = solves.map(({ iterations }) => iterations);
  return { counts, total: sum(counts), end: [...values] };
}

test("the plan alone saves some iterations and a warm start most, on the same road", async () => {
  const [cold, plan, warm] = [await drive(0, 0), await drive(1, 0), await drive(2, 0)];
  expect(plan.total / cold.total).toBeGreaterThan(0.45);
  expect(plan.total / cold.total).toBeLessThan(0.7);
  expect(warm.total / cold.total).toBeLessThan(0.25);
  expect(Math.max(...warm.counts.slice(1))).toBeGreaterThanOrEqual(2 * warm.counts.at(-1));
  for (const { end } of [plan, warm]) expect(end).toEqual(cold.end.map((value) => expect.closeTo(value, 5)));

  const [coldInGusts, warmInGusts] = [await drive(0, 10), await drive(2, 10)];
  expect(coldInGusts.total / cold.total).toBeLessThan(1.15);
  expect(warmInGusts.total / warm.total).toBeGreaterThan(1.7);
  expect(sum(warmInGusts.counts.slice(1, 26))).toBeGreaterThan(4 * sum(warmInGusts.counts.slice(26)));
});
