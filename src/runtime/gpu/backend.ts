import type { CompiledModel } from "../../compiler/compile.ts";
import { PLAIN, type Features } from "../../lowering/dialect.ts";
import type { Options } from "../../model/options.ts";
import type { Trace } from "../../model/trace.ts";
import {
  UnfitError,
  type BackendInfo,
  type BatchEvent,
  type Instance,
  type Job,
  type ProbingBackend,
} from "../backend.ts";
import { runBatch } from "../batch/batch.ts";
import type { Crew } from "../batch/guest.ts";
import type { Machine, Probe } from "../machine.ts";
import { traceInstance } from "../trace/tracer.ts";
import { describeAdapter, findAdapter } from "./adapter.ts";
import {
  openDevice,
  type Device,
  type Fitting,
  type FittingRequest,
  type GpuChoice,
  type WebGpuDevice,
} from "./device.ts";
import { examJob, sitExam } from "./exam.ts";
import { Growth, grown } from "./growth.ts";
import { supervised } from "./supervision.ts";
import { cached, unlessAborted, withinSeconds } from "./waiting.ts";

/** With no pipeline ready for this long, the compiler is taken to hang. A software adapter's slowest takes seconds. */
const COMPILING_SECONDS = 180;
/** Models whose work differs by less than this factor share what was measured, so an edit starts where the last ended. */
const LIKE_WORK = 2;

type OnPipeline = (progress: { done: number; total: number }) => void;

/** Opens a device and tests its arithmetic. Throws a `BackendError` if there is none that can be trusted. */
export async function openGpuBackend(gpu: GPU, choice: GpuChoice = {}): Promise<GpuBackend<WebGpuDevice>> {
  const backend = new GpuBackend(await openDevice(gpu, choice));
  try {
    await backend.selfTest();
  } catch (error) {
    backend.close();
    throw error;
  }
  return backend;
}

/** Opens a device that is to work beside the CPU, so no software adapter unless that is asked for. It tests nothing yet. */
export async function findGpuBackend(gpu: GPU, choice: GpuChoice): Promise<GpuBackend | undefined> {
  const adapter = await findAdapter(gpu, choice.software).catch(() => null);
  if (!adapter || (describeAdapter(adapter).software && !choice.software)) return undefined;
  return new GpuBackend(await openDevice(gpu, choice, adapter));
}

/** Gives a device no instance until it has passed its tests, watches it at work, and finds out how much it can take. */
export class GpuBackend<Kind extends Device = Device> implements ProbingBackend {
  readonly info: BackendInfo;
  private readonly selfTests = new Map<string, Promise<Features>>();
  private readonly exams = new Map<string, Promise<void>>();
  /** Set once the device has failed with the features that its self-test showed. */
  private isHeldToPlain = false;
  private readonly growths: Growth[] = [];

  constructor(readonly device: Kind) {
    this.info = device.info;
  }

  selfTest(): Promise<Features> {
    return cached(this.selfTests, "arithmetic", () => this.compiledInTime(this.device.selfTest()));
  }

  /** Compiles what the job needs, and has the device prove itself with those kernels. */
  async prepare(job: Job, onPipeline?: OnPipeline): Promise<Crew> {
    const fitting = await this.trusted({ ...job, lanes: this.device.lanes }, onPipeline);
    const open = async (slots: number): Promise<Machine> =>
      supervised(await fitting.open(slots, job.instances.count, job), this.info.software);
    // Any few slots fill a software adapter's cores.
    const fixed = job.slots ?? (this.info.software ? fitting.first : undefined);
    return {
      info: this.info,
      open: async () => [await (fixed ? open(fixed) : grown(open, fitting, this.growthFor(fitting)))],
    };
  }

  async *solve(job: Job): AsyncGenerator<BatchEvent, void> {
    const heard: BatchEvent[] = [];
    let wake = (): void => {};
    const preparing = this.prepare(
      job,
      (progress) => (heard.push({ kind: "compiling", ...progress }), wake()),
    );
    preparing.catch(() => {});
    for (let crew: Crew | void; !job.signal?.aborted;) {
      const woken = new Promise<void>((resolve) => (wake = resolve));
      yield* heard.splice(0);
      crew = await unlessAborted(Promise.race([preparing, woken]), job.signal);
      if (crew) return yield* runBatch(crew, job);
    }
  }

  async probe(
    compiled: CompiledModel,
    options: Options,
    signal?: AbortSignal,
    lanes: number = this.device.lanes,
  ): Promise<Probe> {
    const fitting = await unlessAborted(this.trusted({ compiled, options, lanes }), signal);
    signal?.throwIfAborted();
    return fitting!.open(1, 1, { options, traced: true });
  }

  async trace(
    compiled: CompiledModel,
    instance: Instance,
    options: Options,
    signal?: AbortSignal,
    lanes?: number,
  ): Promise<Trace> {
    return traceInstance(await this.probe(compiled, options, signal, lanes), {
      compiled,
      instance,
      options,
      signal,
    });
  }

  close(): void {
    this.device.close();
  }

  /** A compiler may treat the solver otherwise than the self-test, so a device that fails gets the plain kernels to try. */
  private async trusted(request: FittingRequest, onPipeline?: OnPipeline): Promise<Fitting> {
    const { isFused, hasSubgroups } = await this.selfTest();
    const features = { isFused, hasSubgroups: hasSubgroups && request.lanes === this.device.lanes };
    if (!this.isHeldToPlain && (features.isFused || features.hasSubgroups)) {
      try {
        return await this.examined({ ...request, features }, onPipeline);
      } catch (error) {
        if (error instanceof UnfitError) throw error;
        this.isHeldToPlain = true;
      }
    }
    return this.examined({ ...request, features: PLAIN }, onPipeline);
  }

  private async examined(request: FittingRequest, onPipeline?: OnPipeline): Promise<Fitting> {
    const fitting = this.device.fit(request);
    await this.awaitPipelines(fitting, onPipeline);
    // The exam runs each of the solver's kernels that this model will.
    const { lanes, features, options } = request;
    const kernels = { lanes, features, isInterpreted: fitting.usesInterpreter, isRoomy: fitting.isRoomy };
    const isAdaptive = options.mu_strategy === "adaptive";
    await cached(this.exams, JSON.stringify([kernels, isAdaptive]), async () => {
      const job = examJob(isAdaptive);
      const own = this.device.fit({ ...job, ...kernels });
      await this.awaitPipelines(own);
      const { count } = job.instances;
      await sitExam(job, {
        info: this.info,
        open: async () => [supervised(await own.open(count, count, job), this.info.software)],
      });
    });
    return fitting;
  }

  private async awaitPipelines({ pipelines }: Fitting, onPipeline?: OnPipeline): Promise<void> {
    // A kernel that is refused is heard of at once, however long those before it take.
    const all = Promise.all(pipelines);
    all.catch(() => {});
    for (const [done, pipeline] of pipelines.entries()) {
      onPipeline?.({ done, total: pipelines.length });
      await this.compiledInTime(Promise.race([all, pipeline]));
    }
  }

  private compiledInTime<T>(work: Promise<T>): Promise<T> {
    return withinSeconds(COMPILING_SECONDS, work, "the GPU did not finish compiling the solver");
  }

  private growthFor({ work, first }: Fitting): Growth {
    const like = this.growths.find(
      (growth) => growth.work < LIKE_WORK * work && work < LIKE_WORK * growth.work,
    );
    if (like) return like;
    this.growths.push(new Growth(work, first));
    return this.growths.at(-1)!;
  }
}
