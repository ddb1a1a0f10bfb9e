import type { Job } from "../backend.ts";
import type { Layout, Seating } from "../memory/layout.ts";
import type { Buffers } from "./buffers.ts";
import { tickOf, type Dispatches } from "./machine.ts";
import { Stopwatch, type Clock } from "./stopwatch.ts";
import { sampleInputs, startTreadmill } from "./treadmill.ts";
import type { Rig } from "./trial.ts";
import { within } from "./waiting.ts";

/** How a back end sets up the job's model. */
export interface Fittings {
  /** Throws once the job has been stopped. */
  dispatches(lanes: number): Promise<Dispatches>;
  seat(lanes: number, slots: number): Seating;
  allocate(seating: Seating): Promise<[Layout, Buffers]>;
}

/**
 * Gives nothing if no sample of the job can be started. The job's signal makes the rig throw, so that a trial
 * which is cut short decides nothing.
 */
export function createRig(job: Job, { dispatches, seat, allocate }: Fittings, now: Clock): Rig | undefined {
  const samples = sampleInputs(job);
  if (samples.length === 0) return undefined;
  const stopwatch = new Stopwatch(now);
  return {
    now,
    compile: async (lanes, ms) => Boolean(await within(dispatches(lanes), ms)),
    async time(lanes, slots, ticks) {
      const tick = tickOf(await dispatches(lanes));
      const [layout, buffers] = await allocate({ ...seat(lanes, slots), queueCapacity: samples.length });
      try {
        return await stopwatch.time(startTreadmill(layout, buffers, tick, samples), ticks);
      } finally {
        buffers.destroy();
        job.signal?.throwIfAborted();
      }
    },
  };
}
