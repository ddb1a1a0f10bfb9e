import { least } from "d3-array";
import { useEffect, useRef, useState, type KeyboardEvent, type PointerEvent, type ReactNode } from "react";
import { isSolved } from "../../index.ts";
import { FAILED_COLOUR, rampOver } from "../scene/colouring.ts";
import { ARROWS } from "../scene/keys.ts";
import { select } from "../state/actions.ts";
import { isBrushed, usePlayground } from "../state/store.ts";
import { themeColour, useTheme } from "../theme/use-theme.ts";
import { prepareCanvas } from "../ui/canvas.ts";
import type { PlotArea } from "../ui/Plot.tsx";
import { brushOf, type Mark, type Marks } from "./marks.ts";

/** In pixels: how near the pointer must be to a dot, and how far it must move to begin a brush. */
const REACH = 12;
const DRAG = 4;
const DIMMED = 0.15;

type Pixel = readonly [x: number, y: number];

interface SurfaceProps {
  readonly label: string;
  readonly shown: Marks;
  readonly area: PlotArea;
  readonly onHover: (mark: Mark | undefined) => void;
}

/** The marks of a study. A click selects one, and a drag brushes those in its box. */
export function Surface({ label, shown, area, onHover }: SurfaceProps): ReactNode {
  const { marks, cell, colours } = shown;
  const { x, y, width, height } = area;
  const canvas = useRef<HTMLCanvasElement>(null);
  const theme = useTheme();
  const brush = usePlayground((state) => state.brush);
  const selection = usePlayground((state) => state.selection);
  const [box, setBox] = useState<readonly [from: Pixel, to: Pixel]>();
  const radius = Math.max(1.5, Math.min(4, 60 / Math.sqrt(marks.length)));
  const [halfWidth, halfHeight] = cell ? [(x(cell.x) - x(0)) / 2, (y(0) - y(cell.y)) / 2] : [radius, radius];

  useEffect(() => {
    const context = prepareCanvas(canvas.current!, { width, height });
    context.clearRect(0, 0, width, height);
    const outline = (mark: Mark, more: number): void => {
      context.beginPath();
      const [w, h] = [halfWidth + more, halfHeight + more];
      if (cell) context.rect(x(mark.x) - w, y(mark.y) - h, 2 * w, 2 * h);
      else context.arc(x(mark.x), y(mark.y), w, 0, 2 * Math.PI);
    };
    for (const mark of marks) {
      context.globalAlpha = isBrushed(brush, mark.result) ? 1 : DIMMED;
      context.fillStyle = isSolved(mark.result.status)
        ? rampOver(colours, theme, mark.colour)
        : FAILED_COLOUR;
      // Cells overlap a little, or seams would show between them.
      outline(mark, 0.4);
      context.fill();
    }
    const chosen = marks.find(({ result }) => result.instance === selection);
    Object.assign(context, { globalAlpha: 1, lineWidth: 2, strokeStyle: themeColour("--selection") });
    if (chosen) outline(chosen, 2);
    if (chosen) context.stroke();
    if (box) context.strokeRect(...box[0], box[1][0] - box[0][0], box[1][1] - box[0][1]);
  });

  const pixelOf = ({ nativeEvent }: PointerEvent): Pixel => [nativeEvent.offsetX, nativeEvent.offsetY];
  const offsetOf = (mark: Mark, [left, top]: Pixel): Pixel => [x(mark.x) - left, y(mark.y) - top];
  const markAt = (pixel: Pixel): Mark | undefined => {
    const nearest = least(marks, (mark) => Math.hypot(...offsetOf(mark, pixel)));
    const [across, down] = nearest ? offsetOf(nearest, pixel).map(Math.abs) : [];
    return across <= Math.max(REACH, halfWidth) && down <= Math.max(REACH, halfHeight) ? nearest : undefined;
  };
  const onPointerUp = (event: PointerEvent): void => {
    if (!box) return;
    const [from, to] = [box[0], pixelOf(event)];
    setBox(undefined);
    if (Math.hypot(to[0] - from[0], to[1] - from[1]) < DRAG) {
      const mark = markAt(to);
      if (!mark) usePlayground.setState({ brush: undefined });
      return select(mark?.result.instance);
    }
    const inside = marks.filter((mark) =>
      offsetOf(mark, from).every((offset, i) => offset * offsetOf(mark, to)[i] <= 0),
    );
    usePlayground.setState({ brush: brushOf(inside.map(({ result }) => result.instance)) });
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key === "Escape") usePlayground.setState({ brush: undefined });
    const way = ARROWS[event.key];
    if (!way) return;
    event.preventDefault();
    const here = marks.find(({ result }) => result.instance === selection);
    const ahead = (mark: Mark): boolean =>
      !here || way[0] * (mark.x - here.x) + way[1] * (mark.y - here.y) > 0;
    const next = least(marks.filter(ahead), (mark) =>
      Math.hypot(...offsetOf(mark, here ? [x(here.x), y(here.y)] : [0, height])),
    );
    if (next) select(next.result.instance);
  };

  return (
    <canvas
      ref={canvas}
      className="chart-cells"
      style={{ width, height }}
      role="application"
      tabIndex={0}
      aria-label={label}
      aria-description="Arrow keys select an instance, and Escape clears the brush."
      data-marks={`${marks.length} ${cell ? "cells" : "dots"}`}
      onPointerDown={(event) => {
        event.currentTarget.setPointerCapture(event.pointerId);
        setBox([pixelOf(event), pixelOf(event)]);
      }}
      onPointerMove={(event) => (box ? setBox([box[0], pixelOf(event)]) : onHover(markAt(pixelOf(event))))}
      onPointerLeave={() => onHover(undefined)}
      onPointerCancel={() => setBox(undefined)}
      {...{ onPointerUp, onKeyDown }}
    />
  );
}
