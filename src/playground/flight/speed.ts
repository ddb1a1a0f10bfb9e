import { sum } from "d3-array";
import { LONGEST_WAIT } from "../solver/loop/pacer.ts";
import type { Loop } from "../solver/loop/types.ts";

const RECENT_BEATS = 15;
/** At this share of real time, or more, the solver counts as keeping up. */
export const KEEPS_UP = 0.95;

/** The share of real time at which the latest steps were flown: 1 unless the solver fell behind. */
export function realSpeed({ beats }: Pick<Loop, "beats">, count: number = RECENT_BEATS): number {
  const recent = beats.slice(-count);
  const spent = sum(recent, ({ allowed, taken }) => Math.max(allowed, taken));
  return spent > 0 ? sum(recent, ({ allowed }) => allowed) / spent : 1;
}

/** The model's seconds for each of ours, when nothing is behind: 1 unless its steps are very long. */
export function shownRate({ steps }: Pick<Loop, "steps">): number {
  return Math.max(1, (steps.find(Boolean)?.at(-1)?.duration ?? 0) / LONGEST_WAIT);
}
