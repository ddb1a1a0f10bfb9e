import { isSolved } from "../../index.ts";
import { findExample } from "../gallery.ts";
import { solver, SolverError } from "../solver/client.ts";
import type { BackendChoice, RunRequest } from "../solver/protocol.ts";
import { solvesPerSecond, type Run } from "../solver/run.ts";
import { loadExample } from "../state/example.ts";
import { referenceOf, type Scenario } from "./scenarios.ts";

/** A cost counts as IPOPT's within this relative difference. */
export const COST_TOLERANCE = 1e-5;
/** A batch in which a GPU changed its slots is timed again, up to this many times in all. */
const MOST_RUNS = 3;

export interface Measurement {
  readonly scenario: Scenario;
  readonly backend: BackendChoice;
  /** What did the solving, which after a fault is not what was asked for. */
  readonly device: string;
  /** Of each processor in `device`. */
  readonly slots: readonly number[];
  readonly lanes: readonly number[];
  readonly total: number;
  readonly solved: number;
  /** Solves a second, mean cost and mean iterations, of the solved instances. */
  readonly rate: number;
  readonly cost: number;
  readonly iterations: number;
  /** How many of the reference instances ended at IPOPT's cost. */
  readonly matched: number;
  readonly checked: number;
  readonly notices: readonly string[];
}

export interface Trial {
  readonly scenario: Scenario;
  readonly backend: BackendChoice;
  /** Of the paper's batch. */
  readonly share: number;
}

/** Checks the costs, which also warms the back end up, and then times the batch. Compilation is not timed. */
export async function measure(
  { scenario, backend, share }: Trial,
  signal: AbortSignal,
  onProgress: (run: Run) => void,
): Promise<Measurement> {
  const example = findExample(scenario.name)!;
  const { source } = await loadExample(example);
  const { table, costs } = referenceOf(scenario);
  const finish = (request: RunRequest, onUpdate = onProgress): Promise<Run> =>
    runToEnd({ ...request, watch: false, isMeasured: true }, signal, onUpdate);

  // Beside the CPU the GPU is not waited for, so it solves these alone.
  const check = await finish({
    source: { ...source, files: [{ name: "reference.csv", text: table }] },
    backend: backend === "auto" ? "gpu" : backend,
  });
  const matches = check.results.filter(
    ({ status, objective, instance }) =>
      isSolved(status) && Math.abs(objective / costs[instance] - 1) <= COST_TOLERANCE,
  );
  let run: Run;
  let [firstSlots, runs] = [0, 0];
  do {
    firstSlots = 0;
    run = await finish({ source, backend, limit: Math.ceil(share * example.instances) }, (latest) => {
      firstSlots ||= gpuSlots(latest);
      onProgress(latest);
    });
  } while (firstSlots > 0 && firstSlots !== gpuSlots(run) && ++runs < MOST_RUNS);
  const solved = run.results.filter(({ status }) => isSolved(status));
  const mean = (field: "objective" | "iterations"): number =>
    solved.reduce((sum, result) => sum + result[field], 0) / solved.length;
  const rechecked = run.results.filter((result) => result.rechecked).length;
  const { kind, software, name } = run.backend!;
  const own = `${software ? "Software " : ""}${kind.toUpperCase()}, ${name}`;
  const beside = run.gpu?.slots ? run.gpu : undefined;
  return {
    scenario,
    backend,
    device: beside ? `Both, ${Math.round((100 * run.solvedByGpu) / (run.solved || 1))}% on the GPU` : own,
    slots: beside ? [beside.slots!, run.slots] : [run.slots],
    lanes: beside ? [beside.lanes!, run.lanes!] : [run.lanes!],
    total: run.total,
    solved: run.solved,
    rate: solvesPerSecond(run),
    cost: mean("objective"),
    iterations: mean("iterations"),
    matched: matches.length,
    checked: costs.length,
    notices: [
      ...new Set([...run.notices, ...(run.gpu?.message ? [run.gpu.message] : [])]),
      ...(rechecked > 0 ? [`${rechecked} failed a check and were solved again on the CPU.`] : []),
    ],
  };
}

function gpuSlots({ backend, slots, gpu }: Run): number {
  return backend?.kind === "gpu" ? slots : (gpu?.slots ?? 0);
}

function runToEnd(request: RunRequest, signal: AbortSignal, onProgress: (run: Run) => void): Promise<Run> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const control = solver.start(request, {
      onUpdate: (run) => (run.phase === "done" ? resolve(run) : onProgress(run)),
      onFailure: (failure) => reject(new SolverError(failure)),
    });
    signal.addEventListener("abort", () => {
      control.stop();
      reject(signal.reason);
    });
  });
}
