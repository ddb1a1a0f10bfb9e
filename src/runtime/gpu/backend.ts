import type { CompiledModel } from "../../compiler/compile.ts";
import { generateModelCode, GPU_BUDGET, type ModelCode } from "../../compiler/model-code.ts";
import {
  BackendError,
  type BackendInfo,
  type BatchEvent,
  type Instance,
  type Job,
  type ProbingBackend,
} from "../backend.ts";
import { runBatch } from "../batch/batch.ts";
import { encodeConstants, type RunSettings } from "../memory/constants.ts";
import { layOut, type Layout, type Seating } from "../memory/layout.ts";
import { kernelsOfSteps, TICK, type Probe, type Step, type StepKernel } from "../machine.ts";
import type { Options } from "../../model/options.ts";
import { PAIRS } from "../memory/precision.ts";
import type { Trace } from "../../model/trace.ts";
import { traceInstance } from "../trace/tracer.ts";
import { describeAdapter, findAdapter } from "./adapter.ts";
import { Buffers, deviceFault } from "./buffers.ts";
import { checkLanes, laneCandidates, only } from "./lanes.ts";
import { GpuMachine, type Dispatches } from "./machine.ts";
import { kernelSource, Pipelines, type Waiter } from "./pipelines.ts";
import { createRig, type Fittings } from "./rig.ts";
import { chooseSeating, MAX_BUFFER_BYTES, slotWork } from "./seating.ts";
import { checkPrecision } from "./self-test.ts";
import type { Clock } from "./stopwatch.ts";
import { tunerOf, type Demand, type ModelSize, type Tuner } from "./tuner.ts";
import { outcomeOf, unlessAborted } from "./waiting.ts";

export interface GpuChoice {
  /** Asks for the software adapter. */
  readonly software?: boolean;
  /** Of each slot: a power of two, at most 256. By default the adapter and a trial decide. */
  readonly lanes?: number;
  /** Asks for no more than every WebGPU device must give. */
  readonly defaultLimits?: boolean;
  readonly wait?: Waiter;
  /** What trials are timed by. */
  readonly clock?: Clock;
}

/** Opens a device and tests its arithmetic. Throws a `BackendError` if there is none that can be trusted. */
export async function openGpuBackend(gpu: GPU, choice: GpuChoice = {}): Promise<GpuBackend> {
  const adapter = await findAdapter(gpu, choice.software);
  if (!adapter) throw new BackendError(`there is no ${choice.software ? "software " : ""}WebGPU adapter`);
  const bytes = Math.min(
    adapter.limits.maxStorageBufferBindingSize,
    adapter.limits.maxBufferSize,
    MAX_BUFFER_BYTES,
  );
  const requiredLimits = choice.defaultLimits
    ? undefined
    : { maxStorageBufferBindingSize: bytes, maxBufferSize: Math.max(bytes, 2 ** 28) };
  const device = await adapter
    .requestDevice({ requiredLimits })
    .catch((error: unknown) => Promise.reject(deviceFault(error)));
  const backend = new GpuBackend(gpu, adapter, new Pipelines(device, choice.wait), choice);
  try {
    if (choice.lanes !== undefined) checkLanes(choice.lanes, device.limits);
    await checkPrecision(backend.pipelines);
  } catch (error) {
    backend.close();
    throw error instanceof RangeError ? error : deviceFault(error);
  }
  return backend;
}

export class GpuBackend implements ProbingBackend {
  readonly info: BackendInfo;
  private readonly tuner: Tuner;
  private readonly clock: Clock;
  /** The lanes of each model's latest batch. */
  private readonly lanesUsed = new WeakMap<CompiledModel, number>();
  private readonly codes = new WeakMap<CompiledModel, ModelCode>();

  constructor(
    // Node's binding crashes if these two are collected while the device lives.
    readonly gpu: GPU,
    readonly adapter: GPUAdapter,
    readonly pipelines: Pipelines,
    choice: GpuChoice,
  ) {
    this.info = describeAdapter(adapter);
    this.clock = choice.clock ?? (() => performance.now());
    const { lanes, defaultLimits } = choice;
    const candidates =
      lanes === undefined
        ? laneCandidates(adapter.info, pipelines.device.limits, this.info.software)
        : only(lanes);
    this.tuner = tunerOf(gpu, `${this.info.name} ${lanes} ${defaultLimits}`, candidates);
  }

  private codeOf(compiled: CompiledModel): ModelCode {
    if (!this.codes.has(compiled))
      this.codes.set(compiled, generateModelCode(compiled.functions, GPU_BUDGET));
    return this.codes.get(compiled)!;
  }

  private pipelineOf(kernel: StepKernel, code: ModelCode, lanes: number): Promise<GPUComputePipeline> {
    return kernel.owner === "solver"
      ? this.pipelines.solver(kernel, lanes)
      : this.pipelines.model(kernel.name, kernelSource(kernel, lanes, code.unit.routines));
  }

  /** Yields as pipelines become ready. Returns nothing if the signal comes first. */
  private async *compile(
    code: ModelCode,
    lanes: number,
    { options, signal }: Pick<Job, "options" | "signal">,
  ): AsyncGenerator<BatchEvent, Dispatches | undefined> {
    const compiling = Object.entries(kernelsOfSteps(code, options)).flatMap(([step, kernels]) =>
      kernels.map((kernel) => ({ step, pipeline: this.pipelineOf(kernel, code, lanes) })),
    );
    for (const { pipeline } of compiling) pipeline.catch(() => {});
    const dispatches = Object.fromEntries(TICK.map((step) => [step, [] as GPUComputePipeline[]]));
    for (const [done, { step, pipeline }] of compiling.entries()) {
      yield { kind: "compiling", done, total: compiling.length };
      const ready = await unlessAborted(pipeline, signal);
      if (!ready) return undefined;
      dispatches[step].push(ready);
    }
    return dispatches as Record<Step, GPUComputePipeline[]>;
  }

  private async dispatchesOf(
    compiled: CompiledModel,
    lanes: number,
    job: Pick<Job, "options" | "signal">,
  ): Promise<Dispatches> {
    const dispatches = await outcomeOf(this.compile(this.codeOf(compiled), lanes, job));
    job.signal?.throwIfAborted();
    return dispatches!;
  }

  private seat(
    compiled: CompiledModel,
    lanes: number,
    request: { instances: number; slots?: number; options: Options },
  ): Seating {
    const device = { limits: this.pipelines.device.limits, lanes, isSoftware: this.info.software };
    return chooseSeating(compiled, this.codeOf(compiled), device, request);
  }

  private async allocate(
    compiled: CompiledModel,
    seating: Seating,
    settings: RunSettings,
  ): Promise<[Layout, Buffers]> {
    const layout = layOut(compiled, this.codeOf(compiled), seating, settings.options);
    const buffers = await Buffers.create(this.pipelines, {
      header: { ...layout.sizes, ...layout.offsets },
      tables: layout.tables,
      constants: encodeConstants(settings, PAIRS),
      slotBytes: 8 * seating.slots * layout.sizes.slotCells,
      queueBytes: 8 * layout.queueCells,
    });
    return [layout, buffers];
  }

  private async openMachine(
    compiled: CompiledModel,
    seating: Seating,
    dispatches: Dispatches,
    settings: RunSettings,
  ): Promise<GpuMachine> {
    const [layout, buffers] = await this.allocate(compiled, seating, settings);
    return new GpuMachine(layout, seating.lanes, buffers, dispatches, settings.watch === true);
  }

  private sizeOf(compiled: CompiledModel): ModelSize {
    const { variables, constraints } = compiled.model;
    return {
      unknowns: variables.length + constraints.length,
      work: slotWork(compiled, this.codeOf(compiled), this.tuner.usualLanes),
    };
  }

  private demandOf({ compiled, instances, slots, watch, options }: Job): Demand {
    const seated = (slots?: number): number =>
      this.seat(compiled, this.tuner.usualLanes, { instances: Infinity, slots, options }).slots;
    return {
      ...this.sizeOf(compiled),
      instances: instances.count,
      isWatched: watch === true,
      slots,
      guess: seated(),
      most: seated(Infinity),
    };
  }

  /** A software adapter has no trial: it has one lane count, and any few slots fill its cores. */
  async tune(job: Job): Promise<void> {
    if (this.info.software) return;
    const demand = this.demandOf(job);
    if (!this.tuner.wantsTrial(demand)) return;
    const { compiled, options, signal } = job;
    const fittings: Fittings = {
      dispatches: (lanes) => this.dispatchesOf(compiled, lanes, job),
      seat: (lanes, slots) => this.seat(compiled, lanes, { instances: slots, slots, options }),
      allocate: (seating) => this.allocate(compiled, seating, { options }),
    };
    const rig = createRig(job, fittings, this.clock);
    if (rig) await unlessAborted(this.tuner.runTrial(rig, demand), signal);
  }

  async *solve(job: Job): AsyncGenerator<BatchEvent, void> {
    const { compiled } = job;
    const [code, size] = [this.codeOf(compiled), this.sizeOf(compiled)];
    const before = this.tuner.lanesFor(size);
    let dispatches = yield* this.compile(code, before, job);
    if (!dispatches) return;
    await this.tune(job);
    const lanes = this.tuner.lanesFor(size);
    if (lanes !== before) dispatches = yield* this.compile(code, lanes, job);
    if (!dispatches || job.signal?.aborted) return;
    this.lanesUsed.set(compiled, lanes);
    const slots = job.slots ?? this.tuner.slotsFor(size);
    const seating = this.seat(compiled, lanes, {
      instances: job.instances.count,
      slots,
      options: job.options,
    });
    yield* runBatch([await this.openMachine(compiled, seating, dispatches, job)], job);
  }

  async probe(
    compiled: CompiledModel,
    options: Options,
    signal?: AbortSignal,
    lanes: number = this.lanesUsed.get(compiled) ?? this.tuner.lanesFor(this.sizeOf(compiled)),
  ): Promise<Probe> {
    checkLanes(lanes, this.pipelines.device.limits);
    const dispatches = await this.dispatchesOf(compiled, lanes, { options, signal });
    return this.openMachine(compiled, this.seat(compiled, lanes, { instances: 1, options }), dispatches, {
      options,
      traced: true,
    });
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
    this.pipelines.device.destroy();
  }
}
