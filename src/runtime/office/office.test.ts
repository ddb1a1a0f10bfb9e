import { readFileSync } from "node:fs";
import { afterAll, beforeEach, expect, test, vi } from "vitest";
import { explain } from "../../diagnosis/explain.ts";
import { refute } from "../../diagnosis/verify.ts";
import { compile, solve, solveAll } from "../../index.ts";
import { Graph } from "../../model/expression.ts";
import { ImitatedGpu } from "../../testing/solver/imitated-gpu.ts";
import { discProblem } from "../../testing/solver/jobs.ts";
import { GpuOnProbation, openAutoBackend } from "../auto.ts";
import { openCpuBackend } from "../cpu/backend.ts";
import { Engine } from "../cpu/engine.ts";
import { inThisThread } from "../cpu/thread.ts";
import { GpuBackend } from "../gpu/backend.ts";
import { QueueCodec } from "../memory/queue.ts";
import { spawnNodeWorker } from "../node.ts";
import { SecondSolver } from "../review/second-solver.ts";
import { Formulas } from "../sensitivity/formulas.ts";
import { withWorkers } from "../staffed-gpu.ts";
import { packForm, unpackForm } from "./form.ts";

vi.mock("../../diagnosis/explain.ts", { spy: true });
vi.mock("../../diagnosis/verify.ts", { spy: true });

/** Only this thread's calls are seen. */
const HOSTS_WORK = {
  encode: vi.spyOn(QueueCodec.prototype, "encode"),
  decode: vi.spyOn(QueueCodec.prototype, "decode"),
  again: vi.spyOn(SecondSolver.prototype, "again"),
  leastViolation: vi.spyOn(SecondSolver.prototype, "leastViolation"),
  without: vi.spyOn(SecondSolver.prototype, "without"),
  derivatives: vi.spyOn(Formulas.prototype, "derivatives"),
  refute: vi.mocked(refute),
  explain: vi.mocked(explain),
};
const doneHere = () => Object.keys(HOSTS_WORK).filter((name) => HOSTS_WORK[name].mock.calls.length > 0);
const forget = () => Object.values(HOSTS_WORK).forEach((spy) => spy.mockClear());
beforeEach(forget);

const here = openCpuBackend();
const worker = openCpuBackend({ count: 1, spawn: spawnNodeWorker });
afterAll(() => worker.close());

const INSTANCE = "param instance default 0;";
const HALF_INFEASIBLE = `${INSTANCE} var x; var y; minimize f: (x - 2)^2 + (y - 1)^2;
  s.t. disc: x^2 + y^2 <= 1 - 2 * (instance mod 2);`;
const TROUBLES = [
  ["again", { model: HALF_INFEASIBLE, instances: 40 }],
  ["leastViolation", { model: "var x {1..2} >= 0, := 0.3; s.t. c: sqrt(x[1]) + sqrt(x[2]) <= -1;" }],
  [
    "without",
    {
      model: `${INSTANCE} var h; var y; minimize f: (y - 1)^2 + sqrt(h); s.t. c: h = instance mod 2;`,
      instances: 4,
    },
  ],
  [
    "derivatives",
    {
      model: `${INSTANCE} param p := instance; var x <= 4; minimize f: (x - p^2)^2;`,
      instances: 4,
      sensitivity: ["p"],
    },
  ],
  [
    "explain",
    {
      model: "param a >= 0; param from; var x := from; minimize f: (x - a)^2 - signpow(x, 0.5);",
      table: "a,from\n-1,1\n2,1\nNaN,1\n2,0\n2,NaN\n3,1\n",
    },
  ],
];

test.each(TROUBLES)("a worker gives this thread's results, and does %s in its place", async (name, input) => {
  const problem = compile(input);
  const results = await solveAll(problem, { backend: worker });
  expect(doneHere()).toEqual([]);
  expect(results).toStrictEqual(await solveAll(problem, { backend: here }));
  expect(doneHere()).toEqual(expect.arrayContaining(["encode", "decode", "explain", name]));
});

test("a caller's own instances may hold what no message can", async () => {
  const problem = compile({ model: HALF_INFEASIBLE, instances: 2 });
  const instances = { count: 2, at: (number) => ({ ...problem.instances.at(number), describe() {} }) };
  const results = await solveAll({ ...problem, instances }, { backend: worker });
  expect(results.map(({ status }) => status)).toEqual(["optimal", "infeasible"]);
});

test("a script's solves are made and checked in the worker", async () => {
  const model = "param p default 0; var x; minimize f: (x - p - 1)^2; for {1..3} { solve; let p := x; }";
  const [{ variables }] = await solveAll(compile({ model }), { backend: worker });
  expect([variables[0], doneHere()]).toEqual([expect.closeTo(3), []]);
});

async function examinedGpu() {
  const gpu = new GpuBackend(new ImitatedGpu({ tickMs: 0.1, residentSlots: 64 }));
  await gpu.prepare(discProblem(1));
  forget();
  return gpu;
}

test.each([
  ["on its own", (gpu) => withWorkers(worker.pool, async () => gpu)],
  ["that the CPU stands by for", (gpu) => openAutoBackend(worker, new GpuOnProbation(async () => gpu), true)],
])("the workers do the same for a GPU %s", async (_, open) => {
  const backend = await open(await examinedGpu());
  for (const [, input] of TROUBLES) {
    const problem = compile(input);
    const results = await solveAll(problem, { backend });
    expect(doneHere()).toEqual([]);
    const wanted = await solveAll(problem, { backend: worker });
    expect(results).toEqual(wanted.map((result) => ({ ...result, backend: expect.any(String) })));
    if (input.table) expect(results[1].backend).toBe("gpu");
  }
});

test("a GPU on its own gives every first answer, and needs no worker where none can start", async () => {
  const spawn = () => {
    throw new Error("workers are forbidden");
  };
  const backend = await withWorkers(openCpuBackend({ count: 2, spawn }).pool, examinedGpu);
  const results = await solveAll(compile({ model: HALF_INFEASIBLE, instances: 40 }), { backend });
  expect(results.map(({ backend }) => backend)).toEqual(Array(40).fill("gpu"));
});

/** A back end in this thread whose requests are kept. `passes` may hold some back. */
function overheard(passes = () => true) {
  const requests = [];
  const spawn = () => {
    const inner = inThisThread();
    const send = (request) =>
      requests.push(request) && passes(request) && inner.send(structuredClone(request));
    return { ...inner, isThisThread: false, send };
  };
  const count = (wanted) => requests.filter(({ kind }) => kind === wanted).length;
  return { backend: openCpuBackend({ count: 1, spawn }), count };
}

test("a worker that dies while it works for a GPU is no fault of the GPU's", async () => {
  let die;
  const spawn = vi.fn(inThisThread).mockReturnValueOnce({
    send: ({ kind }) => kind === "encode" && setTimeout(die, 0, "out of memory"),
    listen: (_, onDeath) => (die = onDeath),
    terminate() {},
  });
  const gpu = new GpuOnProbation(examinedGpu);
  const backend = openAutoBackend(openCpuBackend({ count: 1, spawn }), gpu, true);
  const results = await solveAll(discProblem(5), { backend });
  expect([results.map(({ backend }) => backend), gpu.fault]).toEqual([Array(5).fill("gpu"), undefined]);
});

test("second solves that do not end hold up no other result, and the batch then begins no more", async () => {
  const { backend, count } = overheard(({ kind }) => kind !== "settle");
  const stop = new AbortController();
  const problem = compile({ model: HALF_INFEASIBLE, instances: 1_000_000 });
  const solving = solveAll(problem, { backend, signal: stop.signal });
  await vi.waitFor(() => expect(count("settle")).toBe(1), 60_000);
  for (let before = -1; before !== count("work"); await new Promise((resolve) => setTimeout(resolve, 200)))
    before = count("work");
  stop.abort();
  const { length } = await solving;
  expect(length).toBeGreaterThanOrEqual(1000);
  expect(length).toBeLessThan(3000);
});

test("a reader that waits pauses second solves, which share one slot", async () => {
  const { backend, count } = overheard();
  const opened = vi.spyOn(Engine, "create");
  const events = solve(compile({ model: HALF_INFEASIBLE, instances: 4000 }), { backend });
  while (count("settle") < 2) await events.next();
  const asked = count("settle");
  await new Promise((resolve) => setTimeout(resolve, 100));
  expect([count("settle"), opened.mock.calls.length]).toEqual([asked, 2]);
  await events.return();
});

test("a worker is sent a model once, and keeps only so many", async () => {
  const { backend, count } = overheard();
  const problems = Array.from({ length: 20 }, (_, i) =>
    compile({ model: `var x; minimize f: (x - ${i})^2;` }),
  );
  for (const i of [0, 1, 0, 1]) await solveAll(problems[i], { backend });
  expect(count("learn")).toBe(2);
  for (const problem of problems) await solveAll(problem, { backend });
  expect(count("learn") - count("forget")).toBe(16);
  expect((await solveAll(problems[1], { backend }))[0].variables[0]).toBeCloseTo(1);
});

test("a model arrives whole, however deep", () => {
  const { compiled } = compile({ model: readFileSync("public/examples/nav-rk4.mod"), set: { horizon: 2 } });
  const sent = (form) => unpackForm(structuredClone(packForm(form)));
  const { variables, parameters, checks } = sent(compiled).model;
  expect(compiled.model).toMatchObject({ variables, parameters, checks });

  const graph = new Graph();
  let body = graph.variable(0);
  for (let depth = 0; depth < 100_000; depth++) body = graph.unary("sin", body);
  const { objective } = sent({ ...compiled, model: { ...compiled.model, objective: { body } } }).model;
  expect([objective.body.id, objective.body.args[0].op]).toEqual([body.id, "sin"]);
});
