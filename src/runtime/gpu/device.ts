import type { CompiledModel } from "../../compiler/compile.ts";
import { generateModelCode, GPU_BUDGET, type ModelCode } from "../../compiler/code/model-code.ts";
import { CODES } from "../../generated/layout.ts";
import { PLAIN, type Features } from "../../lowering/dialect.ts";
import type { Options } from "../../model/options.ts";
import { BackendError, type BackendInfo } from "../backend.ts";
import { kernelsOfSteps, TICK, type Machine, type Probe, type Step } from "../machine.ts";
import { encodeConstants, type RunSettings } from "../memory/constants.ts";
import { layOut } from "../memory/layout.ts";
import { PAIRS } from "../memory/precision.ts";
import { describeAdapter, findAdapter } from "./adapter.ts";
import { Buffers, deviceFault } from "./buffers.ts";
import { checkLanes, lanesOf } from "./lanes.ts";
import { GpuMachine } from "./machine.ts";
import { kernelSource, Pipelines, type Waiter } from "./pipelines.ts";
import { MAX_BUFFER_BYTES, planSeating, type SlotRange } from "./seating.ts";
import { testDevice } from "./self-test.ts";

export interface GpuChoice {
  /** Asks for the software adapter. */
  readonly software?: boolean;
  /** Of each slot: a power of two, at most 256. By default the adapter decides. */
  readonly lanes?: number;
  /** Asks for no more than every WebGPU device must give. */
  readonly defaultLimits?: boolean;
  readonly wait?: Waiter;
}

export interface FittingRequest {
  readonly compiled: CompiledModel;
  readonly options: Options;
  readonly lanes: number;
  readonly features?: Features;
  /** Leaves all the model's functions to the interpreter. */
  readonly isInterpreted?: boolean;
  /** Uses the roomy kernels even if the model does not need them. */
  readonly isRoomy?: boolean;
}

/** A model on a device. */
export interface Fitting extends SlotRange {
  readonly usesInterpreter: boolean;
  readonly isRoomy?: boolean;
  /** Each settles when a pipeline is ready. */
  readonly pipelines: readonly Promise<unknown>[];
  /** A machine with that many slots, or as many as there are instances or room. */
  open(slots: number, instances: number, settings: RunSettings): Promise<Machine & Probe>;
}

/** All that the back end asks of WebGPU. Nothing that it says is taken on trust. */
export interface Device {
  readonly info: BackendInfo;
  readonly lanes: number;
  /** Throws unless the device's arithmetic will do. Returns what seems to work in its own number of lanes. */
  selfTest(): Promise<Features>;
  /** Starts compiling. Throws an `UnfitError` for a model that is too large. */
  fit(request: FittingRequest): Fitting;
  close(): void;
}

const OPTIONAL_FEATURES: readonly GPUFeatureName[] = ["subgroups"];

export async function openDevice(gpu: GPU, choice: GpuChoice, found?: GPUAdapter): Promise<WebGpuDevice> {
  const adapter = found ?? (await findAdapter(gpu, choice.software));
  if (!adapter) throw new BackendError(`there is no ${choice.software ? "software " : ""}WebGPU adapter`);
  const bytes = Math.min(
    adapter.limits.maxStorageBufferBindingSize,
    adapter.limits.maxBufferSize,
    MAX_BUFFER_BYTES,
  );
  const requiredLimits = choice.defaultLimits
    ? undefined
    : { maxStorageBufferBindingSize: bytes, maxBufferSize: Math.max(bytes, 2 ** 28) };
  const requiredFeatures = OPTIONAL_FEATURES.filter(
    (name) => !choice.defaultLimits && adapter.features.has(name),
  );
  const device = await adapter
    .requestDevice({ requiredLimits, requiredFeatures })
    .catch((error: unknown) => Promise.reject(deviceFault(error)));
  try {
    return new WebGpuDevice(gpu, adapter, new Pipelines(device, choice.wait), choice.lanes);
  } catch (error) {
    device.destroy();
    throw error;
  }
}

const INTERPRETED = { kernel: 0, total: 0 };

export class WebGpuDevice implements Device {
  readonly info: BackendInfo;
  readonly lanes: number;
  private readonly codes = new WeakMap<CompiledModel, ModelCode>();

  constructor(
    // Node's binding crashes if these two are collected while the device lives.
    readonly gpu: GPU,
    readonly adapter: GPUAdapter,
    readonly pipelines: Pipelines,
    lanes?: number,
  ) {
    this.info = describeAdapter(adapter);
    this.lanes = lanes ?? lanesOf(adapter.info, pipelines.device.limits, this.info.software);
    checkLanes(this.lanes, pipelines.device.limits);
  }

  selfTest(): Promise<Features> {
    const { pipelines, adapter, lanes } = this;
    const subgroupSize = pipelines.device.features.has("subgroups")
      ? adapter.info.subgroupMinSize
      : undefined;
    return testDevice(pipelines, lanes, subgroupSize ?? 0).catch((error: unknown) =>
      Promise.reject(deviceFault(error)),
    );
  }

  fit(request: FittingRequest): Fitting {
    const { compiled, options, lanes, features = PLAIN, isInterpreted } = request;
    const { pipelines } = this;
    const { limits } = pipelines.device;
    checkLanes(lanes, limits);
    const code = isInterpreted ? generateModelCode(compiled.functions, INTERPRETED) : this.codeOf(compiled);
    const { seat, ...range } = planSeating(
      compiled,
      code,
      { limits, lanes, isSoftware: this.info.software },
      options,
    );
    const isRoomy = request.isRoomy || compiled.kkt.planFor(lanes).workgroupCells > CODES.TEAM_CELLS;
    const dialect = { ...features, lanes, isRoomy };
    const compiling = Object.entries(kernelsOfSteps(code, options)).flatMap(([step, kernels]) =>
      kernels.map((kernel) => ({
        step: step as Step,
        pipeline:
          kernel.owner === "solver"
            ? pipelines.solver(kernel.name, kernelSource(kernel, dialect))
            : pipelines.model(kernel.name, kernelSource(kernel, dialect, code.unit.routines)),
      })),
    );
    return {
      ...range,
      isRoomy,
      usesInterpreter: Object.values(code.tape.schedules).some(({ work }) => work > 0),
      pipelines: compiling.map(({ pipeline }) => pipeline),
      async open(slots, instances, settings) {
        const dispatches = Object.fromEntries(TICK.map((step) => [step, [] as GPUComputePipeline[]]));
        for (const { step, pipeline } of compiling) dispatches[step].push(await pipeline);
        const layout = layOut(compiled, code, seat(slots, instances), options);
        const buffers = await Buffers.create(pipelines, {
          header: { ...layout.sizes, ...layout.offsets },
          tables: layout.tables,
          constants: encodeConstants(settings, PAIRS),
          slotBytes: 8 * layout.sizes.slots * layout.sizes.slotCells,
          queueBytes: 8 * layout.queueCells,
        });
        const watch = settings.watch === true;
        return new GpuMachine(
          layout,
          lanes,
          buffers,
          dispatches as Record<Step, GPUComputePipeline[]>,
          watch,
        );
      },
    };
  }

  close(): void {
    this.pipelines.device.destroy();
  }

  private codeOf(compiled: CompiledModel): ModelCode {
    if (!this.codes.has(compiled))
      this.codes.set(compiled, generateModelCode(compiled.functions, GPU_BUDGET));
    return this.codes.get(compiled)!;
  }
}
