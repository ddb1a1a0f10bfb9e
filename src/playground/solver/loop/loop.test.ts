import { afterEach, expect, test, vi } from "vitest";
import { realSpeed } from "../../flight/speed.ts";
import { Pacer } from "./pacer.ts";
import { Steering } from "./steering.ts";

afterEach(() => vi.useRealTimers());

/** Two instances with steps of 0.1 s, whose solves take these ms. Returns when each step began. */
async function fly(solves: number[][]) {
  vi.useFakeTimers();
  const [beats, began, zero] = [[], solves.map(() => []), performance.now()];
  const pacer = new Pacer(solves.length, (beat) => beats.push(beat));
  pacer.start();
  solves.forEach(async (own, instance) => {
    for (const [step, ms] of own.entries()) {
      began[instance].push(Math.round(performance.now() - zero));
      await new Promise((resolve) => setTimeout(resolve, ms));
      await pacer.pace({ time: 0.1 * step, duration: 0.1 });
    }
    pacer.rest(1);
  });
  await vi.runAllTimersAsync();
  return { beats, began };
}

test("steps begin in real time, also after another instance has ended", async () => {
  const { beats, began } = await fly([
    [10, 30, 10, 10],
    [20, 5],
  ]);
  expect(began).toEqual(
    [
      [0, 100, 200, 300],
      [0, 100],
    ].map((own) => own.map((ms) => expect.closeTo(ms, -0.5))),
  );
  expect(realSpeed({ beats })).toBeCloseTo(1);
});

test("a slow solve slows time for all, and the time is not made up", async () => {
  const { beats, began } = await fly([
    [10, 500, 10, 10],
    [10, 10, 10, 10],
  ]);
  expect(began[1]).toEqual([0, 100, 600, 700].map((ms) => expect.closeTo(ms, -0.5)));
  expect(realSpeed({ beats })).toBeCloseTo(0.5);
});

test("a change reaches all instances at one step, once, and a replay at the same", () => {
  const step = (steering, instance, time) => {
    const values = steering.valuesFor(instance);
    steering.note({ instance, time, duration: 1 });
    return values;
  };
  const live = new Steering();
  expect([step(live, 0, 0), step(live, 1, 0), step(live, 0, 1)]).toEqual([undefined, undefined, undefined]);
  live.add({ values: { a: 1, b: 1 } });
  live.add({ values: { a: 2 } });
  const moved = { a: 2, b: 1 };
  expect([step(live, 1, 1), step(live, 1, 2), step(live, 0, 2), step(live, 0, 3)]).toEqual([
    undefined,
    moved,
    moved,
    undefined,
  ]);
  const replay = new Steering(live.changes);
  expect([0, 1, 2, 3].map((time) => step(replay, 1, time))).toEqual([undefined, undefined, moved, undefined]);
});
