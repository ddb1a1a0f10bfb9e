// The devices are made up. They span what a trial may meet, and say nothing of any real GPU's speed.
import { describe, expect, test } from "vitest";
import { compile } from "../../library/compile.ts";
import { ImitatedGpu, tickMs } from "../../testing/solver/imitated-gpu.ts";
import { discProblem, eventsOf, example } from "../../testing/solver/jobs.ts";

const nav = compile({ model: example("nav.mod"), instances: 2000 });
const few = (count) => ({ ...nav, instances: { ...nav.instances, count } });

const LARGE = { subgroupMinSize: 32, residentLanes: 200_000, slotMs: 12, serialShare: 0.2 };
const LAPTOP = { subgroupMinSize: 32, residentLanes: 8192, slotMs: 12, serialShare: 0.5 };
const INTEGRATED = { subgroupMinSize: 8, residentLanes: 1024, slotMs: 15, serialShare: 0.7 };
const PHONE = { subgroupMinSize: 64, residentLanes: 2048, slotMs: 120, serialShare: 0.5 };

/** How the batch starts. An imitated device would never finish it. */
async function start(backend, job = nav) {
  for await (const event of backend.solve(job)) if (event.kind === "started") return event;
}

const longest = (gpu) => Math.max(...gpu.submissions.map(({ ms }) => ms));

describe.each([
  ["prompt read-backs", 1, 2000],
  ["Firefox's read-backs", 100, 12_000],
])("with %s", (_, pollMs, patience) => {
  test.each([
    ["a device that the slots cannot fill widens them", LARGE, [64, 128]],
    ["a full device keeps one warp", LAPTOP, [32]],
    ["a device that gains a few percent keeps the default", { ...LARGE, serialShare: 0.85 }, [32]],
    ["a device that gives no subgroup size", { ...LAPTOP, subgroupMinSize: undefined }, [32]],
    ["waves of 64 are filled", { ...LAPTOP, subgroupMinSize: 64, residentLanes: 16384 }, [64]],
    ["narrow subgroups take narrow slots", INTEGRATED, [16]],
  ])("%s", async (_, traits, lanesAllowed) => {
    const gpu = new ImitatedGpu({ ...traits, pollMs });
    const { lanes, slots, slotBytes } = await start(gpu.open());
    expect(lanesAllowed).toContain(lanes);
    expect(slots * slotBytes).toBeLessThanOrEqual(2 ** 29);
    expect(slots).toBeGreaterThanOrEqual(Math.min(traits.residentLanes / lanes, 500));
    expect(tickMs(traits, lanes, slots)).toBeLessThanOrEqual(50);
    expect(longest(gpu)).toBeLessThan(200);
    expect(gpu.time).toBeLessThan(patience);
    expect(gpu.buffers.size).toBe(0);
  });

  test("a device on which one slot's tick is long is filled, and no more", async () => {
    const gpu = new ImitatedGpu({ ...PHONE, pollMs });
    const { lanes, slots } = await start(gpu.open());
    expect(lanes).toBe(64);
    expect(slots).toBeGreaterThanOrEqual(32);
    expect(slots).toBeLessThanOrEqual(48);
  });

  test.each([30, 100, 300, 700])("a tiny device with ticks of %i ms is not reset", async (slotMs) => {
    const gpu = new ImitatedGpu({ residentLanes: 512, slotMs, serialShare: 1, pollMs });
    const { lanes, slots } = await start(gpu.open());
    expect(Math.max(longest(gpu), tickMs(gpu.traits, lanes, slots))).toBeLessThan(1500);
  });
});

test.each([
  ["a lone instance", LARGE, few(1), {}],
  ["a short batch", LARGE, few(100), {}],
  ["a batch of a small model", LARGE, discProblem(2000), {}],
  ["a batch in a few chosen slots", LARGE, { ...nav, slots: 8 }, {}],
  ["a watched batch in chosen slots", LARGE, { ...nav, slots: 500, watch: true }, {}],
  ["a batch with its slots and lanes chosen", LARGE, { ...nav, slots: 500 }, { lanes: 8 }],
  ["a software adapter", { ...LARGE, isFallbackAdapter: true }, nav, {}],
])("%s waits for no trial", async (_, traits, job, choice) => {
  const gpu = new ImitatedGpu(traits);
  const { lanes } = await start(gpu.open(choice), job);
  expect(gpu.submissions).toEqual([]);
  expect(gpu.compiled.filter((pipeline) => pipeline.lanes !== lanes)).toEqual([]);
});

test("chosen lanes or slots hold, and the trial finds the other", async () => {
  const started = await start(new ImitatedGpu(INTEGRATED).open({ lanes: 8 }));
  expect(started.lanes).toBe(8);
  expect(tickMs(INTEGRATED, 8, started.slots)).toBeLessThanOrEqual(50);
  const backend = new ImitatedGpu(LARGE).open();
  expect(await start(backend, { ...nav, slots: 500 })).toMatchObject({ lanes: 128, slots: 500 });
});

test("a small model has its slots tried, and keeps the usual lanes", async () => {
  const gpu = new ImitatedGpu({ ...LARGE, slotMs: 0.5 });
  const backend = gpu.open();
  expect(await start(backend, discProblem(100_000))).toMatchObject({ lanes: 32, slots: 8192 });
  expect((await start(backend)).lanes).toBe(128);
  expect((await start(backend, discProblem(10))).lanes).toBe(32);
});

test("an edit has no trial and compiles no solver pipeline, and a reopened device chooses alike", async () => {
  const gpu = new ImitatedGpu(LARGE);
  const backend = gpu.open();
  const [{ lanes }] = await Promise.all([start(backend), start(backend)]);
  const [submissions, compiled] = [gpu.submissions.length, gpu.compiled.length];
  const edited = compile({ model: example("nav.mod"), instances: 2000, set: { horizon: 36 } });
  expect((await start(backend, edited)).lanes).toBe(lanes);
  expect(gpu.compiled.slice(compiled).map(({ label }) => label)).not.toContain("factor");
  expect((await start(gpu.open(), few(3))).lanes).toBe(lanes);
  expect(gpu.submissions).toHaveLength(submissions);
});

test("a trace has the lanes of its batch, though a trial came between", async () => {
  const backend = new ImitatedGpu(LARGE).open();
  const early = compile({ model: example("nav.mod"), instances: 1 });
  const probed = async ({ compiled }, lanes?) => (await backend.probe(compiled, {}, undefined, lanes)).lanes;
  expect([(await start(backend, early)).lanes, (await start(backend)).lanes]).toEqual([32, 128]);
  expect([await probed(early), await probed(nav), await probed(nav, 32)]).toEqual([32, 128, 32]);
  await expect(probed(nav, 48)).rejects.toThrow("lanes must be a power of two from 1 to 256, not 48");
});

test("no one slow submission changes the lanes", async () => {
  const traits = { ...LARGE, serialShare: 1, slotMs: 30 };
  for (let victim = 0, count = Infinity; victim < count; victim++) {
    const gpu = new ImitatedGpu(traits);
    gpu.disturb = () => (gpu.submissions.length === victim ? 4 : 1);
    expect((await start(gpu.open(), { ...nav, slots: 100 })).lanes).toBe(32);
    count = gpu.submissions.length;
  }
});

test("what the device refuses is left out", async () => {
  const gpu = new ImitatedGpu({ ...LARGE, mostLanes: 64, mostBytes: 2 ** 28 });
  const { lanes, slots, slotBytes } = await start(gpu.open());
  expect(lanes).toBe(64);
  expect(slots * slotBytes).toBeLessThanOrEqual(2 ** 28);
  expect(gpu.buffers.size).toBe(0);
});

test("a slow compiler ends the search", async () => {
  const gpu = new ImitatedGpu({ ...LARGE, compileMs: 1000 });
  await start(gpu.open());
  expect(gpu.compiled.filter(({ lanes }) => lanes === 128)).toEqual([]);
});

test("a stop ends the trial, which the next batch takes up", async () => {
  const gpu = new ImitatedGpu(LARGE);
  const [backend, stop] = [gpu.open(), new AbortController()];
  gpu.disturb = () => (stop.abort(), 1);
  const events = await eventsOf(backend, { ...nav, signal: stop.signal });
  expect(new Set(events.map(({ kind }) => kind))).toEqual(new Set(["compiling"]));
  expect((await start(backend)).lanes).toBe(128);
  expect(gpu.buffers.size).toBe(0);
});
