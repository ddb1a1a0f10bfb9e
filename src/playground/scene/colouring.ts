import { quantile } from "d3-array";
import { BRANCHES, isSolved, STATUSES, type Status } from "../../index.ts";
import type { Activity, Solution } from "../../tooling/index.ts";
import type { ColourBy } from "../storage/work.ts";
import { activityColours, STATUS_COLOURS, type Theme } from "../theme/colours.ts";
import { ramp, toRgb, type Rgb } from "./palette.ts";

export type Outcome = Pick<Solution, "status" | "objective" | "iterations" | "branches">;

export type Legend =
  | { readonly kind: "range"; readonly low: number; readonly high: number }
  | { readonly kind: "status"; readonly statuses: readonly Status[] }
  | { readonly kind: "branch"; readonly activities: readonly Activity[] };

export interface Colouring {
  readonly legend: Legend;
  colourOf(result: Outcome): Rgb;
}

/** Whatever the colours stand for, but the status. No ramp comes near it. */
export const FAILED_COLOUR = "#ee1c3c";

/** This share of the results may lie beyond each end of the ramp, so that a few outliers do not flatten it. */
const OUTLIERS = 0.02;

export function colourResults(results: readonly Outcome[], by: ColourBy, theme: Theme): Colouring {
  const parsed = new Map<string, Rgb>();
  const colouring = (legend: Legend, pick: (result: Outcome) => string): Colouring => ({
    legend,
    colourOf: (result) => {
      const colour = by === "status" || isSolved(result.status) ? pick(result) : FAILED_COLOUR;
      if (!parsed.has(colour)) parsed.set(colour, toRgb(colour));
      return parsed.get(colour)!;
    },
  });

  if (by === "status") {
    const statuses = STATUSES.filter((status) => results.some((result) => result.status === status));
    return colouring({ kind: "status", statuses }, ({ status }) => STATUS_COLOURS[status]);
  }
  if (by === "branch") {
    const rarestOf = findRarestBranch(results);
    const present = new Set(results.filter(({ status }) => isSolved(status)).map(rarestOf));
    const activities = (["newton", ...BRANCHES] as const).filter((activity) => present.has(activity));
    return colouring({ kind: "branch", activities }, (result) => activityColours(theme)[rarestOf(result)]);
  }
  const field = by === "cost" ? "objective" : "iterations";
  const range = usualRange(results, field);
  return colouring({ kind: "range", ...range }, (result) =>
    Number.isFinite(result[field]) ? rampOver(range, theme, result[field]) : STATUS_COLOURS["invalid-model"],
  );
}

export interface Range {
  readonly low: number;
  readonly high: number;
}

/** Where nearly all solved instances lie; failing those, nearly all instances. */
export function usualRange(results: readonly Outcome[], field: "objective" | "iterations"): Range {
  const solved = results.filter(({ status }) => isSolved(status));
  const values = (solved.length > 0 ? solved : results)
    .map((result) => result[field])
    .filter(Number.isFinite);
  const [low, high] = [OUTLIERS, 1 - OUTLIERS].map((share) => quantile(values, share) ?? 0);
  return field === "iterations" ? { low: Math.round(low), high: Math.round(high) } : { low, high };
}

export function rampOver({ low, high }: Range, theme: Theme, value: number): string {
  const width = high - low;
  const tolerance = 1e-7 * Math.max(1, Math.abs(low));
  if (width > tolerance) return ramp(theme, (value - low) / width);
  return ramp(theme, Math.abs(value - low) <= tolerance ? 0.5 : Number(value > low));
}

/** Of the branches that an instance took, the one that the fewest instances of the batch took. */
function findRarestBranch(results: readonly Outcome[]): (result: Outcome) => Activity {
  const takers = BRANCHES.map((branch) => ({
    branch,
    count: results.filter((r) => r.branches[branch] > 0).length,
  }));
  takers.sort((a, b) => a.count - b.count);
  return ({ branches }) => takers.find(({ branch }) => branches[branch] > 0)?.branch ?? "newton";
}
