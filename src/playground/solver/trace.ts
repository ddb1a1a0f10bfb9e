import type { BackendInfo, IterationRecord, Trace } from "../../index.ts";
import { optionsToRepeat } from "../../tooling/index.ts";
import { createSceneEvaluator } from "../drawing/evaluate.ts";
import { stepping } from "./backends.ts";
import { problemOf } from "./problems.ts";
import type { BackendChoice, ProblemSource } from "./protocol.ts";

export interface TraceRequest {
  readonly source: ProblemSource;
  readonly backend: BackendChoice;
  readonly instance: number;
  /** Replaces the model's start. */
  readonly start?: Float64Array;
  /** The iteration at which a time limit stopped the batch's solve. */
  readonly outOfTimeAt?: number;
  /** Empties each record's `iterate`, `direction` and trials' `variables`, which are most of a long trace. */
  readonly brief?: boolean;
}

export interface DrawnTrace extends Trace {
  /** The CPU stands in for a GPU that has been dropped. */
  readonly backend: BackendInfo["kind"];
  /** The scene's row for each record. */
  readonly rows: readonly Float32Array[];
}

export async function traceInstance(request: TraceRequest, signal?: AbortSignal): Promise<DrawnTrace> {
  const { problem } = await problemOf(request.source);
  const instance = {
    ...problem.instances.at(request.instance),
    start: request.start && { variables: request.start },
  };
  const options = optionsToRepeat(problem.options, request.outOfTimeAt);
  const { records, solution, kind } = await stepping(request.backend, async (backend) => ({
    ...(await backend.trace(problem.compiled, instance, options, signal)),
    kind: backend.info.kind,
  }));
  const scene = createSceneEvaluator(problem);
  return {
    solution,
    backend: kind,
    records: request.brief ? records.map(shorten) : records,
    rows: records.map(({ variables }) => scene.evaluate(variables, instance.parameters)),
  };
}

const NONE = new Float64Array();

function shorten(record: IterationRecord): IterationRecord {
  return {
    ...record,
    iterate: { x: [], s: [], y_c: [], y_d: [], z_L: [], z_U: [], v_L: [], v_U: [] },
    direction: NONE,
    attempts: record.attempts.map((trial) => ({ ...trial, variables: NONE })),
  };
}
