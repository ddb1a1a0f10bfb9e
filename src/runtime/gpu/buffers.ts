import { makeShaderDataDefinitions, makeStructuredView } from "webgpu-utils";
import { HEADER_STRUCT } from "../../generated/wgsl.ts";
import { BackendError, UnfitError } from "../backend.ts";
import type { Pipelines, Waiter } from "./pipelines.ts";

export interface Contents {
  /** The header's sizes and offsets, by name. Those left out are 0. */
  readonly header: Readonly<Record<string, number>>;
  readonly tables: Uint32Array<ArrayBuffer>;
  readonly constants: ArrayBuffer;
  readonly slotBytes: number;
  readonly queueBytes: number;
}

/** A stretch of a buffer, in bytes. */
export type Range = readonly [buffer: GPUBuffer, offset: number, size: number];

/** Turns whatever a device does wrong into a `BackendError`. */
export function deviceFault(error: unknown): BackendError {
  if (error instanceof BackendError) return error;
  return new BackendError(`the GPU stopped working: ${(error as Error).message || "its device was lost"}`, {
    cause: error,
  });
}

/** A device does not throw. This gives what `work` returns and, later, the first error that it caused. */
function watching<T>(device: GPUDevice, work: () => T): [T, Promise<GPUError | Error | null>] {
  device.pushErrorScope("validation");
  device.pushErrorScope("out-of-memory");
  const result = work();
  const scopes = Promise.all([device.popErrorScope(), device.popErrorScope()]);
  return [result, scopes.then(([memory, validation]) => memory ?? validation).catch((error: Error) => error)];
}

let headerDefinition: Parameters<typeof makeStructuredView>[0] | undefined;

function encodeUniform(header: Contents["header"]): ArrayBuffer {
  headerDefinition ??= makeShaderDataDefinitions(HEADER_STRUCT).structs.Header;
  const view = makeStructuredView(headerDefinition);
  view.set(header);
  return view.arrayBuffer as ArrayBuffer;
}

/** The six buffers that every kernel is bound to, and the staging buffers for reading them. */
export class Buffers {
  readonly slots: GPUBuffer;
  readonly queue: GPUBuffer;
  readonly counters: GPUBuffer;
  private readonly device: GPUDevice;
  private readonly wait: Waiter;
  private readonly group: GPUBindGroup;
  private readonly all = new Set<GPUBuffer>();
  private readonly idleStaging: GPUBuffer[] = [];

  static async create(pipelines: Pipelines, contents: Contents): Promise<Buffers> {
    const [buffers, failure] = watching(pipelines.device, () => new Buffers(pipelines, contents));
    const error = await failure;
    if (!error) return buffers;
    buffers.destroy();
    throw new UnfitError(`the GPU could not make room for the batch: ${error.message}`);
  }

  private constructor(
    { device, bindings, wait }: Pipelines,
    { header, tables, constants, slotBytes, queueBytes }: Contents,
  ) {
    this.device = device;
    this.wait = wait;
    const storage = GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC;
    const filled = (data: ArrayBuffer, usage: number): GPUBuffer => {
      const buffer = this.make(data.byteLength, usage);
      device.queue.writeBuffer(buffer, 0, data);
      return buffer;
    };
    this.slots = this.make(slotBytes, storage);
    this.queue = this.make(queueBytes, storage);
    this.counters = this.make(16, storage);
    const fixed = [
      filled(encodeUniform(header), GPUBufferUsage.UNIFORM),
      filled(tables.buffer, storage),
      filled(constants, storage),
    ];
    const entries = [...fixed, this.slots, this.queue, this.counters].map((buffer, binding) => ({
      binding,
      resource: { buffer },
    }));
    this.group = device.createBindGroup({ layout: bindings, entries });
  }

  private make(bytes: number, usage: number): GPUBuffer {
    const buffer = this.device.createBuffer({
      size: Math.max(16, Math.ceil(bytes / 16) * 16),
      usage: usage | GPUBufferUsage.COPY_DST,
    });
    this.all.add(buffer);
    return buffer;
  }

  /** Submits the pipelines in turn, each over `groups` workgroups, and then a copy of each range. */
  async submit(
    pipelines: readonly GPUComputePipeline[],
    groups: number,
    ranges: readonly Range[],
  ): Promise<ArrayBuffer[]> {
    const encoder = this.device.createCommandEncoder();
    const pass = encoder.beginComputePass();
    pass.setBindGroup(0, this.group);
    for (const pipeline of pipelines) {
      pass.setPipeline(pipeline);
      pass.dispatchWorkgroups(groups);
    }
    pass.end();

    const total = ranges.reduce((sum, [, , size]) => sum + size, 8);
    let end = 0;
    const starts = ranges.map(([, , size]) => (end += size) - size);
    const [staging, failure] = watching(this.device, () => {
      const target = this.stagingOf(total);
      ranges.forEach(([buffer, offset, size], i) => {
        if (size > 0) encoder.copyBufferToBuffer(buffer, offset, target, starts[i], size);
      });
      this.device.queue.submit([encoder.finish()]);
      return target;
    });

    try {
      // A refused submission leaves the staging buffer readable, with old contents.
      const [error] = await this.wait(Promise.all([failure, staging.mapAsync(GPUMapMode.READ, 0, total)]));
      if (error) throw error;
      const mapped = staging.getMappedRange(0, total);
      const copies = ranges.map(([, , size], i) => mapped.slice(starts[i], starts[i] + size));
      staging.unmap();
      this.idleStaging.push(staging);
      return copies;
    } catch (error) {
      throw deviceFault(error);
    }
  }

  private stagingOf(bytes: number): GPUBuffer {
    const idle = this.idleStaging.pop();
    if (idle && idle.size >= bytes) return idle;
    if (idle && this.all.delete(idle)) idle.destroy();
    return this.make(Math.min(2 * bytes, this.device.limits.maxBufferSize), GPUBufferUsage.MAP_READ);
  }

  write(buffer: GPUBuffer, offset: number, data: ArrayBuffer): void {
    this.device.queue.writeBuffer(buffer, offset, data);
  }

  destroy(): void {
    for (const buffer of this.all) buffer.destroy();
    this.all.clear();
  }
}
