// What a GPU costs the CPU beside it, or adds to it, whatever it does. The GPUs are imitations that replay answers.
import { solve, type Backend, type Problem } from "../../src/index.ts";
import { GpuOnProbation, openAutoBackend } from "../../src/runtime/auto.ts";
import { openCpuBackend } from "../../src/runtime/cpu/backend.ts";
import { GpuBackend } from "../../src/runtime/gpu/backend.ts";
import { spawnNodeWorker } from "../../src/runtime/node.ts";
import { ImitatedGpu, letdowns, type Traits } from "../../src/testing/solver/imitated-gpu.ts";
import { figure, printTable } from "./markdown.ts";
import { measure, pick, sum } from "./measure.ts";
import { scenarioProblem } from "./scenarios.ts";
import type { Settings } from "./settings.ts";

/** The imitations have so many answers to learn. */
const DISTINCT = 40;

interface Times {
  readonly first: number;
  readonly whole: number;
}

const median = (values: readonly number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Throws unless each instance comes once, at the CPU's cost. */
async function timeBatch(problem: Problem, backend: Backend, costs: readonly number[]): Promise<Times> {
  const start = performance.now();
  const seen = new Set<number>();
  let first: number | undefined;
  for await (const event of solve(problem, { backend })) {
    if (event.kind !== "results") continue;
    first ??= performance.now() - start;
    for (const { instance, objective } of event.results) {
      if (seen.has(instance) || objective !== costs[instance % DISTINCT])
        throw new Error(`instance ${instance} is wrong`);
      seen.add(instance);
    }
  }
  if (seen.size !== problem.instances.count) throw new Error("instances are missing");
  return { first: first!, whole: performance.now() - start };
}

export async function printSharing({ quick, count = quick ? 200 : 400 }: Settings): Promise<void> {
  const turns = quick ? 1 : 3;
  const distinct = scenarioProblem("nav-90", DISTINCT);
  const batchOf = (size: number): Problem =>
    pick(
      distinct,
      Array.from({ length: size }, (_, i) => i % DISTINCT),
    );
  const costs: number[] = [];
  for await (const event of solve(distinct, { backend: openCpuBackend() }))
    if (event.kind === "results")
      for (const { instance, objective } of event.results) costs[instance] = objective;

  const newCpu = (): ReturnType<typeof openCpuBackend> =>
    openCpuBackend({ count: 1, spawn: spawnNodeWorker });
  const beside = (traits: Traits): Backend =>
    openAutoBackend(newCpu(), new GpuOnProbation(async () => new GpuBackend(new ImitatedGpu(traits))));
  /** A first visit: the worker and the device are both new. */
  const visit = async (backend: Backend): Promise<Times> => {
    const times = await timeBatch(batchOf(count), backend, costs);
    backend.close();
    return times;
  };

  const rate = (1e3 * count) / (await visit(newCpu())).whole;
  const ticks =
    sum((await measure(distinct, { backend: openCpuBackend() })).outcomes.map((one) => one.iterations + 1)) /
    DISTINCT;
  const timesCpu = (factor: number, residentSlots: number): Traits => ({
    residentSlots,
    tickMs: (1e3 * residentSlots) / (ticks * factor * rate),
  });
  const fast = timesCpu(4, 128);
  await timeBatch(distinct, new GpuBackend(new ImitatedGpu(fast)), costs);

  const rows: (string | number)[][] = [];
  for (const [name, traits] of Object.entries({
    ...letdowns(fast),
    "twenty times slower": timesCpu(1 / 20, 8),
  })) {
    const pairs: Times[][] = [];
    for (let turn = 0; turn < turns; turn++) pairs.push([await visit(newCpu()), await visit(beside(traits))]);
    const ratio = (part: keyof Times): string =>
      `${figure(median(pairs.map(([alone, both]) => both[part] / alone[part])))}×`;
    rows.push([name, ratio("first"), ratio("whole")]);
  }
  printTable(
    `One worker beside an imitated GPU, over the worker alone, on ${count} instances of nav-90`,
    ["The GPU is", "Time to the first result", "Time for the batch"],
    rows,
  );

  const backends = { CPU: newCpu(), GPU: new GpuBackend(new ImitatedGpu(fast)), Both: beside(fast) };
  const rates: Record<string, number[]> = { CPU: [], GPU: [], Both: [] };
  // In the first turn the GPU finds its slots. Its batches are long, as it waits for its slowest instance at the end.
  for (let turn = 0; turn <= turns; turn++) {
    for (const [name, backend] of Object.entries(backends)) {
      const size = (name === "CPU" ? 1 : 20) * count;
      const { whole } = await timeBatch(batchOf(size), backend, costs);
      if (turn > 0) rates[name].push((1e3 * size) / whole);
    }
  }
  for (const backend of Object.values(backends)) backend.close();
  const [cpu, gpu, both] = Object.values(rates).map(median);
  printTable(
    "Solves a second with an imitated fast GPU",
    ["CPU", "GPU", "Both", "Of the sum"],
    [[cpu, gpu, both, `${figure((100 * both) / (cpu + gpu))}%`]],
  );
}
