import { median, range } from "d3-array";
import { isSolved } from "../../index.ts";
import type { Loop } from "../solver/loop/types.ts";

/** The iterations of all instances at one step. */
export interface StepColumn {
  readonly step: number;
  readonly least: number;
  readonly median: number;
  readonly most: number;
  readonly failed: number;
}

/** The first and the last number of the steps that are kept. */
export function stepRange(steps: Loop["steps"]): [number, number] {
  const flown = steps.filter((own) => own !== undefined);
  if (flown.length === 0) return [0, 0];
  return [Math.min(...flown.map((own) => own[0].step)), Math.max(...flown.map((own) => own.at(-1)!.step))];
}

export function columnsOf(steps: Loop["steps"], [first, last]: readonly [number, number]): StepColumn[] {
  return range(first, last + 1).flatMap((step) => {
    const solves = steps.flatMap((own) => own?.[step - own[0].step] ?? []);
    const counts = solves.map(({ iterations }) => iterations);
    if (counts.length === 0) return [];
    const failed = solves.filter(({ status }) => !isSolved(status)).length;
    return { step, least: Math.min(...counts), median: median(counts)!, most: Math.max(...counts), failed };
  });
}

/** SVG's path through points, in pixels. */
export function pathThrough(points: readonly (readonly [number, number])[]): string {
  return points.map(([x, y], i) => `${i > 0 ? "L" : "M"}${x.toFixed(1)} ${y.toFixed(1)}`).join("");
}
