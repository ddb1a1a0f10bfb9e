// The devices are made up. They span what a visitor may have, and say nothing of any real GPU's speed.
import { afterEach, expect, test, vi } from "vitest";
import { UnfitError } from "../backend.ts";
import { grown, Growth } from "./growth.ts";

const RANGE = { work: 1, first: 40, most: 8192 };

afterEach(() => vi.restoreAllMocks());

/** Runs a batch by a clock of its own, and gives the slots of each machine that it had. */
async function seatings(
  device,
  { growth = new Growth(1, RANGE.first), unfinished = 1e6, range = RANGE } = {},
) {
  const { tickMs, resident, mostSlots = Infinity, pauseMs = 0 } = device;
  let time = 0;
  vi.spyOn(performance, "now").mockImplementation(() => time);
  const opened = [];
  const open = async (wanted) => {
    const slots = Math.min(wanted, unfinished);
    if (slots > mostSlots) throw new UnfitError("out of memory");
    opened.push(slots);
    let ticks = 0;
    const advance = async () => {
      await Promise.resolve();
      time += tickMs * Math.max(1, slots / resident);
      return { pulse: { ticks: ++ticks, work: ticks * slots } };
    };
    return { layout: { sizes: { slots } }, advance };
  };
  let machine = await grown(open, range, growth);
  for (let answers = 0; answers < 400; answers++) {
    await machine.advance();
    if (answers === 50) time += pauseMs;
    machine = (await machine.successor?.(unfinished)?.()) ?? machine;
  }
  return opened;
}

const LAPTOP = { tickMs: 12, resident: 256 };

test.each([
  [
    "a device that nothing fills gets all that fit",
    { tickMs: 12, resident: 1e5 },
    [40, 160, 640, 2560, 8192],
  ],
  ["one that is full on the way stops there", LAPTOP, [40, 160, 640]],
  ["one that gains nothing goes back", { tickMs: 15, resident: 32 }, [40, 160, 40]],
  ["a tick is never let near a reset", { tickMs: 200, resident: 40 }, [40, 80, 40]],
  ["one whose ticks are long already stays", { tickMs: 300, resident: 1e5 }, [40]],
  ["one that runs out of memory goes back", { ...LAPTOP, mostSlots: 200 }, [40, 160, 160]],
  ["a pause of the batch is not timed", { ...LAPTOP, pauseMs: 60_000 }, [40, 160, 640]],
])("%s", async (_, device, expected) => {
  expect(await seatings(device)).toEqual(expected);
});

test("later batches start where the last ended, and look further just once more", async () => {
  const growth = new Growth(1, RANGE.first);
  await seatings(LAPTOP, { growth });
  expect(await seatings(LAPTOP, { growth })).toEqual([640, 2560, 640]);
  expect(await seatings(LAPTOP, { growth })).toEqual([640]);
  expect(await seatings(LAPTOP, { growth, range: { ...RANGE, work: 1.6 } })).toEqual([400]);
});

test("a short batch gets no more slots than it has instances, and leaves the question open", async () => {
  const growth = new Growth(1, RANGE.first);
  expect(await seatings(LAPTOP, { growth, unfinished: 100 })).toEqual([40, 100]);
  expect(await seatings(LAPTOP, { growth, unfinished: 30 })).toEqual([30]);
  expect(growth).toMatchObject({ slots: 100, setbacks: 0 });
});
