import type { Axis } from "../../index.ts";
import type { Parameter } from "../../tooling/index.ts";
import type { Study } from "../storage/work.ts";
import { editSource, solve } from "./actions.ts";
import { usePlayground } from "./store.ts";

/** The points of each axis, in a sweep of one and of two. */
const COUNTS = [101, 26];
export const MOST_AXES = COUNTS.length;

const { getState, setState } = usePlayground;

export function setStudy(change: Study): void {
  setState(({ study }) => ({ study: { ...study, ...change } }));
}

/** The instances are then others, so what was picked among them goes. */
export function setSweep(axes: readonly Axis[]): void {
  editSource(axes.length > 0 ? { sweep: axes } : { sweep: undefined, samples: undefined });
  setState({ brush: undefined, selection: undefined });
  solve();
}

/** Sweeps a slider over its whole range, and shows that. */
export function addSweep(name: string, { min, max, integer }: NonNullable<Parameter["range"]>): void {
  const { sweep = [] } = getState().source;
  const count = COUNTS[sweep.length];
  // An integer's points must be whole numbers, also beside a second axis.
  const step = Math.max(1, Math.ceil((max - min) / (COUNTS[1] - 1)));
  const steps = Math.floor((max - min) / step);
  const own = integer ? { to: min + step * steps, count: steps + 1 } : { to: max, count };
  // A second axis thins the first, unless that has been given its own count.
  const others = sweep.map((axis) => (axis.count === COUNTS[0] ? { ...axis, count } : axis));
  setStudy({ x: undefined, y: undefined, colour: undefined });
  setState({ upperView: "study" });
  setSweep([...others, { name, from: min, ...own }]);
}
