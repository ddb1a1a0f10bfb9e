import { afterEach, describe, expect, test, vi } from "vitest";
import { compile, solve, solveAll } from "../index.ts";
import { ImitatedGpu, letdowns } from "../testing/solver/imitated-gpu.ts";
import { discProblem } from "../testing/solver/jobs.ts";
import { GpuOnProbation, openAutoBackend } from "./auto.ts";
import { UnfitError } from "./backend.ts";
import { openCpuBackend } from "./cpu/backend.ts";
import { inThisThread } from "./cpu/thread.ts";
import { GpuBackend } from "./gpu/backend.ts";

const SOUND = { tickMs: 0.1, residentSlots: 64 };
const DEVICES = letdowns(SOUND);
const problem = discProblem(600);
const expected = await solveAll(problem, { backend: openCpuBackend() });

afterEach(() => vi.useRealTimers());

/** The CPU solves nothing until it is released, so that no test races it. */
async function visit(traits, { gpuAlone = false, isWarm = true } = {}) {
  const device = new ImitatedGpu(traits);
  const gpu = new GpuOnProbation(async () => new GpuBackend(device));
  if (isWarm) await gpu.backend();
  let gate = Promise.resolve();
  const seats = vi.fn();
  const spawn = () => {
    const worker = inThisThread();
    let sent = Promise.resolve();
    return {
      ...worker,
      send(request) {
        if (request.kind === "seat") seats();
        if (request.kind !== "work") return worker.send(request, []);
        sent = Promise.all([sent, gate]).then(() => worker.send(request, []));
      },
    };
  };
  const backend = openAutoBackend(openCpuBackend({ count: 2, spawn }), gpu, gpuAlone);

  async function run(releasesCpu = () => true, which = problem) {
    const seen = { results: [], standings: [], starts: [], byGpu: 0 };
    let release;
    gate = new Promise((resolve) => (release = resolve));
    const poll = setInterval(() => releasesCpu(seen, device) && release(), 1);
    for await (const event of solve(which, { backend })) {
      if (event.kind === "gpu") seen.standings.push(event);
      if (event.kind === "started") seen.starts.push(event.backend.kind);
      if (event.kind === "results") seen.results.push(...event.results);
      seen.byGpu = seen.results.filter((result) => result.backend === "gpu").length;
    }
    clearInterval(poll);
    release();
    expect(device.openMachines).toBe(0);
    seen.results.sort((a, b) => a.instance - b.instance);
    return { ...seen, standing: seen.standings.at(-1) };
  }
  return { device, gpu, backend, seats, run };
}

function expectCpuAnswers({ results }, wanted = expected) {
  const essence = ({ instance, status, objective }) => ({ instance, status, objective });
  expect(results.map(essence)).toEqual(wanted.map(essence));
}

const onceDropped = ({ standings }) => standings.at(-1)?.state === "dropped";
const onceWorking = ({ standings }) => standings.some(({ state }) => state === "working");

test("a sound GPU shares the queue, and an instance is traced where it was solved", async () => {
  const { run, backend, gpu } = await visit(SOUND);
  const seen = await run(({ byGpu }) => byGpu > 50);
  expectCpuAnswers(seen);
  expect(seen.standing).toMatchObject({ state: "working", name: "Imitation" });
  expect(seen.starts.slice(0, 2)).toEqual(["cpu", "gpu"]);

  const onGpu = vi.spyOn(await gpu.backend(), "trace").mockResolvedValue("the GPU's trace");
  const traceOf = (kind) => {
    const { instance } = seen.results.findLast((result) => result.backend === kind);
    return backend.trace(problem.compiled, problem.instances.at(instance), problem.options);
  };
  expect(await traceOf("gpu")).toBe("the GPU's trace");
  expect((await traceOf("cpu")).solution.status).toBe("optimal");
  expect(onGpu).toHaveBeenCalledOnce();
});

describe.each([
  ["beside the CPU", false],
  ["asked for alone", true],
])("a GPU %s", (_, gpuAlone) => {
  test.each([
    [
      "refusing a kernel",
      /^The GPU could not compile the kernel factor, so the CPU is solving in its place\.$/,
    ],
    ["doing nothing", /makes no progress/],
    ["doing nothing from mid-batch", /makes no progress/],
    ["lost in mid-batch", /device was lost/],
    ["wrong between lanes", /known problems wrongly/],
    ["wrongly failing", /known problems wrongly/],
  ])("that is %s is dropped for the visit", async (name, sentence) => {
    const { run, device, backend } = await visit(DEVICES[name], { gpuAlone });
    const seen = await run(onceDropped);
    expectCpuAnswers(seen);
    expect(seen.standing.message).toMatch(sentence);
    expect([device.isClosed, backend.info.notice]).toEqual([true, seen.standing.message]);
    expect(seen.starts).toContain("cpu");

    const { fittings } = device;
    const next = await run();
    expectCpuAnswers(next);
    expect([device.fittings, next.byGpu, next.standing]).toEqual([fittings, 0, seen.standing]);
  });

  test.each([
    ["wrong between lanes, on the user's problem alone", /failed the check in f64/],
    ["wrongly failing every third of the user's", /the GPU ended with restoration-failed/],
  ])("that is %s is found out", async (name, note) => {
    let outputs = 0;
    const corrupt = (...args) => (outputs++, DEVICES[name].corrupt(...args));
    const { run } = await visit({ ...DEVICES[name], tickMs: 1, corrupt }, { gpuAlone });
    const seen = await run(() => outputs >= 12);
    expectCpuAnswers(seen);
    expect(seen.standing.message).toMatch(/answers that the CPU found wrong/);
    expect(seen.results.find(({ rechecked }) => rechecked)).toMatchObject({
      backend: "cpu",
      message: expect.stringMatching(note),
    });
  });
});

test.each([
  ["silent from mid-batch", DEVICES["silent from mid-batch"], ({ byGpu }) => byGpu >= 10],
  ["far slower than the CPU", { ...SOUND, residentSlots: 4 / 50 }, onceWorking],
])("the CPU takes over what a GPU holds that is %s", async (_, traits, releasesCpu) => {
  const { run } = await visit(traits);
  const seen = await run(releasesCpu);
  expectCpuAnswers(seen);
});

test("the GPU takes over what waits in the CPU's queue", async () => {
  const { run } = await visit(SOUND);
  expectCpuAnswers(await run(({ byGpu }) => byGpu === problem.instances.count - 2));
});

test("a GPU that never compiles holds nothing up", async () => {
  const seen = await (await visit(DEVICES["never compiling"], { isWarm: false })).run();
  expectCpuAnswers(seen);
  expect(seen.standing.state).toBe("preparing");
});

test("a batch may end before the GPU is ready, and the next one has it", async () => {
  const { run, device } = await visit(SOUND, { isWarm: false });
  let finishCompiling;
  device.compiling = new Promise((resolve) => (finishCompiling = resolve));
  const first = await run();
  expect([first.standing.state, first.byGpu]).toEqual(["preparing", 0]);
  finishCompiling();
  await vi.waitFor(() => expect([device.fittings, device.openMachines]).toEqual([2, 0]), 60_000);
  expectCpuAnswers(await run(({ byGpu }) => byGpu > 0));
  expect(device.fittings, "the exam is not sat again").toBe(3);
});

test("a fault that comes after its batch has ended still drops the GPU", async () => {
  const { run, device, gpu } = await visit(SOUND);
  device.traits = DEVICES["wrongly failing"];
  let finishCompiling;
  device.compiling = new Promise((resolve) => (finishCompiling = resolve));
  await run();
  finishCompiling();
  await vi.waitFor(() => expect(gpu.fault).toMatch(/known problems/), 60_000);
});

test("a model that does not suit the GPU costs it that batch only", async () => {
  const { run, device } = await visit(SOUND);
  vi.spyOn(device, "fit").mockImplementationOnce(() => {
    throw new UnfitError("one slot takes too much");
  });
  const seen = await run(({ standings }) => standings.at(-1)?.state === "unfit");
  expectCpuAnswers(seen);
  expectCpuAnswers(await run(({ byGpu }) => byGpu > 0));
});

test("true failures are sampled, and cost a GPU that works alone no trust", async () => {
  const model = "param instance default 0; var x >= 0; minimize f: x; subject to c: x^2 <= -1 - instance;";
  const infeasible = compile({ model, instances: 80 });
  const { run, seats } = await visit(SOUND, { gpuAlone: true });
  expect((await run()).byGpu).toBe(problem.instances.count);
  expect(seats, "no worker solves while nothing is in doubt").not.toHaveBeenCalled();

  const seen = await run(undefined, infeasible);
  expectCpuAnswers(seen, await solveAll(infeasible, { backend: openCpuBackend() }));
  expect([seen.standing.state, 80 - seen.byGpu, seen.starts.includes("cpu")]).toEqual([
    "working",
    8 + 9,
    false,
  ]);
  expect(seen.results.filter(({ rechecked }) => rechecked)).toEqual([]);
});

test.each([
  ["never compiling", /did not finish compiling/],
  ["silent from mid-batch", /stopped answering/],
])("on its own, a GPU that is %s ends in an error", async (name, message) => {
  vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] });
  const backend = new GpuBackend(new ImitatedGpu(DEVICES[name]));
  let failure;
  solveAll(problem, { backend }).catch((error) => (failure = error));
  while (!failure) {
    await new Promise((resolve) => setTimeout(resolve, 50));
    await vi.advanceTimersByTimeAsync(name === "never compiling" ? 60_000 : 2000);
  }
  expect(failure.message).toMatch(message);
});

test("without a GPU, the CPU solves alone", async () => {
  const backend = openAutoBackend(openCpuBackend(), new GpuOnProbation(async () => undefined), true);
  expectCpuAnswers({ results: await solveAll(problem, { backend }) });
  expect(backend.info.notice).toBeUndefined();
});

test.each([0, NaN, 1.5, 257])("%d workers are refused", (count) => {
  expect(() => openCpuBackend({ count, spawn: inThisThread })).toThrow(`from 1 to 256, not ${count}`);
});
