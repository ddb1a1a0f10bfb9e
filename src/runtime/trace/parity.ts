import type { CompiledModel } from "../../compiler/compile.ts";
import type { Instance, ProbingBackend } from "../backend.ts";
import type { Options } from "../../model/options.ts";
import type { Branch } from "../../model/solution.ts";
import type { Iterate, IterationRecord } from "../../model/trace.ts";
import { traceInstance } from "./tracer.ts";

/** A line of a trace file: a row of IPOPT's table with its iterate. */
export type RecordedIterate = Iterate &
  Pick<IterationRecord, "iteration" | "restoration" | "step" | "trials" | "info">;

export interface ParityStep {
  readonly iteration: number;
  /** The branch that led to IPOPT's iterate. */
  readonly branch: Branch | "newton";
  /** max |ours − theirs| / (1 + |theirs|); infinite where we did not get there. */
  readonly error: number;
  /** The same letter, number of trials, barrier mode and side of restoration. */
  readonly isSameBranch: boolean;
  readonly ours?: IterationRecord;
}

export interface ParityRequest {
  readonly compiled: CompiledModel;
  readonly instance: Instance;
  readonly options: Options;
  readonly reference: readonly RecordedIterate[];
  readonly signal?: AbortSignal;
}

/**
 * The paper's parity test. The solver takes one step from each of IPOPT's iterates, keeping its own filter
 * and counters. If the two part over restoration, their iterates differ in shape, and the rest are misses.
 */
export async function runParity(
  backend: ProbingBackend,
  { reference, ...request }: ParityRequest,
): Promise<ParityStep[]> {
  const probe = await backend.probe(request.compiled, request.options);
  const { records } = await traceInstance(probe, {
    ...request,
    replace: (record, index) => {
      const theirs = reference[index];
      return index + 1 < reference.length && theirs.restoration === record.restoration ? theirs : "stop";
    },
  });
  return reference.slice(1).map((theirs, index) => {
    const ours = records.at(index + 1);
    return {
      iteration: theirs.iteration,
      branch: branchOf(theirs, reference[index], ours),
      error: ours ? iterateDistance(ours.iterate, theirs) : Infinity,
      isSameBranch: ours !== undefined && signature(ours) === signature(theirs),
      ours,
    };
  });
}

const VECTORS = ["x", "s", "y_c", "y_d", "z_L", "z_U", "v_L", "v_U"] as const;

export function iterateDistance(ours: Iterate, theirs: Iterate): number {
  if (VECTORS.some((name) => ours[name].length !== theirs[name].length)) return Infinity;
  const errors = VECTORS.map((name) =>
    theirs[name].reduce(
      (largest, value, i) => Math.max(largest, Math.abs(ours[name][i] - value) / (1 + Math.abs(value))),
      0,
    ),
  );
  const error = Math.max(...errors);
  return Number.isNaN(error) ? Infinity : error;
}

const isMonotoneMode = ({ info }: { info: string }): boolean => /F(?![+-])/.test(info);

function signature(row: Omit<RecordedIterate, keyof Iterate>): string {
  return [row.restoration, row.step, row.trials, isMonotoneMode(row)].join();
}

function branchOf(
  row: RecordedIterate,
  previous: RecordedIterate,
  ours?: IterationRecord,
): Branch | "newton" {
  if (row.step === "R" && previous.restoration) return "nested-restoration";
  if (row.restoration || previous.restoration) return "restoration";
  if (/[sS]/.test(row.step)) return "soft-restoration";
  if (row.step === "w" || /[wW]/.test(row.info)) return "watchdog";
  if (row.trials === 0) return "tiny-step";
  if (/[FH]/.test(row.step)) return "second-order-correction";
  if (isMonotoneMode(row) !== isMonotoneMode(previous)) return "barrier-switch";
  if (row.trials > 1) return "backtracking";
  // IPOPT's traces do not hold δx.
  return ours?.regularization ? "inertia-correction" : "newton";
}
