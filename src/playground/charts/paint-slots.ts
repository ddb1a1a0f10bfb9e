import { rgb } from "d3-color";
import { ACTIVITIES } from "../../tooling/index.ts";
import type { Run } from "../solver/run.ts";
import { isBrushed } from "../state/store.ts";
import type { Brush } from "../storage/work.ts";
import { activityColours, type Theme } from "../theme/colours.ts";
import { themeColour } from "../theme/use-theme.ts";
import { prepareCanvas } from "../ui/canvas.ts";
import type { Size } from "../ui/use-size.ts";
import { rasterize, sampleBetween, type Raster } from "./ticks.ts";
import type { Viewport } from "./viewport.ts";

const DIMMED_ALPHA = 45;
/** Rows at least this many pixels high are set apart by a gap. */
const ROOMY_ROW = 4;

export interface SlotPicture {
  readonly run: Pick<Run, "ticks" | "resultOf">;
  readonly viewport: Viewport;
  readonly size: Size;
  readonly theme: Theme;
  readonly brush?: Brush;
  readonly selection?: number;
}

/** Paints a cell for each slot and tick. The work grows with the pixels, not with the length of the run. */
export function paintSlots(canvas: HTMLCanvasElement, picture: SlotPicture): void {
  const { run, viewport, size, selection } = picture;
  const ticks = sampleBetween(...viewport.ticks, size.width);
  const slots = sampleBetween(...viewport.slots, size.height);
  const raster = rasterize(run.ticks, ticks, slots);
  const tickWidth = size.width / (viewport.ticks[1] - viewport.ticks[0]);
  const slotHeight = size.height / (viewport.slots[1] - viewport.slots[0]);
  const xOf = (column: number): number => (ticks.first + column * ticks.step - viewport.ticks[0]) * tickWidth;
  const yOf = (row: number): number => (slots.first + row * slots.step - viewport.slots[0]) * slotHeight;

  const cells = new OffscreenCanvas(ticks.count, slots.count);
  cells.getContext("2d")!.putImageData(new ImageData(toPixels(raster, picture), ticks.count), 0, 0);
  const context = prepareCanvas(canvas, size);
  context.imageSmoothingEnabled = false;
  context.drawImage(cells, xOf(0), yOf(0), xOf(ticks.count) - xOf(0), yOf(slots.count) - yOf(0));
  for (let row = 1; slotHeight >= ROOMY_ROW && row < slots.count; row++) {
    context.fillRect(0, Math.round(yOf(row)) - 1, size.width, 1);
  }

  const first = raster.instance.indexOf(selection ?? NaN);
  if (first < 0) return;
  const [row, from] = [Math.floor(first / ticks.count), first % ticks.count];
  const to = (raster.instance.lastIndexOf(selection!, (row + 1) * ticks.count - 1) % ticks.count) + 1;
  context.strokeStyle = themeColour("--selection");
  context.lineWidth = 2;
  context.strokeRect(xOf(from), yOf(row) - 1, xOf(to) - xOf(from), yOf(row + 1) - yOf(row) + 1);
}

function toPixels(
  { activity, instance }: Raster,
  { run, theme, brush }: SlotPicture,
): Uint8ClampedArray<ArrayBuffer> {
  const colours = ACTIVITIES.map((name) => rgb(activityColours(theme)[name]));
  const pixels = new Uint8ClampedArray(4 * activity.length);
  for (let cell = 0; cell < activity.length; cell++) {
    const { r, g, b } = colours[activity[cell]];
    const result = brush && instance[cell] >= 0 ? run.resultOf[instance[cell]] : undefined;
    pixels[4 * cell] = r;
    pixels[4 * cell + 1] = g;
    pixels[4 * cell + 2] = b;
    pixels[4 * cell + 3] = !brush || (result && isBrushed(brush, result)) ? 255 : DIMMED_ALPHA;
  }
  return pixels;
}
