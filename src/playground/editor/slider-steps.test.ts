import { expect, test } from "vitest";
import { snap, stepFrom } from "./slider-steps.ts";

test.each([
  [0, 2 * Math.PI, 1 / 3],
  [1e-6, 0.999999, 0.5],
  [-1234.5, 8e4, 7],
  [1e-9, 3e-9, 1.234e-9],
])("a slider from %d to %d reaches both, and %d, by key and by pointer", (min, max, written) => {
  const track = { range: { min, max, integer: false }, written };
  const pixels = Array.from({ length: 151 }, (_, i) =>
    snap(track, i < 150 ? min + (i * (max - min)) / 150 : max),
  );
  expect(pixels).toEqual(expect.arrayContaining([min, written, max]));
  for (const [from, way] of [
    [min, 1],
    [max, -1],
  ]) {
    const stops = [from];
    for (let press = 0; press < 1002; press++) stops.push(stepFrom(track, stops.at(-1), way));
    expect(stops).toEqual(expect.arrayContaining([min, written, max]));
  }
});
