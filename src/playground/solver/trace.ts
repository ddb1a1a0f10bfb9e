import type { IterationRecord, Trace } from "../../index.ts";
import { createSceneEvaluator } from "../drawing/evaluate.ts";
import { openBackend } from "./backends.ts";
import { problemOf } from "./problems.ts";
import type { BackendChoice, ProblemSource } from "./protocol.ts";

export interface TraceRequest {
  readonly source: ProblemSource;
  readonly backend: BackendChoice;
  readonly instance: number;
  /** Those of the run on a GPU that the trace is to repeat. */
  readonly lanes?: number;
  /** Replaces the model's start. */
  readonly start?: Float64Array;
  /** Empties each record's `iterate`, `direction` and trials' `variables`, which are most of a long trace. */
  readonly brief?: boolean;
}

export interface DrawnTrace extends Trace {
  /** The scene's row for each record. */
  readonly rows: readonly Float32Array[];
}

export async function traceInstance(request: TraceRequest, signal?: AbortSignal): Promise<DrawnTrace> {
  const { problem } = await problemOf(request.source);
  const instance = {
    ...problem.instances.at(request.instance),
    start: request.start && { variables: request.start },
  };
  const { backend } = await openBackend(request.backend);
  const { records, solution } = await backend.trace(
    problem.compiled,
    instance,
    problem.options,
    signal,
    request.lanes,
  );
  const scene = createSceneEvaluator(problem);
  return {
    solution,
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
