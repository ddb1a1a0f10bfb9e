import { COLORS } from "../../tooling/index.ts";
import type { Layer, SceneLayout } from "../drawing/layout.ts";
import { Pose } from "./pose.ts";

/** A point's fourth number is its width plus this times its colour's number; negative hides it. */
export const COLOUR_STEP = 32;

/** Paths, lines and dots are all segments between points. A dot is a segment of no length. */
export function isStroke({ kind }: Layer): boolean {
  return kind === "path" || kind === "line" || kind === "point";
}

export function countPoints({ kind, things }: Layer): number {
  return things.length * (kind === "line" ? 2 : 1);
}

export function listSegments({ kind, things }: Layer): [from: number, to: number][] {
  return things.flatMap(({ joined }, place): [number, number][] => {
    if (kind === "path") return joined ? [[place - 1, place]] : [];
    return [kind === "line" ? [2 * place, 2 * place + 1] : [place, place]];
  });
}

/** The number, from 1, of a thing's fixed colour; 0 where it has none. Numbers wrap round the palette. */
export function colourNumber(pose: Pose): number {
  const number = Math.round(pose.get("color"));
  return number >= 1 && number < Infinity ? ((number - 1) % COLORS.length) + 1 : 0;
}

/** Writes four numbers for each of one instance's points. */
export function writePoints(
  layout: SceneLayout,
  layer: Layer,
  row: Float32Array,
  time: number,
  target: Float32Array,
): void {
  const ends = layer.kind === "line" ? ["position", "to"] : ["position"];
  let next = 0;
  for (const thing of layer.things) {
    const pose = new Pose(layout, row, thing, time);
    const width = Math.min(COLOUR_STEP - 1, Math.max(0, pose.get("width", 0, 1)));
    const style = width + COLOUR_STEP * colourNumber(pose);
    for (const end of ends) {
      const x = (target[next++] = pose.get(end, 0));
      const y = (target[next++] = pose.get(end, 1));
      const z = (target[next++] = pose.get(end, 2));
      target[next++] = Number.isFinite(x + y + z + style) ? style : -1;
    }
  }
}
