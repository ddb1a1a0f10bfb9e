// `npm run bench:counters`: what an iteration costs on any GPU, counted by running the shaders lane by lane,
// and a roofline estimate from that. `--model FILE` takes any model in place of a scenario; `--json` prints the sums;
// `--plain` counts for a device with neither a fused multiply-add nor subgroups.
import { readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { compile } from "../src/index.ts";
import { noCounts, type Counts } from "../src/lowering/checker/workgroup.ts";
import { FASTEST, PLAIN } from "../src/lowering/dialect.ts";
import { readShaders, shaderFiles } from "../src/lowering/shaders.ts";
import { findExample } from "../src/playground/gallery.ts";
import { defaultLanes } from "../src/runtime/gpu/seating.ts";
import { isSolved } from "../src/model/solution.ts";
import { simulate } from "../src/testing/solver/simulator.ts";
import { figure, printNote, printTable } from "./throughput/markdown.ts";
import { sum } from "./throughput/measure.ts";
import { scenarioProblem } from "./throughput/scenarios.ts";

/** Published specifications. Each multiprocessor has 128 cores, and holds 24 workgroups or 48 warps at once. */
const GPUS = [
  { name: "GeForce RTX 4060 Laptop", multiprocessors: 24, hertz: 1.89e9, bytesPerSecond: 256e9 },
  { name: "L40S", multiprocessors: 142, hertz: 2.52e9, bytesPerSecond: 864e9 },
];
/** Assumed, not published: one warp's cycles for an instruction that waits for the last, a load and a barrier. */
const CYCLES = { instruction: 4, load: 200, barrier: 30 };
const DISPATCH_SECONDS = 5e-6;
const PAPER_SLOTS: Readonly<Record<string, number>> = { nav: 500, track: 250, swap: 75 };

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
    ...[name, each.operations, each.instructions, each.ownBytes / 1e3, each.sharedBytes / 1e3],
    ...[
      each.barriers,
      each.dispatches,
      each.criticalOperations,
      each.criticalInstructions,
      each.criticalLoads,
    ],
  ];
  printTable(
    `An iteration of ${flags.model ?? flags.scenario}, in ${lanes} lanes`,
    ["Phase", "Operations", "Instructions", "Slot kB", "Table kB", "Barriers", "Dispatches"].concat([
      "Critical operations",
      "Critical instructions",
      "Critical loads",
    ]),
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
  WGSL as written, with guards and index arithmetic. Bytes are every load and store, whether a cache would serve
  it or not. The critical path adds up the busiest lane's work from each barrier to the next.`);
}

/** Solves a second that each resource alone would allow. */
function ceilings({ multiprocessors, hertz, bytesPerSecond }: (typeof GPUS)[number]): Record<string, number> {
  const solve = total(() => true, solved);
  const warps = Math.ceil(lanes / 32);
  const resident = multiprocessors * Math.min(24, Math.floor(48 / warps));
  const waiting =
    CYCLES.instruction * solve.criticalInstructions +
    CYCLES.load * solve.criticalLoads +
    CYCLES.barrier * solve.barriers;
  const seconds = waiting / hertz + DISPATCH_SECONDS * solve.dispatches;
  const slots = PAPER_SLOTS[flags.scenario.split("-")[0]] ?? resident;
  return {
    "Arithmetic, with idle lanes":
      (128 * multiprocessors * hertz) / (32 * warps * solve.criticalInstructions),
    "Memory, if each dispatch moves its slot once": bytesPerSecond / (slotBytes * solve.activeDispatches),
    "Memory, if no access to a slot is cached": bytesPerSecond / solve.ownBytes,
    "Latency, with a full device": resident / seconds,
    [`Latency, with the paper's ${slots} slots`]: Math.min(slots, resident) / seconds,
  };
}

function printEstimates(): void {
  const estimates = GPUS.map(ceilings);
  printTable(
    "Estimate, not measured: solves a second that each limit allows",
    ["Limit", ...GPUS.map(({ name }) => name)],
    Object.keys(estimates[0]).map((limit) => [
      limit,
      ...estimates.map((estimate) => +estimate[limit].toPrecision(2)),
    ]),
  );
  printNote(`The lowest row that applies is the estimate.
  Specifications: ${GPUS.map((gpu) => `${gpu.name}, ${128 * gpu.multiprocessors} cores at ${gpu.hertz / 1e9} GHz and ${gpu.bytesPerSecond / 1e9} GB/s`).join("; ")}.
  Latency assumes ${CYCLES.instruction} cycles an instruction, ${CYCLES.load} a load with none overlapped,
  ${CYCLES.barrier} a barrier and ${figure(1e6 * DISPATCH_SECONDS)} µs a dispatch. A slot takes ${figure(slotBytes / 1e3)} kB.
  The host's work for each instance is left out.`);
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
  if (!flags.model) printEstimates();
}
