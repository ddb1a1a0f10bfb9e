import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { generateModelCode, GPU_BUDGET } from "../../src/compiler/code/model-code.ts";
import { openCpuBackend, solve, solveAll } from "../../src/index.ts";
import { defaultLanes } from "../../src/runtime/gpu/seating.ts";
import { slotBytes } from "../../src/runtime/memory/layout.ts";
import type { Options } from "../../src/model/options.ts";
import { discProblem } from "../../src/testing/solver/jobs.ts";
import { figure, printNote, printTable } from "./markdown.ts";
import { scenarioProblem } from "./scenarios.ts";
import type { Settings } from "./settings.ts";

setFlagsFromString("--expose-gc");
const collectGarbage = runInNewContext("gc") as () => void;

/** The heap, typed arrays and WebAssembly memories that are still reachable. */
async function liveMegabytes(): Promise<number> {
  // Array buffers are freed a turn after their collection.
  for (let round = 0; round < 3; round++)
    await new Promise((resolve) => setTimeout(resolve, 10, collectGarbage()));
  const { heapUsed, external } = process.memoryUsage();
  return (heapUsed + external) / 1e6;
}

/** From a tenth of the way to the last tenth, while the batch is still open. */
async function growthInStream(count: number): Promise<number> {
  const marks = [0.1 * count, 0.9 * count];
  const readings: number[] = [];
  for await (const event of solve(discProblem(count), { backend: openCpuBackend() }))
    if (event.kind === "results" && event.done >= marks[readings.length])
      readings.push(await liveMegabytes());
  return readings[1] - readings[0];
}

/** From the twentieth run to the last. */
async function growthOverRuns(runs: number): Promise<number> {
  const backend = openCpuBackend();
  let early = 0;
  for (let run = 0; run < runs; run++) {
    if (run === 20) early = await liveMegabytes();
    await solveAll(discProblem(20), { backend });
  }
  return (await liveMegabytes()) - early;
}

export async function printMemory({ quick }: Settings): Promise<void> {
  const { compiled } = scenarioProblem("nav-90", 1);
  const code = generateModelCode(compiled.functions, GPU_BUDGET);
  const slot = (options: Options): number => slotBytes(compiled, code, defaultLanes(false), options) / 1e3;
  const count = quick ? 20_000 : 100_000;
  printTable(
    "Memory",
    ["", "Figure"],
    [
      ["A navigation slot on a GPU", `${figure(slot({}))} kB`],
      ["The same with the adaptive barrier", `${figure(slot({ mu_strategy: "adaptive" }))} kB`],
      [
        `Growth while ${figure(count)} small instances stream through`,
        `${figure(await growthInStream(count))} MB`,
      ],
      ["Growth over 200 runs, each compiled anew", `${figure(await growthOverRuns(200))} MB`],
    ],
  );
  printNote("Growth below 2 MB is the engine's own compiled code, and noise.");
}
