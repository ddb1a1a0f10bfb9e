// The worker's entry holds nothing that another chunk needs: a browser that evaluated it anew for such an import
// would have two lists of jobs.
import type { FromWorker, Order, ProblemSource, ToWorker } from "./protocol.ts";

/** Something that the page has asked for, and can pause or stop. */
class Job extends AbortController {
  paused?: Promise<void>;
  onSteer?: (values: ProblemSource["set"]) => void;
  private release?: () => void;

  pause(): void {
    this.paused ??= new Promise((resolve) => (this.release = resolve));
  }

  resume(): void {
    this.paused = undefined;
    this.release?.();
  }

  stop(): void {
    this.abort();
    this.resume();
  }
}

const jobs = new Map<number, Job>();

function post(message: FromWorker): void {
  self.postMessage(message);
}

async function take(order: Order, loading: Promise<typeof import("./perform.ts")>): Promise<void> {
  const job = new Job();
  jobs.set(order.id, job);
  const { perform } = await loading;
  // Messages that queued up behind a compilation come first: one of them may stop this job.
  await new Promise((resolve) => setTimeout(resolve));
  if (!job.signal.aborted) await perform(order, job, post);
  jobs.delete(order.id);
}

async function holdLock(): Promise<string> {
  const name = `webipm.worker.${Math.random()}`;
  return new Promise((resolve, reject) => {
    navigator.locks.request(name, () => new Promise(() => resolve(name))).catch(reject);
  });
}

/**
 * The CPU's workers start before anything is imported: in Firefox, a worker that makes another while an `import()` is
 * under way can hang for good. One core is left for the page.
 */
function startCpuWorkers(): Worker[] {
  const length = self.name === "solver" ? Math.max(1, Math.min(16, navigator.hardwareConcurrency - 1)) : 0;
  try {
    return Array.from({ length }, () => new Worker(self.location.href, { type: "module", name: "cpu" }));
  } catch {
    // The first batch tries again, and says what is wrong.
    return [];
  }
}

function servePage(): void {
  const started = startCpuWorkers();
  const loading = import("./perform.ts").then((module) => (module.adoptWorkers(started), module));
  self.onmessage = ({ data: message }: MessageEvent<ToWorker>) => {
    if (message.kind === "solve" || message.kind === "ask")
      return void take(message, loading).catch(reportError);
    if (message.kind === "steer") return jobs.get(message.id)?.onSteer?.(message.values);
    jobs.get(message.id)?.[message.kind]();
    if (message.kind === "stop") post({ kind: "stopped", id: message.id });
  };

  // Locks need a secure context and leave to use storage.
  holdLock().then(
    (lock) => post({ kind: "ready", lock }),
    () => post({ kind: "ready" }),
  );
}

/** The CPU's workers start from this script too, so that what they have in common with the solver's is fetched once. */
function serveSolver(): void {
  const loading = import("./cpu-worker.ts");
  self.onmessage = ({ data }) => void loading.then(({ handle }) => handle(data)).catch(reportError);
}

if (self.name === "cpu") serveSolver();
else servePage();
