import type { TickBlock } from "../../../tooling/index.ts";

/** The record as it stood when `tick` had just been made. */
export function ticksUntil(blocks: readonly TickBlock[], tick: number): TickBlock[] {
  return blocks
    .filter(({ firstTick }) => firstTick <= tick)
    .map((block) => {
      const ticks = Math.min(block.ticks, tick + 1 - block.firstTick);
      const [activity, instance] = [block.activity, block.instance].map((cells) =>
        cells.subarray(0, ticks * block.slots),
      );
      return { ...block, ticks, activity, instance } as TickBlock;
    });
}
