// What `import ... from "webipm"` gives in Node.
import type { Backend } from "./runtime/backend.ts";
import { openNodeBackend } from "./runtime/node.ts";

export { EXPORT_FORMATS, exportResults, type ExportFormat } from "./export/index.ts";
export { readStarts } from "./export/read-starts.ts";
export * from "./index.ts";

/**
 * `cpu` solves in f64 on `workers` threads, by default one for each core. `gpu` needs the optional package
 * `webgpu`, and throws a `BackendError` where that or an adapter is missing. `auto` starts on the CPU, and a
 * hardware GPU joins in once it is ready.
 * `lanes` fixes the lanes of a GPU's slots, on which the last bits of its results depend.
 */
export function openBackend(
  kind: "cpu" | "gpu" | "auto" = "cpu",
  { workers, lanes }: { workers?: number; lanes?: number } = {},
): Promise<Backend> {
  return openNodeBackend(kind, workers, lanes);
}
