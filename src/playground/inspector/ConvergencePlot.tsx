import { line } from "d3-shape";
import type { ReactNode } from "react";
import type { TableRow } from "../../index.ts";
import { Plot, type Axis } from "../ui/Plot.tsx";
import { clampTo, linearDomain, logDomain } from "./domains.ts";
import type { Steps } from "./IterationTable.tsx";
import "./inspector.css";

interface Series {
  readonly label: string;
  readonly colour: string;
  readonly dashes?: string;
  readonly value: (record: TableRow) => number;
}

const ERRORS: readonly Series[] = [
  { label: "inf_pr", colour: "var(--data)", value: (record) => record.primalInfeasibility },
  { label: "inf_du", colour: "var(--selection)", value: (record) => record.dualInfeasibility },
  { label: "μ", colour: "var(--text-muted)", dashes: "4 3", value: (record) => record.mu },
];
const OBJECTIVE: readonly Series[] = [
  { label: "objective", colour: "var(--data)", value: (record) => record.objective },
];

/** The errors that must vanish, by iteration. */
export function ConvergencePlot(steps: Steps<TableRow>): ReactNode {
  const domain = logDomain(
    ERRORS.flatMap(({ value }) => steps.records.map(value)),
    36,
  );
  return (
    <SeriesPlot
      {...steps}
      label="Infeasibilities and μ by iteration"
      series={ERRORS}
      axis={{ domain, log: true }}
    />
  );
}

export function ObjectivePlot(steps: Steps<TableRow>): ReactNode {
  const domain = linearDomain(steps.records.map(OBJECTIVE[0].value));
  return <SeriesPlot {...steps} label="Objective by iteration" series={OBJECTIVE} axis={{ domain }} />;
}

interface SeriesPlotProps extends Steps<TableRow> {
  readonly label: string;
  readonly series: readonly Series[];
  readonly axis: Axis;
}

function SeriesPlot({ records, current, onSelect, label, series, axis }: SeriesPlotProps): ReactNode {
  const [first, last] = [records[0].iteration, records.at(-1)!.iteration];
  const selectAt = (iteration: number): void =>
    onSelect(
      Math.max(
        0,
        records.findLastIndex((record) => record.iteration <= Math.round(iteration)),
      ),
    );
  return (
    <figure className="figure">
      <figcaption>
        {series.map(({ label, colour, dashes }) => (
          <span key={label} className="chip">
            <svg width="16" height="4" aria-hidden>
              <path d="M0 2h16" stroke={colour} strokeWidth={2} strokeDasharray={dashes} />
            </svg>
            {label}
          </span>
        ))}
      </figcaption>
      <Plot
        label={label}
        x={{ domain: [first, Math.max(first + 1, last)], integer: true, label: "iteration" }}
        y={axis}
      >
        {({ x, y, width, height }) => {
          const now = x(records[current].iteration);
          return (
            <>
              <path d={`M${now} 0v${height}`} stroke="var(--border-strong)" />
              {series.map(({ label, colour, dashes, value }) => {
                const level = (record: TableRow): number => y(clampTo(axis.domain, value(record)));
                const path = line<TableRow>(({ iteration }) => x(iteration), level)([...records])!;
                return (
                  <g key={label}>
                    <path
                      d={path}
                      fill="none"
                      stroke={colour}
                      strokeWidth={1.75}
                      strokeDasharray={dashes}
                      strokeLinejoin="round"
                    />
                    <circle cx={now} cy={level(records[current])} r={3.5} fill={colour} />
                  </g>
                );
              })}
              <rect
                {...{ width, height }}
                fill="transparent"
                onClick={({ clientX, currentTarget }) =>
                  selectAt(x.invert(clientX - currentTarget.getBoundingClientRect().left))
                }
              />
            </>
          );
        }}
      </Plot>
    </figure>
  );
}
