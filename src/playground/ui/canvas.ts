import { themeColour } from "../theme/use-theme.ts";
import type { Size } from "./use-size.ts";

/** Sizes a canvas for the screen's density and fills it with the background. The context counts CSS pixels. */
export function prepareCanvas(canvas: HTMLCanvasElement, { width, height }: Size): CanvasRenderingContext2D {
  canvas.width = Math.round(width * devicePixelRatio);
  canvas.height = Math.round(height * devicePixelRatio);
  // This keeps the canvas off the GPU, where WebKitGTK leaves a large one blank.
  const context = canvas.getContext("2d", { willReadFrequently: true })!;
  context.scale(devicePixelRatio, devicePixelRatio);
  context.fillStyle = themeColour("--surface");
  context.fillRect(0, 0, width, height);
  return context;
}
