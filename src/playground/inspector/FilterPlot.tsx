import type { ReactNode } from "react";
import type { FilterPoint } from "../../tooling/index.ts";
import { Plot } from "../ui/Plot.tsx";
import { clampTo, linearDomain, logDomain } from "./domains.ts";
import type { Steps } from "./IterationTable.tsx";
import "./inspector.css";

/** This many iterates before the current one are drawn, and set the axes. */
const TRAIL = 8;
const CROSS = "m-4 -4l8 8m0 -8l-8 8";

/** The (θ, φ) plane at one iterate: the region that the filter forbids, the way here, and the rejected trials. */
export function FilterPlot({ records, current }: Pick<Steps, "records" | "current">): ReactNode {
  const { point, filter, attempts, restoration } = records[current];
  // Restoration has a filter of its own, in another plane.
  const recent = records.slice(Math.max(0, current - TRAIL), current + 1);
  const trail = recent
    .slice(recent.findLastIndex((record) => record.restoration !== restoration) + 1)
    .map((record) => record.point);
  const rejected = attempts.filter(({ verdict }) => verdict !== "accepted" && verdict !== "evaluation-error");
  const shown = [...trail, ...rejected];
  const thetas = logDomain(shown.map(({ theta }) => theta));
  const phis = linearDomain(shown.map(({ phi }) => phi));
  return (
    <figure className="figure filter-plot">
      <figcaption>
        <span className="chip">
          <svg width="10" height="10" aria-hidden>
            <circle className="current" cx={5} cy={5} r={4.5} />
          </svg>
          iterate
        </span>
        <span className="chip">
          <svg width="10" height="10" aria-hidden>
            <path className="rejected" d={`M5 5${CROSS}`} />
          </svg>
          rejected
        </span>
        <span className="chip">
          <svg width="12" height="12" aria-hidden>
            <rect className="forbidden" width={12} height={12} />
          </svg>
          filter
        </span>
      </figcaption>
      <Plot
        label="The filter"
        x={{ domain: thetas, log: true, label: "violation θ" }}
        y={{ domain: phis, label: "barrier objective φ" }}
      >
        {({ x, y, width }) => {
          const at = ({ theta, phi }: FilterPoint): [number, number] => [
            x(clampTo(thetas, theta)),
            y(clampTo(phis, phi)),
          ];
          const [cx, cy] = at(point);
          return (
            <>
              <path className="forbidden" d={staircase(filter.map(at), width)} />
              <polyline className="trail" points={trail.map(at).join(" ")} />
              {trail.map(at).map(([cx, cy], i) => (
                <circle key={i} className="earlier" cx={cx} cy={cy} r={2.5} />
              ))}
              {rejected.map((trial, i) => (
                <path key={i} className="rejected" d={`M${at(trial)}${CROSS}`} />
              ))}
              <circle className="current" cx={cx} cy={cy} r={5} />
            </>
          );
        }}
      </Plot>
    </figure>
  );
}

/** The outline, in pixels, of all that lies above and to the right of some corner. */
function staircase(corners: readonly [number, number][], width: number): string {
  const sorted = corners.toSorted(([a], [b]) => a - b);
  if (sorted.length === 0) return "";
  let lowest = 0;
  const steps = sorted.map(([x, y]) => `H${x}V${(lowest = Math.max(lowest, y))}`);
  return `M${sorted[0][0]} 0${steps.join("")}H${width}V0Z`;
}
