import { expect, test } from "vitest";
import { Pacer } from "./pacing.ts";

/** Keeps four submissions in flight on a device whose answers come at multiples of `pollMs`. */
function run(tickMs, pollMs) {
  const pacer = new Pacer(4);
  const open = [];
  let [time, busyUntil, firstTick, longest] = [0, 0, 0, 0];
  while (time < 20_000) {
    while (open.length < 4) {
      const { ticks } = pacer;
      busyUntil = Math.max(busyUntil, time) + ticks * tickMs;
      open.push({ firstTick, ticks, time, heard: (Math.floor(busyUntil / pollMs) + 1) * pollMs });
      firstTick += ticks;
      longest = Math.max(longest, ticks * tickMs);
    }
    time = open[0].heard;
    while (open[0]?.heard === time) pacer.hear(open.shift(), time);
  }
  return { busy: (firstTick * tickMs) / busyUntil, longest };
}

test.each([2, 5, 12, 22, 30, 45, 200])(
  "ticks of %i ms keep the device busy in short submissions",
  (tickMs) => {
    expect(run(tickMs, 1).busy).toBeGreaterThan(0.99);
    expect(run(tickMs, 1).longest).toBeLessThanOrEqual(Math.max(50, tickMs));
    for (const firefox of [run(tickMs, 100), run(tickMs, 105)]) {
      expect(firefox.busy).toBeGreaterThan(0.8);
      expect(firefox.longest).toBeLessThanOrEqual(Math.max(100, tickMs));
    }
  },
);
