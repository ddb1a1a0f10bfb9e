import { extent, quantile } from "d3-array";
import { isSolved, type Axis, type Result } from "../../index.ts";
import type { Range } from "../scene/colouring.ts";
import type { Brush } from "../storage/work.ts";
import type { Channels, Quantity } from "./quantities.ts";

/** This share of the marks may lie beyond each end of the colours, so that a few outliers do not flatten them. */
const OUTLIERS = 0.02;

export interface Mark {
  readonly result: Result;
  readonly x: number;
  readonly y: number;
  readonly colour: number;
}

export interface Marks {
  readonly marks: readonly Mark[];
  readonly x: readonly [number, number];
  readonly y: readonly [number, number];
  readonly colours: Range;
  /** Where both axes are a sweep's, each mark is a cell of this size. */
  readonly cell?: { readonly x: number; readonly y: number };
}

export function marksOf(results: readonly Result[], channels: Channels, sweep: readonly Axis[] = []): Marks {
  const marks = results
    .map((result) => ({
      result,
      x: channels.x.of(result),
      y: channels.y.of(result),
      colour: channels.colour.of(result),
    }))
    .filter(({ x, y }) => Number.isFinite(x) && Number.isFinite(y));
  const axisOf = ({ key }: Quantity): Axis | undefined =>
    sweep.find(({ name, from, to }) => key === `P:${name}` && from !== to);
  const [across, up] = [axisOf(channels.x), axisOf(channels.y)];
  const stepOf = ({ from, to, count }: Axis): number => Math.abs(to - from) / (count - 1);
  const cell = across && up && across !== up ? { x: stepOf(across), y: stepOf(up) } : undefined;
  const domain = (side: "x" | "y", axis?: Axis): [number, number] => {
    const [low = 0, high = 1] = extent(axis ? [axis.from, axis.to] : marks.map((mark) => mark[side]));
    const isFlat = high - low <= 1e-7 * Math.max(Math.abs(low), 1e-2);
    const margin = cell ? cell[side] / 2 : isFlat ? 0.05 * Math.max(Math.abs(low), 1) : 0.03 * (high - low);
    return [low - margin, high + margin];
  };
  const values = marks.filter(({ result }) => isSolved(result.status)).map(({ colour }) => colour);
  const [low, high] = [OUTLIERS, 1 - OUTLIERS].map((share) => quantile(values, share) ?? 0);
  return { marks, x: domain("x", across), y: domain("y", up), colours: { low, high }, cell };
}

/** As runs of consecutive numbers, which keeps a link short. */
export function brushOf(instances: readonly number[]): Brush | undefined {
  const edges: number[] = [];
  for (const instance of instances.toSorted((a, b) => a - b)) {
    if (edges.at(-1) === instance) edges[edges.length - 1]++;
    else edges.push(instance, instance + 1);
  }
  return edges.length > 0 ? { field: "instance", edges } : undefined;
}
