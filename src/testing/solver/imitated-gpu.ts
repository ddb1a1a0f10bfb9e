import { GpuBackend, type GpuChoice } from "../../runtime/gpu/backend.ts";
import { Pipelines } from "../../runtime/gpu/pipelines.ts";

/** A made-up GPU: what it says of itself, and what its ticks cost. */
export interface Traits {
  readonly subgroupMinSize?: number;
  /** Lanes that run side by side. A slot takes whole subgroups of them. */
  readonly residentLanes: number;
  /** A tick of one slot in 32 lanes, and the share of that which more lanes do not shorten. */
  readonly slotMs: number;
  readonly serialShare: number;
  /** The host hears of finished work only at multiples of this. */
  readonly pollMs?: number;
  readonly compileMs?: number;
  /** Beyond these, it fails to compile and to allocate. */
  readonly mostLanes?: number;
  readonly mostBytes?: number;
  readonly isFallbackAdapter?: boolean;
}

export function tickMs(traits: Traits, lanes: number, slots: number): number {
  const { subgroupMinSize = 32, residentLanes, slotMs, serialShare } = traits;
  const turns = Math.max(1, (slots * Math.max(lanes, subgroupMinSize)) / residentLanes);
  return turns * slotMs * (serialShare + ((1 - serialShare) * 32) / lanes);
}

interface Pipeline {
  readonly label: string;
  readonly lanes: number;
}

/** As much of WebGPU as the back end calls. It computes nothing, and keeps its own time. */
export class ImitatedGpu {
  time = 0;
  readonly compiled: Pipeline[] = [];
  readonly submissions: { ms: number; lanes?: number }[] = [];
  readonly buffers = new Set<object>();
  /** Called at each submission. The work takes as many times longer as it returns. */
  disturb: () => number = () => 1;
  private busyUntil = 0;

  constructor(readonly traits: Traits) {}

  /** Opens a device on the adapter, without the self-test. */
  open(choice: GpuChoice = {}): GpuBackend {
    Object.assign(globalThis, {
      GPUShaderStage: { COMPUTE: 4 },
      GPUBufferUsage: { MAP_READ: 1, COPY_SRC: 4, COPY_DST: 8, UNIFORM: 64, STORAGE: 128 },
      GPUMapMode: { READ: 1 },
    });
    const adapter = { info: { description: "imitation", ...this.traits } } as unknown as GPUAdapter;
    const pipelines = new Pipelines(this.device() as GPUDevice);
    return new GpuBackend(this as unknown as GPU, adapter, pipelines, { clock: () => this.time, ...choice });
  }

  private device(): unknown {
    const nothing = (): void => {};
    return {
      limits: {
        maxStorageBufferBindingSize: 2 ** 29,
        maxBufferSize: 2 ** 29,
        maxComputeWorkgroupsPerDimension: 65535,
        maxComputeInvocationsPerWorkgroup: 256,
        maxComputeWorkgroupSizeX: 256,
      },
      ...{ createBindGroupLayout: nothing, createPipelineLayout: nothing, createBindGroup: nothing },
      ...{ pushErrorScope: nothing, destroy: nothing },
      popErrorScope: async () => this.memoryError(),
      createShaderModule: ({ label, code }: GPUShaderModuleDescriptor) => ({
        label,
        lanes: Number(/const LANES = (\d+)u/.exec(code)![1]),
        getCompilationInfo: async () => ({ messages: [] }),
      }),
      createComputePipelineAsync: async ({ compute }: { compute: { module: Pipeline } }) =>
        this.compile(compute.module),
      createBuffer: ({ size }: GPUBufferDescriptor) => this.buffer(size),
      createCommandEncoder: () => this.encoder(),
      queue: { writeBuffer: nothing, submit: nothing },
    };
  }

  private compile(pipeline: Pipeline): Pipeline {
    if (pipeline.lanes > (this.traits.mostLanes ?? 256)) throw new Error("too much workgroup memory");
    this.time += this.traits.compileMs ?? 0;
    this.compiled.push(pipeline);
    return pipeline;
  }

  private memoryError(): Error | null {
    const sizes = [...this.buffers].map((buffer) => (buffer as GPUBuffer).size);
    return Math.max(...sizes) > (this.traits.mostBytes ?? Infinity) ? new Error("out of memory") : null;
  }

  private buffer(size: number): object {
    const { pollMs = 1 } = this.traits;
    const buffer = {
      size,
      mapAsync: async () => {
        const heard = (Math.floor(this.busyUntil / pollMs) + 1) * pollMs;
        // The host's time stands still while it submits.
        await Promise.resolve();
        this.time = Math.max(this.time, heard);
      },
      getMappedRange: (_: number, bytes: number) => new ArrayBuffer(bytes),
      unmap() {},
      destroy: () => this.buffers.delete(buffer),
    };
    this.buffers.add(buffer);
    return buffer;
  }

  /** A tick's whole cost is put down to `factor`. */
  private encoder(): object {
    let pipeline: Pipeline | undefined;
    let work = 0;
    return {
      beginComputePass: () => ({
        setBindGroup() {},
        setPipeline: (next: Pipeline) => (pipeline = next),
        dispatchWorkgroups: (slots: number) => {
          if (pipeline!.label === "factor") work += tickMs(this.traits, pipeline!.lanes, slots);
        },
        end() {},
      }),
      copyBufferToBuffer() {},
      finish: () => {
        const ms = work * this.disturb();
        this.submissions.push({ ms, lanes: pipeline?.lanes });
        this.busyUntil = Math.max(this.busyUntil, this.time) + ms;
      },
    };
  }
}
