import { scaleLinear, scaleLog, scaleSqrt, type ScaleContinuousNumeric } from "d3-scale";
import { useId, type ReactNode } from "react";
import { CHARACTER, spaceOut, ticksOf, type Axis } from "./ticks.ts";
import { useSize } from "./use-size.ts";

export type { Axis };

export type Scale = ScaleContinuousNumeric<number, number>;

/** The area inside the axes. Its scales count pixels from its own top left corner. */
export interface PlotArea {
  readonly x: Scale;
  readonly y: Scale;
  readonly width: number;
  readonly height: number;
}

interface PlotProps {
  /** What the picture shows, for those who cannot see it. */
  readonly label: string;
  readonly x: Axis;
  readonly y: Axis;
  /** Draws SVG elements, which are clipped to the area. */
  readonly children?: (area: PlotArea) => ReactNode;
  /** HTML that lies over the area. WebKit would misplace a canvas in a `foreignObject`. */
  readonly cover?: (area: PlotArea) => ReactNode;
}

const LINE = 18;
const RIGHT = 14;
/** Marks on the area's edge may reach this far beyond it. */
const BLEED = 6;

/** Axes and a grid that fill their parent. */
export function Plot({ label, x, y, children, cover }: PlotProps): ReactNode {
  const [ref, size] = useSize();
  const clip = useId();

  const top = BLEED + 2;
  const height = size.height - top - LINE * (x.label ? 2 : 1) - 2;
  const yScale = scaleOf(y, [height, 0]);
  const yTicks = ticksOf(y, yScale, height / (y.sqrt ? 55 : 34));
  const widest = Math.max(2, ...yTicks.map(({ text }) => text.length));
  const left = widest * CHARACTER + 8 + (y.label ? LINE : 0);
  const width = size.width - left - RIGHT;
  const xScale = scaleOf(x, [0, width]);
  const area = width > 0 && height > 0 && { x: xScale, y: yScale, width, height };

  return (
    <div className="plot" ref={ref}>
      {area && (
        <svg width={size.width} height={size.height} role="group" aria-label={label}>
          <g transform={`translate(${left},${top})`}>
            <g className="plot-axes" aria-hidden>
              {yTicks.map(({ at, text }) => (
                <g key={at} transform={`translate(0,${at})`}>
                  <line x2={width} />
                  <text x={-6} dy="0.32em" textAnchor="end">
                    {text}
                  </text>
                </g>
              ))}
              {spaceOut(ticksOf(x, xScale, width / 60)).map(({ at, text }) => (
                <g key={at} transform={`translate(${at},${height})`}>
                  <path d="M0 0v4" />
                  <text
                    x={Math.min(0, width + RIGHT - at - (CHARACTER * text.length) / 2)}
                    y={LINE - 1}
                    textAnchor="middle"
                  >
                    {text}
                  </text>
                </g>
              ))}
              <path d={`M0 ${height}h${width}`} />
              <text x={width / 2} y={height + 2 * LINE - 3} textAnchor="middle">
                {x.label}
              </text>
              <text transform={`translate(${LINE - 5 - left},${height / 2}) rotate(-90)`} textAnchor="middle">
                {y.label}
              </text>
            </g>
            <clipPath id={clip}>
              <rect x={-BLEED} y={-BLEED} width={width + 2 * BLEED} height={height + 2 * BLEED} />
            </clipPath>
            <g clipPath={`url(#${clip})`}>{children?.(area)}</g>
          </g>
        </svg>
      )}
      {area && cover && <div style={{ position: "absolute", left, top }}>{cover(area)}</div>}
    </div>
  );
}

function scaleOf(axis: Axis, range: readonly [number, number]): Scale {
  return (axis.log ? scaleLog() : axis.sqrt ? scaleSqrt() : scaleLinear()).domain(axis.domain).range(range);
}
