import type { CompiledModel } from "../../compiler/compile.ts";
import { counted } from "../../model/words.ts";
import type { BackendInfo, Job, ProbingBackend } from "../backend.ts";
import { runBatch } from "../batch/batch.ts";
import type { Crew } from "../batch/guest.ts";
import type { Station } from "../batch/station.ts";
import type { Probe } from "../machine.ts";
import type { Office } from "../office/office.ts";
import { Pool } from "./pool.ts";
import { ANSWER_MS, programFor } from "./program.ts";
import { inThisThread, type WorkerHandle } from "./thread.ts";

export { MOST_WORKERS } from "./pool.ts";
export type { WorkerHandle };

export interface Workers {
  readonly count: number;
  spawn(): WorkerHandle;
  /** Where the job does not say. By default it is one, which keeps an instance in the worker's cache. */
  slotsEach?(job: Job): number;
}

export interface CpuBackend extends ProbingBackend {
  readonly pool: Pool;
  slotsFor(job: Job): number;
  crewFor(job: Job, isBesideGpu?: boolean): Crew;
}

/** The solver in f64. By default it runs in the calling thread. */
export function openCpuBackend(workers: Workers = { count: 1, spawn: inThisThread }): CpuBackend {
  const pool = new Pool(workers.count, workers.spawn);
  const probe = async (compiled: CompiledModel, options: Job["options"]): Promise<Probe> =>
    (await import("./engine.ts")).Engine.create(programFor(compiled, { options, traced: true }, 1, 1));

  const info: BackendInfo = { kind: "cpu", name: counted(workers.count, "worker"), software: false };
  const slotsFor = (job: Job): number =>
    Math.max(1, Math.min(job.slots ?? workers.count * (workers.slotsEach?.(job) ?? 1), job.instances.count));
  const openStations = (job: Job, office: Office, isBesideGpu: boolean): Station[] => {
    const slots = slotsFor(job);
    const count = Math.min(workers.count, slots);
    const isWatched = job.watch || workers.spawn === inThisThread;
    const answerMs = ANSWER_MS[isWatched ? "prompt" : isBesideGpu || job.arrivals ? "awaited" : "unhurried"];
    // The workers start, and take in the model, while this thread generates its code.
    for (let index = 0; index < count; index++) office.placeAt(index);
    return Array.from({ length: count }, (_, index) => {
      const program = programFor(job.compiled, job, Math.ceil((slots - index) / count), job.instances.count);
      return office.seat(index, { ...program, answerMs });
    });
  };
  const crewFor = (job: Job, isBesideGpu = false): Crew => ({
    info,
    open: (office) => openStations(job, office, isBesideGpu),
  });

  return {
    info,
    pool,
    slotsFor,
    crewFor,
    solve: (job) => runBatch(crewFor(job), { ...job, pool }),
    probe,
    async trace(compiled, instance, options, signal) {
      const { traceInstance } = await import("../trace/tracer.ts");
      return traceInstance(await probe(compiled, options), { compiled, instance, options, signal });
    },
    close: () => pool.close(),
  };
}
