// The two searches of a trial. Both time whole ticks of a batch's own model.
import { BackendError } from "../backend.ts";
import type { LaneCandidates } from "./lanes.ts";
import { SUBMISSION_MS } from "./pacing.ts";
import type { Timing } from "./stopwatch.ts";

/** One model on one device. Both methods throw a `BackendError` where the device refuses. */
export interface Rig {
  /** Whether the pipelines for that many lanes are ready within the time. */
  compile(lanes: number, withinMs: number): Promise<boolean>;
  /** The timing may be of fewer slots, if no more fit. */
  time(lanes: number, slots: number, ticks?: number): Promise<Timing>;
  now(): number;
}

/** A smaller gain in throughput could be noise, and runs should choose alike. */
const CLEAR_GAIN = 1.15;
/** Slots grow by this factor from one timing to the next. */
const GROWTH = 4;
/** Slots grow only as far as a tick would take this long if none of the new ones ran side by side. */
const WORST_TICK_MS = 800;
/** No lane count is waited for beyond this, from the start of the search. Compiling takes most of it. */
const LANE_SEARCH_MS = 10_000;

/** A tick's milliseconds, as well as they are known. */
function tickMs({ least, most }: Timing): number {
  return (least + most) / 2;
}

function slotsPerMs(timing: Timing): number {
  return timing.slots / tickMs(timing);
}

/** What the device refuses ends a search, which keeps what it has found. */
async function unlessRefused<T>(work: Promise<T>): Promise<T | undefined> {
  try {
    return await work;
  } catch (error) {
    if (error instanceof BackendError) return undefined;
    throw error;
  }
}

/**
 * A tick takes one slot's time until the device is full, and from there on grows with the slots. This finds
 * enough slots to fill the device, or as many as keep a tick within a submission's time. Where one slot alone
 * takes longer, it finds as many as add little to that. Gives nothing if not even the first could be timed.
 */
export async function findSlots(
  rig: Rig,
  lanes: number,
  range: { first: number; most: number },
): Promise<number | undefined> {
  let last = await unlessRefused(rig.time(lanes, Math.min(range.first, range.most)));
  if (!last) return undefined;
  const aimAfter = (timing: Timing): number => Math.max(SUBMISSION_MS, 1.25 * tickMs(timing));
  let aim = aimAfter(last);
  let best = last;
  let most = range.most;
  while (last.slots < most && tickMs(last) < aim) {
    const slots = Math.min(most, Math.floor(last.slots * Math.min(GROWTH, WORST_TICK_MS / last.most)));
    if (slots <= last.slots) break;
    const next: Timing | undefined = await unlessRefused(rig.time(lanes, slots));
    if (!next) {
      most = last.slots;
      break;
    }
    // Twice what fills the device keeps it full while slots are in different branches.
    if (slotsPerMs(next) < CLEAR_GAIN * slotsPerMs(last)) most = Math.min(most, 2 * last.slots);
    if (slotsPerMs(next) > slotsPerMs(best)) best = next;
    aim = Math.min(aim, aimAfter(next));
    last = next;
  }
  return Math.max(1, Math.min(most, Math.floor(aim * slotsPerMs(best))));
}

/** Walks away from the usual count for as long as each step is a clear gain. */
export async function findLanes(
  rig: Rig,
  { usual, wider, narrower }: LaneCandidates,
  slots: number,
): Promise<number> {
  const deadline = rig.now() + LANE_SEARCH_MS;
  let best = usual;
  for (const direction of [wider, narrower]) {
    for (const lanes of direction) {
      if (rig.now() >= deadline || !(await unlessRefused(rig.compile(lanes, deadline - rig.now())))) break;
      if (!(await unlessRefused(beats(rig, lanes, best, slots)))) break;
      best = lanes;
    }
    if (best !== usual) break;
  }
  return best;
}

/**
 * The challenger at its slowest must beat the holder at its fastest. The holder is timed before and after it, so
 * a device that is speeding up, or one disturbed timing, does not unseat the holder.
 */
async function beats(rig: Rig, challenger: number, holder: number, slots: number): Promise<boolean> {
  const before = await rig.time(holder, slots);
  if (2 * before.most > WORST_TICK_MS) return false;
  const challenge = await rig.time(challenger, slots, before.ticks);
  const isBeaten = (held: Timing): boolean =>
    challenge.slots / challenge.most > (CLEAR_GAIN * held.slots) / held.least;
  return isBeaten(before) && isBeaten(await rig.time(holder, slots, before.ticks));
}
