import fc from "fast-check";
import { expect, test } from "vitest";
import { chooseBins } from "../charts/bins.ts";
import { spaceOut, ticksOf } from "./ticks.ts";

test("the axis of any histogram has two labels at the least, however narrow it is", () => {
  const number = (min, max) => fc.double({ min, max, noNaN: true });
  fc.assert(
    fc.property(
      number(0, 1e4),
      number(-6, 4),
      fc.boolean(),
      number(60, 300),
      (low, power, integer, width) => {
        const values = [low, low + 10 ** power].map((value) => (integer ? Math.round(value) : value));
        const { start, step, ranges } = chooseBins(values, 8, integer);
        const length = step * ranges.length;
        const scale = (value) => (width * (value - start)) / length;
        const ticks = spaceOut(ticksOf({ domain: [start, start + length], integer }, scale, width / 60));
        expect(new Set(ticks.map(({ text }) => text)).size).toBeGreaterThan(1);
      },
    ),
    { seed: 1, numRuns: 500 },
  );
});
