// What the counts of bench/counters.ts would allow on three GPUs and their hosts. None of it is measured on one.
import type { Counts } from "../src/lowering/checker/workgroup.ts";
import { figure, printNote, printTable } from "./throughput/markdown.ts";

interface Computer {
  readonly name: string;
  readonly cores: number;
  readonly hertz: number;
  readonly bytesPerSecond: number;
  /** The subgroups of 32 lanes that it holds at once, when each is a workgroup of `factor`. */
  readonly resident: number;
  /** Assumed: the processor's cores that are left for the workers. */
  readonly workers: number;
}

/** The makers' published figures. The Radeon's 24 SIMDs hold 11 subgroups each, and NVIDIA's multiprocessors 24 each. */
const COMPUTERS: readonly Computer[] = [
  { name: "Radeon 680M", cores: 768, hertz: 2.2e9, bytesPerSecond: 76.8e9, resident: 24 * 11, workers: 7 },
  {
    name: "RTX 4060 Laptop",
    cores: 3072,
    hertz: 1.89e9,
    bytesPerSecond: 256e9,
    resident: 24 * 24,
    workers: 7,
  },
  { name: "L40S", cores: 18176, hertz: 2.52e9, bytesPerSecond: 864e9, resident: 142 * 24, workers: 15 },
];
/** Assumed, not published: one subgroup's cycles for an instruction that waits for the last, a load and a barrier. */
const CYCLES = { instruction: 4, load: 200, barrier: 30 };
const DISPATCH_SECONDS = 5e-6;

export interface Solve {
  /** Of one whole solve. */
  readonly counts: Counts;
  readonly lanes: number;
  /** Processor time in microseconds for each solve. */
  readonly host: { readonly calling: number; readonly others: number };
}

/** Solves a second that each resource alone would allow. */
function ceilings(computer: Computer, { counts, lanes, host }: Solve): Record<string, number> {
  const { cores, hertz, bytesPerSecond, resident, workers } = computer;
  const subgroups = Math.ceil(lanes / 32);
  const waiting =
    CYCLES.instruction * counts.criticalInstructions +
    CYCLES.load * counts.criticalLoads +
    CYCLES.barrier * counts.barriers;
  return {
    "Arithmetic, with idle lanes": (cores * hertz) / (32 * subgroups * counts.criticalInstructions),
    "Memory, if a cache lasts for one dispatch": bytesPerSecond / counts.coldBytes,
    "Latency, with a full device":
      resident / subgroups / (waiting / hertz + DISPATCH_SECONDS * counts.dispatches),
    "The host's calling thread": 1e6 / host.calling,
    "The host's workers": (1e6 * workers) / host.others,
  };
}

export function printEstimate(solve: Solve): void {
  const columns = COMPUTERS.map((computer) => ceilings(computer, solve));
  const row = (name: string, values: readonly number[]): (string | number)[] => [
    name,
    ...values.map((value) => +value.toPrecision(2)),
  ];
  printTable(
    "Estimate, not measured: solves a second that each limit allows",
    ["Limit", ...COMPUTERS.map(({ name }) => name)],
    [
      ...Object.keys(columns[0]).map((limit) =>
        row(
          limit,
          columns.map((column) => column[limit]),
        ),
      ),
      row(
        "**The lowest**",
        columns.map((column) => Math.min(...Object.values(column).filter(Number.isFinite))),
      ),
    ],
  );
  const specifications = COMPUTERS.map(
    ({ name, cores, hertz, bytesPerSecond, resident, workers }) =>
      `${name}, ${figure(cores)} cores at ${hertz / 1e9} GHz, ${bytesPerSecond / 1e9} GB/s, ${figure(resident)} slots at once and ${workers} workers`,
  );
  printNote(`${specifications.join("; ")}. Latency assumes ${CYCLES.instruction} cycles an instruction, ${CYCLES.load} a
  load with none overlapped, ${CYCLES.barrier} a barrier and ${figure(1e6 * DISPATCH_SECONDS)} µs a dispatch. The host's
  cores are taken to be like this machine's, on which a solve costs the calling thread ${figure(solve.host.calling)} µs and
  the others ${figure(solve.host.others)} µs, without the driver's part.`);
}
