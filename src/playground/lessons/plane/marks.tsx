// The marks of the picture, which its legend draws too.
import { useId, type CSSProperties, type ReactNode } from "react";
import type { IterationRecord } from "../../../index.ts";
import { pointOf, type Point } from "../../drawing/frame.ts";
import type { Landscape } from "../../drawing/landscape.ts";
import { BRANCH_COLOURS } from "../../theme/colours.ts";
import { Sheet, type Pen } from "./Plane.tsx";
import { leadingBranch, type Segment, type StepShape, type Subject } from "./steps.ts";
import "./marks.css";

export const CROSS = "m-4 -4l8 8m0 -8l-8 8";
export const CORRECTION: CSSProperties = { color: BRANCH_COLOURS["second-order-correction"] };
/** A path of more iterates gets no dots beyond these, except the current one. */
const MOST_DOTS = 300;

export function Contours({ landscape }: { readonly landscape: Landscape }): ReactNode {
  return (
    <Sheet grid={landscape.grid}>
      {landscape.levels.map((path, level) => (
        <path key={level} className={landscape.isOfViolation ? "level violation" : "level"} d={path} />
      ))}
    </Sheet>
  );
}

export function Constraints({ landscape }: { readonly landscape: Landscape }): ReactNode {
  const hatching = useId();
  const gap = landscape.grid.columns / 55;
  return (
    <Sheet grid={landscape.grid}>
      <pattern
        id={hatching}
        width={gap}
        height={gap}
        patternUnits="userSpaceOnUse"
        patternTransform="rotate(45)"
      >
        <rect className="hatch" width={gap / 8} height={gap} />
      </pattern>
      {!landscape.isOfViolation && <path className="veil" d={landscape.infeasible} />}
      <path className="boundary" d={landscape.infeasible} fill={`url(#${hatching})`} />
      <path className="equality" d={landscape.equalities} />
      <path className="not-evaluable" d={landscape.notEvaluable} />
    </Sheet>
  );
}

interface DotProps {
  readonly pen: Pen;
  readonly point: Point;
  readonly radius: number;
  readonly className?: string;
  readonly fill?: string;
}

export function Dot({ pen, point, radius, className, fill }: DotProps): ReactNode {
  const place = pen.at(point);
  return place && <circle {...place} r={radius} className={className} style={{ fill }} />;
}

interface TrailProps {
  readonly pen: Pen;
  readonly records: readonly IterationRecord[];
  /** The iterates after this position are faint. */
  readonly until?: number;
  readonly subject?: Subject;
  readonly isWithout?: boolean;
}

/** A solve's iterates, each in the colour of the branch that led to it. */
export function Trail({ pen, records, until = Infinity, subject, isWithout }: TrailProps): ReactNode {
  const points = records.map(({ variables }) => pointOf(variables));
  return (
    <g className={isWithout ? "trail without" : "trail"}>
      <path className="ahead" d={pen.through(points.slice(until))} />
      <path d={pen.through(points.slice(0, until + 1))} />
      {records.slice(0, MOST_DOTS).map(({ branches }, position) => {
        const branch = position <= until ? leadingBranch(branches, subject) : undefined;
        return (
          <Dot
            key={position}
            pen={pen}
            point={points[position]}
            radius={branch ? 4 : 2.5}
            className={position > until ? "ahead" : branch && "branch"}
            fill={branch && BRANCH_COLOURS[branch]}
          />
        );
      })}
      <Dot pen={pen} point={points.at(-1)!} radius={6.5} className="end" />
    </g>
  );
}

function Arrow({ pen, segment }: { readonly pen: Pen; readonly segment: Segment }): ReactNode {
  const [from, to] = segment.map(pen.at);
  const length = from && to ? Math.hypot(to.cx - from.cx, to.cy - from.cy) : 0;
  return (
    <>
      <path d={pen.through(segment)} />
      {from && to && length > 14 && (
        <path
          className="head"
          d="M-4 0l-8 -4v8z"
          transform={`translate(${to.cx},${to.cy}) rotate(${(Math.atan2(to.cy - from.cy, to.cx - from.cx) * 180) / Math.PI})`}
        />
      )}
    </>
  );
}

export function NewtonStep({ pen, shape }: { readonly pen: Pen; readonly shape: StepShape }): ReactNode {
  return (
    <g className="arrow newton">
      {shape.target && <Arrow pen={pen} segment={[shape.origin, shape.target]} />}
    </g>
  );
}

/** An iterate, with the corrections and the rejected trials on the way to it. */
export function StepMarks({ pen, shape }: { readonly pen: Pen; readonly shape: StepShape }): ReactNode {
  const crosses = shape.rejected.flatMap((point) => pen.at(point) ?? []);
  return (
    <>
      <g className="arrow" style={CORRECTION}>
        {shape.corrections.map((segment, i) => (
          <Arrow key={i} pen={pen} segment={segment} />
        ))}
      </g>

      <path className="rejected" d={crosses.map(({ cx, cy }) => `M${cx} ${cy}${CROSS}`).join("")} />
      <Dot pen={pen} point={shape.iterate} radius={5.5} className="current" />
    </>
  );
}

/** An entry of a legend. Its mark is drawn in a box 20 wide and 12 high. */
export function Key({
  label,
  children,
}: {
  readonly label: string;
  readonly children: ReactNode;
}): ReactNode {
  return (
    <span className="chip">
      <svg className="plane-drawing" width={20} height={12} aria-hidden>
        {children}
      </svg>
      {label}
    </span>
  );
}
