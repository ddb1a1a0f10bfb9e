import { openCpuBackend, type Backend, type Problem } from "../../index.ts";
import { openBrowserBackend } from "../../tooling/index.ts";
import type { BackendChoice, RunRequest } from "./protocol.ts";

/** One core is left to the page. */
const WORKERS = Math.min(16, Math.max(1, navigator.hardwareConcurrency - 1));
/**
 * More slots make a CPU no faster, and put off the first result. A worker gets as many as show refills and
 * branches side by side, or fewer where a tick's factorisations would take more multiply-adds than this.
 */
const SLOTS_A_WORKER = 24;
const WORK_A_TICK = 3e6;
const IN_PLACE = "The CPU is solving in the GPU's place:";

const opened = new Map<BackendChoice, Promise<{ backend: Backend; notice?: string }>>();

/** Back ends stay open, with their pipelines and workers. Where a GPU cannot be had, `notice` says why. */
export function openBackend(choice: BackendChoice): Promise<{ backend: Backend; notice?: string }> {
  if (!opened.has(choice)) opened.set(choice, open(choice));
  return opened.get(choice)!;
}

async function open(choice: BackendChoice): Promise<{ backend: Backend; notice?: string }> {
  try {
    const backend = await openBrowserBackend(choice, WORKERS);
    return { backend, notice: backend.info.notice && `${IN_PLACE} ${backend.info.notice}` };
  } catch (error) {
    opened.delete(choice);
    if (choice === "cpu") throw error;
    const { backend } = await openBackend("cpu");
    return { backend, notice: `${IN_PLACE} ${(error as Error).message}` };
  }
}

let oneThread: Backend | undefined;

/** The CPU's workers each tick at their own pace, so this thread stands in for them. */
export function inLockstep(backend: Backend): Backend {
  return backend.info.kind === "cpu" ? (oneThread ??= openCpuBackend()) : backend;
}

/** A new back end for one that has failed, unless another run has seen to that already. */
export async function reopenBackend(choice: BackendChoice, failed: Backend): Promise<Backend> {
  const current = opened.get(choice);
  if ((await current)?.backend === failed && opened.get(choice) === current) {
    opened.delete(choice);
    failed.close();
  }
  return (await openBackend(choice)).backend;
}

export function slotsFor(request: RunRequest, { compiled }: Problem, { info }: Backend): number | undefined {
  if (request.slots) return request.slots;
  if (info.kind === "gpu" && !info.software) return request.gpuSlots;
  const each = Math.max(2, Math.min(SLOTS_A_WORKER, Math.floor(WORK_A_TICK / compiled.kkt.multiplyAdds)));
  if (info.software) return each;
  return request.watch === false ? undefined : each * WORKERS;
}
