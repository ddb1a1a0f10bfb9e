import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { SolverClient } from "./client.ts";

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

/** A client whose workers do only what the test makes them do. */
function setUp() {
  const workers = [];
  const client = new SolverClient(() => {
    const worker = {
      received: [],
      postMessage: (message) => worker.received.push(message),
      terminate: vi.fn(),
      say: (data) => worker.onmessage({ data }),
      crash: () => worker.onerror({ preventDefault() {} }),
      report: (id, instances, more = {}) => {
        const results = instances.map((instance) => ({ instance, status: "optimal" }));
        worker.say({
          kind: "update",
          id,
          update: { problem: { count: 4 }, status: { slots: 2, seconds: 1 }, results, ...more },
        });
      },
    };
    workers.push(worker);
    return worker;
  });
  const start = (request = {}) => {
    const seen = {};
    const control = client.start(request, {
      onUpdate: (run) => (seen.run = run),
      onFailure: (failure) => (seen.failure = failure),
    });
    workers.at(-1).say({ kind: "ready" });
    return { seen, ...control };
  };
  return { client, workers, start };
}

test("after a crash a new worker gets the unfinished instances, and the old one is not heard", () => {
  const { workers, start } = setUp();
  const { seen } = start();
  workers[0].report(1, [2, 0]);
  workers[0].crash();
  workers[0].report(1, [1]);
  expect(workers[1].received).toMatchObject([{ kind: "solve", finished: [2, 0] }]);
  workers[1].report(1, [1, 3], { done: true });
  expect(seen.run.results.map(({ instance }) => instance)).toEqual([2, 0, 1, 3]);
  expect(seen.run).toMatchObject({
    phase: "done",
    solved: 4,
    seconds: 2,
    notices: [expect.stringMatching(/crashed/)],
  });
});

test("a worker that keeps crashing ends the run, and its results stay", () => {
  const { workers, start } = setUp();
  const { seen } = start();
  workers[0].report(1, [0]);
  for (let i = 0; i < 3; i++) workers[i].crash();
  expect([workers.length, seen.failure.cause, seen.run.phase, seen.run.solved]).toEqual([
    3,
    "fault",
    "stopped",
    1,
  ]);
});

test("stop counts at once, and a worker that confirms it is kept", () => {
  const { workers, start } = setUp();
  const { seen, stop } = start();
  workers[0].report(1, [0]);
  stop();
  workers[0].report(1, [1]);
  expect(seen.run).toMatchObject({ phase: "stopped", solved: 1 });
  workers[0].say({ kind: "stopped", id: 1 });
  vi.runAllTimers();
  expect(workers[0].terminate).not.toHaveBeenCalled();
});

test("a worker that is deep in a stopped compilation is replaced, and other work moves over as it stood", async () => {
  const { client, workers, start } = setUp();
  const paused = start();
  workers[0].report(1, [3]);
  paused.pause();
  start().stop();
  const answer = client.ask("adapters", {});
  vi.runAllTimers();
  expect(workers[0].terminate).toHaveBeenCalled();
  expect(workers[1].received).toMatchObject([
    { kind: "solve", id: 1, finished: [3] },
    { kind: "pause", id: 1 },
    { kind: "ask", id: 3 },
  ]);
  workers[1].say({ kind: "answer", id: 3, answer: "yes" });
  expect([await answer, paused.seen.run.notices]).toEqual(["yes", []]);
});

test("while the solver is reserved, only measured runs go on, even if others are compiling or resumed", () => {
  const { client, workers, start } = setUp();
  const [racing, paused] = [start(), start(), start()];
  for (const id of [1, 2]) workers[0].report(id, []);
  paused.pause();
  client.reserve(true);
  racing.resume();
  start({ isMeasured: true });
  start();
  const lastOrders = () =>
    [1, 2, 3, 4, 5].map((id) => workers[0].received.findLast((one) => one.id === id).kind);
  expect(lastOrders()).toEqual(["pause", "pause", "pause", "solve", "pause"]);
  client.reserve(false);
  expect(lastOrders()).toEqual(["resume", "pause", "resume", "resume", "resume"]);
});

test("a new worker is told of a GPU that the last one dropped", () => {
  const { workers, start } = setUp();
  start({ backend: "auto" });
  workers[0].report(1, [], { status: { gpu: { state: "dropped", message: "It broke." } } });
  workers[0].crash();
  expect(workers[1].received[0].faults).toEqual({ auto: "It broke." });
});
