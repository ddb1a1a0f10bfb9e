// Runs in the worker: samples a model of two variables on a grid, and traces what the picture draws.
import { contours, type ContourMultiPolygon } from "d3-contour";
import type { Model } from "../../index.ts";
import { createEvaluator, postOrder, type Expr, type Parameter } from "../../tooling/index.ts";
import { pointIn, type Frame, type Grid, type Point } from "./frame.ts";

export interface Outline {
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
  const above = (values: Float64Array, level: number): string =>
    pathOf(tracer.contour(values as unknown as number[], level));
  const depths = heights.map((height) => -height);
  const breaches = each((i) => gaps.reduce((most, gap) => Math.max(most, -gap[i]), -Number.MAX_VALUE));
  const holes = each((i) => Number(samples.some((values) => !Number.isFinite(values[i]))));
  return {
    frame,
    grid,
    levels: levelsOf(heights).map((level) => above(depths, -level)),
    isOfViolation: relief === "violation",
    equalities: residuals.map((values) => above(values, 0)).join(""),
    infeasible: above(breaches, Number.MIN_VALUE),
    notEvaluable: above(holes, 0.5),
  };
}

function gridFor(roots: readonly Expr[]): Grid {
  const affordable = Math.sqrt(MOST_WORK / (postOrder(roots).length + 10 * roots.length));
  const quarter = Math.round(Math.max(COARSEST_COLUMNS, Math.min(FINEST_COLUMNS, affordable)) / 4);
  return { columns: 4 * quarter, rows: 3 * quarter };
}

/** The two variables and then each root, at the centre of every cell, row by row from the top. */
function sample(roots: readonly Expr[], parameters: Float64Array, frame: Frame, grid: Grid): Float64Array[] {
  const [width, height] = [grid.columns + 2 * OVERHANG, grid.rows + 2 * OVERHANG];
  const evaluate = createEvaluator(roots);
  const samples = Array.from({ length: 2 + roots.length }, () => new Float64Array(width * height));
  for (let i = 0; i < width * height; i++) {
    const [column, row] = [(i % width) - OVERHANG + 0.5, Math.floor(i / width) - OVERHANG + 0.5];
    const point = pointIn(frame, [column / grid.columns, 1 - row / grid.rows]);
    [samples[0][i], samples[1][i]] = point;
    evaluate(point, parameters).forEach((value, root) => (samples[2 + root][i] = value));
  }
  return samples;
}

/** The distance from each finite bound, positive on its allowed side, and each equality's residual. */
interface Sides {
  readonly gaps: readonly Float64Array[];
  readonly residuals: readonly Float64Array[];
}

function sidesOf(model: Model, parameters: Float64Array, samples: readonly Float64Array[]): Sides {
  const bounded = [...model.variables, ...model.constraints];
  const limits = createEvaluator(bounded.flatMap(({ lower, upper }) => [lower, upper]))([], parameters);
  const [gaps, residuals]: Float64Array[][] = [[], []];
  bounded.forEach((_, row) => {
    const [lower, upper] = limits.subarray(2 * row);
    if (Number.isFinite(lower)) (lower === upper ? residuals : gaps).push(samples[row].map((v) => v - lower));
    if (Number.isFinite(upper) && lower !== upper) gaps.push(samples[row].map((v) => upper - v));
  });
  return { gaps, residuals };
}

function violationAt({ gaps, residuals }: Sides, sample: number): number {
  const broken = gaps.reduce((sum, gap) => sum + Math.max(0, -gap[sample]), 0);
  return residuals.reduce((sum, residual) => sum + Math.abs(residual[sample]), broken);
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

function pathOf({ coordinates }: ContourMultiPolygon): string {
  const corner = (place: readonly number[]): string => place.map((at) => (at - OVERHANG).toFixed(2)).join();
  return coordinates
    .flat()
    .map((ring) => `M${ring.map(corner).join(" ")}Z`)
    .join("");
}
