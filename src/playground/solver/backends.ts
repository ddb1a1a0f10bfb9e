import { BackendError, openCpuBackend, type Backend } from "../../index.ts";
import {
  browserGpu,
  openAutoBackend,
  openBrowserCpu,
  type GpuOnProbation,
  type Job,
  type ProbingBackend,
} from "../../tooling/index.ts";
import { BACKEND_CHOICES, type BackendChoice, type RunRequest } from "./protocol.ts";

/**
 * More slots make a CPU no faster, and put off the first result. A worker that is watched gets as many as show
 * refills and branches side by side, or fewer where a tick's factorisations would take more multiply-adds than this.
 */
const SLOTS_A_WORKER = 24;
const WORK_A_TICK = 3e6;

function slotsEach({ compiled, watch }: Job): number {
  return watch
    ? Math.max(2, Math.min(SLOTS_A_WORKER, Math.floor(WORK_A_TICK / compiled.kkt.multiplyAdds)))
    : 1;
}

const started: Worker[] = [];

export function adoptWorkers(workers: readonly Worker[]): void {
  started.push(...workers);
}

// All stay open, with their workers and pipelines.
const cpu = openBrowserCpu(
  () => started.shift() ?? new Worker(self.location.href, { type: "module", name: "cpu" }),
  {
    slotsEach,
  },
);
/** The CPU's workers each tick at their own pace, so for slots that must share their ticks this thread stands in. */
const oneThread = openCpuBackend();
const gpus = { hardware: browserGpu({}), software: browserGpu({ software: true }) };

function gpuOf(choice: BackendChoice): GpuOnProbation {
  return gpus[choice === "software" ? "software" : "hardware"];
}

/** A worker that replaces another must not try a GPU that has failed there. */
export function rememberFaults(faults: Partial<Record<BackendChoice, string>>): void {
  for (const choice of BACKEND_CHOICES) gpuOf(choice).fault ??= faults[choice];
}

/** Where a GPU was asked for alone, the CPU still checks it, and takes over if it fails. */
export function backendFor({ backend: choice, inLockstep, starts }: RunRequest): Backend {
  const host = inLockstep ? oneThread : cpu;
  // A race, a lesson or a map compares its instances, so they share one back end.
  if (choice === "cpu" || (choice === "auto" && (inLockstep || starts))) return host;
  return openAutoBackend(host, gpuOf(choice), choice !== "auto");
}

/** Follows one instance step by step: on a GPU if that is asked for and does not fail, and else on the CPU. */
export async function stepping<T>(
  choice: BackendChoice,
  work: (backend: ProbingBackend) => Promise<T>,
): Promise<T> {
  if (choice === "cpu" || choice === "auto") return work(cpu);
  try {
    const gpu = await gpuOf(choice).backend();
    if (gpu) return await work(gpu);
  } catch (error) {
    if (!(error instanceof BackendError)) throw error;
    gpuOf(choice).dismiss(error);
  }
  return work(cpu);
}
