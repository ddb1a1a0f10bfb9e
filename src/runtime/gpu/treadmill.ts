import { CODES } from "../../generated/layout.ts";
import type { Job } from "../backend.ts";
import type { Layout } from "../memory/layout.ts";
import { PAIRS } from "../memory/precision.ts";
import { inputCells, QueueCodec } from "../memory/queue.ts";
import type { Buffers } from "./buffers.ts";
import type { Treadmill } from "./stopwatch.ts";

const SAMPLES = 16;
const ENDLESS = 2 ** 31;

/** The input records of a few instances from all over the batch, without those that cannot be started. */
export function sampleInputs({ compiled, options, instances }: Job): Float64Array[] {
  const codec = new QueueCodec(compiled, options);
  return Array.from({ length: SAMPLES }, (_, i) => Math.floor((i * instances.count) / SAMPLES)).flatMap(
    (position) => {
      const record = new Float64Array(inputCells(compiled));
      return codec.encode(codec.prepare(instances.at(position)), record) ? [record] : [];
    },
  );
}

/**
 * Fills the ring of inputs, which must hold just the `samples`, and offers it over and over. Results overwrite
 * each other, and nothing reads them.
 */
export function startTreadmill(
  { sizes, offsets }: Layout,
  buffers: Buffers,
  tick: readonly GPUComputePipeline[],
  samples: readonly Float64Array[],
): Treadmill {
  const inputs = new Float64Array(samples.length * sizes.inputCells);
  samples.forEach((record, i) => inputs.set(record, i * sizes.inputCells));
  buffers.write(buffers.queue, 8 * offsets.inputs, PAIRS.encode(inputs));
  buffers.write(buffers.counters, 4 * CODES.COUNTER_OFFERED, Uint32Array.of(ENDLESS).buffer);
  return {
    slots: sizes.slots,
    // The copy makes the answer wait for the ticks.
    spin: (ticks) =>
      buffers.submit(Array.from({ length: ticks }, () => tick).flat(), sizes.slots, [
        [buffers.counters, 0, 16],
      ]),
  };
}
