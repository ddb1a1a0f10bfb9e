import { afterEach, expect, test, vi } from "vitest";
import { CODES } from "../../generated/layout.ts";
import { compile, withParameters } from "../../index.ts";
import { GpuOnProbation, openAutoBackend } from "../auto.ts";
import { openCpuBackend } from "../cpu/backend.ts";
import { openNodeGpu } from "../node.ts";
import { sharedGpu, tampered } from "../../testing/gpu.ts";
import { discProblem, eventsOf, example, solutionsOf } from "../../testing/solver/jobs.ts";
import { expectNear } from "../../testing/solver/near.ts";
import { runInEveryWay, solveThroughFaults } from "../../testing/solver/recovery.ts";
import { GpuBackend } from "./backend.ts";
import { WebGpuDevice } from "./device.ts";
import { examJob } from "./exam.ts";

const backend = await sharedGpu();
const { pipelines } = backend.device;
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

/** The tests' device, taken for hardware and not yet trusted. `tamper` changes a kernel of the solver's. */
function newcomer(kernel?, tamper?) {
  const own = tampered(pipelines, (source, name) => (name === kernel ? tamper(source) : source));
  const adapter = { info: { description: "taken for hardware" } };
  const taken = new WebGpuDevice(backend.device.gpu, adapter, own, backend.device.lanes);
  taken.close = () => {};
  return new GpuBackend(taken);
}

test.each([
  ["does nothing", "factor", () => "@compute @workgroup_size(1) fn main() {}", /makes no progress/],
  ["is refused", "factor", (source) => `${source} nonsense`, /could not compile the kernel factor/],
  [
    "leaves out a lane",
    "accept",
    (source) =>
      source
        .replaceAll("LANES", "(LANES + 1u)")
        .replace("const (LANES + 1u)", "const LANES")
        .replace("workgroup_size((LANES + 1u))", "workgroup_size(LANES)"),
    /known problems wrongly/,
  ],
])(
  "a device on which a kernel %s gets no instance, and the CPU solves them",
  async (_, kernel, tamper, sentence) => {
    const auto = openAutoBackend(
      openCpuBackend(),
      new GpuOnProbation(async () => newcomer(kernel, tamper)),
      true,
    );
    const { results } = await solveThroughFaults(20, { backend: auto });
    expect(auto.info.notice).toMatch(sentence);
    expect(results.filter((result) => result.backend === "gpu")).toEqual([]);
  },
);

test("a device that is lost in mid-batch leaves the rest to the CPU", async () => {
  const live = watchBuffers();
  const auto = openAutoBackend(openCpuBackend(), new GpuOnProbation(async () => newcomer()), true);
  const { results } = await solveThroughFaults(100, { backend: auto, slots: 4 }, () => loseBuffers(live));
  expect(auto.info.notice).toMatch(/^The GPU stopped working: the device is lost/);
  expect(new Set(results.map((result) => result.backend))).toEqual(new Set(["gpu", "cpu"]));
  expect(live.size).toBe(0);
});

test("navigation starts within 64 MB on hardware", async () => {
  const live = watchBuffers();
  const problem = compile({ model: example("nav.mod") });
  const [machine] = await (await newcomer().prepare({ ...problem, watch: true })).open();
  const { slots, queueCapacity, outputCells, variables } = machine.layout.sizes;
  const readBack = 8 * (queueCapacity * outputCells + slots * (variables + 2 * CODES.HISTORY_TICKS));
  const bytes = [...live].reduce((total, { size }) => total + size, 2 * machine.depth * readBack);
  machine.close();
  expect(slots).toBeGreaterThan(16);
  expect(bytes).toBeLessThanOrEqual(64e6);
});

test("the exam takes the branches that it is meant to", async () => {
  const solutions = await solutionsOf(openCpuBackend(), examJob(false));
  const taken = (branch) => solutions.some(({ branches }) => branches[branch] > 0);
  expect(solutions.map(({ status }) => status)).toEqual(["optimal", "optimal", "optimal", "infeasible"]);
  expect(["backtracking", "restoration", "inertia-correction"].filter((branch) => !taken(branch))).toEqual(
    [],
  );
});

test("200 runs leave no buffer", async () => {
  const live = watchBuffers();
  await runInEveryWay(200, backend);
  expect(vi.mocked(device.createBuffer).mock.calls.length).toBeGreaterThan(200);
  expect(live.size).toBe(0);
});
