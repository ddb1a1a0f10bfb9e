// All that the benchmark says of its results, in the page and in the report alike.
import { counted, formatCount, formatRate } from "../../tooling/index.ts";
import type { BackendChoice } from "../solver/protocol.ts";
import { COST_TOLERANCE, type Measurement } from "./measure.ts";
import type { Scenario } from "./scenarios.ts";
import type { BenchmarkState } from "./session.ts";

export interface Column<Of> {
  readonly heading: string;
  readonly text: (of: Of) => string;
}

export const SHARES = [
  { share: 1, label: "The paper's batch sizes" },
  { share: 0.1, label: "A tenth of each batch" },
  { share: 0.01, label: "A hundredth of each batch" },
];

export const PLACES: Readonly<Record<BackendChoice, string>> = {
  gpu: "the GPU",
  cpu: "the CPU",
  auto: "both",
  software: "the software GPU",
};

export const MEASURED: readonly Column<Measurement>[] = [
  { heading: "Solves/s", text: ({ rate }) => formatRate(rate) },
  { heading: "Solved", text: ({ solved, total }) => `${formatCount(solved)} of ${formatCount(total)}` },
  { heading: "Mean cost", text: ({ cost }) => cost.toFixed(2) },
  { heading: "Iterations", text: ({ iterations }) => iterations.toFixed(1) },
  { heading: "At IPOPT's cost", text: ({ matched, checked }) => `${matched} of ${checked}` },
];

export const PUBLISHED = (["ipopt", "jaxipm"] as const).map((solver) => ({
  group: solver === "ipopt" ? "Paper: IPOPT" : "Paper: jaxipm, L40S",
  columns: [
    {
      heading: "Solves/s",
      text: ({ paper }) => paper[solver].rate.toFixed(paper[solver].rate < 0.1 ? 3 : 2),
    },
    { heading: "Mean cost", text: ({ paper }) => paper[solver].cost.toFixed(2) },
  ] satisfies Column<Scenario>[],
}));

export const METHOD =
  "Only solved instances count. Compiling, and a GPU's search for its number of slots, are not timed. A part of a " +
  "batch is too small to fill a GPU. “At IPOPT's cost” counts reference instances that end within " +
  `${COST_TOLERANCE.toExponential()} of the cost that IPOPT 3.14 reaches; rounding can tip one into another local ` +
  "optimum. The paper is Viljoen, Haffner, Tomizuka and Mehr, “Scaling Nonlinear Optimization: Many Problems One " +
  "GPU”. Its random starts for tracking are not ours, so those mean costs differ a little.";

/** What the table cannot hold. */
export function remarksOn({ trials, measurements, failures, current, wasStopped }: BenchmarkState): string[] {
  const standing = `after ${measurements.length + failures.length} of ${counted(trials.length, "measurement")}`;
  return [
    ...(wasStopped ? [`The benchmark was stopped ${standing}.`] : []),
    ...(current ? [`The benchmark is still running, ${standing}.`] : []),
    ...failures.map(({ trial, message }) => `${trial.scenario.name} on ${PLACES[trial.backend]}: ${message}`),
    ...measurements.flatMap(({ scenario, backend, notices }) =>
      notices.map((notice) => `${scenario.name} on ${PLACES[backend]}: ${notice}`),
    ),
  ];
}

const COLUMNS: readonly Column<Measurement>[] = [
  { heading: "Scenario", text: ({ scenario }) => scenario.name },
  { heading: "Device", text: ({ device }) => device },
  ...MEASURED,
  { heading: "Slots", text: ({ slots }) => slots.map(formatCount).join(" and ") },
  { heading: "Lanes", text: ({ lanes }) => lanes.join(" and ") },
  ...PUBLISHED.flatMap(({ group, columns }) =>
    columns.map(({ heading, text }) => ({
      heading: `${group}, ${heading.toLowerCase()}`,
      text: ({ scenario }: Measurement) => text(scenario),
    })),
  ),
];

/** Markdown, for an issue or a message. */
export function writeReport(
  state: BenchmarkState,
  machine: { browser: string; cores: number; gpu?: string },
): string {
  const row = (cell: (column: Column<Measurement>) => string): string =>
    `| ${COLUMNS.map((column) => cell(column).replaceAll("|", "\\|")).join(" | ")} |`;
  const size = SHARES.find(({ share }) => share === state.trials[0].share)!.label;
  return [
    `webipm's benchmark in ${machine.browser}`,
    `${counted(machine.cores, "core")}; GPU: ${machine.gpu ?? "none"}. ${size}.`,
    [
      row(({ heading }) => heading),
      row(() => "---"),
      ...state.measurements.map((one) => row(({ text }) => text(one))),
    ].join("\n"),
    remarksOn(state)
      .map((remark) => `- ${remark}`)
      .join("\n"),
    METHOD,
  ]
    .filter(Boolean)
    .join("\n\n");
}
