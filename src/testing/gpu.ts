import type { GpuBackend } from "../runtime/gpu/backend.ts";
import { openNodeGpu } from "../runtime/node.ts";

const shared = globalThis as { webipmTestGpu?: Promise<GpuBackend> };

/** One device for all the tests of a process, so that its pipelines compile once. It has WebGPU's default limits. */
export function sharedGpu(): Promise<GpuBackend> {
  return (shared.webipmTestGpu ??= openNodeGpu({ defaultLimits: true }));
}
