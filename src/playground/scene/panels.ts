import { extent } from "d3-array";
import { scaleLinear, type ScaleLinear } from "d3-scale";
import { themeColour } from "../theme/use-theme.ts";
import { formatNumber } from "../ui/format.ts";
import type { Size } from "../ui/use-size.ts";
import type { Plot } from "../drawing/layout.ts";
import { toCss, type Palette } from "./palette.ts";
import type { Shown } from "./shown.ts";

const SMALLEST: Size = { width: 230, height: 120 };
const INSET = { left: 58, right: 20, top: 28, bottom: 30 };
/** How far a click may miss, in pixels. */
const REACH = 14;

/** A plot in its place on the canvas. One of a single variable runs along the instances. */
export interface Panel extends Plot {
  readonly x: ScaleLinear<number, number>;
  readonly y: ScaleLinear<number, number>;
}

export function arrangePanels(
  plots: readonly Plot[],
  shown: readonly Shown[],
  selected: Shown | undefined,
  instances: number,
  room: Size,
): { panels: Panel[]; height: number } {
  const mostColumns = Math.max(1, Math.floor(room.width / SMALLEST.width));
  const rows = Math.max(1, Math.ceil(plots.length / mostColumns));
  const columns = Math.ceil(plots.length / rows);
  const [width, height] = [room.width / columns, Math.max(SMALLEST.height, Math.floor(room.height / rows))];
  // Iterates on their way can be far off, so the finished instances set the scales.
  const finished = shown.filter(({ standing }) => standing !== "iterating");
  const scaled = (finished.length > 0 ? finished : shown).concat(selected ?? []);

  const panels = plots.map((plot, place): Panel => {
    const [left, top] = [(place % columns) * width, Math.floor(place / columns) * height];
    const values = scaled.flatMap(({ row }) => plot.cells.map((cell) => row[cell])).filter(Number.isFinite);
    const [low = 0, high = 1] = extent(values);
    // A range is shrunk a little, or a value just past a round bound would add a whole tick.
    const pad =
      high - low > 1e-6 * Math.max(1e-3, Math.abs(low)) ? (low - high) / 1000 : Math.abs(low) / 10 + 0.1;
    const last = (plot.cells.length > 1 ? plot.cells.length : instances) - 1;
    return {
      ...plot,
      x: scaleLinear([0, last], [left + INSET.left, left + width - INSET.right]),
      y: scaleLinear([low - pad, high + pad], [top + height - INSET.bottom, top + INSET.top]).nice(4),
    };
  });
  return { panels, height: rows * height };
}

function pointsOf({ cells, x, y }: Panel, { instance, row }: Shown): [number, number][] {
  return cells.map((cell, place) => [x(cells.length > 1 ? place : instance), y(row[cell])]);
}

export function paintPanels(
  context: CanvasRenderingContext2D,
  panels: readonly Panel[],
  shown: readonly Shown[],
  selected: Shown | undefined,
  palette: Palette,
): void {
  const [colours, width] = [shown.map(({ colour }) => toCss(colour)), shown.length > 20 ? 1.2 : 2];
  for (const panel of panels) {
    paintAxes(context, panel);
    const [[left, right], [bottom, top]] = [panel.x.range(), panel.y.range()];
    context.save();
    context.beginPath();
    context.rect(left - 6, top - 6, right - left + 12, bottom - top + 12);
    context.clip();
    shown.forEach((entry, place) => paintInstance(context, panel, entry, colours[place], width));
    if (selected) paintInstance(context, panel, selected, toCss(palette.selection), 3);
    context.restore();
  }
}

function paintInstance(
  context: CanvasRenderingContext2D,
  panel: Panel,
  entry: Shown,
  colour: string,
  width: number,
): void {
  const points = pointsOf(panel, entry);
  const isDot = points.length === 1;
  context.globalAlpha = isDot && entry.standing === "finished" ? 0.85 : entry.opacity;
  context.strokeStyle = colour;
  context.lineWidth = isDot && !entry.hasFailed ? 3.5 * width : width;
  context.lineCap = context.lineJoin = "round";
  context.beginPath();
  for (const [x, y] of points) context.lineTo(x, y);
  const [[x, y]] = points;
  const arm = entry.hasFailed ? 2 * width : 0.01;
  for (const way of isDot ? [1, -1] : []) {
    context.moveTo(x - arm, y - way * arm);
    context.lineTo(x + arm, y + way * arm);
  }
  context.stroke();
}

function paintAxes(context: CanvasRenderingContext2D, { title, labels, x, y }: Panel): void {
  const [[left, right], [bottom, top]] = [x.range(), y.range()];
  const [font, muted, grid] = [themeColour("--font"), themeColour("--text-muted"), themeColour("--grid")];
  const isSingle = labels.length === 1;
  context.font = `600 13px ${font}`;
  context.textAlign = "left";
  context.textBaseline = "middle";
  context.fillStyle = themeColour("--text");
  context.fillText(isSingle ? `${title}, by instance` : title, left, top - 15, right - left);

  context.font = `12px ${font}`;
  context.textAlign = "right";
  for (const tick of y.ticks(Math.max(2, (bottom - top) / 45))) {
    context.fillStyle = grid;
    context.fillRect(left, Math.round(y(tick)), right - left, 1);
    context.fillStyle = muted;
    context.fillText(formatNumber(tick, 7), left - 8, y(tick), INSET.left - 10);
  }
  context.textAlign = "center";
  const widest = Math.max(...labels.map((label) => context.measureText(label).width), 30);
  for (const tick of x.ticks(Math.max(1, (right - left) / (1.6 * widest + 10))).filter(Number.isInteger)) {
    context.fillText(isSingle ? `${tick}` : labels[tick], x(tick), bottom + 15);
  }
}

/** The instance that passes nearest to a pixel. */
export function pickInPanels(
  panels: readonly Panel[],
  shown: readonly Shown[],
  x: number,
  y: number,
): number | undefined {
  let picked: number | undefined;
  let nearest = REACH;
  for (const panel of panels) {
    const place = Math.min(panel.cells.length - 1, Math.max(0, panel.x.invert(x)));
    for (const entry of shown.filter(({ standing }) => standing !== "dimmed")) {
      const [from, to] = [Math.floor, Math.ceil].map((round) => entry.row[panel.cells[round(place)]]);
      const across = panel.x(panel.cells.length > 1 ? place : entry.instance) - x;
      const distance = Math.hypot(across, panel.y(from + (place % 1) * (to - from)) - y);
      if (distance < nearest) [picked, nearest] = [entry.instance, distance];
    }
  }
  return picked;
}
