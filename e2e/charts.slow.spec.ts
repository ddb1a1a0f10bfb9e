import type { Locator } from "@playwright/test";
import { expect, test } from "./fixtures.ts";
import { dragAcross, expectChange, expectPixels, LINES, SELECTION_ORANGE } from "./pictures.ts";
import { holdSolverAfter } from "./valve.ts";

/** Rosenbrock's valley from starts ever further away, which take ever more iterations, with backtracking. */
const VALLEY = `param instance default 0;
var x := 1 - instance / 8;
var y := 1;
minimize cost: 100 * (y - x^2)^2 + (1 - x)^2;
`;

function sumOfBars(histogram: Locator): Promise<number> {
  return histogram
    .locator("[data-count]")
    .evaluateAll((bars) => bars.reduce((sum, bar) => sum + Number(bar.dataset.count), 0));
}

test("a brush in one histogram selects in all views", async ({ page, playground }) => {
  await playground.open(LINES, { instances: 40, set: { gate_y: 29.5 } });
  await playground.done();
  const iterations = page.getByRole("region", { name: "Iterations histogram" });
  const cost = page.getByRole("region", { name: "Cost histogram" });
  await expect.poll(() => sumOfBars(iterations)).toBe(40);

  await expectChange(page.locator(".chart-cells"), () => playground.button("infeasible 10").click());
  await expect.poll(() => Promise.all([iterations, cost].map(sumOfBars))).toEqual([10, 0]);
  await expect(page.getByRole("application", { name: "3D view of 10 instances" })).toBeVisible();

  const surface = page.getByRole("application", { name: "Brush by cost" });
  await dragAcross(surface, [0.01, 0.5], [0.3, 0.5]);
  const [low, high] = (await cost.locator(".hint").textContent())!.split(" to ").map(Number);
  const inside = await sumOfBars(cost);
  expect(low).toBeCloseTo(0, 3);
  expect(Math.abs(inside - high)).toBeLessThanOrEqual(1);
  await surface.press("Shift+ArrowRight");
  await expect.poll(() => sumOfBars(cost)).toBeGreaterThan(inside);
  const wider = await sumOfBars(iterations);
  await expect(page.getByRole("application", { name: `3D view of ${wider} instances` })).toBeVisible();

  await playground.tab("Instances").click();
  const table = page.getByRole("region", { name: "Instances" }).getByRole("table");
  await expect(table).toHaveAttribute("aria-rowcount", `${wider + 1}`);
  await playground.button(/brushed/).click();
  await expect(table).toHaveAttribute("aria-rowcount", "41");
});

test("the table sorts, and selects by pointer and key", async ({ page, playground }) => {
  await playground.open(LINES, { instances: 200, set: { gate_y: 300 }, lowerView: "instances" });
  await playground.done();
  const table = page.getByRole("region", { name: "Instances" });
  const firstRow = table.locator("[aria-rowindex='2'] td");
  await expect(firstRow.first()).toHaveText("0");
  expect(await table.getByRole("row").count()).toBeLessThan(30);

  await playground.button("Cost").click();
  await playground.button("Cost").click();
  await expect(table.getByRole("columnheader", { name: "Cost" })).toHaveAttribute("aria-sort", "descending");
  await expect(firstRow).toContainText(["199", "optimal", "199"]);
  await firstRow.first().click();
  await table.press("ArrowDown");
  await expect(page.getByRole("group", { name: "Selected instance" })).toContainText("Instance 198 ");
  await playground.expectAccessible();
  await table.press("Enter");
  await expect(playground.tab("Inspector")).toHaveAttribute("aria-selected", "true");
});

test("the slot chart tells what a slot did, zooms and selects; the phases count the slots", async ({
  page,
  playground,
}) => {
  await holdSolverAfter(page, 500);
  await playground.open(VALLEY, { instances: 40, slots: 4 });
  await playground.done();
  const chart = page.getByRole("region", { name: "Slot chart" });
  const cells = chart.locator("canvas");
  await expect(chart).toContainText(/4 slots, \d+(\.\d)?% busy/);
  await expect(chart.getByRole("link")).toContainText(["Refill", "Newton step", "Backtracking"]);

  await playground.button("Show all slots and ticks").click();
  await expectPixels(cells, 50, [0xdd, 0xcc, 0x77]);
  await cells.hover({ position: { x: 1, y: 4 } });
  await expectChange(cells, () => page.mouse.wheel(0, -1500));
  await dragAcross(cells, [0.1, 0.1], [0.9, 0.9]);
  await cells.click({ position: { x: 2, y: 4 } });
  await expect(page.getByRole("tooltip")).toHaveText(/^RefillInstance \d+, slot 0, tick 0$/);
  await expectPixels(cells, 20, SELECTION_ORANGE);
  await expectChange(cells, () => cells.press("ArrowRight"));

  await playground.goto("#example=nav");
  await expect(chart).toContainText("100% busy");
  const slots = parseInt((await chart.locator(".hint").textContent())!);
  await playground.tab("Phases").click();
  const phases = page.getByRole("region", { name: "Phases of the fused iteration" });
  await expect(phases.getByRole("row", { name: /^Inertia correction/ })).toContainText("%");
  await playground.button("Pause").click();
  const counts = (await phases.locator("td.now").allTextContents()).map(Number);
  expect(counts.reduce((sum, count) => sum + count)).toBe(slots);
  expect(counts.at(-1)).toBe(0);
  await playground.expectAccessible();
});

test("iteration-level batching wins the race on slot use and ticks", async ({ page, playground }) => {
  await playground.open(VALLEY, { instances: 64, lowerView: "race" });
  await playground.done();
  await page.getByRole("tabpanel", { name: "Race" }).getByLabel("Slots", { exact: true }).fill("8");
  await playground.button("Start the race").click();
  await playground.tab("Batch").click();
  await playground.tab("Race").click();
  await expect(page.getByRole("status").filter({ hasText: "Solve-level took" })).toContainText("× the time");
  await expect(page.getByLabel("Slots", { exact: true })).toHaveValue("8");

  const [iteration, solve] = await Promise.all(
    ["Iteration-level", "Solve-level"].map(async (name) => {
      const figures = await page.getByRole("region", { name }).getByRole("definition").allTextContents();
      const [solved, use, ticks, rate] = figures.map((figure) => parseFloat(figure.replace(/[,>]/g, "")));
      return { solved, use, ticks, rate };
    }),
  );
  expect([iteration.solved, solve.solved]).toEqual([64, 64]);
  expect(iteration.use).toBeGreaterThan(solve.use + 10);
  expect(iteration.ticks).toBeLessThan(solve.ticks);
  expect(Math.min(iteration.rate, solve.rate)).toBeGreaterThan(0);
  await playground.expectAccessible();
});
