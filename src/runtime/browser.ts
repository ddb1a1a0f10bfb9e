import { GpuOnProbation, openAutoBackend } from "./auto.ts";
import { BackendError, type Backend } from "./backend.ts";
import { openCpuBackend, type CpuBackend, type WorkerHandle, type Workers } from "./cpu/backend.ts";
import type { GpuChoice } from "./gpu/device.ts";
import { checkedLanes } from "./gpu/lane-count.ts";
import { withWorkers } from "./staffed-gpu.ts";

export type BrowserBackendKind = "auto" | "cpu" | "gpu" | "software";

function handleOf(worker: Worker): WorkerHandle {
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

/** One core is left for the page. `start` gives a worker that runs `serveDesks`. */
export function openBrowserCpu(
  start: () => Worker,
  settings: Partial<Omit<Workers, "spawn">> = {},
): CpuBackend {
  const { count = Math.max(1, Math.min(16, navigator.hardwareConcurrency - 1)) } = settings;
  return openCpuBackend({ ...settings, count, spawn: () => handleOf(start()) });
}

/** The GPU's code is large, and is fetched only where there is an adapter for it. */
export function browserGpu(choice: GpuChoice): GpuOnProbation {
  return new GpuOnProbation(async () => {
    const { hardware, software } = await listBrowserBackends();
    if (!hardware && !(choice.software && software)) return undefined;
    return (await loadGpuBackend()).findGpuBackend(navigator.gpu, choice);
  });
}

function loadGpuBackend(): Promise<typeof import("./gpu/backend.ts")> {
  return import("./gpu/backend.ts").catch((cause: unknown) => {
    throw new BackendError("the GPU's code could not be loaded", { cause });
  });
}

export async function openBrowserBackend(
  start: () => Worker,
  kind: BrowserBackendKind,
  workers?: number,
  lanes?: number,
): Promise<Backend> {
  const cpu = openBrowserCpu(start, { count: workers });
  if (kind === "cpu") return cpu;
  if (kind === "auto") return openAutoBackend(cpu, browserGpu({ lanes: checkedLanes(lanes) }));
  if (!navigator.gpu) throw new BackendError("this browser has no WebGPU");
  return withWorkers(cpu.pool, async () =>
    (await loadGpuBackend()).openGpuBackend(navigator.gpu, { software: kind === "software", lanes }),
  );
}
