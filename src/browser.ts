// What `import ... from "webipm"` gives in a browser.
import type { Backend } from "./runtime/backend.ts";
import { openBrowserBackend } from "./runtime/browser.ts";

export { EXPORT_FORMATS, exportResults, type ExportFormat } from "./export/index.ts";
export { readStarts } from "./export/read-starts.ts";
export * from "./index.ts";

function startWorker(): Worker {
  return new Worker(new URL("./runtime/cpu/browser-worker.ts", import.meta.url), { type: "module" });
}

/**
 * `cpu` solves in f64 on `workers` threads, by default all cores but one. `gpu` and `software` throw a
 * `BackendError` where there is no such adapter. `auto` starts on the CPU, and a hardware GPU joins in once it is ready.
 * `lanes` fixes the lanes of a GPU's slots, on which the last bits of its results depend.
 */
export function openBackend(
  kind: "cpu" | "gpu" | "software" | "auto" = "cpu",
  { workers, lanes }: { workers?: number; lanes?: number } = {},
): Promise<Backend> {
  return openBrowserBackend(startWorker, kind, workers, lanes);
}
