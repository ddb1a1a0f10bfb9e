import { range } from "d3-array";
import { isSolved } from "../../index.ts";
import type { Layer, SceneLayout, Thing } from "../drawing/layout.ts";
import { Pose, type Triple } from "../scene/pose.ts";
import type { FlownStep } from "../solver/loop/types.ts";
import { placeAt } from "./history.ts";

/** A trail reaches back so many steps, and so many things of an instance leave one. */
export const TRAIL_STEPS = 45;
const MOST_TRACKED = 8;
const TAPER = 1.2;
/** A moving thing rests at its first frame before its time, and that is where it is now. */
export const NOW = -Infinity;

/** The things that leave a trail: vehicles, or else moving dots and balls, or else what there is. */
export function trackedThings({ layers }: SceneLayout): Thing[] {
  const own = layers.filter(({ varies }) => varies);
  const choices: ((layer: Layer) => boolean)[] = [
    ({ kind }) => kind === "body",
    ({ kind, moves }) => moves && (kind === "point" || kind === "sphere"),
    ({ moves }) => moves,
    ({ kind, things }) => kind !== "path" && things.length === 1,
    ({ kind }) => kind === "path",
  ];
  const chosen = choices.map((fits) => own.filter(fits)).find(({ length }) => length > 0) ?? [];
  // A plan begins where the vehicle is, and a linkage in motion ends at its tip.
  const isEnd = ({ things, moves }: Layer, place: number): boolean => !things[place + Number(moves)]?.joined;
  return chosen.flatMap((layer) => layer.things.filter((_, i) => isEnd(layer, i))).slice(0, MOST_TRACKED);
}

export function positionOf(layout: SceneLayout, row: Float32Array, thing: Thing): Triple {
  return new Pose(layout, row, thing, NOW).point();
}

/** Draws rows that hold a position and a width for each point of a trail, from its head. */
export function trailLayout(layout: SceneLayout): SceneLayout {
  const layer = (kind: Layer["kind"], things: Thing[]): Layer => ({
    ...{ kind, things, shape: "arrow" },
    ...{ varies: true, isAnswer: true, moves: false },
  });
  const point = (i: number): number[] => [4 * i, 4 * i + 1, 4 * i + 2];
  const corners = range(TRAIL_STEPS + 1).map((i) => ({
    frames: [{ position: point(i), width: [4 * i + 3] }],
    joined: i > 0,
  }));
  return {
    ...layout,
    layers: [layer("path", corners), layer("point", [{ frames: [{ position: point(0) }], joined: false }])],
  };
}

/** Where a thing has been up to `time`, at which it has `row`, and where it was at the steps that failed. */
export function trailOf(
  layout: SceneLayout,
  thing: Thing,
  steps: readonly FlownStep[],
  { time, row }: { time: number; row: Float32Array },
): { points: Float32Array; failures: Float32Array[] } {
  const end = placeAt(steps, time) + 1;
  const points = new Float32Array(4 * (TRAIL_STEPS + 1)).fill(NaN);
  const failures: Float32Array[] = [];
  const length = Math.min(TRAIL_STEPS, end);
  points.set([...positionOf(layout, row, thing), 1]);
  for (let age = 1; age <= length; age++) {
    const step = steps[end - age];
    points.set([...positionOf(layout, step.row, thing), (1 - age / length) ** TAPER], 4 * age);
    if (!isSolved(step.status)) failures.push(points.subarray(4 * age, 4 * age + 3));
  }
  return { points, failures };
}
