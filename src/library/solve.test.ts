import { afterAll, expect, test } from "vitest";
import { BackendError, compile, formatIterationTable, openCpuBackend, solve, solveAll } from "../index.ts";

const cpu = openCpuBackend();
afterAll(() => cpu.close());

const problem = compile({
  model: "param instance default 0; var x; minimize cost: (x - instance)^2 + instance;",
  instances: 20,
});
const ALL = Array.from({ length: 20 }, (_, i) => i);

/** A GPU that is the CPU in disguise. `tamper` gets each solution and how many came before it. */
function faultyGpu(tamper) {
  const jobs = [];
  async function* tampered(job) {
    jobs.push(job);
    let count = 0;
    for await (const event of cpu.solve(job)) {
      if (event.kind !== "solutions") yield event;
      else for (const solution of event.solutions) yield { ...event, solutions: tamper(solution, count++) };
    }
  }
  return { info: { kind: "gpu", name: "test", software: false }, solve: tampered, jobs };
}

const lostAfter = (answers) =>
  faultyGpu((solution, count) => {
    if (count >= answers) throw new BackendError("the device was lost");
    return [solution];
  });

async function run(settings, events = []) {
  for await (const event of solve(problem, settings)) events.push(event);
  const results = events.flatMap((event) => event.results ?? []).sort((a, b) => a.instance - b.instance);
  return {
    results,
    recoveries: events.filter(({ kind }) => kind === "recovered"),
    last: events.findLast(({ results }) => results),
  };
}

test("solves the selected instances under their own numbers", async () => {
  const { results, last } = await run({ backend: cpu, select: (instance) => instance % 7 === 3 });
  expect(results.map(({ objective }) => objective)).toEqual(
    [3, 10, 17].map((value) => expect.closeTo(value)),
  );
  expect(last).toMatchObject({ done: 3, total: 3, rechecked: 0 });
});

test("a wrong optimum is solved again on the CPU and counted", async () => {
  const wrong = (solution) => ({ ...solution, variables: Float64Array.of(6), objective: 6 });
  const { results, last } = await run({ backend: faultyGpu((s) => [s.instance === 5 ? wrong(s) : s]) });
  expect(results[5]).toMatchObject({
    status: "optimal",
    objective: expect.closeTo(5),
    backend: "cpu",
    rechecked: true,
  });
  expect(results[4]).toMatchObject({ backend: "gpu", rechecked: false });
  expect(last).toMatchObject({ done: 20, rechecked: 1 });
});

test("a lost device is reopened with fewer slots", async () => {
  const second = lostAfter(Infinity);
  const { results, recoveries } = await run({ backend: lostAfter(6), slots: 8, reopen: async () => second });
  expect(results.map(({ instance }) => instance)).toEqual(ALL);
  expect(recoveries).toMatchObject([{ message: "the device was lost", backend: { kind: "gpu" } }]);
  expect(second.jobs[0].instances.count).toBe(14);
  expect(second.jobs[0].slots).toBeLessThan(8);
});

test("the fallback takes over when the retry fails too", async () => {
  const { results, recoveries } = await run({ backend: lostAfter(6), fallback: async () => cpu });
  expect(results.map(({ instance }) => instance)).toEqual(ALL);
  expect(results.filter(({ backend }) => backend === "cpu")).toHaveLength(8);
  expect(recoveries.map(({ backend }) => backend.kind)).toEqual(["gpu", "cpu"]);
});

test("the fallback takes over when no device can be reopened", async () => {
  const reopen = () => Promise.reject(new BackendError("no adapter"));
  const { results } = await run({ backend: lostAfter(0), reopen, fallback: async () => cpu });
  expect(results.map(({ instance }) => instance)).toEqual(ALL);
});

test("without a fallback the error is thrown, after the finished results", async () => {
  const events = [];
  await expect(run({ backend: lostAfter(6) }, events)).rejects.toThrow(BackendError);
  expect(events.flatMap((event) => event.results ?? [])).toHaveLength(12);
});

test("answers that come twice or never are each reported once", async () => {
  const backend = faultyGpu((solution, count) => (count === 10 ? [] : [solution, solution]));
  expect((await run({ backend })).results.map(({ instance }) => instance)).toEqual(ALL);
});

test("an abort ends the stream without an error or a retry", async () => {
  const controller = new AbortController();
  const backend = faultyGpu((solution, count) => (count === 3 && controller.abort(), [solution]));
  const { results } = await run({ backend, signal: controller.signal });
  expect([results.length, backend.jobs.length]).toEqual([3, 1]);
});

test("a failed check, crossed bounds or a NaN end that instance alone", async () => {
  const model = `param a >= 0; param top; param from;
    var x >= 1, <= top, := sqrt(from); minimize cost: (x - a)^2;`;
  const table = "a,top,from\n-1,5,4\n2,0,4\n2,5,-4\nNaN,5,4\n2,5,4\n";
  const results = await solveAll(compile({ model, table }), { backend: cpu });
  expect(results.map(({ status, message }) => `${status}: ${message}`)).toEqual([
    expect.stringMatching(/^invalid-model: .*line 1.*a must be/),
    expect.stringMatching(/^invalid-model: .*x has lower bound 1 above upper bound 0/),
    expect.stringMatching(/^invalid-model: The start of x is not a number/),
    expect.stringMatching(/^invalid-model: .*\(NaN\) for a/),
    "optimal: Optimal solution found.",
  ]);
});

test("a fixed variable gets the multiplier of its bound", async () => {
  const model = "var x >= 2, <= 2; var y; minimize cost: x^2 + y^2; s.t. total: x + y = 7;";
  const [{ lowerMultipliers, upperMultipliers }] = await solveAll(compile({ model }), { backend: cpu });
  expect([lowerMultipliers[0], upperMultipliers[0]]).toEqual([0, expect.closeTo(-6)]);
});

test("prints IPOPT's table for hs071", async () => {
  const model = `var x {1..4} >= 1, <= 5; let x[1] := 1; let x[2] := 5; let x[3] := 5; let x[4] := 1;
    minimize f: x[1] * x[4] * (x[1] + x[2] + x[3]) + x[3];
    s.t. c: prod {i in 1..4} x[i] >= 25; s.t. d: sum {i in 1..4} x[i]^2 = 40;`;
  const { compiled, instances, options } = compile({ model });
  const { records } = await cpu.trace(compiled, instances.at(0), options);
  expect(formatIterationTable(records).split("\n").slice(0, 3)).toEqual([
    "iter    objective    inf_pr   inf_du lg(mu)  ||d||  lg(rg) alpha_du alpha_pr  ls",
    "   0  1.6109693e+01 1.12e+01 5.28e-01  -1.0 0.00e+00    -  0.00e+00 0.00e+00   0 y",
    "   1  1.6982239e+01 7.30e-01 1.02e+01  -1.0 6.11e-01    -  7.19e-02 1.00e+00f  1",
  ]);
});

test("an instance takes nothing from the one before it: no bound, fixed value, start or refusal", async () => {
  const model = `
    param low; param high; param from;
    var x >= low, <= high, := from; minimize cost: (x^2 - 4)^2;`;
  const rows = ["-9,9,1", "-9,9,-1", "3,3,1", "3,3,-1", "5,4,1", "5,4,1", "-9,9,NaN", "-9,9,1", "-1,0,-0.5"];
  const results = await solveAll(compile({ model, table: ["low,high,from", ...rows].join("\n") }), {
    backend: cpu,
  });
  const refused = "invalid-model";
  expect(
    results.map(({ status, variables }) => (status === "optimal" ? +variables[0].toFixed(5) : status)),
  ).toEqual([2, -2, 3, 3, refused, refused, refused, 2, -1]);
});
