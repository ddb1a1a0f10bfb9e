import { solve, type Instance, type Problem } from "../../index.ts";
import { createSceneEvaluator, type SceneLayout } from "../drawing/evaluate.ts";
import { backendFor } from "./backends.ts";
import { scatter, scattered } from "./order.ts";
import { problemOf } from "./problems.ts";
import type { ProblemSource, ProblemSummary, RunRequest, RunUpdate } from "./protocol.ts";
import { Reporter } from "./reporter.ts";
import { checkWeight } from "./weight.ts";

export interface BatchControl {
  readonly signal: AbortSignal;
  /** While the batch is paused, a promise that settles when it is resumed or stopped. */
  readonly paused?: Promise<void>;
  /** Set by a run that takes new values of parameters as it goes. */
  onSteer?: (values: ProblemSource["set"]) => void;
}

/** Runs one request in the worker, leaving out the instances that are `finished`. */
export async function runBatch(
  request: RunRequest,
  finished: readonly number[],
  control: BatchControl,
  post: (update: RunUpdate) => void,
): Promise<void> {
  const { problem: plain, compiledAnew } = await problemOf(request.source);
  const problem = request.starts ? withStarts(plain, request.starts) : plain;
  checkWeight(problem, request);
  const scene = createSceneEvaluator(problem);
  const loops = problem.model.script ? await import("./loop/run-loop.ts") : undefined;
  const summary = { ...summarize(problem, scene.layout), compiledAnew };
  post({ problem: summary, status: { slots: 0, seconds: 0 }, hasMore: loops !== undefined });
  const select = selectionOf(problem.instances.count, request.limit, finished);
  if (loops) return loops.runLoop({ problem, scene, request, select }, control, post);

  const watch = request.watch ?? true;
  const reporter = new Reporter(problem, request.backend, watch ? scene : undefined, post);
  try {
    const events = solve(problem, {
      backend: scattered(backendFor(request), problem.batch.starts),
      slots: request.slots,
      batching: request.batching,
      watch,
      signal: control.signal,
      select,
    });
    for await (const event of events) {
      reporter.take(event);
      if (!control.paused) continue;
      reporter.setTiming(false);
      await control.paused;
      reporter.setTiming(true);
    }
  } catch (error) {
    reporter.flush(false);
    throw error;
  }
  reporter.flush(true);
}

function selectionOf(
  count: number,
  limit: number = count,
  finished: readonly number[],
): (instance: number) => boolean {
  const isWanted = new Uint8Array(count);
  const order = scatter(count);
  for (let position = 0; position < Math.min(limit, count); position++) isWanted[order(position)] = 1;
  for (const instance of finished) isWanted[instance] = 0;
  return (instance) => isWanted[instance] === 1;
}

function withStarts(problem: Problem, { instance, variables }: Required<RunRequest>["starts"]): Problem {
  const size = problem.model.variables.length;
  const { parameters } = problem.instances.at(instance);
  const at = (number: number): Instance => ({
    number,
    parameters,
    start: { variables: variables.slice(number * size, (number + 1) * size) },
  });
  const batch = { seed: problem.batch.seed, count: variables.length / size, columns: new Map() };
  return { ...problem, batch, instances: { count: batch.count, at } };
}

function summarize(problem: Problem, layout: SceneLayout): Omit<ProblemSummary, "compiledAnew"> {
  const { variables, constraints, objective, parameters, options } = problem.model;
  return {
    count: problem.instances.count,
    variables: variables.map(({ name, span }) => ({ name, span })),
    constraints: constraints.map(({ name, span }) => ({ name, span })),
    objective: objective && { name: objective.name, span: objective.span, sense: objective.sense },
    // A parameter that the table sets gets no slider.
    parameters: parameters.map((parameter, index) =>
      problem.batch.columns.has(index) ? { ...parameter, range: undefined } : parameter,
    ),
    modelOptions: options,
    warnings: problem.warnings,
    layout,
    hasScript: problem.model.script !== undefined,
    prints: problem.commands?.reading.prints === true,
  };
}
