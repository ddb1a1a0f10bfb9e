// Who solves a run: the CPU, and perhaps a GPU beside it.
import { counted, formatRate } from "../../tooling/index.ts";
import type { BackendChoice } from "./protocol.ts";
import type { Run } from "./run.ts";

export interface Processor {
  readonly kind: "cpu" | "gpu";
  /** Its name, slots, share of the solved instances and rate. */
  readonly facts: string;
}

/** Both, once a GPU has worked beside the CPU. */
export function processorsOf(run: Run): Processor[] {
  const { gpu, backend, solved, solvedByGpu, seconds } = run;
  if (!gpu?.slots || !backend) return [];
  const describe = (name: string | undefined, slots: number, own: number, time: number): string =>
    `${name}, ${counted(slots, "slot")}: ${Math.round((100 * own) / (solved || 1))}%, ${formatRate(own && own / time)}/s`;
  return [
    { kind: "gpu", facts: describe(gpu.name, gpu.slots, solvedByGpu, (gpu.until ?? seconds) - gpu.since!) },
    { kind: "cpu", facts: describe(backend.name, run.slots, solved - solvedByGpu, seconds) },
  ];
}

/** Why the GPU is not at work beside the CPU, where it might have been. `adapter` is the browser's, if it has one. */
export function gpuRemark({ gpu, phase, request }: Run, adapter: string | undefined): string | undefined {
  if (!gpu || request.backend !== "auto") return undefined;
  if (gpu.message || !adapter || gpu.slots || gpu.state === "absent") return gpu.message;
  if (phase === "done") return "This batch ended before the GPU was ready. The next one will have it.";
  if (phase === "stopped") return undefined;
  return `Getting the GPU ready: ${adapter}${gpu.pipelines ? `, ${gpu.pipelines.done} of ${gpu.pipelines.total} kernels` : ""}`;
}

/** The run as its GPU saw it, for the views of slots and ticks. */
export function onGpu(run: Run): Run {
  return { ...run, slots: run.gpu?.slots ?? 0, ticks: run.gpuTicks };
}

/** What to ask for, to get the same kind of back end again and no other. */
export function alone({ request }: Run, kind: Processor["kind"] | undefined): BackendChoice {
  if (kind !== "gpu") return "cpu";
  return request.backend === "software" ? "software" : "gpu";
}
