import { extent, least, range } from "d3-array";
import { isSolved } from "../../index.ts";
import { rankOf } from "../drawing/sampling.ts";
import type { Run } from "../solver/run.ts";
import { isBrushed } from "../state/store.ts";
import type { Brush } from "../storage/work.ts";
import type { Colouring } from "./colouring.ts";
import type { Palette, Rgb } from "./palette.ts";

/** An instance as it is to be drawn. */
export interface Shown {
  readonly instance: number;
  readonly row: Float32Array;
  readonly colour: Rgb;
  readonly opacity: number;
  /** `dimmed` is outside the brush, or left over from the last run. */
  readonly standing: "dimmed" | "iterating" | "finished";
  /** It is then drawn in its own colour, whatever the statements say, and a dot is a cross. */
  readonly hasFailed?: boolean;
}

/** About this many lines of a dense batch are drawn strongly, so that single ones can still be followed. */
const STRONG_LINES = 70;

/** In the order of drawing: what matters most comes last. `earlier` stands in for rows that have not come yet. */
export function listShown(
  run: Pick<Run, "rows" | "resultOf" | "problem">,
  earlier: Run["rows"],
  brush: Brush | undefined,
  colouring: Colouring,
  palette: Palette,
): Shown[] {
  const count = Math.min(run.problem.count, run.problem.layout.capacity);
  const [dimmed, iterating, finished]: Omit<Shown, "colour" | "opacity">[][] = [[], [], []];
  for (let instance = 0; instance < count; instance++) {
    const [row, result] = [run.rows[instance] ?? earlier[instance], run.resultOf[instance]];
    if (!row) continue;
    if (result && isBrushed(brush, result))
      finished.push({ instance, row, standing: "finished", hasFailed: !isSolved(result.status) });
    else if (run.rows[instance] && !brush) iterating.push({ instance, row, standing: "iterating" });
    else dimmed.push({ instance, row, standing: "dimmed" });
  }

  const inGrey = (group: typeof dimmed, strength: number): Shown[] => {
    const opacity = strength * Math.max(0.2, faintness(group.length));
    return group.map((entry) => ({ ...entry, colour: palette.pending, opacity }));
  };
  // Apart, so that a few failures do not fade among many answers.
  const inColour = (failed: boolean): Shown[] => {
    const group = finished.filter(({ hasFailed }) => hasFailed === failed);
    const coloured = group.map((entry) => ({
      ...entry,
      colour: colouring.colourOf(run.resultOf[entry.instance]!),
      opacity: isStrong(entry.instance, group.length) ? 0.9 : faintness(group.length),
    }));
    return coloured.sort((a, b) => a.opacity - b.opacity);
  };
  return [...inGrey(dimmed, 0.3), ...inGrey(iterating, 0.6), ...inColour(false), ...inColour(true)];
}

/** The opacity at which `count` lines still let each other through. */
function faintness(count: number): number {
  return Math.min(0.8, Math.max(0.03, 12 / count ** 0.65));
}

function isStrong(instance: number, count: number): boolean {
  return rankOf(instance) * count < STRONG_LINES;
}

/** At most `most` finished instances, evenly spaced by number, so that they change little as more finish. */
export function sampleFinished(shown: readonly Shown[], most: number): Shown[] {
  const finished = shown.filter(({ standing }) => standing === "finished");
  if (finished.length <= most) return finished;
  const [first, last] = extent(finished, ({ instance }) => instance) as [number, number];
  const wanted = range(most).map((place) => first + ((place + 0.5) * (last - first)) / most);
  return [
    ...new Set(wanted.map((number) => least(finished, ({ instance }) => Math.abs(instance - number))!)),
  ];
}
