// Runs in the worker: samples a model of two variables on a grid, and traces what the picture draws.
import { contours } from "d3-contour";
import type { Model } from "../../index.ts";
import { createEvaluator, postOrder, type Expr, type Parameter } from "../../tooling/index.ts";
import { pointIn, type Frame, type Grid, type Point } from "./frame.ts";
import { isZero } from "./zeros.ts";

export type Sense = "minimize" | "maximize";

export interface Outline {
  readonly sense: Sense;
  readonly names: readonly string[];
  readonly start: Point;
  readonly bounds: Frame;
  readonly sliders: readonly Parameter[];
}

/** Outlines are SVG paths in a box of `grid`'s size that covers `frame`, with y pointing down. */
export interface Landscape {
  readonly frame: Frame;
  readonly grid: Grid;
  /** Nested: each holds the points that are better than some level. */
  readonly levels: readonly string[];
  readonly isOfViolation: boolean;
  readonly equalities: string;
  /** Where an inequality or a bound is broken. */
  readonly infeasible: string;
  /** Where the model has no value. */
  readonly notEvaluable: string;
}

/** What the contours show in place of the objective: the barrier objective at some μ, or the violation. */
export type Relief = number | "violation";

const LEVELS = 14;
const FINEST_COLUMNS = 160;
const COARSEST_COLUMNS = 24;
/** In evaluations of a node: a larger model gets a coarser grid. */
const MOST_WORK = 2e7;
/** Outlines close along the samples' edge, so that lies this many cells outside the frame. */
const OVERHANG = 2;

export function outlineOf(model: Model, parameters: Float64Array): Outline {
  const roots = model.variables.flatMap(({ start, lower, upper }) => [start, lower, upper]);
  const [x, left, right, y, bottom, top] = createEvaluator(roots)([], parameters);
  return {
    sense: model.objective?.sense ?? "minimize",
    names: model.variables.map(({ name }) => name),
    start: [x, y],
    bounds: [
      [left, right],
      [bottom, top],
    ],
    sliders: model.parameters.filter(({ range, source }) => range && source === "value"),
  };
}

export function landscapeOf(
  model: Model,
  parameters: Float64Array,
  frame: Frame,
  relief?: Relief,
): Landscape {
  const roots = [...model.constraints, ...(model.objective ? [model.objective] : [])].map(({ body }) => body);
  const grid = gridFor(roots);
  const samples = sample(roots, parameters, frame, grid);
  const sides = sidesOf(model, parameters, samples);
  const { gaps, residuals } = sides;
  const sign = model.objective?.sense === "maximize" ? -1 : 1;
  const costs = model.objective ? samples.at(-1)!.map((value) => sign * value) : new Float64Array();
  const each = (value: (i: number) => number): Float64Array => samples[0].map((_, i) => value(i));
  const heights =
    relief === "violation"
      ? each((i) => violationAt(sides, i))
      : relief === undefined
        ? costs
        : costs.map((cost, i) => cost - relief * sumOfLogs(gaps, i));

  const tracer = contours().size([grid.columns + 2 * OVERHANG, grid.rows + 2 * OVERHANG]);
  const trace = (values: Float64Array, level: number): Ring[] =>
    tracer.contour(values as unknown as number[], level).coordinates.flat();
  const above = (values: Float64Array, level: number): string =>
    trace(values, level)
      .map((ring) => `M${ring.map(cornerOf).join(" ")}Z`)
      .join("");
  const zerosOf = ({ values, at }: Residual): string => {
    const residual = (place: Point): number => at(pointAt(frame, grid, place));
    return trace(values, 0)
      .map((ring) => partsOf(ring, (corner) => isZero(corner, residual)))
      .join("");
  };
  const depths = heights.map((height) => -height);
  const breaches = each((i) => gaps.reduce((most, gap) => Math.max(most, -gap[i]), -Number.MAX_VALUE));
  const holes = each((i) => Number(samples.some((values) => !Number.isFinite(values[i]))));
  return {
    frame,
    grid,
    levels: levelsOf(heights).map((level) => above(depths, -level)),
    isOfViolation: relief === "violation",
    equalities: residuals.map(zerosOf).join(""),
    infeasible: above(breaches, Number.MIN_VALUE),
    notEvaluable: above(holes, 0.5),
  };
}

function gridFor(roots: readonly Expr[]): Grid {
  const affordable = Math.sqrt(MOST_WORK / (postOrder(roots).length + 10 * roots.length));
  const quarter = Math.round(Math.max(COARSEST_COLUMNS, Math.min(FINEST_COLUMNS, affordable)) / 4);
  return { columns: 4 * quarter, rows: 3 * quarter };
}

/** From a place among the samples, whose centres lie at the halves. */
function pointAt(frame: Frame, { columns, rows }: Grid, [column, row]: Point): Point {
  return pointIn(frame, [(column - OVERHANG) / columns, 1 - (row - OVERHANG) / rows]);
}

/** The two variables and then each root, at the centre of every cell, row by row from the top. */
function sample(roots: readonly Expr[], parameters: Float64Array, frame: Frame, grid: Grid): Float64Array[] {
  const [width, height] = [grid.columns + 2 * OVERHANG, grid.rows + 2 * OVERHANG];
  const evaluate = createEvaluator(roots);
  const samples = Array.from({ length: 2 + roots.length }, () => new Float64Array(width * height));
  for (let i = 0; i < width * height; i++) {
    const point = pointAt(frame, grid, [(i % width) + 0.5, Math.floor(i / width) + 0.5]);
    [samples[0][i], samples[1][i]] = point;
    evaluate(point, parameters).forEach((value, root) => (samples[2 + root][i] = value));
  }
  return samples;
}

/** The distance from each finite bound, positive on its allowed side, and each equality's residual. */
interface Sides {
  readonly gaps: readonly Float64Array[];
  readonly residuals: readonly Residual[];
}

interface Residual {
  readonly values: Float64Array;
  readonly at: (point: Point) => number;
}

function sidesOf(model: Model, parameters: Float64Array, samples: readonly Float64Array[]): Sides {
  const bounded = [...model.variables, ...model.constraints];
  const limits = createEvaluator(bounded.flatMap(({ lower, upper }) => [lower, upper]))([], parameters);
  const gaps: Float64Array[] = [];
  const residuals: Residual[] = [];
  bounded.forEach((item, row) => {
    const [lower, upper] = limits.subarray(2 * row);
    if (Number.isFinite(lower)) {
      const values = samples[row].map((v) => v - lower);
      const body = lower === upper && "body" in item && createEvaluator([item.body]);
      if (lower !== upper) gaps.push(values);
      else
        residuals.push({ values, at: (point) => (body ? body(point, parameters)[0] : point[row]) - lower });
    }
    if (Number.isFinite(upper) && lower !== upper) gaps.push(samples[row].map((v) => upper - v));
  });
  return { gaps, residuals };
}

function violationAt({ gaps, residuals }: Sides, sample: number): number {
  const broken = gaps.reduce((sum, gap) => sum + Math.max(0, -gap[sample]), 0);
  return residuals.reduce((sum, { values }) => sum + Math.abs(values[sample]), broken);
}

function sumOfLogs(gaps: readonly Float64Array[], sample: number): number {
  return gaps.reduce((sum, gap) => sum + Math.log(gap[sample]), 0);
}

/** Levels by the share of the frame that lies below them, which suits any scale. They crowd at the bottom. */
function levelsOf(heights: Float64Array): number[] {
  const sorted = heights.filter(Number.isFinite).sort();
  const levels = Array.from({ length: LEVELS }, (_, level) => {
    const share = ((level + 1) / (LEVELS + 0.5)) ** 2;
    return sorted[Math.floor(share * sorted.length)];
  });
  return [...new Set(levels)].filter((level) => level > sorted[0]);
}

type Ring = readonly (readonly number[])[];

function cornerOf(place: readonly number[]): string {
  return place.map((at) => (at - OVERHANG).toFixed(2)).join();
}

/** The stretches of a ring whose corners all pass. */
function partsOf(ring: Ring, passes: (corner: Point) => boolean): string {
  const kept = ring.map(([column, row]) => passes([column, row]));
  const pieces = ring.map((corner, i) =>
    kept[i] && (kept[i - 1] || kept[i + 1]) ? `${kept[i - 1] ? " " : "M"}${cornerOf(corner)}` : "",
  );
  return pieces.join("");
}
