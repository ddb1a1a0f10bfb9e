// Sorts the results of a map into the classes of its legend.
import { interpolateViridis, schemeObservable10 } from "d3-scale-chromatic";
import { BRANCHES, isSolved, STATUSES } from "../../../index.ts";
import type { Activity, Solution } from "../../../tooling/index.ts";
import { pointOf, sharesOf, type Frame, type Grid, type Point } from "../../drawing/frame.ts";
import { ACTIVITY_LABELS, activityColours, STATUS_COLOURS, type Theme } from "../../theme/colours.ts";
import { formatNumber } from "../../ui/format.ts";
import { describeStatus } from "./narrate.ts";
import { leadingBranch, PRECEDENCE, type Subject } from "./steps.ts";

export const MAP_MODES = ["branches", "iterations", "outcome"] as const;
export type MapMode = (typeof MAP_MODES)[number];

export interface MapClass {
  readonly label: string;
  readonly colour: string;
  readonly cells: readonly number[];
  /** Of a branch's class, whose legend links to its lesson. */
  readonly activity?: Activity;
  /** Another branch than the lesson's. */
  readonly isFaint?: boolean;
  /** Of an optimum's class. */
  readonly point?: Point;
}

export interface MapStyle {
  readonly mode: MapMode;
  readonly frame: Frame;
  readonly theme: Theme;
  readonly subject?: Subject;
}

/** The lower ends of the classes. They are fixed, so that two maps can be compared. */
const ITERATION_STEPS = [0, 4, 5, 6, 7, 8, 9, 10, 11, 12, 14, 16, 20, 25, 35, 50, 100];
/** Cool colours, as the statuses of failures are warm. */
const OPTIMUM_COLOURS = [0, 3, 7, 4, 6].map((index) => schemeObservable10[index]);
/** Two ends are one optimum if they are this close, as a share of the frame. */
const SAME_OPTIMUM = 0.01;

/** A result's instance is its cell. Classes without a cell are left out. */
export function classify(results: readonly Solution[], style: MapStyle): MapClass[] {
  const solved = results.filter(({ status }) => isSolved(status));
  const classes =
    style.mode === "branches"
      ? byBranch(results, style)
      : style.mode === "iterations"
        ? byIterations(results)
        : [...byOptimum(solved, style.frame), ...byFailure(results)];
  return classes.filter(({ cells }) => cells.length > 0);
}

function cellsWhere(
  results: readonly Solution[],
  belongs: (result: Solution, i: number) => boolean,
): number[] {
  return results.filter(belongs).map(({ instance }) => instance);
}

function byBranch(results: readonly Solution[], { subject, theme }: MapStyle): MapClass[] {
  const leading = results.map(({ branches }) => {
    const taken = BRANCHES.filter((branch) => branches[branch] > 0);
    // Nested restoration lies within restoration, which must not hide it.
    const isNested = subject === "restoration" && branches["nested-restoration"] > 0;
    return leadingBranch(taken, isNested ? undefined : subject) ?? "newton";
  });
  const order = PRECEDENCE.toSorted((a, b) => Number(b === subject) - Number(a === subject));
  return [...order, "newton" as const].map((activity) => ({
    activity,
    isFaint: order[0] === subject && activity !== subject,
    label: ACTIVITY_LABELS[activity],
    colour: activityColours(theme)[activity],
    cells: cellsWhere(results, (_, i) => leading[i] === activity),
  }));
}

function byIterations(results: readonly Solution[]): MapClass[] {
  return ITERATION_STEPS.map((least, index) => {
    const next = ITERATION_STEPS.at(index + 1) ?? Infinity;
    return {
      label: next === Infinity ? `${least} or more` : next > least + 1 ? `${least}–${next - 1}` : `${least}`,
      colour: interpolateViridis(1 - index / (ITERATION_STEPS.length - 1)),
      cells: cellsWhere(results, ({ iterations }) => iterations >= least && iterations < next),
    };
  });
}

/** The most common optima, by rising objective. The rest share one class. */
function byOptimum(solved: readonly Solution[], frame: Frame): MapClass[] {
  const groups: { first: Solution; shares: Point; cells: number[] }[] = [];
  for (const result of solved) {
    const shares = sharesOf(frame, pointOf(result.variables));
    const group = groups.find((other) =>
      shares.every((share, axis) => Math.abs(share - other.shares[axis]) < SAME_OPTIMUM),
    );
    if (group) group.cells.push(result.instance);
    else groups.push({ first: result, shares, cells: [result.instance] });
  }
  groups.sort((a, b) => b.cells.length - a.cells.length);
  const others = groups.splice(OPTIMUM_COLOURS.length).flatMap(({ cells }) => cells);
  const rounded = ({ objective }: Solution): number => Number(objective.toPrecision(3));
  groups.sort((a, b) => rounded(a.first) - rounded(b.first) || a.shares[0] - b.shares[0]);
  const named = groups.map(({ first, cells }, index) => ({
    label: `objective ${formatNumber(rounded(first), 3)}`,
    colour: OPTIMUM_COLOURS[index],
    point: pointOf(first.variables),
    cells,
  }));
  return [...named, { label: "other optima", colour: schemeObservable10[9], cells: others }];
}

function byFailure(results: readonly Solution[]): MapClass[] {
  return STATUSES.filter((status) => !isSolved(status)).map((status) => ({
    label: describeStatus(status),
    colour: STATUS_COLOURS[status],
    cells: cellsWhere(results, (result) => result.status === status),
  }));
}

/** An SVG path in a box of the grid's size, with y pointing down. */
export function pathOfCells(cells: readonly number[], { columns, rows }: Grid): string {
  return cells.map((cell) => `M${cell % columns} ${rows - 1 - Math.floor(cell / columns)}h1v1h-1z`).join("");
}
