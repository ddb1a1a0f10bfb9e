// The compiler's views, and back ends step by step.
export { describeCompilation } from "../compiler/view.ts";
export { openAutoBackend, type GpuOnProbation } from "../runtime/auto.ts";
export {
  ACTIVITIES,
  type Activity,
  type Batching,
  type GpuStanding,
  type Instances,
  type Job,
  type ProbingBackend,
  type TickBlock,
} from "../runtime/backend.ts";
export { browserGpu, listBrowserBackends, openBrowserCpu } from "../runtime/browser.ts";
export { MOST_WORKERS } from "../runtime/cpu/backend.ts";
export { serveDesks } from "../runtime/office/serve.ts";
export { isLaneCount, MOST_LANES } from "../runtime/gpu/lane-count.ts";
export { runParity, type ParityStep, type RecordedIterate } from "../runtime/trace/parity.ts";
export { traceInstance } from "../runtime/trace/tracer.ts";
