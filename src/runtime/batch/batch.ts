import { CODES } from "../../generated/layout.ts";
import { ACTIVITIES, type Activity, type BatchEvent, type Job } from "../backend.ts";
import type { Machine, Progress } from "../machine.ts";
import { Parcels } from "./parcels.ts";
import { QueueCodec, type Prepared } from "../memory/queue.ts";
import { BRANCHES, type Solution } from "../../model/solution.ts";

const PREVIEW_INTERVAL_MS = 120;
/** Instances that cannot be started are reported in parcels of at most this many. */
const MAX_REFUSALS = 1000;

/** Keeps the machines' queues filled until every instance has been reported. Closes the machines. */
export async function* runBatch(machines: readonly Machine[], job: Job): AsyncGenerator<BatchEvent, void> {
  const supply = new Supply(job);
  let slots = 0;
  const feeders = machines.map((machine) => {
    slots += machine.layout.sizes.slots;
    return new Feeder(machine, slots - machine.layout.sizes.slots, supply, machines.length);
  });
  let wake = (): void => {};
  const onAbort = (): void => wake();
  job.signal?.addEventListener("abort", onAbort);

  try {
    yield {
      kind: "started",
      slots,
      lanes: machines[0].lanes,
      slotBytes: 8 * machines[0].layout.sizes.slotCells,
    };
    while (!job.signal?.aborted) {
      const answered = new Promise<void>((resolve) => (wake = resolve));
      for (const feeder of feeders) feeder.feed(() => wake());
      if (supply.refused.length > 0) yield { kind: "solutions", solutions: supply.refused.splice(0) };
      if (supply.remaining === 0 && feeders.every((feeder) => feeder.backlog === 0)) return;
      if (feeders.some((feeder) => feeder.isWaiting) && !feeders.some((feeder) => feeder.hasAnswer))
        await answered;
      for (const feeder of feeders) {
        for (const event of feeder.collect()) if (!job.signal?.aborted) yield event;
      }
    }
  } finally {
    job.signal?.removeEventListener("abort", onAbort);
    for (const machine of machines) machine.close();
  }
}

/** Hands out the job's instances in order. */
class Supply {
  readonly codec: QueueCodec;
  readonly refused: Solution[] = [];
  readonly parcels = new Parcels();
  private position = 0;

  constructor(readonly job: Job) {
    this.codec = new QueueCodec(job.compiled, job.options);
  }

  get remaining(): number {
    return this.job.instances.count - this.position;
  }

  take(count: number, cells: number): { inputs: Float64Array<ArrayBuffer>; taken: Prepared[] } {
    const inputs = this.parcels.take(Math.min(count, this.remaining) * cells);
    const taken: Prepared[] = [];
    while (taken.length < count && this.remaining > 0 && this.refused.length < MAX_REFUSALS) {
      const prepared = this.codec.prepare(this.job.instances.at(this.position++));
      const record = inputs.subarray(taken.length * cells, (taken.length + 1) * cells);
      if (this.codec.encode(prepared, record)) taken.push(prepared);
      else this.refused.push(this.codec.refuse(prepared));
    }
    return {
      inputs: inputs.length === taken.length * cells ? inputs : inputs.slice(0, taken.length * cells),
      taken,
    };
  }
}

/** Talks to one machine. */
class Feeder {
  private readonly byTicket = new Map<number, Prepared>();
  private readonly answers: Progress[] = [];
  private failure: { error: unknown } | undefined;
  private tickets = 0;
  private open = 0;
  /** Results in an answer, of late. It starts high, or a quick model's slots would idle until the first. */
  private pace = 64;
  private lastPreview = 0;

  constructor(
    private readonly machine: Machine,
    private readonly firstSlot: number,
    private readonly supply: Supply,
    private readonly peers: number,
  ) {}

  get backlog(): number {
    return this.byTicket.size;
  }

  get isWaiting(): boolean {
    return this.open > 0;
  }

  get hasAnswer(): boolean {
    return this.answers.length > 0 || this.failure !== undefined;
  }

  /** Enough that no slot idles before the next answer, but no more than a fair share of the last instances. */
  private wanted(): number {
    const { slots, queueCapacity } = this.machine.layout.sizes;
    const ample = Math.min(queueCapacity, 2 * slots + Math.ceil((this.machine.depth + 2) * this.pace));
    const share = this.peers === 1 ? Infinity : slots + Math.floor(this.supply.remaining / (2 * this.peers));
    return Math.max(0, Math.min(ample, share) - this.backlog);
  }

  feed(onAnswer: () => void): void {
    while (this.open < this.machine.depth) {
      const { inputs, taken } = this.supply.take(this.wanted(), this.machine.layout.sizes.inputCells);
      for (const prepared of taken) this.byTicket.set(this.tickets++, prepared);
      if (this.backlog === 0) return;
      const wantsPreviews =
        this.supply.job.watch === true && performance.now() > this.lastPreview + PREVIEW_INTERVAL_MS;
      if (wantsPreviews) this.lastPreview = performance.now();
      this.open++;
      void this.machine
        .advance({ inputs, wantsPreviews })
        .then(
          (progress) => {
            this.answers.push(progress);
            this.supply.parcels.giveBack(inputs);
          },
          (error: unknown) => (this.failure ??= { error }),
        )
        .then(onAnswer);
    }
  }

  *collect(): Generator<BatchEvent> {
    for (const progress of this.answers.splice(0)) {
      this.open--;
      yield* this.watchEvents(progress);
      const { outputCells } = this.machine.layout.sizes;
      const solutions: Solution[] = [];
      for (let at = 0; at < progress.outputs.length; at += outputCells) {
        const record = progress.outputs.subarray(at, at + outputCells);
        solutions.push(this.supply.codec.decode(this.byTicket.get(record[0])!, record));
        this.byTicket.delete(record[0]);
      }
      this.pace = Math.max(solutions.length, 0.7 * this.pace);
      if (solutions.length > 0) yield { kind: "solutions", solutions };
    }
    if (this.failure) throw this.failure.error;
  }

  private *watchEvents({ history, firstTick, previews }: Progress): Generator<BatchEvent> {
    const { slots, variables } = this.machine.layout.sizes;
    const activity = new Uint8Array(history.length / 2);
    const instance = new Int32Array(activity.length).fill(-1);
    for (let cell = 0; cell < activity.length; cell++) {
      activity[cell] = ACTIVITY_OF_FLAGS[history[2 * cell + 1]];
      if (activity[cell] !== 0) instance[cell] = this.byTicket.get(history[2 * cell])?.instance.number ?? -1;
    }
    // A machine that runs ahead of the host ticks on for a moment after its last instance.
    const cells = Math.ceil((activity.findLastIndex(Boolean) + 1) / slots) * slots;
    if (cells === 0) return;
    const { firstSlot } = this;
    yield {
      kind: "ticks",
      firstTick,
      ticks: cells / slots,
      firstSlot,
      slots,
      activity: activity.slice(0, cells),
      instance: instance.slice(0, cells),
    };

    if (!previews) return;
    const last = instance.subarray(instance.length - slots);
    const busy = [...last.keys()].filter((slot) => last[slot] >= 0);
    const rows = new Float32Array(busy.length * variables);
    busy.forEach((slot, row) =>
      rows.set(previews.subarray(slot * variables, (slot + 1) * variables), row * variables),
    );
    yield { kind: "iterates", instances: Int32Array.from(busy, (slot) => last[slot]), variables: rows };
  }
}

/** A tick may hold several branches. It shows as the first of these, the rarest. */
const BY_RARITY: readonly Activity[] = [
  ...(["nested-restoration", "soft-restoration", "watchdog", "tiny-step", "restoration"] as const),
  ...(["barrier-switch", "second-order-correction", "backtracking", "inertia-correction"] as const),
];

const ACTIVITY_OF_FLAGS = Uint8Array.from({ length: 2 * CODES.HISTORY_REFILLED }, (_, flags) => {
  const taken: readonly Activity[] = BRANCHES.filter((_, bit) => flags & (1 << bit));
  const branch = BY_RARITY.find((name) => taken.includes(name)) ?? "newton";
  return ACTIVITIES.indexOf(
    flags & CODES.HISTORY_REFILLED ? "refill" : flags & CODES.HISTORY_BUSY ? branch : "idle",
  );
});
