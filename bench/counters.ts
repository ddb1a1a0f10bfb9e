// `npm run bench:counters`: what an iteration costs on any GPU, counted by running the shaders lane by lane,
// and a roofline estimate from that. `--model FILE` takes any model in place of a scenario; `--json` prints the sums;
// `--plain` counts for a device with neither a fused multiply-add nor subgroups.
import { readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { compile, solveAll } from "../src/index.ts";
import { noCounts, type Counts } from "../src/lowering/checker/workgroup.ts";
import { FASTEST, PLAIN } from "../src/lowering/dialect.ts";
import { readShaders, shaderFiles } from "../src/lowering/shaders.ts";
import { findExample } from "../src/playground/gallery.ts";
import { openCpuBackend } from "../src/runtime/cpu/backend.ts";
import { defaultLanes } from "../src/runtime/gpu/seating.ts";
import { isSolved } from "../src/model/solution.ts";
import { simulate } from "../src/testing/solver/simulator.ts";
import { printEstimate } from "./estimate.ts";
import { hostCostsOf } from "./throughput/host.ts";
import { figure, printNote, printTable } from "./throughput/markdown.ts";
import { sum } from "./throughput/measure.ts";
import { scenarioProblem } from "./throughput/scenarios.ts";

/** So many of a scenario's instances give its mean number of iterations, for the estimate. */
const SAMPLE = 80;

const { values: flags } = parseArgs({
  options: {
    scenario: { type: "string", default: "nav-90" },
    count: { type: "string", default: "4" },
    lanes: { type: "string", default: String(defaultLanes(false)) },
    "mu-strategy": { type: "string" },
    model: { type: "string" },
    plain: { type: "boolean" },
    json: { type: "boolean" },
  },
});
const [count, lanes] = [Number(flags.count), Number(flags.lanes)];
if (!findExample(flags.scenario)) throw new Error(`there is no scenario ${flags.scenario}`);
if (!Number.isInteger(Math.log2(lanes)) || lanes < 1) throw new Error("--lanes must be a power of two");

const options = flags["mu-strategy"] ? { mu_strategy: flags["mu-strategy"] } : undefined;
const problem = flags.model
  ? compile({ model: readFileSync(flags.model), name: flags.model, instances: count, options })
  : scenarioProblem(flags.scenario, count, { options });
const { solutions, races, counts, ticks, slotBytes } = await simulate(
  readShaders(shaderFiles()).unit,
  problem,
  { ...(flags.plain ? PLAIN : FASTEST), lanes },
);
if (races.length > 0) throw new Error(races.join("\n"));
const iterations = Math.max(1, sum(solutions.map((solution) => solution.iterations)));
const solved = solutions.filter(({ status }) => isSolved(status)).length;

/** The counts of the kernels that `belongs` accepts, over `divisor`. */
function total(belongs: (kernel: string) => boolean, divisor: number): Counts {
  const chosen = [...counts].filter(([kernel]) => belongs(kernel)).map(([, tally]) => tally);
  const keys = Object.keys(noCounts()) as (keyof Counts)[];
  return keys.reduce(
    (all, key) => ({ ...all, [key]: sum(chosen.map((tally) => tally[key])) / divisor }),
    noCounts(),
  );
}

function printPhases(): void {
  const phaseOf = (kernel: string): string => kernel.replace(/Kernel\d+$/, " (the model's code)");
  const rowOf = (name: string, each: Counts): (string | number)[] => [
    ...[name, each.operations, each.instructions, each.ownBytes / 1e3, each.coldBytes / 1e3],
    ...[each.barriers, each.criticalInstructions, each.criticalLoads],
  ];
  printTable(
    `An iteration of ${flags.model ?? flags.scenario}, in ${lanes} lanes${flags.plain ? " of a plain device" : ""}`,
    [
      "Phase",
      "Operations",
      "Instructions",
      "Slot kB",
      "Cold kB",
      "Barriers",
      "Critical instructions",
      "Critical loads",
    ],
    [
      ...[...new Set([...counts.keys()].map(phaseOf))].map((phase) =>
        rowOf(
          phase,
          total((kernel) => phaseOf(kernel) === phase, iterations),
        ),
      ),
      rowOf(
        "**all**",
        total(() => true, iterations),
      ),
    ],
  );
  printNote(`Means over ${iterations} iterations in ${ticks} ticks, which solved ${solved} of ${count} instances.
  An operation is +, −, ×, ÷, a square root or a multiply-add of \`real\`. Instructions are the 32-bit ones of the
  WGSL as written, with guards and index arithmetic. A slot's bytes are every load and store; the cold ones are the sectors
  that each dispatch reads or writes, once each. The critical path adds up the busiest lane's work from each barrier to the next.`);
}

async function estimate(): Promise<void> {
  const sample = scenarioProblem(flags.scenario, SAMPLE, { options });
  const mean =
    sum((await solveAll(sample, { backend: openCpuBackend() })).map((result) => result.iterations)) / SAMPLE;
  printEstimate({
    counts: total(() => true, iterations / mean),
    lanes,
    host: await hostCostsOf(sample, 4000),
  });
  printNote(`A solve takes ${figure(mean)} iterations, and a slot ${figure(slotBytes / 1e3)} kB.`);
}

if (flags.json) {
  const { instructions, barriers, ownBytes, sharedBytes, criticalInstructions } = total(
    () => true,
    iterations,
  );
  const [bytes, laneInstructions] = [ownBytes + sharedBytes, criticalInstructions * lanes];
  console.log(JSON.stringify({ instructions, barriers, bytes, laneInstructions, lanes, iterations, solved }));
} else {
  printPhases();
  if (!flags.model) await estimate();
}
