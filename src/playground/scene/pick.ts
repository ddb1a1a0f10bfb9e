import { Line3, Vector3 } from "three";
import type { SceneLayout } from "../drawing/layout.ts";
import type { Shown } from "./shown.ts";
import type { Sight } from "./sight.ts";
import { countPoints, listSegments, writePoints } from "./strokes.ts";

/** How far a click may miss, in pixels. */
const REACH = 12;

/** The instance whose drawing is nearest to a pixel. */
export function pickInstance(
  layout: SceneLayout,
  shown: readonly Shown[],
  time: number,
  sight: Sight,
  pixel: Vector3,
): number | undefined {
  let picked: number | undefined;
  let nearest = REACH;
  const offer = (instance: number, point: Vector3): void => {
    const distance = point.distanceTo(pixel);
    if (distance < nearest) [picked, nearest] = [instance, distance];
  };

  const [line, closest] = [new Line3(), new Vector3()];
  for (const layer of layout.layers.filter(({ varies }) => varies)) {
    const points = new Float32Array(4 * countPoints(layer));
    const onScreen = Array.from({ length: countPoints(layer) }, () => new Vector3());
    const segments = listSegments(layer);
    for (const { instance, row } of shown) {
      writePoints(layout, layer, row, time, points);
      onScreen.forEach((point, place) => sight.project(point.fromArray(points, 4 * place)));
      for (const [from, to] of segments) {
        line.set(onScreen[from], onScreen[to]);
        offer(instance, line.distanceSq() > 0 ? line.closestPointToPoint(pixel, true, closest) : line.start);
      }
    }
  }
  return picked;
}
