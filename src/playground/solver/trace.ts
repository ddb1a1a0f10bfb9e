import type { BackendInfo, IterationRecord, Step, Trace } from "../../index.ts";
import { optionsToRepeat, type Instances } from "../../tooling/index.ts";
import { createSceneEvaluator } from "../drawing/evaluate.ts";
import { stepping } from "./backends.ts";
import type { Replay } from "./loop/replay.ts";
import { problemOf } from "./problems.ts";
import type { BackendChoice, ProblemSource } from "./protocol.ts";

export interface TraceRequest {
  readonly source: ProblemSource;
  readonly backend: BackendChoice;
  readonly instance: number;
  /** Which solve of a script, after which changes in flight. */
  readonly flown?: Pick<Replay, "changes"> & { readonly step: number };
  /** The best of several starts. */
  readonly posed?: ReturnType<Instances["at"]>;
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
  /** The result of the solve that was asked for as `flown`. */
  readonly step?: Step;
}

export async function traceInstance(request: TraceRequest, signal?: AbortSignal): Promise<DrawnTrace> {
  const { problem } = await problemOf(request.source);
  const { source, flown } = request;
  const replayed =
    flown &&
    (await (
      await import("./loop/replay.ts")
    ).replayStep(
      { source, backend: request.backend, instance: request.instance, changes: flown.changes },
      flown.step,
      signal,
    ));
  const own = replayed?.own ?? problem;
  const given = request.posed ?? own.instances.at(request.instance);
  const instance = request.start ? { ...given, start: { variables: request.start } } : given;
  const options = optionsToRepeat(own.options, request.outOfTimeAt);
  const { records, solution, kind } = await stepping(request.backend, async (backend) => ({
    ...(await backend.trace(own.compiled, instance, options, signal)),
    kind: backend.info.kind,
  }));
  const scene = createSceneEvaluator(problem);
  // The page knows the variables in the order of the first solve's model.
  const places = new Map(own.model.variables.map(({ name }, place) => [name, place]));
  const inOrder = (record: IterationRecord): IterationRecord => ({
    ...record,
    variables: Float64Array.from(problem.model.variables, ({ name }) => record.variables[places.get(name)!]),
  });
  const isReshaped = own.compiled !== problem.compiled;
  const shown = isReshaped ? records.map(inOrder) : records;
  return {
    solution: isReshaped ? replayed!.step : solution,
    step: replayed?.step,
    backend: kind,
    records: request.brief ? shown.map(shorten) : shown,
    rows: shown.map(({ variables }) =>
      scene.evaluate(variables, replayed?.parameters ?? instance.parameters),
    ),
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
