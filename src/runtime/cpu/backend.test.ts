import { afterEach, expect, test, vi } from "vitest";
import { BackendError } from "../backend.ts";
import { spawnNodeWorker } from "../node.ts";
import { branchingProblem, discProblem, eventsOf, solutionsOf } from "../../testing/solver/jobs.ts";
import { runInEveryWay, solveThroughFaults } from "../../testing/solver/recovery.ts";
import { openCpuBackend } from "./backend.ts";
import { takeMemory } from "./memory.ts";
import { inThisThread } from "./thread.ts";

afterEach(() => vi.restoreAllMocks());

/** A back end whose workers, and the requests to them, can be seen. */
function watchedBackend(spawnWorker) {
  const workers = [];
  const spawn = () => {
    const worker = spawnWorker();
    vi.spyOn(worker, "send");
    vi.spyOn(worker, "terminate");
    workers.push(worker);
    return worker;
  };
  return { backend: openCpuBackend({ count: 2, spawn }), workers };
}

test("two workers give one thread's bits, and one that dies in mid-batch is replaced", async () => {
  const { backend, workers } = watchedBackend(spawnNodeWorker);
  try {
    const problem = branchingProblem();
    expect(await solutionsOf(async () => backend, problem)).toEqual(
      await solutionsOf(async () => openCpuBackend(), problem),
    );
    const strike = vi.fn().mockImplementationOnce(() => workers[0].terminate());
    const { messages } = await solveThroughFaults(3000, { backend, slots: 4 }, strike);
    expect(messages).toEqual([expect.stringMatching(/a worker stopped/)]);
    expect(workers).toHaveLength(3);
  } finally {
    backend.close();
  }
});

test("memory that is refused is asked for again, for fewer slots", async () => {
  takeMemory(0);
  vi.spyOn(WebAssembly, "Memory").mockImplementationOnce(function () {
    vi.restoreAllMocks();
    throw new RangeError("could not allocate memory");
  });
  const { messages } = await solveThroughFaults(50, { backend: openCpuBackend(), slots: 8 });
  expect(messages).toEqual(["there is not enough memory for 8 slots"]);
});

test("a job takes over the memory of the last, and nothing that was in it", async () => {
  const open = async () => openCpuBackend();
  takeMemory(0);
  const fresh = await solutionsOf(open, discProblem(20));
  await solutionsOf(open, { ...branchingProblem(), slots: 9 });
  const allocate = vi.spyOn(WebAssembly, "Memory");
  expect(await solutionsOf(open, discProblem(20))).toEqual(fresh);
  expect(allocate).not.toHaveBeenCalled();
});

test("a stop does not wait for a worker", async () => {
  const stop = new AbortController();
  const silent = { send: () => setTimeout(() => stop.abort()), listen() {}, terminate() {} };
  const backend = openCpuBackend({ count: 1, spawn: () => silent });
  const events = await eventsOf(backend, { ...discProblem(9), signal: stop.signal });
  expect(events.map(({ kind }) => kind)).toEqual(["started"]);
});

test("a stop ends a trace", async () => {
  const { compiled, instances, options } = discProblem(1);
  const tracing = openCpuBackend().trace(compiled, instances.at(0), options, AbortSignal.abort());
  await expect(tracing).rejects.toMatchObject({ name: "AbortError" });
});

test("a reader that waits pauses the batch, and instances are made only as they are needed", async () => {
  const problem = discProblem(100_000);
  const at = vi.fn((position) => problem.instances.at(position));
  const events = openCpuBackend().solve({ ...problem, instances: { count: 100_000, at } });
  while ((await events.next()).value.kind !== "solutions");
  const made = at.mock.calls.length;
  await new Promise((resolve) => setTimeout(resolve, 100));
  expect(at).toHaveBeenCalledTimes(made);
  expect(made).toBeLessThan(10_000);
  await events.return();
});

test("200 runs leave no machine open and start no more workers, and closing ends those", async () => {
  const { backend, workers } = watchedBackend(inThisThread);
  await runInEveryWay(200, backend);
  expect(workers).toHaveLength(2);
  for (const { send } of workers) {
    const count = (wanted) => send.mock.calls.filter(([{ kind }]) => kind === wanted).length;
    expect([count("open"), count("close")]).toEqual([200, 200]);
  }
  backend.close();
  for (const { terminate } of workers) expect(terminate).toHaveBeenCalled();
  await expect(eventsOf(backend, discProblem(1))).rejects.toThrow(BackendError);
});
