import { isSolved } from "../../index.ts";
import { findExample } from "../gallery.ts";
import { solver, SolverError } from "../solver/client.ts";
import type { BackendChoice, RunRequest } from "../solver/protocol.ts";
import { solvesPerSecond, type Run } from "../solver/run.ts";
import { loadExample } from "../state/example.ts";
import { referenceOf, type Scenario } from "./scenarios.ts";

/** A cost counts as IPOPT's within this relative difference. */
export const COST_TOLERANCE = 1e-5;

export interface Measurement {
  readonly scenario: Scenario;
  /** What did the solving, which after a fault is not what was asked for. */
  readonly device: string;
  readonly slots: number;
  readonly lanes: number;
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
  const finish = (request: Omit<RunRequest, "backend">): Promise<Run> =>
    runToEnd({ ...request, backend, watch: false }, signal, onProgress);

  const check = await finish({ source: { ...source, files: [{ name: "reference.csv", text: table }] } });
  const matches = check.results.filter(
    ({ status, objective, instance }) =>
      isSolved(status) && Math.abs(objective / costs[instance] - 1) <= COST_TOLERANCE,
  );
  const run = await finish({ source, limit: Math.ceil(share * example.instances) });
  const solved = run.results.filter(({ status }) => isSolved(status));
  const mean = (field: "objective" | "iterations"): number =>
    solved.reduce((sum, result) => sum + result[field], 0) / solved.length;
  const rechecked = run.results.filter((result) => result.rechecked).length;
  const { kind, software, name } = run.backend!;
  return {
    scenario,
    device: `${software ? "Software " : ""}${kind.toUpperCase()}, ${name}`,
    slots: run.slots,
    lanes: run.lanes!,
    total: run.total,
    solved: run.solved,
    rate: solvesPerSecond(run),
    cost: mean("objective"),
    iterations: mean("iterations"),
    matched: matches.length,
    checked: costs.length,
    notices: [
      ...run.notices,
      ...(rechecked > 0 ? [`${rechecked} failed the check in f64 and were solved again.`] : []),
    ],
  };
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
