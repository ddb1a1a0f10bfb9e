import { ACTIVITIES, type Activity, type TickBlock } from "../../tooling/index.ts";

export type ActivityCounts = Record<Activity, number>;

const REFILL = ACTIVITIES.indexOf("refill");
/** A block never changes, and a long run has thousands. */
const tallies = new WeakMap<TickBlock, Uint32Array>();

function tally(cells: Uint8Array): Uint32Array {
  const counts = new Uint32Array(ACTIVITIES.length);
  for (const activity of cells) counts[activity]++;
  return counts;
}

function tallyOf(block: TickBlock): Uint32Array {
  if (!tallies.has(block)) tallies.set(block, tally(block.activity));
  return tallies.get(block)!;
}

function addUp(parts: readonly Uint32Array[]): ActivityCounts {
  const totalOf = (index: number): number => parts.reduce((total, part) => total + part[index], 0);
  return Object.fromEntries(ACTIVITIES.map((name, index) => [name, totalOf(index)])) as ActivityCounts;
}

/** How many slot-ticks went to each activity. */
export function countActivities(blocks: readonly TickBlock[]): ActivityCounts {
  return addUp(blocks.map(tallyOf));
}

/** How many slots were in each activity, each at its own latest tick. */
export function countNow(blocks: readonly TickBlock[]): ActivityCounts {
  return addUp(latestOfEachRange(blocks).map((block) => tally(block.activity.subarray(-block.slots))));
}

export function totalOf(counts: ActivityCounts): number {
  return Object.values(counts).reduce((total, count) => total + count, 0);
}

/** The share of slot-ticks that were not idle. */
export function slotUse(counts: ActivityCounts): number {
  return 1 - counts.idle / totalOf(counts);
}

function latestOfEachRange(blocks: readonly TickBlock[]): TickBlock[] {
  return [
    ...new Map(
      blocks.filter(({ ticks }) => ticks > 0).map((block) => [`${block.backend} ${block.firstSlot}`, block]),
    ).values(),
  ];
}

function endOf({ firstTick, ticks }: TickBlock): number {
  return firstTick + ticks;
}

/** The ticks that are on record. */
export interface TickRange {
  readonly first: number;
  readonly end: number;
  /** Every worker that is still reporting has come this far. */
  readonly common: number;
  /** The last tick at which a slot took a new instance. */
  readonly lastRefill: number;
}

export function rangeOfTicks(blocks: readonly TickBlock[]): TickRange {
  const latest = latestOfEachRange(blocks);
  if (latest.length === 0) return { first: 0, end: 0, common: 0, lastRefill: 0 };
  const refilled = blocks.findLast((block) => tallyOf(block)[REFILL] > 0) ?? blocks[0];
  return {
    first: blocks.reduce((first, block) => Math.min(first, block.firstTick), Infinity),
    end: Math.max(...latest.map(endOf)),
    common: Math.min(...latestOfEachRange(blocks.slice(-8 * latest.length)).map(endOf)),
    lastRefill:
      refilled.firstTick + Math.floor(Math.max(0, refilled.activity.lastIndexOf(REFILL)) / refilled.slots),
  };
}

export interface Cell {
  readonly tick: number;
  readonly slot: number;
  readonly activity: Activity;
  /** −1 in an idle slot. */
  readonly instance: number;
  /** Which solve of its script the instance was at. */
  readonly step?: number;
}

export function cellAt(
  blocks: readonly (TickBlock & { step?: Int32Array })[],
  tick: number,
  slot: number,
): Cell | undefined {
  for (const block of blocks) {
    const [column, row] = [tick - block.firstTick, slot - block.firstSlot];
    if (column < 0 || column >= block.ticks || row < 0 || row >= block.slots) continue;
    const entry = column * block.slots + row;
    const [instance, step] = [block.instance[entry], block.step?.[entry]];
    return { tick, slot, activity: ACTIVITIES[block.activity[entry]], instance, step };
  }
  return undefined;
}

/** Every `step`-th whole number from `first`, `count` times. */
export interface Sampling {
  readonly first: number;
  readonly step: number;
  readonly count: number;
}

/** Cells row by row, a row for each sampled slot. One of which nothing is known is idle. */
export interface Raster {
  readonly activity: Uint8Array;
  readonly instance: Int32Array;
}

/** The whole cells between `from` and `to`, thinned to at most `most`. */
export function sampleBetween(from: number, to: number, most: number): Sampling {
  const step = Math.max(1, Math.ceil((to - from) / most));
  const first = step * Math.floor(from / step);
  return { first, step, count: Math.max(1, Math.ceil((to - first) / step)) };
}

export function rasterize(blocks: readonly TickBlock[], ticks: Sampling, slots: Sampling): Raster {
  const activity = new Uint8Array(ticks.count * slots.count);
  const instance = new Int32Array(activity.length).fill(-1);
  const placeOf = ({ first, step, count }: Sampling, value: number): number =>
    Math.min(count, Math.max(0, Math.ceil((value - first) / step)));
  for (const block of blocks) {
    const [firstRow, endRow] = [
      placeOf(slots, block.firstSlot),
      placeOf(slots, block.firstSlot + block.slots),
    ];
    const endColumn = placeOf(ticks, endOf(block));
    for (let column = placeOf(ticks, block.firstTick); column < endColumn; column++) {
      const corner = (ticks.first + column * ticks.step - block.firstTick) * block.slots - block.firstSlot;
      for (let row = firstRow; row < endRow; row++) {
        const entry = corner + slots.first + row * slots.step;
        activity[row * ticks.count + column] = block.activity[entry];
        instance[row * ticks.count + column] = block.instance[entry];
      }
    }
  }
  return { activity, instance };
}
