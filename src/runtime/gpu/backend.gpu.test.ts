import { afterEach, expect, test, vi } from "vitest";
import { CODES } from "../../generated/layout.ts";
import { compile, withParameters } from "../../index.ts";
import { openCpuBackend } from "../cpu/backend.ts";
import { openNodeGpu } from "../node.ts";
import { sharedGpu } from "../../testing/gpu.ts";
import { discProblem, eventsOf, solutionsOf, withOnly } from "../../testing/solver/jobs.ts";
import { expectNear } from "../../testing/solver/near.ts";
import { runInEveryWay, solveThroughFaults } from "../../testing/solver/recovery.ts";
import { GpuBackend } from "./backend.ts";
import { Buffers } from "./buffers.ts";
import { defaultLanes } from "./seating.ts";

const backend = await sharedGpu();
const { pipelines } = backend;
const { device } = pipelines;
const createBuffer = device.createBuffer.bind(device);

afterEach(() => vi.restoreAllMocks());

/** The buffers made from now on that have not been destroyed. */
function watchBuffers() {
  const live = new Set<GPUBuffer>();
  vi.spyOn(device, "createBuffer").mockImplementation((descriptor) => {
    const buffer = createBuffer(descriptor);
    const destroy = buffer.destroy.bind(buffer);
    live.add(buffer);
    return Object.defineProperty(buffer, "destroy", { value: () => (live.delete(buffer), destroy()) });
  });
  return live;
}

/** As on a lost device, no buffer can be read any more. The pipelines survive, for the other tests. */
function loseBuffers(live) {
  const lost = () => Promise.reject(new DOMException("the device is lost", "AbortError"));
  for (const buffer of live) Object.defineProperty(buffer, "mapAsync", { value: lost, configurable: true });
}

test("the tests' device has WebGPU's default limits", () => {
  const { maxStorageBuffersPerShaderStage, maxStorageBufferBindingSize, maxComputeWorkgroupStorageSize } =
    device.limits;
  expect([
    maxStorageBuffersPerShaderStage,
    maxStorageBufferBindingSize,
    maxComputeWorkgroupStorageSize,
  ]).toEqual([8, 2 ** 27, 2 ** 14]);
});

test("other options, parameters and sizes compile no pipeline, and another function only the model's", async () => {
  const model = (term) => `
    param n default 3; param goal default 1, >= 0, <= 9;
    var x {1..n} >= -9; minimize f: sum {i in 1..n} ${term};`;
  const reach = async (problem, options = {}) =>
    (await solutionsOf(sharedGpu, { ...problem, options }))[0].variables;
  const problem = compile({ model: model("(x[i] - goal)^2") });
  expectNear(await reach(problem, { mu_strategy: "adaptive" }), [1, 1, 1]);

  const compiled = pipelines.count;
  expectNear(await reach(withParameters(problem, { goal: 5 }), { tol: 1e-9, max_soc: 0 }), [5, 5, 5]);
  expectNear(await reach(compile({ model: model("(x[i] - goal)^2"), set: { n: 4 } })), [1, 1, 1, 1]);
  expect(pipelines.count).toBe(compiled);
  expectNear(await reach(compile({ model: model("sqrt(1 + (x[i] - goal / 2)^2)") })), [0.5, 0.5, 0.5]);
  expect(pipelines.count).toBe(compiled + 2);
});

test("a batch on a lost device goes to the one that is opened next", async () => {
  const lost = await openNodeGpu();
  lost.close();
  const { messages, results } = await solveThroughFaults(6, { backend: lost, reopen: sharedGpu });
  expect(messages).toEqual([expect.stringMatching(/GPU/)]);
  expect(results.every((result) => result.backend === "gpu")).toBe(true);
});

test("two losses in mid-batch lose no result: the first is retried, and then the CPU goes on", async () => {
  const live = watchBuffers();
  const settings = { backend, slots: 4, fallback: async () => openCpuBackend() };
  const { messages, results } = await solveThroughFaults(60, settings, () => loseBuffers(live));
  expect(messages).toEqual(Array(2).fill(expect.stringMatching(/the GPU stopped working/)));
  expect(new Set(results.map((result) => result.backend))).toEqual(new Set(["gpu", "cpu"]));
  expect(live.size).toBe(0);
});

test.each([
  ["at the start", 0, /could not make room/],
  ["in mid-batch", 1, /stopped working/],
])("an allocation that fails %s is retried, and leaks nothing", async (_, isLate, message) => {
  const live = watchBuffers();
  const refuseOne = () =>
    vi
      .mocked(device.createBuffer)
      .mockImplementationOnce((descriptor) => createBuffer({ ...descriptor, size: 2 ** 40 }));
  const watching = vi.mocked(device.createBuffer).getMockImplementation();
  if (!isLate) refuseOne();
  let readBacks = 0;
  // The buffers for reading back are made as the batch goes.
  vi.mocked(device.createBuffer).mockImplementation((descriptor) => {
    if (isLate && descriptor.usage & GPUBufferUsage.MAP_READ && ++readBacks === 3) refuseOne();
    return watching(descriptor);
  });
  const { messages } = await solveThroughFaults(12, { backend, slots: 8 });
  expect(messages).toEqual([expect.stringMatching(message)]);
  expect(live.size).toBe(0);
});

test("a compilation that failed is tried again", async () => {
  const source = "@compute @workgroup_size(1) fn main() {}";
  vi.spyOn(device, "createComputePipelineAsync").mockRejectedValueOnce(new Error("out of memory"));
  await expect(pipelines.model("empty", source)).rejects.toThrow(
    "could not compile the kernel empty: out of memory",
  );
  await expect(pipelines.model("empty", source)).resolves.toHaveProperty("label", "empty");
});

test("a stop does not wait for a compilation, in a batch or a trace", async () => {
  let stop = new AbortController();
  vi.spyOn(pipelines, "model").mockImplementation(() => new Promise(() => setTimeout(() => stop.abort())));
  const problem = discProblem(9);
  const events = await eventsOf(backend, { ...problem, signal: stop.signal });
  expect(new Set(events.map(({ kind }) => kind))).toEqual(new Set(["compiling"]));

  stop = new AbortController();
  const tracing = backend.trace(problem.compiled, problem.instances.at(0), {}, stop.signal);
  await expect(tracing).rejects.toMatchObject({ name: "AbortError" });
});

test("a trial solves its samples over and over, leaves no buffer, and changes no result", async () => {
  const live = watchBuffers();
  const submit = Buffers.prototype.submit;
  let [time, reported] = [0, 0];
  // By this clock a tick takes a millisecond for each five slots.
  vi.spyOn(Buffers.prototype, "submit").mockImplementation(async function (kernels, slots, ranges) {
    const copies = await submit.call(this, kernels, slots, ranges);
    time += kernels.filter(({ label }) => label === "factor").length * (slots / 5);
    reported = Math.max(reported, new Uint32Array(copies[0])[CODES.COUNTER_REPORTED]);
    return copies;
  });
  const adapter = { info: { description: "taken for hardware" } };
  const choice = { lanes: defaultLanes(backend.info.software), clock: () => time };
  const tried = new GpuBackend(backend.gpu, adapter, pipelines, choice);
  const problem = { ...discProblem(100_000), options: { max_iter: 1 } };
  await tried.tune(problem);
  expect(reported).toBeGreaterThan(100);
  expect(live.size).toBe(0);

  const job = withOnly(problem, [0, 50_000, 99_999]);
  expect(await solutionsOf(async () => tried, job)).toEqual(await solutionsOf(sharedGpu, job));
});

test("200 runs leave no buffer", async () => {
  const live = watchBuffers();
  await runInEveryWay(200, backend);
  expect(vi.mocked(device.createBuffer).mock.calls.length).toBeGreaterThan(200);
  expect(live.size).toBe(0);
});
