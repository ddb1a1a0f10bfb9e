// What was flown, read at any time.
import { bisector } from "d3-array";
import type { SceneLayout } from "../drawing/layout.ts";
import type { Change, FlownStep, Loop } from "../solver/loop/types.ts";

/** A time that was summed in another order is still that of its step. */
const SLACK = 1e-9;

const byTime = bisector(({ time }: FlownStep) => time);

/** The place of the latest step that is not after `time`, or else 0. */
export function placeAt(steps: readonly FlownStep[], time: number): number {
  return Math.max(0, byTime.right(steps, time * (1 + SLACK)) - 1);
}

/** The time of the step that a move of the scrubber leads to. Any move forward reaches the next one at least. */
export function timeOfStep(steps: readonly FlownStep[], from: number, to: number): number {
  const [here, there] = [placeAt(steps, from), placeAt(steps, to)];
  return steps[there === here && to > from ? here + 1 : there]?.time ?? to;
}

/** From the oldest step that is kept to the latest time that every instance has reached. */
export function spanOf({ steps, time }: Loop, isOver: boolean): [number, number] {
  const flown = steps.filter((own) => own !== undefined);
  const start = Math.max(0, ...flown.map((own) => own[0].time));
  return [start, Math.max(start, ...(isOver ? flown.map((own) => own.at(-1)!.time) : [time]))];
}

/** The drawing glides from one step's to the next one's. */
export function rowAt(steps: readonly FlownStep[], time: number): Float32Array {
  const place = placeAt(steps, time);
  const [from, to] = [steps[place], steps.at(place + 1)];
  const share = to ? (time - from.time) / (to.time - from.time) : 0;
  if (share < 1e-6) return from.row;
  return from.row.map((value, cell) => value + share * (to!.row[cell] - value) || value);
}

/** The scenery as the steps of that time had it. */
export function sharedAt(layout: SceneLayout, changes: readonly Change[], time: number): Float32Array {
  return changes.findLast(({ after }) => after < time * (1 - SLACK))?.shared ?? layout.shared;
}
