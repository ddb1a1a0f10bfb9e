import type { CompiledModel } from "../../compiler/compile.ts";
import { CODES } from "../../generated/layout.ts";
import { PLAIN, type Features } from "../../lowering/dialect.ts";
import { BackendError } from "../../runtime/backend.ts";
import { Engine } from "../../runtime/cpu/engine.ts";
import { programFor } from "../../runtime/cpu/program.ts";
import type { Device, Fitting, FittingRequest } from "../../runtime/gpu/device.ts";
import { examJob } from "../../runtime/gpu/exam.ts";
import { SUBMISSION_MS } from "../../runtime/gpu/pacing.ts";
import type { Machine, Probe, Progress } from "../../runtime/machine.ts";
import { outputRecord, type RecordLayout } from "../../runtime/memory/records.ts";

/** A made-up GPU. It says nothing of any real one's speed. */
export interface Traits {
  /** A tick takes this long up to `residentSlots`, and grows with the slots from there. */
  readonly tickMs: number;
  readonly residentSlots: number;
  readonly compileMs?: number;
  readonly refusesKernel?: boolean;
  /** Changes the output record of a machine's nth result. */
  readonly corrupt?: (record: Float64Array, n: number, parts: RecordLayout<"out">["at"]) => void;
  /** After that many results its kernels do nothing, its answers fail, or they never come. */
  readonly breaks?: { readonly how: "idle" | "lost" | "silent"; readonly after: number };
  /** Its faults show only on the user's problem. */
  readonly passesExam?: boolean;
}

const sleep = (ms: number): Promise<void> =>
  new Promise((resolve) => Number.isFinite(ms) && setTimeout(resolve, ms));

/** The CPU's output record for each input record that it has seen. With these, imitating takes no processor time. */
const answers = new WeakMap<CompiledModel, Map<string, Float64Array>>();

function keyOf(record: Float64Array, { options }: FittingRequest): string {
  let hash = 0;
  for (const word of new Int32Array(record.buffer, record.byteOffset, 2 * record.length))
    hash = Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d) + word;
  return `${hash | 0} ${JSON.stringify(options)}`;
}

export class ImitatedGpu implements Device {
  readonly info = { kind: "gpu", name: "Imitation", software: false } as const;
  readonly lanes = 32;
  /** How often it was asked to compile a model, and the slots of each machine on the user's problem. */
  fittings = 0;
  readonly seatings: number[] = [];
  openMachines = 0;
  isClosed = false;
  private compiling?: Promise<void>;

  constructor(private readonly traits: Traits) {}

  async selfTest(): Promise<Features> {
    return PLAIN;
  }

  fit(request: FittingRequest): Fitting {
    const { compileMs = 0, refusesKernel } = this.traits;
    this.fittings++;
    this.compiling ??= sleep(compileMs);
    const refusal = new BackendError("the GPU could not compile the kernel factor");
    return {
      ...{ work: 1, first: 8, most: 4096, usesInterpreter: false },
      pipelines: refusesKernel ? [sleep(Infinity), Promise.reject(refusal)] : [this.compiling],
      open: (slots, instances) => this.open(request, Math.min(slots, instances)) as Promise<Machine & Probe>,
    };
  }

  close(): void {
    this.isClosed = true;
  }

  private async open(request: FittingRequest, slots: number): Promise<Machine> {
    const { compiled, options } = request;
    const isExam = compiled === examJob(false).compiled;
    const { tickMs, residentSlots, passesExam } = this.traits;
    const { corrupt, breaks }: Partial<Traits> = isExam && passesExam ? {} : this.traits;
    if (!isExam) this.seatings.push(slots);
    const cpu = await Engine.create(programFor(compiled, { options }, 1, 1));
    const known = answers.get(compiled) ?? new Map<string, Float64Array>();
    answers.set(compiled, known);
    const { inputCells, outputCells } = cpu.layout.sizes;
    const parts = outputRecord(compiled).at;

    async function answerTo(input: Float64Array<ArrayBuffer>): Promise<Float64Array> {
      const key = keyOf(input, request);
      for (let inputs = input.slice(); !known.has(key); inputs = new Float64Array()) {
        const { outputs } = await cpu.advance({ inputs, wantsPreviews: false });
        if (outputs.length > 0) known.set(key, outputs.slice());
      }
      return known.get(key)!;
    }

    const ms = tickMs * Math.max(1, slots / residentSlots);
    const ticksEach = Math.max(1, Math.min(Math.floor(SUBMISSION_MS / ms), CODES.HISTORY_TICKS));
    const queue: { ticket: number; record: Float64Array; ticksLeft: number }[] = [];
    let [tickets, ticks, work, results, busyUntil] = [0, 0, 0, 0, 0];

    async function run(inputs: Float64Array<ArrayBuffer>, doneAt: number): Promise<Progress> {
      for (let at = 0; at < inputs.length; at += inputCells) {
        const record = await answerTo(inputs.subarray(at, at + inputCells));
        queue.push({ ticket: tickets++, record, ticksLeft: record[parts.outIterations] + 1 });
      }
      const fault = breaks && results >= breaks.after ? breaks.how : undefined;
      if (fault === "lost") throw new BackendError("the GPU stopped working: its device was lost");
      await sleep(fault === "silent" ? Infinity : doneAt - performance.now());
      const finished: typeof queue = [];
      for (let tick = 0; tick < ticksEach && !fault; tick++) {
        for (let slot = Math.min(slots, queue.length) - 1; slot >= 0; slot--, work++)
          if (--queue[slot].ticksLeft === 0) finished.push(...queue.splice(slot, 1));
      }
      const outputs = new Float64Array(finished.length * outputCells);
      finished.forEach(({ ticket, record }, i) => {
        outputs.set(record, i * outputCells);
        outputs[i * outputCells + parts.outTicket] = ticket;
        corrupt?.(outputs.subarray(i * outputCells, (i + 1) * outputCells), results + i, parts);
      });
      results += finished.length;
      ticks += ticksEach;
      const pulse = { ticks, work, isBusy: queue.length > 0 };
      return { outputs, firstTick: ticks - ticksEach, history: new Uint32Array(), pulse };
    }

    let last: Promise<unknown> = Promise.resolve();
    this.openMachines++;
    return {
      layout: { ...cpu.layout, sizes: { ...cpu.layout.sizes, slots, queueCapacity: 4 * slots + 64 } },
      lanes: this.lanes,
      depth: 4,
      advance({ inputs }) {
        const doneAt = (busyUntil = Math.max(busyUntil, performance.now()) + ticksEach * ms);
        return (last = last.then(() => run(inputs, doneAt))) as Promise<Progress>;
      },
      close: () => {
        this.openMachines--;
        // Once what it was given is done, as that may still ask the CPU.
        void last.catch(() => {}).then(() => cpu.close());
      },
    };
  }
}

type Corruption = NonNullable<Traits["corrupt"]>;
const fail: Corruption = (record, _, { outStatus }) =>
  void (record[outStatus] = CODES.STATUS_RESTORATION_FAILED);
/** Lanes that miss each other's writes leave wrong numbers under a good status. */
const garble: Corruption = (record, _, { outX }) => void (record[outX] += 0.1);

/** Ways in which a device can let a visitor down. `sound` is a device that does not. */
export function letdowns(sound: Traits): Record<string, Traits> {
  const late = { ...sound, passesExam: true };
  return {
    "slow to compile": { ...sound, compileMs: 3000 },
    "never compiling": { ...sound, compileMs: Infinity },
    "refusing a kernel": { ...sound, refusesKernel: true },
    "doing nothing": { ...sound, breaks: { how: "idle", after: 0 } },
    "doing nothing from mid-batch": { ...late, breaks: { how: "idle", after: 10 } },
    "silent from mid-batch": { ...late, breaks: { how: "silent", after: 10 } },
    "lost in mid-batch": { ...late, breaks: { how: "lost", after: 10 } },
    "wrong between lanes": { ...sound, corrupt: garble },
    "wrong between lanes, on the user's problem alone": { ...late, corrupt: garble },
    "wrongly failing": { ...sound, corrupt: fail },
    "wrongly failing every third of the user's": {
      ...late,
      corrupt: (record, n, parts) => n % 3 === 2 && fail(record, n, parts),
    },
  };
}
