import { BackendError, type Backend } from "./backend.ts";
import { openCpuBackend, type WorkerHandle } from "./cpu/backend.ts";

export type BrowserBackendKind = "auto" | "cpu" | "gpu" | "software";

function spawn(): WorkerHandle {
  const worker = new Worker(new URL("./cpu/browser-worker.ts", import.meta.url), { type: "module" });
  return {
    send: (request, transfer) => worker.postMessage(request, transfer),
    listen(onReply, onDeath) {
      worker.onmessage = (event) => onReply(event.data);
      worker.onerror = (event) => {
        event.preventDefault();
        onDeath(event.message || "it could not be loaded");
      };
    },
    terminate: () => worker.terminate(),
  };
}

/** The names of the adapters that this browser offers. */
export async function listBrowserBackends(): Promise<{ hardware?: string; software?: string }> {
  const names: { hardware?: string; software?: string } = {};
  if (!navigator.gpu) return names;
  const { describeAdapter, findAdapter } = await import("./gpu/adapter.ts");
  for (const wantsSoftware of [false, true]) {
    const adapter = await findAdapter(navigator.gpu, wantsSoftware).catch(() => null);
    if (!adapter) continue;
    const { name, software } = describeAdapter(adapter);
    names[software ? "software" : "hardware"] ??= name;
  }
  return names;
}

/**
 * `auto` takes a hardware adapter that passes the self-test, and otherwise the CPU; `info.notice` then
 * says what was wrong with the adapter. One core is left for the page.
 */
export async function openBrowserBackend(
  kind: BrowserBackendKind,
  workers: number = Math.max(1, Math.min(16, navigator.hardwareConcurrency - 1)),
  lanes?: number,
): Promise<Backend> {
  const cpu = (): Backend => openCpuBackend({ count: workers, spawn });
  if (kind === "cpu" || (kind === "auto" && !(await listBrowserBackends()).hardware)) return cpu();
  if (!navigator.gpu) throw new BackendError("this browser has no WebGPU");
  const { openGpuBackend } = await import("./gpu/backend.ts");
  try {
    return await openGpuBackend(navigator.gpu, { software: kind === "software", lanes });
  } catch (error) {
    if (kind !== "auto" || !(error instanceof BackendError)) throw error;
    const backend = cpu();
    return { ...backend, info: { ...backend.info, notice: error.message } };
  }
}
