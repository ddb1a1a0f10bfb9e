import { formatCount, formatRate } from "../../tooling/index.ts";
import type { Measurement } from "./measure.ts";

export interface ReportColumn {
  readonly heading: string;
  readonly text: (measurement: Measurement) => string;
}

export const MEASURED: readonly ReportColumn[] = [
  { heading: "Solves/s", text: ({ rate }) => formatRate(rate) },
  { heading: "Solved", text: ({ solved, total }) => `${formatCount(solved)} of ${formatCount(total)}` },
  { heading: "Mean cost", text: ({ cost }) => cost.toFixed(2) },
  { heading: "Iterations", text: ({ iterations }) => iterations.toFixed(1) },
  { heading: "At IPOPT's cost", text: ({ matched, checked }) => `${matched} of ${checked}` },
];

const COLUMNS: readonly ReportColumn[] = [
  { heading: "Scenario", text: ({ scenario }) => scenario.name },
  { heading: "Device", text: ({ device }) => device },
  ...MEASURED,
  { heading: "Slots", text: ({ slots }) => formatCount(slots) },
  { heading: "Lanes", text: ({ lanes }) => `${lanes}` },
  { heading: "Paper: IPOPT solves/s", text: ({ scenario }) => `${scenario.paper.ipopt.rate}` },
  { heading: "Paper: jaxipm solves/s", text: ({ scenario }) => `${scenario.paper.jaxipm.rate}` },
];

/** Markdown, for an issue or a message. */
export function writeReport(measurements: readonly Measurement[], browser: string): string {
  const row = (cell: (column: ReportColumn) => string): string => `| ${COLUMNS.map(cell).join(" | ")} |`;
  return [
    `webipm's benchmark in ${browser}`,
    "",
    row(({ heading }) => heading),
    row(() => "---"),
    ...measurements.map((measurement) => row(({ text }) => text(measurement))),
    "",
    ...measurements.flatMap(({ scenario, notices }) =>
      notices.map((notice) => `- ${scenario.name}: ${notice}`),
    ),
  ].join("\n");
}
