import { CODES } from "../../generated/layout.ts";
import { BackendError } from "../backend.ts";
import type { Layout } from "../memory/layout.ts";
import { TICK, type Machine, type Offer, type Probe, type Progress, type Step } from "../machine.ts";
import { PAIRS } from "../memory/precision.ts";
import type { Buffers, Range } from "./buffers.ts";
import { Pacer } from "./pacing.ts";

/** The pipelines that each step of a tick dispatches. */
export type Dispatches = Readonly<Record<Step, readonly GPUComputePipeline[]>>;

/**
 * Slots on a GPU. The host never waits inside a tick: each submission also copies out the results that
 * earlier ones are known to have finished.
 */
export class GpuMachine implements Machine, Probe {
  readonly depth = 4;
  readonly precision = PAIRS;
  private readonly tick: readonly GPUComputePipeline[];
  private pending: GPUComputePipeline[] = [];
  private answered: Promise<unknown> = Promise.resolve();
  private offered = 0;
  private reported = 0;
  private collected = 0;
  private ticks = 0;
  /** The time in which a submission was out, up to the latest answer. */
  private workedMs = 0;
  private answeredAt = 0;
  private readonly pacer = new Pacer(this.depth);

  constructor(
    readonly layout: Layout,
    readonly lanes: number,
    private readonly buffers: Buffers,
    private readonly dispatches: Dispatches,
    private readonly watch: boolean,
  ) {
    this.tick = TICK.flatMap((step) => dispatches[step]);
  }

  /** The one or two stretches that hold records `first` to `first + count` of a ring. */
  private ring(
    array: "inputs" | "outputs" | "history",
    cells: number,
    capacity: number,
    first: number,
    count: number,
  ): Range[] {
    const start = first % capacity;
    const before = Math.min(count, capacity - start);
    const stretch = (from: number, length: number): Range => [
      this.buffers.queue,
      8 * (this.layout.offsets[array] + from * cells),
      8 * length * cells,
    ];
    return [stretch(start, before), stretch(0, count - before)];
  }

  offer(inputs: Float64Array<ArrayBuffer>): void {
    const { inputCells, queueCapacity } = this.layout.sizes;
    const count = inputs.length / inputCells;
    if (count === 0) return;
    const cells = PAIRS.encode(inputs);
    let done = 0;
    for (const [buffer, offset, size] of this.ring(
      "inputs",
      inputCells,
      queueCapacity,
      this.offered,
      count,
    )) {
      if (size > 0) this.buffers.write(buffer, offset, cells.slice(done, (done += size)));
    }
    this.offered += count;
    this.buffers.write(this.buffers.counters, 4 * CODES.COUNTER_OFFERED, Uint32Array.of(this.offered).buffer);
  }

  advance({ inputs, wantsPreviews }: Offer): Promise<Progress> {
    this.offer(inputs);
    this.setClock(this.workedMs / 1000);
    const { slots, variables, outputCells, queueCapacity } = this.layout.sizes;
    const ticks = this.reported < this.offered ? this.pacer.ticks : 0;
    const firstTick = this.ticks;
    const ranges: Range[] = [
      [this.buffers.counters, 0, 16],
      [this.buffers.queue, 8 * this.layout.offsets.previews, wantsPreviews ? 8 * slots * variables : 0],
      ...this.ring("outputs", outputCells, queueCapacity, this.collected, this.reported - this.collected),
      ...this.ring("history", 2 * slots, CODES.HISTORY_TICKS, firstTick, this.watch ? ticks : 0),
    ];
    this.collected = this.reported;
    this.ticks += ticks;
    const submission = { firstTick, ticks, time: performance.now() };
    const { offered } = this;
    const copies = this.buffers.submit(Array.from({ length: ticks }, () => this.tick).flat(), slots, ranges);

    const progress = Promise.all([copies, this.answered]).then(
      ([[counters, previews, ...rest]]): Progress => {
        const counts = new Uint32Array(counters);
        const reported = counts[CODES.COUNTER_REPORTED];
        if (reported < this.reported || reported > offered)
          throw new BackendError("the GPU lost count of its instances");
        this.reported = reported;
        const now = performance.now();
        if (ticks > 0) this.pacer.hear(submission, now);
        this.workedMs += now - Math.max(submission.time, this.answeredAt);
        this.answeredAt = now;
        return {
          firstTick,
          pulse: { ticks: firstTick + ticks, work: counts[CODES.COUNTER_WORK], isBusy: reported < offered },
          outputs: PAIRS.decode(joined(rest[0], rest[1])),
          history: new Uint32Array(joined(rest[2], rest[3])).filter((_, word) => word % 2 === 0),
          previews: wantsPreviews
            ? new Float32Array(previews).filter((_, part) => part % 2 === 0)
            : undefined,
        };
      },
    );
    this.answered = progress;
    return progress;
  }

  setClock(seconds: number): void {
    this.buffers.write(
      this.buffers.queue,
      8 * this.layout.offsets.clock,
      PAIRS.encode(Float64Array.of(seconds)),
    );
  }

  run(step: Step): void {
    this.pending.push(...this.dispatches[step]);
  }

  private async flush(range: Range): Promise<ArrayBuffer> {
    return (await this.buffers.submit(this.pending.splice(0), 1, [range]))[0];
  }

  readSlot(): Promise<ArrayBuffer> {
    return this.flush([this.buffers.slots, 0, 8 * this.layout.sizes.slotCells]);
  }

  writeSlot(cells: ArrayBuffer): void {
    this.buffers.write(this.buffers.slots, 0, cells);
  }

  async readOutput(): Promise<Float64Array> {
    return PAIRS.decode(await this.flush(this.ring("outputs", this.layout.sizes.outputCells, 1, 0, 1)[0]));
  }

  close(): void {
    this.buffers.destroy();
  }
}

function joined(first: ArrayBuffer, second: ArrayBuffer): ArrayBuffer {
  if (second.byteLength === 0) return first;
  const bytes = new Uint8Array(first.byteLength + second.byteLength);
  bytes.set(new Uint8Array(first));
  bytes.set(new Uint8Array(second), first.byteLength);
  return bytes.buffer;
}
