import { useRef, useState, type KeyboardEvent, type PointerEvent, type ReactNode } from "react";
import { ARROWS } from "../../scene/keys.ts";
import { Plot } from "../../ui/Plot.tsx";
import {
  clipSegment,
  contains,
  pointIn,
  scaleFrame,
  sharesOf,
  snap,
  type Frame,
  type Grid,
  type Point,
} from "../../drawing/frame.ts";
import "./plane.css";

/** Draws points of the plane. What lies far outside the frame is left out. */
export interface Pen {
  readonly width: number;
  readonly height: number;
  /** In pixels; undefined out of sight. */
  at(point: Point): { cx: number; cy: number } | undefined;
  /** An SVG path through the points. */
  through(points: readonly Point[]): string;
}

/** The start, which the reader can move. */
export interface Start {
  readonly point: Point;
  readonly onMove: (point: Point) => void;
  /** Takes a click on the plane in place of `onMove`. The start then lets the pointer through, and is not dragged. */
  readonly onPick?: (point: Point) => void;
}

interface PlaneProps {
  readonly label: string;
  readonly names: readonly string[];
  readonly frame: Frame;
  readonly start?: Start;
  readonly onHover?: (point: Point | undefined) => void;
  readonly children: (pen: Pen) => ReactNode;
}

/** An arrow key moves the start by this share of the frame. */
const NUDGE = 0.01;

/** The axes of two variables, with the start on top. A click moves the start there. */
export function Plane({ label, names, frame, start, onHover, children }: PlaneProps): ReactNode {
  return (
    <div className="plane-box">
      <Plot label={label} x={{ domain: frame[0], label: names[0] }} y={{ domain: frame[1], label: names[1] }}>
        {({ width, height }) => {
          const pen = penFor(frame, width, height);
          return (
            <>
              <svg className="plane-drawing" {...{ width, height }} aria-hidden>
                {children(pen)}
              </svg>
              {start && <StartHandle {...{ frame, pen, start, onHover }} />}
            </>
          );
        }}
      </Plot>
    </div>
  );
}

export function penFor(frame: Frame, width: number, height: number): Pen {
  const sight = scaleFrame(frame, 1.2);
  const pixels = (point: Point): Point => {
    const [across, up] = sharesOf(frame, point);
    return [Math.round(10 * across * width) / 10, Math.round(10 * (1 - up) * height) / 10];
  };
  return {
    width,
    height,
    at: (point) => (contains(sight, point) ? { cx: pixels(point)[0], cy: pixels(point)[1] } : undefined),
    through: (points) =>
      points
        .slice(1)
        .map((point, i) => clipSegment(sight, points[i], point)?.map(pixels).join("L"))
        .map((segment) => (segment ? `M${segment}` : ""))
        .join(""),
  };
}

/** Stretches a drawing in a box of `grid`'s size over the whole plane. */
export function Sheet({ grid, children }: { readonly grid: Grid; readonly children: ReactNode }): ReactNode {
  return (
    <svg viewBox={`0 0 ${grid.columns} ${grid.rows}`} preserveAspectRatio="none">
      {children}
    </svg>
  );
}

interface StartHandleProps extends Pick<PlaneProps, "frame" | "onHover"> {
  readonly pen: Pen;
  readonly start: Start;
}

function StartHandle({ frame, pen, start, onHover }: StartHandleProps): ReactNode {
  const [surface, setSurface] = useState<SVGRectElement | null>(null);
  // A click's own position is cut to whole pixels, which on a dense screen is not where the pointer is.
  const pressed = useRef(start.point);
  const place = pen.at(start.point);

  function pointUnder({ clientX, clientY }: Pick<PointerEvent, "clientX" | "clientY">): Point {
    const { left, bottom, width, height } = surface!.getBoundingClientRect();
    return snap(frame, pointIn(frame, [(clientX - left) / width, (bottom - clientY) / height]));
  }

  function nudge(event: KeyboardEvent): void {
    const arrow = ARROWS[event.key];
    if (!arrow || event.altKey) return;
    event.preventDefault();
    const [across, up] = sharesOf(frame, start.point);
    start.onMove(snap(frame, pointIn(frame, [across + NUDGE * arrow[0], up + NUDGE * arrow[1]])));
  }

  return (
    <>
      <rect
        ref={setSurface}
        className="plane-surface"
        width={pen.width}
        height={pen.height}
        onPointerUp={(event) => (pressed.current = pointUnder(event))}
        onClick={() => (start.onPick ?? start.onMove)(pressed.current)}
        onPointerMove={(event) => event.pointerType === "mouse" && onHover?.(pointUnder(event))}
        onPointerLeave={() => onHover?.(undefined)}
      />
      {place && (
        <g
          ref={keepFromScrolling}
          className="plane-start"
          transform={`translate(${place.cx},${place.cy})`}
          pointerEvents={start.onPick && "none"}
          role="application"
          aria-label={`The start, at ${start.point.join(", ")}. Arrow keys move it.`}
          tabIndex={0}
          onKeyDown={nudge}
          onPointerDown={({ currentTarget, pointerId }) => currentTarget.setPointerCapture(pointerId)}
          onPointerMove={(event) =>
            event.currentTarget.hasPointerCapture(event.pointerId) && start.onMove(pointUnder(event))
          }
        >
          <circle className="reach" r={18} />
          <circle className="halo" r={8} />
          <circle className="ring" r={8} />
          <text y={place.cy < 30 ? 23 : -14}>start</text>
        </g>
      )}
    </>
  );
}

/** `touch-action` does not hold for the inner elements of an SVG in every browser. */
function keepFromScrolling(handle: SVGGElement): () => void {
  const hold = (event: TouchEvent): void => event.preventDefault();
  handle.addEventListener("touchstart", hold, { passive: false });
  return () => handle.removeEventListener("touchstart", hold);
}
