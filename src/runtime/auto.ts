// The CPU at once, and a GPU beside it from when it has earned that until it fails.
import type { CompiledModel } from "../compiler/compile.ts";
import {
  BackendError,
  UnfitError,
  type BackendInfo,
  type BatchEvent,
  type GpuStanding,
  type Job,
  type ProbingBackend,
} from "./backend.ts";
import { runBatch } from "./batch/batch.ts";
import type { Crew, Guest } from "./batch/guest.ts";
import type { CpuBackend } from "./cpu/backend.ts";
import type { GpuBackend } from "./gpu/backend.ts";

/** A GPU that is opened when it is first wanted. Once it has failed, it is not tried again. */
export class GpuOnProbation {
  /** Why it was dropped, as a sentence. */
  fault?: string;
  private name?: string;
  private opening?: Promise<GpuBackend | undefined>;

  /** `open` gives nothing where there is no such GPU. */
  constructor(private readonly open: () => Promise<GpuBackend | undefined>) {}

  /** Gives nothing where there is none, or once it has been dropped. */
  async backend(): Promise<GpuBackend | undefined> {
    if (this.fault) return undefined;
    const backend = await (this.opening ??= this.open());
    this.name = backend?.info.name;
    return this.fault ? undefined : backend;
  }

  guestFor(job: Job, worksAlone: boolean): Guest {
    return {
      worksAlone,
      isWarm: this.opening !== undefined || this.fault !== undefined,
      prepare: (tell) => this.prepare(job, tell),
      dismiss: (error) => this.dismiss(error),
    };
  }

  /** A model that does not suit the device is no fault of the device's. */
  dismiss(error: BackendError): GpuStanding {
    const sentence = `${error.message[0].toUpperCase()}${error.message.slice(1)}, so the CPU is solving in its place.`;
    if (error instanceof UnfitError) return { state: "unfit", name: this.name, message: sentence };
    this.fault ??= sentence;
    this.close();
    return { state: "dropped", name: this.name, message: this.fault };
  }

  close(): void {
    this.opening?.then(
      (backend) => backend?.close(),
      () => {},
    );
  }

  /** It goes on when the job ends, so that the next job finds the device ready. */
  private async prepare(job: Job, tell: (standing: GpuStanding) => void): Promise<Crew | undefined> {
    const backend = await this.backend();
    if (this.fault) throw new BackendError(this.fault);
    const name = this.name;
    if (backend) tell({ state: "preparing", name });
    const crew = await backend?.prepare(job, (pipelines) => tell({ state: "preparing", name, pipelines }));
    if (crew) tell({ state: "ready", name });
    return crew;
  }
}

/** With `gpuAlone`, the CPU only checks the GPU's answers, and takes over if that fails. */
export function openAutoBackend(
  cpu: CpuBackend,
  gpu: GpuOnProbation,
  gpuAlone: boolean = false,
): ProbingBackend {
  /** Which instances of each model the GPU answered last, a bit for each. */
  const byGpu = new WeakMap<CompiledModel, NumberSet>();
  return {
    get info(): BackendInfo {
      return gpu.fault ? { ...cpu.info, notice: gpu.fault } : cpu.info;
    },
    async *solve(job: Job): AsyncGenerator<BatchEvent, void> {
      // Where the CPU has a slot for each instance, there is nothing to share.
      const isWanted = gpuAlone || job.instances.count > cpu.slotsFor(job);
      const answered = byGpu.get(job.compiled) ?? new NumberSet();
      byGpu.set(job.compiled, answered);
      for await (const event of runBatch(
        cpu.crewFor(job, isWanted),
        { ...job, pool: cpu.pool },
        isWanted ? gpu.guestFor(job, gpuAlone) : undefined,
      )) {
        if (event.kind === "solutions")
          for (const { instance } of event.solutions) answered.set(instance, event.backend === "gpu");
        yield event;
      }
    },
    probe: cpu.probe,
    async trace(compiled, instance, ...settings) {
      const device = byGpu.get(compiled)?.has(instance.number) ? await gpu.backend() : undefined;
      return (device ?? cpu).trace(compiled, instance, ...settings);
    },
    close(): void {
      cpu.close();
      gpu.close();
    },
  };
}

class NumberSet {
  private readonly words: number[] = [];

  has(number: number): boolean {
    return Boolean((this.words[number >>> 5] >>> number) & 1);
  }

  set(number: number, isIn: boolean): void {
    if (isIn !== this.has(number)) this.words[number >>> 5] ^= 1 << number;
  }
}
