import { openNodeGpu } from "../runtime/node.ts";

const shared = globalThis as { webipmTestGpu?: ReturnType<typeof openNodeGpu> };

/** One device for all the tests of a process, so that its pipelines compile once. It has WebGPU's default limits. */
export function sharedGpu(): ReturnType<typeof openNodeGpu> {
  return (shared.webipmTestGpu ??= openNodeGpu({ defaultLimits: true }));
}
