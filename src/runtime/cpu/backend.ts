import type { CompiledModel } from "../../compiler/compile.ts";
import { CPU_BUDGET, generateModelCode, type ModelCode } from "../../compiler/model-code.ts";
import { unitToWasm } from "../../lowering/to-wasm.ts";
import { counted } from "../../model/words.ts";
import { BackendError, type BatchEvent, type Job, type ProbingBackend } from "../backend.ts";
import { runBatch } from "../batch/batch.ts";
import { encodeConstants, type RunSettings } from "../memory/constants.ts";
import { layOut, slotBytes } from "../memory/layout.ts";
import { kernelsOfSteps, type Probe } from "../machine.ts";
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

/** The solver in f64. By default each worker has one slot, which keeps an instance in its cache. */
export function openCpuBackend(
  workers: { count: number; spawn(): WorkerHandle } = { count: 1, spawn: inThisThread },
): ProbingBackend {
  const threads: Thread[] = [];
  let isClosed = false;
  const threadAt = (index: number): Thread => {
    if (isClosed) throw new BackendError("the back end is closed");
    if (!threads[index]?.isAlive) threads[index] = new Thread(workers.spawn());
    return threads[index];
  };
  const probe = (compiled: CompiledModel, options: Job["options"]): Promise<Probe> =>
    Engine.create(programFor(compiled, { options, traced: true }, 1, 1));

  return {
    info: { kind: "cpu", name: counted(workers.count, "worker"), software: false },
    async *solve(job: Job): AsyncGenerator<BatchEvent, void> {
      const slots = Math.max(1, Math.min(job.slots ?? workers.count, job.instances.count));
      const count = Math.min(workers.count, slots);
      const answerMs = ANSWER_MS[job.watch || workers.spawn === inThisThread ? "prompt" : "unhurried"];
      const machines = Array.from({ length: count }, (_, index) => {
        const program = programFor(
          job.compiled,
          job,
          Math.ceil((slots - index) / count),
          job.instances.count,
        );
        return threadAt(index).open({ ...program, answerMs });
      });
      yield* runBatch(machines, job);
    },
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
