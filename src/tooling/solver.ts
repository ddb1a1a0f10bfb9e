// The compiler's views, and back ends step by step.
export { describeCompilation } from "../compiler/view.ts";
export {
  ACTIVITIES,
  type Activity,
  type Batching,
  type Instances,
  type ProbingBackend,
  type TickBlock,
} from "../runtime/backend.ts";
export { listBrowserBackends, openBrowserBackend } from "../runtime/browser.ts";
export { isLaneCount, MOST_LANES } from "../runtime/gpu/lanes.ts";
export { runParity, type ParityStep, type RecordedIterate } from "../runtime/trace/parity.ts";
export { traceInstance } from "../runtime/trace/tracer.ts";
