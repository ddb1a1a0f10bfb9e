import type { ReactNode } from "react";
import { FAILED_COLOUR } from "../scene/colouring.ts";
import type { PlotArea } from "../ui/Plot.tsx";
import { pathThrough, type StepColumn } from "./by-step.ts";
import "./flight.css";

/** The median over the instances, within their range, and a cross over each step at which one failed. */
export function IterationsByStep({
  columns,
  x,
  y,
}: PlotArea & { columns: readonly StepColumn[] }): ReactNode {
  const along = (field: "least" | "median" | "most"): [number, number][] =>
    columns.map((column) => [x(column.step), y(column[field])]);
  const crosses = columns
    .filter(({ failed }) => failed > 0)
    .map(({ step, most }) => `M${x(step) - 3} ${y(most) - 3}l6 6m0 -6l-6 6`);
  return (
    <>
      <path className="step-band" d={pathThrough([...along("most"), ...along("least").reverse()])} />
      <path className="step-line" d={pathThrough(along("median"))} />
      <path stroke={FAILED_COLOUR} strokeWidth={1.5} d={crosses.join("")} />
    </>
  );
}
