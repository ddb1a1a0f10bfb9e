import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { ACTIVITIES } from "../../runtime/backend.ts";
import { chooseBins, countInBins } from "./bins.ts";
import { formatShare } from "./format.ts";
import { sortResults } from "./sort.ts";
import {
  cellAt,
  countActivities,
  countNow,
  rangeOfTicks,
  rasterize,
  sampleBetween,
  slotUse,
} from "./ticks.ts";
import { moveViewport } from "./viewport.ts";

/** A string for each tick and a letter for each slot. An instance is numbered by its slot. */
function block(firstTick, firstSlot, ...ticks) {
  const names = { ".": "idle", R: "refill", n: "newton", b: "backtracking" };
  const letters = [...ticks.join("")];
  const slots = ticks[0].length;
  const activity = Uint8Array.from(letters, (letter) => ACTIVITIES.indexOf(names[letter]));
  const instance = Int32Array.from(letters, (letter, i) => (letter === "." ? -1 : firstSlot + (i % slots)));
  return { firstTick, firstSlot, ticks: ticks.length, slots, activity, instance };
}

describe("ticks of workers that go at their own pace", () => {
  const blocks = [block(0, 0, "RR", "nb"), block(0, 2, "R"), block(2, 0, "Rn", "n.", "b."), block(1, 2, "n")];

  test("are counted overall and at each slot's latest tick", () => {
    expect(countActivities(blocks)).toMatchObject({ idle: 2, refill: 4, newton: 4, backtracking: 2 });
    expect(slotUse(countActivities(blocks))).toBeCloseTo(10 / 12);
    expect(countNow(blocks)).toMatchObject({ idle: 1, refill: 0, newton: 1, backtracking: 1 });
    expect(rangeOfTicks(blocks)).toEqual({ first: 0, end: 5, common: 2, lastRefill: 2 });
  });

  test.each([100, 2])("are painted, in at most %i pixels, where the pointer finds them", (pixels) => {
    const [ticks, slots] = [sampleBetween(0.5, 5, pixels), sampleBetween(1, 3, pixels)];
    const raster = rasterize(blocks, ticks, slots);
    raster.activity.forEach((activity, place) => {
      const [column, row] = [place % ticks.count, Math.floor(place / ticks.count)];
      const cell = cellAt(blocks, ticks.first + column * ticks.step, slots.first + row * slots.step);
      expect([ACTIVITIES[activity], raster.instance[place]]).toEqual([
        cell?.activity ?? "idle",
        cell?.instance ?? -1,
      ]);
    });
    expect(cellAt(blocks, 1, 1)).toMatchObject({ activity: "backtracking", instance: 1 });
  });
});

test("a zoom keeps its centre, and neither zoom nor shift leaves the run", () => {
  const whole = { ticks: [0, 1000], slots: [0, 8] };
  const viewport = { ticks: [100, 200], slots: [0, 8] };
  expect(moveViewport(viewport, { scale: 2, shift: [-1, 0] }, whole)).toEqual({
    ticks: [150, 200],
    slots: [0, 4],
  });
  expect(moveViewport(viewport, { scale: 1, shift: [5, 5] }, whole)).toEqual({
    ticks: [0, 100],
    slots: [0, 8],
  });
  expect(moveViewport(viewport, { scale: 0.01, shift: [0, 0] }, whole)).toEqual(whole);
});

describe("a histogram", () => {
  const wholes = fc.array(fc.nat(3000), { minLength: 1 });
  const costs = fc.array(fc.double({ min: -1e20, max: 1e20, noNaN: true }), { minLength: 1 });
  const rounded = fc.array(
    fc.integer({ min: -50, max: 50 }).map((n) => n / 10),
    { minLength: 1 },
  );

  test.each([
    ["iterations", wholes, true],
    ["costs", costs, false],
    ["costs on the bars' edges", rounded, false],
  ])("of %s brushes exactly the values that a bar counts", (_, arbitrary, isWhole) => {
    const property = fc.property(arbitrary, (values) => {
      const bins = chooseBins(values, 30, isWhole);
      expect(bins.ranges.length).toBeLessThan(50);
      const brushed = bins.ranges.map(([low, high]) => values.filter((v) => low <= v && v <= high).length);
      expect(brushed).toEqual(countInBins(bins, values));
    });
    fc.assert(property, { seed: 5, numRuns: 300 });
  });

  test("keeps two peaks apart beside a far outlier", () => {
    const bins = chooseBins([...Array(100).fill(19), ...Array(100).fill(30), 3000], 30, true);
    expect(bins.indexOf(30) - bins.indexOf(19)).toBe(11);
    expect(bins.overflows).toEqual([false, true]);
  });

  test("has one bar for costs that differ by rounding", () => {
    const values = [756.3108553, 756.3108552, 756.3108554];
    expect(Math.max(...countInBins(chooseBins(values, 30, false), values))).toBe(3);
  });
});

test("a failed instance's cost sorts last either way", () => {
  const results = [2, 0, 1, 2].map((objective, instance) => ({
    instance,
    objective,
    status: objective ? "optimal" : "infeasible",
  }));
  const orderOf = (isDescending) =>
    sortResults(results, { key: "objective", isDescending }).map((r) => r.instance);
  expect([orderOf(false), orderOf(true)]).toEqual([
    [2, 0, 3, 1],
    [0, 3, 2, 1],
  ]);
});

test("a share is never rounded to none or all", () => {
  expect([0, 0.0001, 0.004, 0.5, 0.996, 0.9999, 1].map(formatShare)).toEqual([
    "0%",
    "<0.1%",
    "0.4%",
    "50%",
    "99.6%",
    ">99.9%",
    "100%",
  ]);
});
