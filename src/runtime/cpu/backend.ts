import type { CompiledModel } from "../../compiler/compile.ts";
import { CPU_BUDGET, generateModelCode, type ModelCode } from "../../compiler/code/model-code.ts";
import { unitToWasm } from "../../lowering/to-wasm.ts";
import { counted } from "../../model/words.ts";
import { BackendError, type BackendInfo, type Job, type ProbingBackend } from "../backend.ts";
import { runBatch } from "../batch/batch.ts";
import type { Crew } from "../batch/guest.ts";
import { encodeConstants, type RunSettings } from "../memory/constants.ts";
import { layOut, slotBytes } from "../memory/layout.ts";
import { kernelsOfSteps, type Machine, type Probe } from "../machine.ts";
import { DOUBLES } from "../memory/precision.ts";
import { inputCells, outputCells } from "../memory/queue.ts";
import { Engine, type CpuProgram } from "./engine.ts";
import { inThisThread, Thread, type WorkerHandle } from "./thread.ts";

export type { WorkerHandle };

/** What one thread's slots may take. WebAssembly's memory ends at 4 GiB, and browsers give less. */
const SLOT_MEMORY_BYTES = 2 ** 29;
const QUEUE_BYTES = 2 ** 23;

/** Each answer wakes the feeding thread. A worker that nobody watches holds nothing up by answering less often. */
const ANSWER_MS = { prompt: 20, unhurried: 60 };

const generated = new WeakMap<CompiledModel, { code: ModelCode; wasm: Uint8Array<ArrayBuffer> }>();

function codeOf(compiled: CompiledModel): { code: ModelCode; wasm: Uint8Array<ArrayBuffer> } {
  if (!generated.has(compiled)) {
    const code = generateModelCode(compiled.functions, CPU_BUDGET);
    generated.set(compiled, { code, wasm: unitToWasm(code.unit) });
  }
  return generated.get(compiled)!;
}

function programFor(
  compiled: CompiledModel,
  settings: RunSettings,
  wanted: number,
  instances: number,
): CpuProgram {
  const { code, wasm } = codeOf(compiled);
  const slots = Math.max(
    1,
    Math.min(wanted, Math.floor(SLOT_MEMORY_BYTES / slotBytes(compiled, code, 1, settings.options))),
  );
  const spare = Math.floor(QUEUE_BYTES / (8 * (inputCells(compiled) + outputCells(compiled))));
  return {
    layout: layOut(
      compiled,
      code,
      { slots, lanes: 1, queueCapacity: 2 * slots + Math.min(spare, 2048, instances) },
      settings.options,
    ),
    constants: encodeConstants(settings, DOUBLES),
    modelWasm: wasm,
    kernels: kernelsOfSteps(code, settings.options),
    watch: settings.watch === true,
    answerMs: ANSWER_MS.prompt,
  };
}

export interface Workers {
  readonly count: number;
  spawn(): WorkerHandle;
  /** Where the job does not say. By default it is one, which keeps an instance in the worker's cache. */
  slotsEach?(job: Job): number;
}

export interface CpuBackend extends ProbingBackend {
  slotsFor(job: Job): number;
  crewFor(job: Job): Crew;
}

export const MOST_WORKERS = 256;

/** The solver in f64. By default it runs in the calling thread. */
export function openCpuBackend(workers: Workers = { count: 1, spawn: inThisThread }): CpuBackend {
  if (!Number.isInteger(workers.count) || workers.count < 1 || workers.count > MOST_WORKERS)
    throw new RangeError(`workers must be a whole number from 1 to ${MOST_WORKERS}, not ${workers.count}`);
  const threads: Thread[] = [];
  let isClosed = false;
  const threadAt = (index: number): Thread => {
    if (isClosed) throw new BackendError("the back end is closed");
    if (!threads[index]?.isAlive) threads[index] = new Thread(workers.spawn());
    return threads[index];
  };
  const probe = (compiled: CompiledModel, options: Job["options"]): Promise<Probe> =>
    Engine.create(programFor(compiled, { options, traced: true }, 1, 1));

  const info: BackendInfo = { kind: "cpu", name: counted(workers.count, "worker"), software: false };
  const slotsFor = (job: Job): number =>
    Math.max(1, Math.min(job.slots ?? workers.count * (workers.slotsEach?.(job) ?? 1), job.instances.count));
  const openMachines = (job: Job): Machine[] => {
    const slots = slotsFor(job);
    const count = Math.min(workers.count, slots);
    const answerMs = ANSWER_MS[job.watch || workers.spawn === inThisThread ? "prompt" : "unhurried"];
    return Array.from({ length: count }, (_, index) => {
      const program = programFor(job.compiled, job, Math.ceil((slots - index) / count), job.instances.count);
      return threadAt(index).open({ ...program, answerMs });
    });
  };
  const crewFor = (job: Job): Crew => ({ info, open: () => openMachines(job) });

  return {
    info,
    slotsFor,
    crewFor,
    solve: (job) => runBatch(crewFor(job), job),
    probe,
    async trace(compiled, instance, options, signal) {
      const { traceInstance } = await import("../trace/tracer.ts");
      return traceInstance(await probe(compiled, options), { compiled, instance, options, signal });
    },
    close(): void {
      isClosed = true;
      for (const thread of threads.splice(0)) thread.end("the back end is closed");
    },
  };
}
